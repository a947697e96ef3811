/* Exact comparisons with a distance among the input's coordinates, as length.h has among pixel
 * centres. Doubles decide when an error bound proves them right, and integers otherwise. */
#ifndef NEAR_DISTANCE_H
#define NEAR_DISTANCE_H

#include "exact/side.h"

typedef struct {
    const exact_grid *grid;
    sr_grid exact;
    double length; /* the nearest double */
} radius;

static inline radius radius_of(const exact_grid *grid, const sr_grid *distance)
{
    return (radius){grid, *distance, sr_grid_centre(distance, 1)};
}

/* More than the radius by enough to cover rounding, among coordinates up to `magnitude`. */
static inline double radius_reach(const radius *near, double magnitude)
{
    return near->length + (near->length + magnitude) * RELATIVE_ERROR;
}

bool points_are_near_exactly(const radius *near, sr_point p, sr_point q);

static inline estimate estimate_square(sr_point p, sr_point q)
{
    double dx = fabs(q.x - p.x), dy = fabs(q.y - p.y);
    double x_error = (fabs(p.x) + dx) * RELATIVE_ERROR, y_error = (fabs(p.y) + dy) * RELATIVE_ERROR;
    return (estimate){dx * dx + dy * dy, x_error * (2 * dx + x_error) +
                                             y_error * (2 * dy + y_error) + UNDERFLOW_ERROR};
}

/* Whether two points are less than the radius apart. */
static inline bool points_are_near(const radius *near, sr_point p, sr_point q)
{
    estimate square = estimate_square(p, q);
    double most = near->length * near->length;
    if (fabs(square.value - most) > square.error + most * RELATIVE_ERROR)
        return square.value < most;
    return points_are_near_exactly(near, p, q);
}

bool is_near_inside_exactly(const radius *near, const segment *s, sr_point p);

/* Whether `p` is off `s` but less than the radius from it, with its nearest point inside `s`. */
bool is_near_inside(const radius *near, const segment *s, sr_point p);

#endif
