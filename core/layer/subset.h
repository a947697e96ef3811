/* Some of the shapes of a layer, or of a result. The cost is that of the shapes that are chosen. */
#ifndef LAYER_SUBSET_H
#define LAYER_SUBSET_H

#include "layer/layer.h"

/* Shape i of the subset is shape chosen[i] of `all`, or has no paths if that is SR_NONE. If `all`
 * has no members, each of the subset's is its own place in `all`. `collapsed` is left NULL. */
sr_status shapes_subset(void *owner, const sr_shapes *all, const uint32_t *chosen, size_t count,
                        sr_shapes *subset);

/* A layer's paths as shapes with no members. */
static inline sr_shapes shapes_of_layer(const sr_layer *layer)
{
    return (sr_shapes){.shape_starts = layer->shape_starts,
                       .paths.starts = layer->lines.path_starts,
                       .path_kinds = layer->path_kinds,
                       .path_count = layer->lines.path_count};
}

/* The same for a layer. Features keep their numbers, and a shape that is SR_NONE has the feature of
 * the one in its place. Unless `vertices` is NULL, it gets the number that each vertex had. */
sr_status layer_subset(void *owner, const sr_layer *all, const uint32_t *chosen, size_t count,
                       sr_layer *subset, const uint32_t **vertices);

/* Takes the nodes that are not kept out of shapes that are all rings, and their origins with them.
 * Each ring must keep three. */
sr_status drop_ring_nodes(void *owner, const bool *is_kept, sr_shapes *shapes);

#endif
