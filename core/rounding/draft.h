/* A graph still being worked on. The classic graph is built first; each other mode then changes it
 * in place. */
#ifndef ROUNDING_DRAFT_H
#define ROUNDING_DRAFT_H

#include "base/array.h"
#include "exact/grid.h"

enum {
    MARK_VERTEX = 1, /* the pixel holds an input vertex */
    MARK_MAGNET = 2, /* it holds a vertex or crossing off its centre; set for stable mode only */
    /* Only an edge between two such nodes can meet a third. Any other is the whole of a segment
     * whose line from centre to centre came near no hot pixel in the cells' screen. */
    MARK_MAY_DETOUR = 4,
    MARKS_KEPT = 7,
};

typedef enum {
    ROUTES_NONE,
    ROUTES_IF_CHEAP, /* given up where they would be many times larger than the graph */
    ROUTES_ALWAYS,
} route_need;

typedef struct {
    exact_grid grid;
    const sr_lines *lines;
    bool sweep_only, find_magnets;
    route_need routes;
    bool routes_only_at_pins; /* a route may leave out a magnet between two others */
} rounding;

/* As sr_graph. The draft is itself a block, and owns its arrays. */
typedef struct {
    sr_pixel *nodes;
    uint8_t *marks;
    size_t node_count;
    sr_edge *edges;
    size_t edge_count;
    uint32_t *route_starts, *route_nodes; /* NULL without routes */
    size_t vertex_count;
    double drift;
    size_t swept_count;
} draft;

sr_status round_classic(void *owner, const rounding *task, draft **graph);
sr_status remove_redundant_nodes(draft *graph);
sr_status iterate(const rounding *task, draft *graph);

/* Needs the routes. It changes nothing unless there is a pin that a segment could pass. */
sr_status pull_taut(const rounding *task, draft *graph);
sr_status has_pin_to_pass(const draft *graph, bool *found);

/* Removes the places in the routes that have been set to SR_NONE. */
static inline void close_route_gaps(draft *graph)
{
    uint32_t read = 0, written = 0;
    for (size_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        for (; read < graph->route_starts[vertex + 1]; read++)
            if (graph->route_nodes[read] != SR_NONE)
                graph->route_nodes[written++] = graph->route_nodes[read];
        graph->route_starts[vertex + 1] = written;
    }
}

#endif
