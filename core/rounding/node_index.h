/* Finds the hot pixels that a link between two centres meets. The nodes are sorted by x already, so
 * it is enough to cut them into blocks of about the square root of their number, each sorted by y.
 */
#ifndef ROUNDING_NODE_INDEX_H
#define ROUNDING_NODE_INDEX_H

#include "base/array.h"

typedef struct {
    const sr_pixel *nodes;
    size_t node_count;
    int block_shift;
    uint32_t *by_height; /* the nodes of each block, lowest first */
    int64_t *heights;    /* beside by_height */
    uint32_t *places;    /* of each node in by_height */
} node_index;

sr_status node_index_build(void *owner, const sr_pixel *nodes, size_t count, node_index *index);

/* Appends the nodes, other than its ends, that a link with from < to meets, in its order. */
sr_status node_index_find(const node_index *index, sr_edge link, index_array *met);

#endif
