/* The plane map of just those edges that part two labels. */
#ifndef COVERAGE_BORDERS_H
#define COVERAGE_BORDERS_H

#include "plane/plane.h"

typedef struct {
    sr_graph graph; /* its edges are sorted by `from` alone */
    plane_map map;
    uint32_t *source_nodes; /* per node */
    uint32_t *source_edges; /* per edge, the half-edge that it runs forward on */
    uint32_t *labels;       /* per face */
} border_map;

/* `labels` has one per half-edge of `whole`, or SR_NONE, which any below `least_label` count as.
 * Nodes from `sorted_count` on may be in any order, and edges may run either way. `needs` is for
 * plane_build_for. The result points into itself, so it cannot be copied. */
sr_status map_borders(void *owner, const sr_graph *whole, size_t sorted_count,
                      const uint32_t *labels, uint32_t least_label, unsigned needs,
                      border_map *borders);

static inline uint32_t source_half(const border_map *borders, uint32_t half)
{
    return borders->source_edges[edge_of(half)] ^ half % 2;
}

#endif
