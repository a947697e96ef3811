/* Bentley and Ottmann's sweep: every crossing of n segments, in O((n + I) log n) time and O(n)
 * space. Segments may be vertical, equal, overlapping, of no length, or many through one point.
 *
 * ring_sweep.h has the strict form, and each is slow at the other's job: that one takes about twice
 * as long among many crossings, and this one nearly twice as long over the rings of a coverage. */
#ifndef SWEEP_CROSSINGS_H
#define SWEEP_CROSSINGS_H

#include "exact/crossing.h"

typedef struct {
    /* Told of segments that pass through one crossing. A point may be told again, with others of
     * its segments. Setting `*skip` lets the sweep skip any further crossings in that box. */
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
 * empty. A status other than SR_OK from the visitor ends the sweep, and is returned. */
sr_status sweep_crossings(void *owner, const exact_grid *grid, const segment *segments,
                          const x_range *ranges, size_t count, x_range sides,
                          const crossing_visitor *visitor);

#endif
