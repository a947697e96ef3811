/* Edges in a graph's order, and nodes in an edge's. */
#ifndef ROUNDING_EDGES_H
#define ROUNDING_EDGES_H

#include "plane/edges.h"
#include "rounding/draft.h"

/* Removes the edges that are flagged in `removed`, and merges in the `added` ones. */
sr_status edges_replace(draft *graph, const bool *removed, edge_array *added);

/* Puts nodes in the order that a line running rightwards meets them. */
sr_status sort_along(void *owner, const sr_pixel *pixels, uint32_t *nodes, size_t count,
                     bool falling);

#endif
