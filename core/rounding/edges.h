/* Edges in a graph's order, and nodes in an edge's. */
#ifndef ROUNDING_EDGES_H
#define ROUNDING_EDGES_H

#include "rounding/draft.h"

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

/* Where an edge is in a graph, or SR_NONE. */
uint32_t edges_find(const draft *graph, sr_edge edge);

/* Removes the edges that are flagged in `removed`, and merges in the `added` ones. */
sr_status edges_replace(draft *graph, const bool *removed, edge_array *added);

/* Puts nodes in the order that a line running rightwards meets them. */
sr_status sort_along(void *owner, const sr_pixel *pixels, uint32_t *nodes, size_t count,
                     bool falling);

/* Numbers edges in the order that they are added. Start one as {.edges = {.owner = block}}. */
typedef struct {
    edge_array edges;
    uint32_t *table;
    size_t table_size;
} edge_set;

uint32_t edge_set_find(const edge_set *set, sr_edge edge);

/* Gives the edge's number, whether or not it is new. */
sr_status edge_set_add(edge_set *set, sr_edge edge, uint32_t *number);

#endif
