/* How much of each feature of a first layer, a source, lies in each polygon of a second, a target.
 *
 * A source counts by its area or, if it has none on the grid, by its length, or else by its points.
 * What lies on the border between two targets is divided: a line goes half to each side, and a
 * point to the side of the first target. So targets that tile a source share all of it. */
#ifndef OVERLAY_SHARES_H
#define OVERLAY_SHARES_H

#include "exact/ground.h"
#include "layer/faces.h"

typedef struct {
    sr_lists sources; /* per target, sorted */
    /* Beside their members: the area, length or number of points, and that as a part of the whole
     * source. `shares` is NULL if each would be 1. */
    double *sizes, *shares;
    double *held; /* per source, the part of it that is in any target: exactly 1 if all is */
} source_shares;

sr_status find_shares(void *owner, const covered_faces *faces, uint32_t second_start,
                      size_t feature_count, ground_metric metric, source_shares *result);

#endif
