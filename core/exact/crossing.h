/* The point where the interiors of two segments cross. It is held as the two segments and an
 * estimate, and is worked out in integers only for a question that the estimate cannot answer. */
#ifndef EXACT_CROSSING_H
#define EXACT_CROSSING_H

#include "exact/side.h"

typedef struct {
    const segment *first, *second;
    sr_point near, error; /* the error on each axis may be infinite or NaN */
} crossing;

/* Whether the interiors meet in exactly one point. */
static inline bool segments_cross(const exact_grid *grid, const segment *s, const segment *t)
{
    if (same_point(s->a, t->a) || same_point(s->a, t->b) || same_point(s->b, t->a) ||
        same_point(s->b, t->b))
        return false;
    return side_of_point(grid, s, t->a) * side_of_point(grid, s, t->b) < 0 &&
           side_of_point(grid, t, s->a) * side_of_point(grid, t, s->b) < 0;
}

/* Where `s` crosses the line of `t`, given the areas that its ends make with that line. */
static inline crossing crossing_from(const segment *s, const segment *t, estimate u, estimate v)
{
    /* The crossing divides `s` as |u| to |v|. An error in either moves that share by no more than
     * the error over their sum. */
    double sum = fabs(u.value) + fabs(v.value), dx = s->b.x - s->a.x, dy = s->b.y - s->a.y;
    double share = fabs(u.value) / sum;
    double share_error = sum < INFINITY ? (u.error + v.error) / sum + RELATIVE_ERROR : INFINITY;
    return (crossing){s,
                      t,
                      {s->a.x + share * dx, s->a.y + share * dy},
                      {fabs(dx) * share_error + fabs(s->a.x) * RELATIVE_ERROR + UNDERFLOW_ERROR,
                       fabs(dy) * share_error + fabs(s->a.y) * RELATIVE_ERROR + UNDERFLOW_ERROR}};
}

/* For an `s` with its ends on either side of the line of `t`, as when the two cross. */
static inline crossing crossing_of(const segment *s, const segment *t)
{
    return crossing_from(s, t, estimate_area(t, s->a, 0), estimate_area(t, s->b, 0));
}

/* As segments_cross and then crossing_of, but quicker: one error bound serves all four areas. */
static inline bool find_crossing(const exact_grid *grid, const segment *s, const segment *t,
                                 crossing *point)
{
    double sx = s->b.x - s->a.x, sy = s->b.y - s->a.y, tx = t->b.x - t->a.x, ty = t->b.y - t->a.y;
    double across = t->a.x - s->a.x, up = t->a.y - s->a.y, turn = sx * ty - sy * tx;
    double t_from = sx * up - sy * across, t_to = t_from + turn;
    double s_from = ty * across - tx * up, s_to = s_from - turn;
    double error = 2 * area_error(s->a, sx + tx + fabs(across), fabs(sy) + fabs(ty) + fabs(up));
    if ((fabs(t_from) > error) & (fabs(t_to) > error) & (fabs(s_from) > error) &
        (fabs(s_to) > error)) {
        *point = crossing_from(s, t, (estimate){s_from, error}, (estimate){s_to, error});
        return ((t_from < 0) != (t_to < 0)) & ((s_from < 0) != (s_to < 0));
    }
    bool crosses = segments_cross(grid, s, t);
    if (crosses)
        *point = crossing_of(s, t);
    return crosses;
}

/* Finds the sides of `line` that the ends of `s` are on and, if they are opposite, the crossing.
 * Its estimate is good even if the two are almost parallel. */
bool crosses_line(const exact_grid *grid, const segment *s, const segment *line, int sides[2],
                  crossing *point);

/* The crossing is (x, y) / divisor, in the units of exact_to_integers. The divisor is positive. */
typedef struct {
    big x, y, divisor;
    int exponent;
} exact_point;

void crossing_exactly(const exact_grid *grid, const crossing *point, exact_point *result);

sr_pixel crossing_pixel(const exact_grid *grid, const crossing *point);
sr_pixel crossing_pixel_exactly(const exact_grid *grid, const crossing *point);
bool crossing_is_centre(const exact_grid *grid, const crossing *point, sr_pixel pixel);

/* Whether the crossing's x is at most the meaning of `x`. */
bool crossing_is_by(const exact_grid *grid, const crossing *point, double x);

/* The least double for which crossing_is_by holds. */
double crossing_ceiling(const exact_grid *grid, const crossing *point);

bool crossing_is_on_line(const exact_grid *grid, const crossing *point, const segment *line);

/* For two segments that are not vertical and share a range of x: 1 if `s` is above `t` at the start
 * of that range or just after it, -1 if below, and 0 if they are collinear. */
static inline int starting_order(const exact_grid *grid, const segment *s, const segment *t)
{
    bool s_starts_later = s->a.x >= t->a.x;
    const segment *later = s_starts_later ? s : t, *earlier = s_starts_later ? t : s;
    int side = side_of_point(grid, earlier, later->a);
    if (side == 0)
        side = side_of_point(grid, earlier, later->b);
    return s_starts_later ? side : -side;
}

/* For `lower` now below `upper`: whether it is above by the time that one of them ends. */
static inline bool will_cross(const exact_grid *grid, const segment *lower, const segment *upper)
{
    if (top_of(lower) <= bottom_of(upper))
        return false;
    return point_precedes(lower->b, upper->b) ? side_of_point(grid, upper, lower->b) > 0
                                              : side_of_point(grid, lower, upper->b) < 0;
}

/* As starting_order, but just after an x that both reach. */
static inline int order_after(const exact_grid *grid, const segment *s, const segment *t, double x)
{
    int order = starting_order(grid, s, t);
    if (order == 0 || s->a.x == x || !will_cross(grid, order < 0 ? s : t, order < 0 ? t : s))
        return order;
    crossing point = crossing_of(s, t);
    return crossing_is_by(grid, &point, x) ? -order : order;
}

#endif
