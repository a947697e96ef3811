/* Each coordinate is taken as its double plus the small rest of its decimal. With those, one step
 * of Newton's method takes the estimate of a crossing to nearly twice the precision of a double, at
 * a tenth of the cost of integers. */
#include "exact/nearest_crossing.h"

#include <string.h>

sr_point crossing_nearest_exactly(const exact_grid *grid, const crossing *point)
{
    exact_point exact;
    crossing_exactly(grid, point, &exact);
    return (sr_point){exact_to_double(grid, &exact.x, &exact.divisor, exact.exponent),
                      exact_to_double(grid, &exact.y, &exact.divisor, exact.exponent)};
}

typedef struct {
    double main, rest;
} wide;

typedef struct {
    wide x, y;
} wide_point;

static inline wide halves_of(double value)
{
    double scaled = value * (0x1p27 + 1), high = scaled - (scaled - value);
    return (wide){high, value - high};
}

/* Dekker's exact product. */
static inline wide product_of(double a, double b)
{
    wide p = halves_of(a), q = halves_of(b);
    double main = a * b;
    return (wide){main,
                  p.main * q.main - main + p.main * q.rest + p.rest * q.main + p.rest * q.rest};
}

/* Knuth's exact difference of the main parts, with the rests added in. */
static inline wide difference_of(wide a, wide b)
{
    double main = a.main - b.main, taken = a.main - main;
    return (wide){main, (a.main - (main + taken)) + (taken - b.main) + (a.rest - b.rest)};
}

/* The shortest decimal of `value`, to within 2^-98 of its size; the rest is NaN if in doubt. At a
 * scale where doubles are between 0.1 and 1 apart, it is the nearest integer if that reads back,
 * and otherwise the nearest tenth. */
static inline wide widen(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int twos = 1075 - (int)(bits >> 52 & 0x7ff), tens = twos * 1233 >> 12; /* times log10(2) */
    if (twos < 0 || tens > 18)
        return (wide){value, value == 0 ? 0 : NAN};
    double scale = (double)(int64_t)powers_of_ten[tens], half_gap;
    uint64_t half_gap_bits = (uint64_t)(1022 - twos) << 52;
    memcpy(&half_gap, &half_gap_bits, sizeof half_gap);

    wide scaled = product_of(value, scale);
    double part = scaled.main - (double)(int64_t)scaled.main + scaled.rest;
    double to_integer = nearest_integer(part) - part, tenths = 10 * to_integer;
    double to_tenth = tenths - nearest_integer(tenths),
           beyond = fabs(to_integer) - half_gap * scale;
    /* A power of two has a narrower gap below it than above. */
    bool in_doubt = (fabs(beyond) < 0x1p-40) | ((beyond > 0) & (fabs(to_tenth) > 0.5 - 0x1p-40)) |
                    ((bits << 12 == 0) & (to_integer != 0));
    const double rests[] = {to_tenth * 0.1, to_integer};
    return (wide){value, in_doubt ? NAN : rests[beyond < 0] / scale};
}

/* A segment's direction, and twice the signed area that it makes with a point. */
typedef struct {
    double dx, dy, area, extent;
} sighting;

static inline sighting sight(const segment *s, sr_point p)
{
    wide_point a = {widen(s->a.x), widen(s->a.y)};
    wide dx = difference_of(widen(s->b.x), a.x), dy = difference_of(widen(s->b.y), a.y);
    wide px = difference_of((wide){p.x, 0}, a.x), py = difference_of((wide){p.y, 0}, a.y);
    wide left = product_of(dx.main, py.main), right = product_of(dy.main, px.main);
    left.rest += dx.main * py.rest + dx.rest * (py.main + py.rest);
    right.rest += dy.main * px.rest + dy.rest * (px.main + px.rest);
    return (sighting){dx.main + dx.rest, dy.main + dy.rest,
                      (left.main - right.main) + (left.rest - right.rest),
                      fabs(dx.main) + fabs(dy.main) + fabs(px.main) + fabs(py.main)};
}

bool crossing_nearest_quickly(const crossing *point, sr_point *nearest)
{
    sr_point p = point->near;
    sighting s = sight(point->first, p), t = sight(point->second, p);
    double turn = s.dx * t.dy - s.dy * t.dx;
    double step_x = (t.area * s.dx - s.area * t.dx) / turn;
    double step_y = (t.area * s.dy - s.area * t.dy) / turn;

    /* Each area is within 2^-94 of size * extent, besides one rounding of its own. Solving for the
     * step multiplies that, and a few roundings of the step, by the condition. */
    double size = fabs(p.x) + fabs(p.y) + s.extent + t.extent;
    double extent = s.extent + t.extent + size * RELATIVE_ERROR;
    double condition = extent * extent / fabs(turn);
    double error = condition * (size * 0x1p-90 + (fabs(step_x) + fabs(step_y)) * RELATIVE_ERROR);
    *nearest = (sr_point){p.x + (step_x - error), p.y + (step_y - error)};
    return condition < 0x1p36 && nearest->x == p.x + (step_x + error) &&
           nearest->y == p.y + (step_y + error);
}

static double magnitude_bound(const segment *s)
{
    return fabs(s->a.x) + fabs(s->a.y) + fabs(s->b.x) + fabs(s->b.y);
}

sr_point crossing_nearest(const exact_grid *grid, const crossing *point)
{
    sr_point nearest = point->near;
    if (point->error.x == 0 && point->error.y == 0)
        return nearest;
    double magnitude = magnitude_bound(point->first) + magnitude_bound(point->second);
    if (means_shortest_decimals(grid, magnitude) && crossing_nearest_quickly(point, &nearest))
        return nearest;
    return crossing_nearest_exactly(grid, point);
}
