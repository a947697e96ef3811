/* Lines cut at every node that is visited more than once, by whatever path. */
#ifndef NETWORK_SPLIT_H
#define NETWORK_SPLIT_H

#include "layer/layer.h"

typedef struct {
    size_t count;
    index_array starts, nodes, origins; /* of the pieces, as in sr_shapes */
    index_array first_steps;            /* per piece, the step at which it leaves its first node */
    uint32_t *path_starts;              /* per path of the layer and one more, its first piece */
} split_lines;

/* At junctions alone, paths that run together are not cut until one of them leaves or ends. */
typedef enum { CUT_AT_NODES, CUT_AT_JUNCTIONS } cut_rule;

sr_status split_at_nodes(void *owner, rounded_layer rounded, cut_rule rule, split_lines *pieces);

/* Lists the polygon features that cover each piece. The graph must be plane, and have the steps of
 * the one that was split. */
sr_status find_covering_polygons(void *owner, rounded_layer rounded, filling fill,
                                 const split_lines *pieces, sr_lists *polygons);

#endif
