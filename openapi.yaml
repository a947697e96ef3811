openapi: 3.1.0
info:
  title: snapround
  version: 1.2.0
  summary: Exact snap rounding of map linework.
  description: |
    Send GeoJSON or TopoJSON as the body and options in the query; get GeoJSON back. The service keeps nothing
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
    description: The operations. They run on the workers, under the limits.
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
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
        - name: output
          in: query
          description: |
            - `graph`: a Point per node, sorted by x then y, then a LineString per edge, sorted by
              `from` then `to`. A feature's `id` is its index.
            - `lines`: the edges joined into the longest LineStrings, split where the degree is not
              2 and, with `sources`, where those change. A lone node is a Point.
            - `features`: the input features in order, with rounded geometry. Polygons are always
              OGC-valid, and neighbours still share their borders.
            - `split`: each line feature cut at every node where it meets another feature or itself.
          schema: { type: string, enum: [graph, lines, features, split], default: graph }
        - name: join
          in: query
          description: |
            Extend or trim each loose end to a line within this distance, and move each Point onto
            one. Nothing else moves but by rounding.
          schema: { $ref: "#/components/schemas/Length" }
        - name: cut
          in: query
          description: |
            With `output=split`, whether lines that run together are cut at every node that they
            share, or only where they join and part.
          schema: { type: string, enum: [nodes, junctions], default: nodes }
        - name: sources
          in: query
          description: |
            Give each edge, line and lone node the indexes of the input features on it. It has no
            effect on `output=features` or `split`.
          schema: { type: boolean, default: false }
        - name: collapsed
          in: query
          description: |
            With `output=features`, what becomes of a feature that has nothing left of its
            dimension: it gets null geometry, is left out, or is kept as the line or point it became.
          schema: { type: string, enum: ["null", drop, keep], default: "null" }
        - $ref: "#/components/parameters/within"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/mean"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/first"
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fill"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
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
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /clean:
    post:
      operationId: clean
      tags: [geometry]
      summary: Turn polygons into a coverage
      description: |
        Gives valid polygons on the grid that do not overlap and that share their borders vertex for
        vertex. No feature gains a point further than `gap` + `snap` + 2 pixels from where it was.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - name: mode
          in: query
          schema: { $ref: "#/components/schemas/Mode", default: stable }
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
        - name: overlap
          in: query
          description: Which of the features over a face keeps it. Ties go to the first.
          schema:
            type: string
            enum: [longest_border, largest, smallest, first, last]
            default: longest_border
        - name: priority
          in: query
          description: A property that is a number. The higher feature wins, whatever `overlap` says.
          schema: { $ref: "#/components/schemas/Property" }
        - name: fixed
          in: query
          description: |
            A property. A feature for which it is true or not 0 is only rounded: it wins every overlap
            with one that is not fixed, and takes no gap. Not with `snap`.
          schema: { $ref: "#/components/schemas/Property" }
        - name: fit
          in: query
          description: |
            With `last`, the last layer is a reference and is not returned. Each feature is cut to the
            reference polygon that holds most of it, and grows across narrow gaps to its border.
          schema: { type: string, enum: [none, last], default: none }
        - name: gap
          in: query
          description: |
            Fill each gap whose largest inscribed circle is no wider. By default none. `auto` chooses a
            width above the layer's slivers, and leaves its lakes.
          schema:
            type: string
            anyOf:
              - $ref: "#/components/schemas/Length"
              - { type: string, enum: [auto] }
        - $ref: "#/components/parameters/gaps"
        - name: min_area
          in: query
          description: |
            A smaller part goes to the neighbour with which it has the longest border. A feature's
            largest part stays, and so does an island.
          schema: { $ref: "#/components/schemas/Area" }
        - name: output
          in: query
          description: The features in order, or a polygon for each overlap and gap.
          schema: { type: string, enum: [features, changes], default: features }
        - name: collapsed
          in: query
          description: A feature with nothing left gets null geometry, or is left out.
          schema: { type: string, enum: ["null", drop], default: "null" }
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: The coverage, or its review file.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Cleaned" }
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /simplify:
    post:
      operationId: simplify
      tags: [geometry]
      summary: Make a small map that looks like the large one
      description: |
        Gives the features with far fewer vertices, some of them new. Polygons stay valid, no lines come
        to cross, and a coverage keeps its neighbours. Islets and holes that are too small are dropped.
        Give just one of `keep`, `vertices`, `detail` and `size`. With `format=topojson`, `winding`
        defaults to `clockwise`.
      parameters:
        - name: keep
          in: query
          description: The percentage of the distinct vertices to keep, above 0 and at most 100.
          schema: { type: string, examples: ["10", "2.5%"] }
        - name: vertices
          in: query
          description: The most distinct vertices to keep.
          schema: { type: integer, minimum: 1, maximum: 4294967294 }
        - name: detail
          in: query
          description: The side of the least square that is worth drawing.
          schema: { $ref: "#/components/schemas/Length" }
        - name: size
          in: query
          description: The most bytes that the reply may have, before gzip. A K is 1000.
          schema: { type: string, examples: [500K, 1.5M] }
        - name: grid
          in: query
          description: The input is rounded to this first. By default, a power of ten that suits the result.
          schema: { type: string, examples: ["0.001", 10m, auto] }
        - $ref: "#/components/parameters/decimals"
        - name: fixed
          in: query
          description: A feature where this property is true or not zero is not simplified.
          schema: { $ref: "#/components/schemas/Property" }
        - name: outline
          in: query
          description: Whether the borders that only one polygon has are simplified too.
          schema: { type: string, enum: [simplify, keep], default: simplify }
        - name: collapsed
          in: query
          description: What becomes of a feature that has nothing left on the `grid` that was given.
          schema: { type: string, enum: ["null", drop, keep], default: "null" }
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: The features in order, with their properties.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Simplified" }
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /repair:
    post:
      operationId: repair
      tags: [geometry]
      summary: Make invalid features valid
      description: |
        Makes each invalid feature valid, by itself. A valid one comes back with exactly the
        coordinates that it had. A polygon stays a Polygon or a MultiPolygon.
      parameters:
        - name: grid
          in: query
          description: The grid for the features that are invalid. Not together with `decimals`.
          schema: { $ref: "#/components/schemas/Length", default: auto }
        - $ref: "#/components/parameters/decimals"
        - name: mode
          in: query
          description: The default is `iterated` on `grid=auto`, and otherwise `stable`.
          schema: { $ref: "#/components/schemas/Mode" }
        - name: collapsed
          in: query
          description: A feature with no length or area gets null geometry, or is left out.
          schema: { type: string, enum: ["null", drop], default: "null" }
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: The features in order.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Repaired" }
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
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
            grid, and the two near kinds if there is a `distance`. `coverage` stands for `invalid`,
            `overlap`, `touch` between different features, and `gap` if there is a width. `all` stands
            for every kind that has what it needs.
          explode: false
          schema:
            type: array
            minItems: 1
            items:
              anyOf:
                - $ref: "#/components/schemas/Kind"
                - enum: [coverage, all]
        - name: grid
          in: query
          description: The grid that vertices must be on, or `auto`. Not together with `decimals`.
          schema: { $ref: "#/components/schemas/Length" }
        - $ref: "#/components/parameters/decimals"
        - name: distance
          in: query
          description: Report vertices nearer than this to another vertex or to a segment, and dangles within it.
          schema: { $ref: "#/components/schemas/Length" }
        - name: gap
          in: query
          description: |
            With the kind `gap` or `coverage`, report gaps no wider than this. They are found
            on the rounded map, and the grid for that defaults to 0.000001.
          schema: { $ref: "#/components/schemas/Length" }
        - $ref: "#/components/parameters/gaps"
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/within"
        - name: between
          in: query
          description: |
            Keep only findings between features that differ in this property. A missing one counts
            as null, but some feature must have it.
          schema: { $ref: "#/components/schemas/Property" }
        - name: limit
          in: query
          description: Stop at this many findings.
          schema: { type: integer, minimum: 1, maximum: 1000000000, default: 10000 }
        - name: strict
          in: query
          description: Make any finding a 422 `check_failed`.
          schema: { type: boolean, default: false }
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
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
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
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
        polygons that cover it.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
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
        - name: extent
          in: query
          description: "`hull` also tiles the rest of the nodes' convex hull."
          schema: { type: string, enum: [faces, hull], default: faces }
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/mean"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/first"
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fill"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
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
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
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
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
        - name: queries
          in: query
          description: With `last`, every feature of the last layer is a query, and comes back.
          schema: { type: string, enum: [points, last], default: points }
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fill"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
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
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /overlay:
    post:
      operationId: overlay
      tags: [geometry]
      summary: Overlay two layers
      description: |
        Takes two FeatureCollections in a row. Gives a feature for each pair of overlapping polygons,
        and for each remainder that `how` keeps. Lines in the first layer are cut likewise, and a first
        layer of points alone is joined to the polygons. `clip` and `erase` give the first layer's own
        features, inside or outside the second, and `cut` its pieces between the second's lines and borders.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
        - name: how
          in: query
          schema:
            type: string
            enum: [intersection, union, difference, symmetric_difference, identity, clip, erase, cut]
            default: intersection
        - name: min_area
          in: query
          description: The land of a smaller row goes to its neighbours in the same first feature.
          schema: { $ref: "#/components/schemas/Area" }
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: The parts, with both sets of properties. A name in both gets `_1` and `_2`.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Collection" }
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /dissolve:
    post:
      operationId: dissolve
      tags: [geometry]
      summary: Merge polygons or lines
      description: |
        The input need not be a coverage, or valid. A layer with lines and no polygons gives each
        group's lines, merged end to end.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
        - name: by
          in: query
          description: |
            Merge the features that agree in all of these properties; by default, all features. With
            `@feature`, each is merged by itself and keeps its properties.
          schema: { $ref: "#/components/schemas/Properties" }
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/mean"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/first"
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: A feature for each group, in order of first appearance.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Counted" }
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /aggregate:
    post:
      operationId: aggregate
      tags: [geometry]
      summary: Count and add up one layer in the polygons of another
      description: |
        Takes two FeatureCollections in a row, the values first. A polygon's value is shared by area and a
        line's by length, and a point counts whole, once. `mean` is weighted likewise.
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
        - $ref: "#/components/parameters/sum"
        - $ref: "#/components/parameters/mean"
        - $ref: "#/components/parameters/min"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/first"
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: The second layer's features as they came, with `sr_count` and the aggregates.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Counted" }
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "405": { $ref: "#/components/responses/MethodNotAllowed" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/UnsupportedFormat" }
        "422": { $ref: "#/components/responses/Unprocessable" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /borders:
    post:
      operationId: borders
      tags: [geometry]
      summary: List neighbours and their borders
      parameters:
        - $ref: "#/components/parameters/grid"
        - $ref: "#/components/parameters/decimals"
        - $ref: "#/components/parameters/mode"
        - $ref: "#/components/parameters/snap"
        - $ref: "#/components/parameters/simplify"
        - name: touch
          in: query
          description: "`point` adds the polygons that meet only at points."
          schema: { type: string, enum: [line, point], default: line }
        - name: outline
          in: query
          description: Also give each polygon's border with no neighbour, with a null `sr_right`.
          schema: { type: boolean, default: false }
        - $ref: "#/components/parameters/algorithm"
        - $ref: "#/components/parameters/fillNonzero"
        - $ref: "#/components/parameters/z"
        - $ref: "#/components/parameters/zDecimals"
        - $ref: "#/components/parameters/winding"
        - $ref: "#/components/parameters/skipBad"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/metrics"
        - $ref: "#/components/parameters/requestId"
      requestBody: { $ref: "#/components/requestBodies/Layer" }
      responses:
        "200":
          description: A feature for each two polygons that share a border.
          headers:
            Server-Timing: { $ref: "#/components/headers/ServerTiming" }
            X-Request-Id: { $ref: "#/components/headers/RequestId" }
          content:
            application/geo+json:
              schema: { $ref: "#/components/schemas/Borders" }
            application/json:
              schema: { $ref: "#/components/schemas/Topology" }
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
          description: A script, style sheet, icon or sample, or the list of operations.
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
        The side of a pixel. Every coordinate must be under 10^15 pixels from zero, and `auto` is
        the finest power of ten for which that holds. Not together with `decimals`; with neither,
        it is 0.000001.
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
    snap:
      name: snap
      in: query
      description: |
        Join what is nearer than this, wherever the pixel sides fall. At least 2 pixels. No point
        moves more than this plus a pixel. Not with `mode=iterated` or `within`.
      schema: { $ref: "#/components/schemas/Length" }
    simplify:
      name: simplify
      in: query
      description: Then remove nodes of degree 2, staying within this of the rounded lines.
      schema: { $ref: "#/components/schemas/Length" }
    within:
      name: within
      in: query
      description: |
        Features that differ in this property are worked on apart, and join only where each has a
        vertex in the same pixel. `@feature` sets every feature apart.
      schema: { $ref: "#/components/schemas/Property" }
    sum:
      name: sum
      in: query
      description: Add these up over the features that a row is made from. Nulls are skipped.
      schema: { $ref: "#/components/schemas/Properties" }
    mean:
      name: mean
      in: query
      description: Give their mean.
      schema: { $ref: "#/components/schemas/Properties" }
    min:
      name: min
      in: query
      description: Give their least value.
      schema: { $ref: "#/components/schemas/Properties" }
    max:
      name: max
      in: query
      description: Give their greatest value.
      schema: { $ref: "#/components/schemas/Properties" }
    first:
      name: first
      in: query
      description: Give their first value that is not null, of any type.
      schema: { $ref: "#/components/schemas/Properties" }
    fill:
      name: fill
      in: query
      schema: { $ref: "#/components/schemas/Fill", default: odd }
    fillNonzero:
      name: fill
      in: query
      schema: { $ref: "#/components/schemas/Fill", default: nonzero }
    z:
      name: z
      in: query
      description: |
        Whether the result has Z and M. The default is `drop` for `output=graph`, `output=lines` and
        /subdivide, and `keep` for all else.
      schema: { type: string, enum: [drop, keep] }
    zDecimals:
      name: z_decimals
      in: query
      description: Round Z, kept or interpolated, to this many decimals.
      schema: { type: integer, minimum: 0, maximum: 60 }
    gaps:
      name: gaps
      in: query
      description: |
        Which gaps `gap` applies to. `open` adds land between different features that a disc of that width
        cannot reach, though it opens to the outside or into a lake. `all` adds such cracks in one feature.
      schema: { type: string, enum: [enclosed, open, all], default: enclosed }
    winding:
      name: winding
      in: query
      description: |
        How shells run, with holes the other way: anticlockwise as in RFC 7946, clockwise as D3 needs, or
        as the feature's first shell did. The queries of /locate and the polygons of /aggregate come back
        as they came unless this is given.
      schema: { type: string, enum: [rfc7946, clockwise, keep], default: rfc7946 }
    skipBad:
      name: skip_bad
      in: query
      description: Make a malformed or out-of-range geometry null, with a warning, and do the rest.
      schema: { type: boolean, default: false }
    format:
      name: format
      in: query
      schema: { type: string, enum: [geojson, topojson], default: geojson }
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
        Any GeoJSON object, or several: in a row, with commas between them, or in an array. Each
        FeatureCollection is a layer, as is a run of loose features, and all must be in one coordinate
        system. It may be gzip, declared or not, and UTF-8 or UTF-16. `Content-Type` is ignored.
        Nesting is limited to 256 levels.

        Any object that is not inside another or an array may be a TopoJSON topology. Each of its
        `objects` is a layer, in the order written. An arc counts toward the limit on a body's size
        each time it is used.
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
        application/json:
          schema:
            type: object
            required: [type, objects]
            properties:
              type: { const: Topology }
              objects: { type: object, minProperties: 1 }
            additionalProperties: true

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
      description: The body is over `--max-body`, before or after gunzip, or with its TopoJSON arcs written out.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 413 }
              code: { enum: [too_large] }
    UnsupportedFormat:
      description: The body is in some other format, encoding or transfer coding, which the detail names.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 415 }
              code: { enum: [unsupported_format] }
    Unprocessable:
      description: |
        The request cannot be done as it is: the JSON is not GeoJSON, the layers' coordinate systems
        differ, a coordinate is too far out for the grid, the nesting is too deep, the work passes
        `--max-memory` or `--timeout`, or a strict check found a fault.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
            properties:
              status: { const: 422 }
              code:
                enum: [bad_geojson, crs_mismatch, out_of_range, too_deep, memory_limit, time_limit, check_failed]
    Unavailable:
      description: The queue, the memory or the connections are full for now, or the daemon is stopping. Try again.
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
        significant digits, and the value lies between 1e-60 and 1e60. It is in the units of the
        coordinates, unless it ends in `cm`, `m`, `km` or `ft`. That needs a layer in degrees (one
        with no `crs` is, if its coordinates could be) or in a common system in metres, such as UTM.
        In degrees, `gap` is then measured on the ground, to within 0.6%. The others stay square or
        round in degrees, and never exceed what was asked.
      examples: ["0.000001", "1e-6", "612", "1/3600", "2.5m"]
    Area:
      type: string
      description: |
        A number as in a length. It is in square units of the coordinates, unless it ends in `m2`, `ha`
        or `km2`. In degrees it is then measured on the ground.
      examples: ["25", "0.5ha"]
    Converted:
      type: number
      description: What the option of this name came to in the data's units, if it had a unit.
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
    Fill:
      type: string
      enum: [odd, nonzero]
      description: |
        What an invalid polygon covers.
        - `odd`: what is inside an odd number of its rings.
        - `nonzero`: all that its shell winds around, less all that its holes do. A hole that encloses
          its shell is taken as the shell.
    Property:
      type: string
      minLength: 1
      description: The name of a property, which some feature must have.
    Properties:
      type: string
      minLength: 1
      description: |
        Names of properties, with commas between them. One with a comma in it is taken whole if some
        feature has it. An aggregate has its property's name or, if that is taken, a suffix such as `_sum`.
    Kind:
      type: string
      enum: [crossing, touch, off_grid, near_vertex, near_edge, invalid, overlap, gap, dangle]
      description: |
        - `crossing`: the interiors of two segments cross.
        - `touch`: a vertex lies inside a segment.
        - `off_grid`: a vertex is not a pixel centre.
        - `near_vertex`: two distinct vertices are nearer than `distance`.
        - `near_edge`: a vertex is off a segment, but nearer than `distance` to its inside.
        - `invalid`: a feature is not OGC-valid.
        - `overlap`: the interiors of two polygon features meet.
        - `gap`: the rounded polygons enclose a gap no wider than `gap`.
        - `dangle`: a loose end that `join` at `distance` would move.
    Reason:
      description: Why a feature is invalid.
      enum:
        - too_few_points
        - self_intersection
        - ring_self_intersection
        - hole_outside_shell
        - nested_holes
        - nested_shells
        - disconnected_interior
        - ring_not_closed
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
      description: x and y, then any Z, M, and whatever else an original vertex had.
      minItems: 2
      prefixItems: [{ type: number }, { type: number }]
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
        collapsed:
          $ref: "#/components/schemas/FeatureIndexes"
          description: Where rows stand for input features, those that have nothing left of their dimension.
        warnings: { $ref: "#/components/schemas/Warnings" }
        metrics: { $ref: "#/components/schemas/Metrics" }
    Topology:
      type: object
      description: |
        With `format=topojson`. The object `layer` has a geometry for each feature of the GeoJSON
        reply, whose other members stand here too. There is no Z or M.
      required: [type, objects, arcs]
      properties:
        type: { const: Topology }
        transform:
          type: object
          description: |
            Its scale is the grid, and `translate` is zero unless the integers would pass 32 bits.
            Absent where they would even so, and where the geometry need not be on the grid.
        objects:
          type: object
          required: [layer]
          properties:
            layer: { type: object, description: A GeometryCollection. }
        arcs:
          type: array
          items: { $ref: "#/components/schemas/Path" }
        warnings: { $ref: "#/components/schemas/Warnings" }
        metrics: { $ref: "#/components/schemas/Metrics" }
    Warnings:
      type: array
      description: What was lost or changed that you may not expect. Absent if nothing was.
      minItems: 1
      items:
        type: object
        required: [code, count, features, detail]
        properties:
          code:
            description: Later releases may add more.
            enum:
              - parts_lost
              - z_lost
              - positions_changed
              - ambiguous_fill
              - not_covered
              - overlapping
              - skipped
              - taken_as_map
              - no_faces
              - gaps_left
              - area_lost
              - not_fitted
              - ignored
              - map_units
              - not_a_coverage
              - target_missed
          count: { $ref: "#/components/schemas/Count" }
          features: { $ref: "#/components/schemas/FeatureIndexes", maxItems: 100 }
          detail: { type: string }
    Places:
      type: array
      description: From /clean, if there are any. Up to five gaps, the widest first.
      items:
        type: object
        required: [width, at]
        properties:
          width: { type: number, description: "Of the largest inscribed circle, in the data's units." }
          at:
            type: array
            description: The grid point nearest to that circle's centre.
            items: { type: number }
    Metrics:
      type: object
      description: Left out with `metrics=false`.
      required: [features, segments, timing_ms]
      properties:
        grid: { $ref: "#/components/schemas/Length", description: In the data's units. }
        snap: { $ref: "#/components/schemas/Converted" }
        simplify: { $ref: "#/components/schemas/Converted" }
        distance: { $ref: "#/components/schemas/Converted" }
        gap: { $ref: "#/components/schemas/Converted", description: "Or what `auto` chose, which may be 0." }
        detail: { $ref: "#/components/schemas/Converted" }
        min_area: { $ref: "#/components/schemas/Converted" }
        join: { $ref: "#/components/schemas/Converted" }
        units:
          type: string
          enum: [degrees, metres, feet, other]
          description: >-
            What the coordinates were taken to be in, if an option had a unit, and in /simplify, /aggregate
            and /borders.
        mode: { $ref: "#/components/schemas/Mode" }
        features: { $ref: "#/components/schemas/Count", description: In the input. }
        segments: { $ref: "#/components/schemas/Count", description: In the input. }
        nodes: { $ref: "#/components/schemas/Count", description: In the rounded graph. }
        edges: { $ref: "#/components/schemas/Count", description: In the rounded graph. }
        swept: { $ref: "#/components/schemas/Count", description: The segments that went to the plane sweep. }
        ends_extended: { $ref: "#/components/schemas/Count", description: The ends that `join` moved ahead. }
        ends_trimmed: { $ref: "#/components/schemas/Count", description: The ends that `join` moved back. }
        ends_left: { $ref: "#/components/schemas/Count", description: The ends that are still loose after `join`. }
        points_moved: { $ref: "#/components/schemas/Count", description: The Points that `join` moved onto lines. }
        repaired: { $ref: "#/components/schemas/Count", description: From /repair. }
        overlaps: { $ref: "#/components/schemas/Count", description: From /clean. }
        gaps_filled: { $ref: "#/components/schemas/Count", description: From /clean. }
        gaps_left: { $ref: "#/components/schemas/Count", description: From /clean. }
        open_gaps_left:
          $ref: "#/components/schemas/Count"
          description: From /clean, if there are gaps that only `gaps=open` would fill.
        suggested_gap:
          type: number
          description: From /clean, if slivers are left. A `gap` that would fill them, in the data's units.
        widest_gaps_filled: { $ref: "#/components/schemas/Places" }
        widest_gaps_left: { $ref: "#/components/schemas/Places" }
        parts_merged: { $ref: "#/components/schemas/Count", description: With `min_area`. }
        reach:
          type: number
          description: From /clean. No filled point is further than this from its owner's rounded border.
        vertices: { $ref: "#/components/schemas/Count", description: "From /simplify, the distinct ones left." }
        parts_lost: { $ref: "#/components/schemas/Count", description: "From /simplify, the rings that were dropped." }
        faces: { $ref: "#/components/schemas/Count", description: "From /subdivide, /overlay and /dissolve." }
        pieces: { $ref: "#/components/schemas/Count", description: From /subdivide and `output=split`. }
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
            - title: split
              type: array
              items: { $ref: "#/components/schemas/Piece" }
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

    Piece:
      description: A piece of `output=split`, with its feature's direction and properties.
      type: object
      required: [id]
      properties:
        id: { $ref: "#/components/schemas/Count" }
        geometry: { $ref: "#/components/schemas/LineString" }
        properties:
          type: object
          required: [sr_source, sr_from, sr_to, sr_inside]
          properties:
            sr_source: { $ref: "#/components/schemas/Count", description: The feature. }
            sr_from: { $ref: "#/components/schemas/Count", description: The node where it starts. }
            sr_to: { $ref: "#/components/schemas/Count", description: The node where it ends. }
            sr_inside: { $ref: "#/components/schemas/FeatureIndexes", description: The polygons that cover it. }

    Cleaned:
      $ref: "#/components/schemas/Collection"
      properties:
        features:
          description: Of the form that `output` names.
          anyOf:
            - title: features
              type: array
              items: { $ref: "#/components/schemas/RoundedFeature" }
            - title: changes
              type: array
              items: { $ref: "#/components/schemas/Change" }
    Simplified:
      $ref: "#/components/schemas/Collection"
      properties:
        features:
          type: array
          items: { $ref: "#/components/schemas/RoundedFeature" }
    Change:
      description: An overlap or an enclosed gap.
      type: object
      properties:
        geometry: { $ref: "#/components/schemas/Polygon" }
        properties:
          type: object
          required: [kind, area, width, features, given_to]
          properties:
            kind: { enum: [overlap, gap] }
            area: { type: number }
            width: { type: number, description: Of its largest inscribed circle. }
            features: { $ref: "#/components/schemas/FeatureIndexes", description: Over it or around it. }
            given_to: { $ref: "#/components/schemas/FeatureIndexes", description: Empty for a gap that is left. }

    Counted:
      $ref: "#/components/schemas/Collection"
      properties:
        features:
          type: array
          items:
            type: object
            properties:
              properties:
                type: object
                description: Also has the aggregates, and what `by` names or the polygon's own properties.
                required: [sr_count]
                properties:
                  sr_count: { $ref: "#/components/schemas/Count", description: The features that it is made from. }

    Borders:
      $ref: "#/components/schemas/Collection"
      properties:
        features:
          type: array
          items:
            type: object
            properties:
              properties:
                type: object
                required: [sr_left, sr_right, sr_length]
                properties:
                  sr_left: { $ref: "#/components/schemas/Count", description: The feature on the line's left. }
                  sr_right: { type: [integer, "null"], description: "The one on its right, which is the later." }
                  sr_length: { type: number, description: "In the data's units, or in metres if those are degrees." }

    Repaired:
      $ref: "#/components/schemas/Collection"
      required: [repaired]
      properties:
        features:
          type: array
          items: { $ref: "#/components/schemas/RoundedFeature" }
        repaired:
          type: array
          description: The features that were changed, in order.
          items:
            type: object
            required: [feature, reason]
            properties:
              feature: { $ref: "#/components/schemas/Count" }
              reason: { $ref: "#/components/schemas/Reason" }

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
            ids: { type: array, description: Of those features. Absent if no feature of the input has one. }
            reason: { $ref: "#/components/schemas/Reason", description: For `invalid`. }
            width: { type: number, description: For `gap`. }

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
                description: With `queries=last`, a list for a MultiPoint and null for what is no point.
                anyOf:
                  - $ref: "#/components/schemas/Location"
                  - type: [array, "null"]
                    items: { $ref: "#/components/schemas/Location" }
    Location:
      type: object
      required: ["on", face, sources, covered_by]
      properties:
        "on": { enum: [face, edge, node, outside] }
        face:
          type: [integer, "null"]
          description: On a face, its number as /subdivide gives it; otherwise null.
        sources:
          $ref: "#/components/schemas/FeatureIndexes"
          description: The rounded polygons that cover the face, or the features on the edge or node.
        covered_by:
          $ref: "#/components/schemas/FeatureIndexes"
          description: The polygons that hold the point, border included, as they were sent.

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
