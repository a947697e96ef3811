openapi: 3.1.0
info:
  title: snapround
  version: 1.0.0
  summary: Exact snap rounding of map linework.
  description: |
    Send GeoJSON as the body and options in the query; get GeoJSON back. The service keeps nothing
    between requests, so any request may be sent again.

    A request succeeds whole or fails whole. Every error is an RFC 9457 problem document with a
    stable `code`; a path that is not listed here gives `not_found`. Later releases may add members
    to any reply, so ignore those that you do not know.

    An operation's result is gzip if `Accept-Encoding` allows. Every route answers `OPTIONS`, and
    every `GET` route answers `HEAD`.
servers:
  - url: /
    description: The daemon that served this file.
security:
  - {}
  - token: []
tags:
  - name: geometry
    description: The four operations. They run on the workers, under the limits.
  - name: service
    description: Answered at once, even when every worker is busy.

paths:
  /round:
    post:
      operationId: round
      tags: [geometry]
      summary: Round a layer to a grid
      description: |
        Rounds all features together into a plane graph on the grid: edges meet only at their ends,
        no node lies inside an edge, and no vertex has passed over a segment.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - name: output
          in: query
          description: |
            - `graph`: a Point per node, sorted by x then y, then a LineString per edge, sorted by
              `from` then `to`. A feature's `id` is its index.
            - `lines`: the edges joined into the longest LineStrings, split where the degree is not
              2 and, with `sources`, where those change. A lone node is a Point.
            - `features`: the input features in order, with rounded geometry. Polygons are always
              OGC-valid, and neighbours still share their borders.
          schema: { type: string, enum: [graph, lines, features], default: graph }
        - name: sources
          in: query
          description: |
            Give each edge, line and lone node the indexes of the input features on it. It has no
            effect on `output=features`.
          schema: { type: boolean, default: false }
        - name: collapsed
          in: query
          description: |
            With `output=features`, what becomes of a feature that has nothing left of its
            dimension: it gets null geometry, is left out, or is kept as the line or point it became.
          schema: { type: string, enum: ["null", drop, keep], default: "null" }
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: The rounded layer.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Rounded" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /check:
    post:
      operationId: check
      tags: [geometry]
      summary: Find faults in linework
      description: Reports faults in the layer as it is, exactly and without rounding.
      parameters:
        - name: kinds
          in: query
          description: |
            The faults to look for. By default `crossing` and `touch`, with `off_grid` if there is a
            grid, and the two near kinds if there is a `distance`.
          explode: false
          schema:
            type: array
            minItems: 1
            items: { $ref: "#/components/schemas/Kind" }
        - name: grid
          in: query
          description: The grid that vertices must be on. Not together with `decimals`.
          schema: { $ref: "#/components/schemas/Length" }
        - $ref: "#/components/parameters/decimals"
        - name: distance
          in: query
          description: Report vertices nearer than this to another vertex or to a segment.
          schema: { $ref: "#/components/schemas/Length" }
        - name: between
          in: query
          description: |
            Keep only findings between features that differ in this property. A missing one counts
            as null, but some feature must have it.
          schema: { type: string, minLength: 1 }
        - name: limit
          in: query
          description: Stop at this many findings.
          schema: { type: integer, minimum: 1, maximum: 1000000000, default: 10000 }
        - name: strict
          in: query
          description: Make any finding a 422 `check_failed`.
          schema: { type: boolean, default: false }
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: A Point per finding.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Checked" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /subdivide:
    post:
      operationId: subdivide
      tags: [geometry]
      summary: Cut the rounded map into faces or pieces
      description: |
        Rounds the layer, then returns Polygons that tile its bounded faces. Each lists the input
        polygons that cover it, so two layers in one body give their overlay.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - name: into
          in: query
          description: |
            - `faces`: the faces, with their holes.
            - `simple`, `monotone`, `convex`: faces cut by diagonals into polygons without holes or
              dangling edges, into y-monotone ones, or into convex ones.
            - `triangles`: the constrained Delaunay triangulation.
            - `trapezoids`: the vertical trapezoidal map, whose corners may be off the grid.
          schema:
            type: string
            enum: [faces, simple, monotone, convex, triangles, trapezoids]
            default: faces
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: A Polygon per piece.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Subdivided" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /locate:
    post:
      operationId: locate
      tags: [geometry]
      summary: Find where points lie on the rounded map
      description: |
        Point features are the queries, and the other features are the map. The map is rounded; the
        queries are not, and do not affect it.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: The queries as they were sent, each with its location.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Located" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /health:
    get:
      operationId: health
      tags: [service]
      summary: Whether the process is alive
      security: []
      responses:
        "200":
          description: It is, even while it shuts down.
          content:
            application/json:
              schema:
                type: object
                required: [status, version]
                properties:
                  status: { const: ok }
                  version: { type: string }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }

  /ready:
    get:
      operationId: ready
      tags: [service]
      summary: Whether to send work here
      security: []
      responses:
        "200":
          description: It takes work. From SIGTERM on, the answer is `shutting_down` instead.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: { const: ready }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /metrics:
    get:
      operationId: metrics
      tags: [service]
      summary: Prometheus metrics
      responses:
        "200":
          description: Requests, stage times, queue and memory, in the text exposition format.
          content:
            text/plain:
              schema: { type: string }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }

  /openapi.yaml:
    get:
      operationId: describe
      tags: [service]
      summary: This description
      security: []
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/yaml:
              schema: { type: string }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }

  /:
    get:
      operationId: playground
      tags: [service]
      summary: The playground
      description: A page for trying the operations. It loads its own files from `/playground/`.
      security: []
      responses:
        "200":
          description: The page.
          headers:
            Content-Security-Policy:
              required: true
              schema: { type: string }
          content:
            text/html:
              schema: { type: string }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }

  /playground/{file}:
    get:
      operationId: playgroundFile
      tags: [service]
      summary: A file of the playground
      description: For the page alone. The names may change with any release.
      security: []
      parameters:
        - name: file
          in: path
          required: true
          schema: { type: string }
      responses:
        "200":
          description: A script, style sheet, icon or sample.
          content:
            "*/*": {}
        "404": { $ref: "#/components/responses/NotFound" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed only if the daemon was started with `--token-file`.

  parameters:
    grid:
      name: grid
      in: query
      description: |
        The side of a pixel, in the units of the coordinates. Not together with `decimals`; with
        neither, it is 0.000001. Every coordinate must be under 10^15 pixels from zero.
      schema: { $ref: "#/components/schemas/Length" }
    decimals:
      name: decimals
      in: query
      description: "`decimals=N` is `grid=1e-N`."
      schema: { type: integer, minimum: 0, maximum: 60 }
    mode:
      name: mode
      in: query
      schema: { $ref: "#/components/schemas/Mode", default: classic }
    algorithm:
      name: algorithm
      in: query
      description: "`sweep` runs the plane sweep alone. The result is the same."
      schema: { type: string, enum: [auto, sweep], default: auto }
    metrics:
      name: metrics
      in: query
      description: With `false`, the same body and options always give the same bytes.
      schema: { type: boolean, default: true }
    requestId:
      name: X-Request-Id
      in: header
      description: Echoed and logged. One of any other form is replaced.
      schema: { $ref: "#/components/schemas/RequestId" }

  headers:
    RequestId:
      description: On every reply, and in its log line.
      required: true
      schema: { $ref: "#/components/schemas/RequestId" }
    ServerTiming:
      description: The times of `metrics.timing_ms`, whether or not that was asked for.
      required: true
      schema:
        type: string
        pattern: "^queue;dur=[0-9.]+, parse;dur=[0-9.]+, round;dur=[0-9.]+, write;dur=[0-9.]+, total;dur=[0-9.]+$"

  requestBodies:
    Layer:
      required: true
      description: |
        Any GeoJSON object, or several in a row (RFC 8142, or one per line), taken as one layer. It
        may be gzip, declared or not, and UTF-8 or UTF-16. `Content-Type` is ignored. Nesting is
        limited to 256 levels.
      content:
        application/geo+json:
          schema:
            type: object
            required: [type]
            properties:
              type: { type: string }
            additionalProperties: true
          example:
            type: MultiLineString
            coordinates: [[[0, 0], [10, 7]], [[0, 6], [9, 0]]]
        application/geo+json-seq:
          schema: { type: string }

  responses:
    BadRequest:
      description: An option is unknown, repeated or malformed, or the body is not JSON.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 400 }
              code: { enum: [bad_option, bad_json] }
    Unauthorized:
      description: The bearer token is missing or wrong.
      headers:
        WWW-Authenticate:
          required: true
          schema: { const: Bearer }
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 401 }
              code: { enum: [unauthorized] }
    NotFound:
      description: Nothing is at this path.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 404 }
              code: { enum: [not_found] }
    MethodNotAllowed:
      description: The route takes another method.
      headers:
        Allow:
          required: true
          schema: { type: string }
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 405 }
              code: { enum: [method_not_allowed] }
    TooLarge:
      description: The body is over `--max-body`, before or after gunzip.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 413 }
              code: { enum: [too_large] }
    UnsupportedFormat:
      description: The body is in some other format or encoding, which the detail names.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 415 }
              code: { enum: [unsupported_format] }
    Unprocessable:
      description: |
        The request cannot be done as it is: the JSON is not GeoJSON, a coordinate is too far out
        for the grid, the nesting is too deep, the work passes `--max-memory` or `--timeout`, or a
        strict check found a fault.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 422 }
              code: { enum: [bad_geojson, out_of_range, too_deep, memory_limit, time_limit, check_failed] }
    Unavailable:
      description: The queue or the memory is full for now, or the daemon is stopping. Try again.
      headers:
        Retry-After:
          required: true
          schema: { type: string, pattern: "^[0-9]+$" }
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 503 }
              code: { enum: [busy, shutting_down] }

  schemas:
    Length:
      type: string
      description: |
        A positive decimal, or a fraction of two, taken exactly. Each number has at most 18
        significant digits, and the value lies between 1e-60 and 1e60.
      examples: ["0.000001", "1e-6", "612", "1/3600"]
    Mode:
      type: string
      enum: [classic, simplified, stable, iterated]
      description: |
        - `classic`: a segment runs through the centre of each pixel that it meets and that holds a
          vertex or a crossing. It moves by half a pixel per axis at most.
        - `simplified`: the same, less the nodes of degree 2 that hold no input vertex.
        - `stable`: the same bound, and rounding the result again changes nothing.
        - `iterated`: half a pixel between every node and the edges that it is not on. Segments may
          drift further.
    Kind:
      type: string
      enum: [crossing, touch, off_grid, near_vertex, near_edge]
      description: |
        - `crossing`: the interiors of two segments cross.
        - `touch`: a vertex lies inside a segment.
        - `off_grid`: a vertex is not a pixel centre.
        - `near_vertex`: two distinct vertices are nearer than `distance`.
        - `near_edge`: a vertex is off a segment, but nearer than `distance` to its inside.
    RequestId:
      type: string
      pattern: "^[-A-Za-z0-9_.:=+/@]{1,128}$"
    Count: { type: integer, minimum: 0 }
    FeatureIndexes:
      type: array
      description: Places of features in the input, from 0, sorted.
      uniqueItems: true
      items: { $ref: "#/components/schemas/Count" }

    Position:
      type: array
      minItems: 2
      items: { type: number }
    Path:
      type: array
      minItems: 2
      items: { $ref: "#/components/schemas/Position" }
    Point:
      type: object
      required: [type, coordinates]
      properties:
        type: { const: Point }
        coordinates: { $ref: "#/components/schemas/Position" }
    LineString:
      type: object
      required: [type, coordinates]
      properties:
        type: { const: LineString }
        coordinates: { $ref: "#/components/schemas/Path" }
    Polygon:
      type: object
      required: [type, coordinates]
      properties:
        type: { const: Polygon }
        coordinates:
          type: array
          minItems: 1
          items: { $ref: "#/components/schemas/Path", minItems: 4 }
    Feature:
      type: object
      required: [type, geometry, properties]
      properties:
        type: { const: Feature }
        id: {}
        geometry:
          type: [object, "null"]
          required: [type]
          properties:
            type:
              enum:
                - Point
                - MultiPoint
                - LineString
                - MultiLineString
                - Polygon
                - MultiPolygon
                - GeometryCollection
        properties: { type: [object, "null"] }
    Collection:
      type: object
      required: [type, features]
      properties:
        type: { const: FeatureCollection }
        features:
          type: array
          items: { $ref: "#/components/schemas/Feature" }
        crs:
          description: The input's, if it had one.
        metrics: { $ref: "#/components/schemas/Metrics" }
    Metrics:
      type: object
      description: Left out with `metrics=false`.
      required: [features, segments, timing_ms]
      properties:
        grid: { $ref: "#/components/schemas/Length" }
        mode: { $ref: "#/components/schemas/Mode" }
        features: { $ref: "#/components/schemas/Count", description: In the input. }
        segments: { $ref: "#/components/schemas/Count", description: In the input. }
        nodes: { $ref: "#/components/schemas/Count", description: In the rounded graph. }
        edges: { $ref: "#/components/schemas/Count", description: In the rounded graph. }
        faces: { $ref: "#/components/schemas/Count", description: From /subdivide. }
        pieces: { $ref: "#/components/schemas/Count", description: From /subdivide. }
        queries: { $ref: "#/components/schemas/Count", description: From /locate. }
        drift:
          type: number
          minimum: 0
          description: With `mode=iterated`, the furthest that a segment moved, in input units.
        timing_ms:
          type: object
          required: [queue, parse, round, write, total]
          properties:
            queue: { type: number, description: Waiting for a worker. }
            parse: { type: number, description: From the body's bytes to coordinates. }
            round: { type: number, description: All the geometry. }
            write: { type: number, description: From the result to the reply's bytes. }
            total: { type: number, description: Their sum. Transfer and gzip are not in it. }

    Rounded:
      $ref: "#/components/schemas/Collection"
      properties:
        features:
          description: Of the form that `output` names.
          anyOf:
            - title: graph
              type: array
              items:
                anyOf:
                  - $ref: "#/components/schemas/Node"
                  - $ref: "#/components/schemas/Edge"
            - title: lines
              type: array
              items: { $ref: "#/components/schemas/Line" }
            - title: features
              type: array
              items: { $ref: "#/components/schemas/RoundedFeature" }
        collapsed:
          $ref: "#/components/schemas/FeatureIndexes"
          description: With `output=features`, those that have nothing left of their dimension.
        bbox:
          type: array
          description: With `output=features`, recomputed if the input had one.
          items: { type: number }
    Node:
      description: A node of `output=graph`.
      type: object
      required: [id]
      properties:
        id: { $ref: "#/components/schemas/Count" }
        geometry: { $ref: "#/components/schemas/Point" }
        properties:
          type: object
          required: [degree]
          properties:
            degree: { $ref: "#/components/schemas/Count" }
            sources: { $ref: "#/components/schemas/FeatureIndexes" }
    Edge:
      description: An edge of `output=graph`, from the lower node `id` to the higher.
      type: object
      required: [id]
      properties:
        id: { $ref: "#/components/schemas/Count" }
        geometry: { $ref: "#/components/schemas/LineString" }
        properties:
          type: object
          required: [from, to]
          properties:
            from: { $ref: "#/components/schemas/Count" }
            to: { $ref: "#/components/schemas/Count" }
            sources: { $ref: "#/components/schemas/FeatureIndexes" }
    Line:
      description: A line or a lone node of `output=lines`.
      type: object
      properties:
        geometry:
          oneOf:
            - $ref: "#/components/schemas/LineString"
            - $ref: "#/components/schemas/Point"
        properties:
          type: object
          properties:
            sources: { $ref: "#/components/schemas/FeatureIndexes" }
    RoundedFeature:
      $ref: "#/components/schemas/Feature"
      description: |
        A feature of `output=features`. Its `id`, `properties` and foreign members are as they were
        written, and its `bbox` is recomputed.

    Checked:
      $ref: "#/components/schemas/Collection"
      required: [ok, counts, truncated]
      properties:
        features:
          type: array
          items: { $ref: "#/components/schemas/Finding" }
        ok: { type: boolean, description: Nothing was found. }
        counts: { $ref: "#/components/schemas/Counts" }
        truncated: { type: boolean, description: The search stopped at `limit`. }
    Counts:
      type: object
      description: The findings of each kind that was looked for.
      propertyNames: { $ref: "#/components/schemas/Kind" }
      additionalProperties: { $ref: "#/components/schemas/Count" }
    Finding:
      type: object
      properties:
        geometry: { $ref: "#/components/schemas/Point" }
        properties:
          type: object
          required: [kind, features]
          properties:
            kind: { $ref: "#/components/schemas/Kind" }
            features: { $ref: "#/components/schemas/FeatureIndexes" }

    Subdivided:
      $ref: "#/components/schemas/Collection"
      properties:
        features:
          type: array
          items:
            type: object
            properties:
              geometry: { $ref: "#/components/schemas/Polygon" }
              properties:
                type: object
                required: [face, sources]
                properties:
                  face: { $ref: "#/components/schemas/Count" }
                  sources:
                    $ref: "#/components/schemas/FeatureIndexes"
                    description: The input polygons that cover the piece. None marks a gap.

    Located:
      $ref: "#/components/schemas/Collection"
      properties:
        features:
          type: array
          items:
            type: object
            required: [location]
            properties:
              location:
                type: object
                required: ["on", face, sources]
                properties:
                  "on": { enum: [face, edge, node, outside] }
                  face:
                    type: [integer, "null"]
                    description: On a face, its number as /subdivide gives it; otherwise null.
                  sources:
                    $ref: "#/components/schemas/FeatureIndexes"
                    description: The polygons that cover the face, or the features on the edge or node.

    Problem:
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: { const: "about:blank" }
        title: { type: string, description: The name of the HTTP status. }
        status: { type: integer }
        code: { type: string, description: The cause. Branch on this. }
        detail: { type: string, description: What is wrong and what to do. The wording may change. }
        pointer: { type: string, format: json-pointer, description: Where in the JSON text. }
        line: { type: integer, minimum: 1 }
        column: { type: integer, minimum: 1 }
        ok: { const: false, description: With `check_failed`. }
        counts: { $ref: "#/components/schemas/Counts", description: With `check_failed`. }
        truncated: { type: boolean, description: With `check_failed`. }
        findings:
          type: array
          description: With `check_failed`, the first ten.
          items: { $ref: "#/components/schemas/Finding" }
