/* The runs of nodes that may be removed, each between two that must stay. */
#ifndef SIMPLIFY_CHAINS_H
#define SIMPLIFY_CHAINS_H

#include "layer/layer.h"

/* Order and direction depend on the graph alone. A loop starts and ends with one node. */
typedef struct {
    bool *kept;         /* per node; at first, true for all but the inner nodes of chains */
    index_array starts; /* one more than there are chains */
    index_array nodes;
} chain_list;

/* `is_pinned` is NULL, or marks more nodes that must stay. */
sr_status find_chains(void *owner, rounded_layer rounded, bool keeps_ring_starts,
                      const bool *is_pinned, chain_list *chains);

#endif
