/* Finds the edges near a collapse. A run of edges along one chain shares a box. */
#ifndef GENERALIZE_EDGE_INDEX_H
#define GENERALIZE_EDGE_INDEX_H

#include "generalize/linework.h"
#include "near/box_tree.h"

typedef struct {
    box_tree runs;
    index_array run_starts; /* among the edges; one more than there are runs */
    uint32_t *run_of;       /* per edge */
} edge_index;

/* The linework must have a vertex, and none that is gone. The index is a block. */
sr_status edge_index_new(void *owner, const linework *lines, edge_index **index);

/* From now on the edge is also found anywhere in `bounds`. */
static inline void edge_index_widen(edge_index *index, uint32_t edge, window bounds)
{
    box_tree_grow(&index->runs, index->run_of[edge], bounds);
}

#endif
