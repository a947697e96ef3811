/* What the calls on a rounded layer share.
 *
 * The routes of a path's vertices, end to end, are its walk: the nodes that it passes, some of them
 * repeated. A step is a place in graph->routes.members, so each path, polygon and shape is a range
 * of steps. */
#ifndef LAYER_LAYER_H
#define LAYER_LAYER_H

#include "plane/plane.h"

/* SR_BAD_ARGUMENT unless the layer keeps the rules of the public header. */
sr_status layer_validate(const sr_layer *layer);

typedef struct {
    const sr_layer *layer;
    const sr_graph *graph;
} rounded_layer;

/* As layer_validate, and the graph must have the routes of the layer's lines. */
sr_status rounded_layer_validate(rounded_layer rounded);

/* `path` may be the path count, which gives the number of steps. */
static inline uint32_t first_step_of(rounded_layer rounded, size_t path)
{
    return path == 0 ? 0 : rounded.graph->routes.starts[rounded.layer->lines.path_starts[path]];
}

static inline size_t step_count_of(rounded_layer rounded)
{
    return first_step_of(rounded, rounded.layer->lines.path_count);
}

/* Per step, the edge on which it leaves its node, or SR_NONE if it stays there or ends its path. */
sr_status find_step_edges(void *owner, rounded_layer rounded, uint32_t **step_edges);

/* Given a key for each step, or SR_NONE, lists for each key the features that have it. */
sr_status list_features_by_key(void *owner, rounded_layer rounded, const uint32_t *keys,
                               size_t key_count, sr_lists *lists);

/* Some shapes of a layer, and the edges of their steps, counted from the first shape's first. */
typedef struct {
    rounded_layer rounded;
    size_t first_shape, end_shape;
    const uint32_t *step_edges;
} shape_range;

/* Lists, for each face, the features with a polygon that has it inside an odd number of rings.
 * Unless `wanted` is NULL, the faces that it does not mark get empty lists. */
sr_status find_cover(void *owner, const plane_map *map, shape_range shapes, const bool *wanted,
                     sr_lists *cover);

#endif
