/* libsnapround: exact snap rounding of line segments.
 *
 * Guarantees
 * - Every geometric decision is exact. A coordinate means the multiple of the grid whose nearest
 *   double it is, if there is one, and otherwise the shortest decimal that reads back as it.
 * - Pixel (i, j) is centred on (i * grid, j * grid) and holds its left and bottom sides only.
 * - A rounded graph is plane: edges meet only at their ends, no node lies inside an edge, and no
 *   vertex has passed over a segment.
 * - A result depends on the input alone, never on the algorithm or the number of threads.
 * - A call succeeds whole, or fails and leaves nothing allocated. The library has no global
 *   state, prints nothing and never exits.
 *
 * Results are read-only structs that the library allocates; later releases may append members.
 * Release one with sr_free, or all at once by freeing their context.
 */
#ifndef SNAPROUND_H
#define SNAPROUND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

#define SR_VERSION "1.2.0"

/* Stands where an index has nothing to point at. */
#define SR_NONE UINT32_MAX

typedef enum {
    SR_OK,
    SR_NO_MEMORY,    /* the budget is spent, or the allocator refused */
    SR_CANCELLED,    /* the context's cancel function said to stop */
    SR_BAD_ARGUMENT, /* a call broke a rule stated in this header */
    SR_OUT_OF_RANGE, /* a coordinate is not finite, or is 10^15 pixels or more from zero */
    SR_TOO_LARGE,    /* the input or the result outgrows 32-bit indexes */
} sr_status;

const char *sr_status_describe(sr_status status);

/* The SR_VERSION of the library in use. */
const char *sr_version(void);

/* ---- Context: memory, cancellation and threads ---- */

typedef struct sr_context sr_context;

/* Allocates (`block` is NULL), resizes, or frees (`new_size` is 0). Refuses by returning NULL and
 * leaving `block` as it was. Blocks are aligned as malloc's. Called from any thread. */
typedef void *sr_allocator(void *user, void *block, size_t old_size, size_t new_size);

/* Returns true to stop the work. Called often and from any thread, so it should be cheap. */
typedef bool sr_cancel(void *user);

/* Calls run(job, i) once for each i below `count`, on any threads, and returns when all have. */
typedef void sr_parallel_for(void *user, size_t count, void (*run)(void *job, size_t index),
                             void *job);

/* A context with no budget and one thread, or NULL. A NULL `allocator` means malloc. Release it
 * with sr_free. Set it up before use; several threads may then make calls on it at once. */
sr_context *sr_context_new(sr_allocator *allocator, void *user);
void sr_context_set_budget(sr_context *context, size_t bytes);
void sr_context_set_cancel(sr_context *context, sr_cancel *cancel, void *user);
void sr_context_set_parallel_for(sr_context *context, sr_parallel_for *parallel_for, void *user,
                                 size_t threads);

size_t sr_context_threads(const sr_context *context);
size_t sr_context_bytes_in_use(const sr_context *context);

/* The most bytes in use at once since the context was made or this was last called. */
size_t sr_context_take_peak_bytes(sr_context *context);

/* The calls below put a caller's own stages under the same budget, cancellation and threads. */

/* SR_CANCELLED if the work should stop, else SR_OK. */
sr_status sr_context_poll(const sr_context *context);

/* Runs task(job, i) for each i below `count`, in parallel. The first failure or cancellation skips
 * the tasks not yet begun, and is returned. */
sr_status sr_for_each(sr_context *context, size_t count, sr_status (*task)(void *job, size_t index),
                      void *job);

/* An uninitialised block for `count` items, or NULL. `owner` is a context or another block, and
 * the new block is freed with it at the latest. An empty block is valid and can own others. */
void *sr_alloc(void *owner, size_t count, size_t size);

/* Resizes a block that owns no others. Returns NULL, and leaves it as it was, on failure. */
void *sr_realloc(void *block, size_t count, size_t size);

/* Hands a block to another owner of the same context, and returns it. */
void *sr_give(const void *block, void *owner);

/* Frees a context, a result or a block, with all that it owns. Accepts NULL. */
void sr_free(const void *block);

/* ---- Numbers and the grid ---- */

/* The exact length numerator / denominator * 10^exponent. Make one with sr_grid_parse. */
typedef struct {
    uint64_t numerator, denominator;
    int32_t exponent;
} sr_grid;

/* Reads a positive decimal ("0.25", "1e-6") or a fraction of two ("1/3600"). Each number may have
 * 18 significant digits, and the value lies between 1e-60 and 1e60. Else SR_BAD_ARGUMENT. */
sr_status sr_grid_parse(const char *text, sr_grid *grid);

/* Whether a coordinate is finite and under 10^15 pixels from zero. */
bool sr_grid_holds(const sr_grid *grid, double coordinate);

/* The nearest double of index * grid. */
double sr_grid_centre(const sr_grid *grid, int64_t index);

/* The room that the format functions need. They return the length and write no terminator. */
#define SR_NUMBER_SIZE 32

/* Writes a finite value as the shortest JSON number that reads back as it; -0 is written as 0. */
size_t sr_format_number(double value, char *text);

/* Writes sr_grid_centre as sr_format_number would, faster. */
size_t sr_format_centre(const sr_grid *grid, int64_t index, char *text);

/* ---- Rounding ---- */

typedef struct {
    double x, y;
} sr_point;

typedef struct {
    int64_t x, y;
} sr_pixel;

typedef struct {
    uint32_t from, to;
} sr_edge;

/* Path p is points[path_starts[p]] up to points[path_starts[p + 1]], exclusive; path_starts[0] is
 * 0. A path has at least one point, and a ring repeats its first point last. A point's index is
 * its vertex number, and segment v runs from vertex v to vertex v + 1 of the same path. */
typedef struct {
    const sr_point *points;
    const uint32_t *path_starts;
    size_t path_count;
} sr_lines;

/* List i is members[starts[i]] up to members[starts[i + 1]], exclusive. */
typedef struct {
    const uint32_t *starts;
    const uint32_t *members;
} sr_lists;

typedef enum {
    SR_MODE_CLASSIC,    /* through the centre of every hot pixel met */
    SR_MODE_SIMPLIFIED, /* less the nodes of degree 2 that hold no input vertex */
    SR_MODE_STABLE,     /* rounding the result again changes nothing */
    SR_MODE_ITERATED,   /* half a pixel between every node and the edges that it is not on */
} sr_mode;

enum {
    SR_ROUND_SWEEP = 1,  /* use the plane sweep alone */
    SR_ROUND_ROUTES = 2, /* fill sr_graph.routes, which can be far larger than the graph */
};

typedef struct {
    sr_grid grid;
    const sr_pixel *nodes; /* sorted by x, then y */
    size_t node_count;
    const sr_edge *edges; /* from < to; sorted by from, then to */
    size_t edge_count;
    /* With SR_ROUND_ROUTES, a list per input vertex: its own node, then the nodes that its segment
     * passes before that of the next vertex. Vertices in one pixel repeat their node. */
    sr_lists routes;
    size_t route_count; /* the input's vertex count with SR_ROUND_ROUTES, else 0 */
    /* In SR_MODE_ITERATED, the furthest that a segment's path strays from it, in input units.
     * Without SR_ROUND_ROUTES it is an upper bound if the routes would dwarf the graph. */
    double drift;
    size_t swept_count; /* the segments that went to the plane sweep */
} sr_graph;

/* Rounds all of `lines` together. `flags` is a set of SR_ROUND_ values. */
sr_status sr_round(sr_context *context, const sr_lines *lines, const sr_grid *grid, sr_mode mode,
                   unsigned flags, const sr_graph **graph);

/* ---- Layers: what became of each feature ---- */

typedef enum { SR_PATH_POINT, SR_PATH_LINE, SR_PATH_SHELL, SR_PATH_HOLE } sr_path_kind;

/* Paths grouped into shapes, and shapes into features. A shape is one geometry of one dimension:
 * points, lines, or polygons, each a shell followed by its holes. It may have no paths, and every
 * path is in one. The calls that take a layer and a graph need the graph of `lines`, with
 * SR_ROUND_ROUTES. */
typedef struct {
    sr_lines lines;
    const uint8_t *path_kinds;      /* an sr_path_kind per path */
    const uint32_t *shape_starts;   /* shape s has paths shape_starts[s] to shape_starts[s + 1] */
    const uint32_t *shape_features; /* the feature of each shape, never decreasing */
    size_t shape_count;
} sr_layer;

/* The rounded shapes of a layer, in its order. */
typedef struct {
    const uint32_t *shape_starts; /* into the paths, as in sr_layer */
    const bool *collapsed;        /* nothing is left of the shape's dimension: its paths are the
                                     lines, or else the points, that it became */
    sr_lists paths;               /* nodes; a ring repeats its first node last */
    const uint8_t *path_kinds;
    size_t path_count;
    /* Beside paths.members: the first input vertex of the shape that became this node, or else the
     * segment that passes through it. The vertex's own node, in sr_graph.routes, tells which. A
     * line that comes back to a node has an origin for each time. */
    const uint32_t *origins;
} sr_shapes;

/* Every point stays. Lines keep their direction, and those that shrink to a node go. A polygon
 * covers what lies inside an odd number of its rounded rings and a shape the union of its polygons;
 * the result is OGC-valid, shells anticlockwise. Rings that survive keep their order and their
 * first vertex. */
sr_status sr_rebuild(sr_context *context, const sr_layer *layer, const sr_graph *graph,
                     const sr_shapes **shapes);

/* The sorted features on each part of a graph. */
typedef struct {
    sr_lists edges; /* a list per edge */
    sr_lists nodes; /* a list per node, empty unless the node has no edge */
} sr_sources;

sr_status sr_find_sources(sr_context *context, const sr_layer *layer, const sr_graph *graph,
                          const sr_sources **sources);

/* A graph's edges joined into the longest paths. A node with no edge is a chain of one. */
typedef struct {
    sr_lists nodes;
    const uint32_t *first_edges; /* an edge of each chain, or SR_NONE for a lone node */
    size_t count;
} sr_chains;

/* Chains end where the degree is not 2 and, unless `sources` is NULL, where the sources change. */
sr_status sr_join(sr_context *context, const sr_graph *graph, const sr_sources *sources,
                  const sr_chains **chains);

/* ---- Subdivision and point location ---- */

typedef enum {
    SR_INTO_FACES,
    SR_INTO_SIMPLE,
    SR_INTO_MONOTONE,
    SR_INTO_CONVEX,
    SR_INTO_TRIANGLES,
    SR_INTO_TRAPEZOIDS,
} sr_into;

/* Polygons that tile the bounded faces of a graph, face by face. */
typedef struct {
    size_t count;
    const uint32_t *faces;        /* the face that each piece lies in */
    const uint32_t *piece_starts; /* piece p has rings piece_starts[p] to piece_starts[p + 1] */
    sr_lists rings;               /* nodes, closed: an anticlockwise shell, then clockwise holes */
    /* Only for SR_INTO_TRAPEZOIDS, whose corners may be off the grid: ring members index these, the
     * nearest doubles of the corners, and not the nodes. */
    const sr_point *corners;
    size_t face_count;
    sr_lists face_sources; /* per face, the sorted features whose polygons cover it */
} sr_pieces;

/* With a NULL `layer` the graph needs no routes, and every face's sources are empty. */
sr_status sr_subdivide(sr_context *context, const sr_layer *layer, const sr_graph *graph,
                       sr_into into, const sr_pieces **pieces);

typedef enum { SR_ON_OUTSIDE, SR_ON_FACE, SR_ON_EDGE, SR_ON_NODE } sr_place;

typedef struct {
    sr_place on;
    uint32_t index;   /* of the face (as sr_subdivide numbers them), edge or node; else SR_NONE */
    uint32_t sources; /* which list of sr_locations.sources is this place's */
} sr_location;

typedef struct {
    const sr_location *locations; /* one per query */
    sr_lists sources; /* sorted features: those that cover a face, or lie on an edge or node */
} sr_locations;

/* Finds where each query lies on the rounded map. Queries are not rounded, but the grid must hold
 * them. With a NULL `layer` the graph needs no routes, and all sources are empty. */
sr_status sr_locate(sr_context *context, const sr_layer *layer, const sr_graph *graph,
                    const sr_point *queries, size_t query_count, const sr_locations **locations);

/* ---- Checking linework as it is ---- */

typedef enum {
    SR_FAULT_CROSSING,    /* the interiors of segments cross; one finding per point */
    SR_FAULT_TOUCH,       /* a vertex lies inside a segment; one finding per point */
    SR_FAULT_OFF_GRID,    /* a vertex is not a pixel centre; one finding per point */
    SR_FAULT_NEAR_VERTEX, /* two distinct vertices are closer than the distance; one per pair */
    SR_FAULT_NEAR_EDGE,   /* a vertex is off a segment, but closer than the distance to its inside;
                             one per distinct vertex and segment */
} sr_fault;

typedef struct {
    unsigned faults;         /* the bit 1 << fault for each kind to look for */
    const sr_grid *grid;     /* for SR_FAULT_OFF_GRID; else it may be NULL */
    const sr_grid *distance; /* for the two near faults; else it may be NULL */
    const uint32_t *colours; /* NULL, or one per feature: keep findings between unlike colours */
    size_t limit;            /* stop at this many findings; at least 1 */
} sr_check_options;

typedef struct {
    size_t count;
    const uint8_t *faults; /* an sr_fault per finding */
    const sr_point *points;
    sr_lists features; /* sorted, per finding */
    bool truncated;    /* the search stopped at the limit, so there may be more */
} sr_findings;

sr_status sr_check(sr_context *context, const sr_layer *layer, const sr_check_options *options,
                   const sr_findings **findings);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
