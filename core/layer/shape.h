/* Rebuilding one shape: where its paths go, and the small graph of its own that it may need. */
#ifndef LAYER_SHAPE_H
#define LAYER_SHAPE_H

#include "layer/layer.h"

/* A node of a rebuilt path, with its origin as sr_shapes has it. */
typedef struct {
    uint32_t node, origin;
} visit;

typedef struct {
    uint32_t end; /* in the visits */
    sr_path_kind kind;
} path_end;

typedef struct {
    ARRAY(visit) visits;
    ARRAY(path_end) ends;
} path_list;

/* Makes a path of the visits added since the last one. */
static inline sr_status end_path(path_list *paths, sr_path_kind kind)
{
    PUSH(&paths->ends, (path_end){paths->visits.count, kind});
    return SR_OK;
}

/* The nodes and edges that a shape uses, numbered afresh in the same order, so that work on it
 * costs nothing for the rest of the graph. Steps are counted from the shape's first. */
typedef struct {
    rounded_layer rounded;
    uint32_t shape, step_count;
    sr_graph graph;
    visit *visits;                     /* per node */
    uint32_t *step_nodes, *step_edges; /* the second as find_step_edges gives it */
} outline;

sr_status outline_extract(void *owner, rounded_layer rounded, uint32_t shape, outline *own);

/* Drops the edges that `kept` does not mark, and makes their steps SR_NONE. */
sr_status outline_keep_edges(void *owner, outline *own, const bool *kept);

/* Adds valid polygons for the area that an outline of rings covers, if it covers any; in that case
 * it may drop edges from the outline. */
sr_status outline_add_polygons(void *owner, outline *own, path_list *paths);

#endif
