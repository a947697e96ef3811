/* Every crossing of n segments, by the sweep of edge_sweep.h, in O((n + I) log n) time and O(n)
 * space. Segments may be vertical, equal, overlapping, of no length, or many through one point. */
#ifndef SWEEP_CROSSINGS_H
#define SWEEP_CROSSINGS_H

#include "exact/crossing.h"

typedef struct {
    /* Told of segments that pass through one crossing. A point is told again for each
     * vertical segment through it. Setting `*skip` lets the sweep skip any further crossings in
     * that box. */
    sr_status (*on_crossing)(void *user, const crossing *point, const uint32_t *segments,
                             size_t count, box *skip);
    /* If not NULL, told of each segment of no length that lies inside a segment that is not
     * vertical, and collinear segments are all kept. If NULL, one of the collinear segments that
     * overlap at a point stands for them all, which is faster and finds the same points, except
     * where a segment ends. */
    sr_status (*on_touch)(void *user, uint32_t point, uint32_t touched);
    void *user;
    size_t *steps; /* if not NULL, kept up to date with how many the sweep has taken */
} crossing_visitor;

typedef struct {
    double from, to;
} x_range;

/* Finds at least the crossings with sides.from < x <= sides.to; either may be infinite. Unless
 * `ranges` is NULL, a segment that is not vertical takes part only inside its range, which is not
 * empty. A status other than SR_OK from the visitor ends the sweep, and is returned. The
 * segments of the crossings are copies, which `owner` keeps. */
sr_status sweep_crossings(void *owner, const exact_grid *grid, const segment *segments,
                          const x_range *ranges, size_t count, x_range sides,
                          const crossing_visitor *visitor);

#endif
