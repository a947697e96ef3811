/* A graph's list of edges. */
#ifndef PLANE_EDGES_H
#define PLANE_EDGES_H

#include "base/array.h"

static inline sr_edge edge_between(uint32_t a, uint32_t b)
{
    return (sr_edge){MIN(a, b), MAX(a, b)};
}

static inline uint64_t edge_key(sr_edge edge)
{
    return (uint64_t)edge.from << 32 | edge.to;
}

/* Turns each edge to have from < to, sorts them and drops repeats. Every `from` is then below
 * `node_count`. */
sr_status edges_tidy(edge_array *edges, size_t node_count);

/* For tidy edges: per node, and for one more, the first edge from it. */
sr_status list_edge_starts(void *owner, const sr_edge *edges, size_t edge_count, size_t node_count,
                           uint32_t **starts);

/* The place of an edge among tidy ones from `low` up to `high`, or SR_NONE. */
static inline uint32_t find_edge(const sr_edge *edges, uint32_t low, uint32_t high, sr_edge edge)
{
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (edge_key(edges[middle]) == edge_key(edge))
            return middle;
        if (edge_key(edges[middle]) < edge_key(edge))
            low = middle + 1;
        else
            high = middle;
    }
    return SR_NONE;
}

/* Tidies the edges, and makes them the graph's. */
sr_status set_edges(sr_graph *graph, edge_array *edges);

/* Counts the edges at each node, up to 3: what matters is whether it is an end or a junction. */
sr_status count_degrees(void *owner, const sr_edge *edges, size_t edge_count, size_t node_count,
                        uint8_t **degrees);

/* Replaces a graph's edges by a copy that also has the sides of its nodes' convex hull, cut at
 * every node on them. The graph stays plane. If the nodes lie on one line, it gains that line. */
sr_status add_hull_edges(void *owner, sr_graph *graph);

#endif
