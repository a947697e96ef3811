/* Cuts rounded lines where they go into and out of the polygons of an overlay's second layer. */
#ifndef JOB_STRETCHES_H
#define JOB_STRETCHES_H

#include "job/covering.h"
#include "layer/paths.h"

/* A longest run of steps along a line that is in one polygon feature, border included, or in none.
 */
typedef struct {
    uint32_t first, last;
    uint32_t vertex; /* whose route has the first */
    uint32_t feature;
    uint32_t holder; /* or SR_NONE */
} stretch;

typedef ARRAY(stretch) stretch_array;

/* Appends them in the order of their first steps. Only features from `first_holder` on hold any. */
sr_status find_stretches(const covering *faces, uint32_t first_holder, size_t feature_count,
                         stretch_array *stretches);

/* Makes a line of one, with origins. */
sr_status add_stretch(sr_lists routes, stretch along, path_list *paths);

#endif
