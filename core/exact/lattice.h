/* Predicates on pixel centres alone, which 128-bit integers settle. */
#ifndef EXACT_LATTICE_H
#define EXACT_LATTICE_H

#include "snapround.h"

#include <math.h>
#include <stdlib.h>

/* Differences of pixels are exact as doubles. A height or a length made from them by a few sums,
 * products and quotients is off by less than this share of its largest term: 16 roundings. */
#define LATTICE_ERROR 0x1p-49

/* Twice the signed area of a triangle: positive if `p` is left of the line from `a` to `b`. */
static inline __int128 lattice_area(sr_pixel a, sr_pixel b, sr_pixel p)
{
    return (__int128)(b.x - a.x) * (p.y - a.y) - (__int128)(b.y - a.y) * (p.x - a.x);
}

static inline int lattice_side(sr_pixel a, sr_pixel b, sr_pixel p)
{
    __int128 area = lattice_area(a, b, p);
    return (area > 0) - (area < 0);
}

static inline bool same_pixel(sr_pixel a, sr_pixel b)
{
    return a.x == b.x && a.y == b.y;
}

/* 1 if a segment rises through the ray that runs right from `p`, -1 if it falls through it. Over a
 * loop these add up to its winding number. */
static inline int lattice_passage(sr_pixel a, sr_pixel b, sr_pixel p)
{
    int rise = (b.y > p.y) - (a.y > p.y);
    return rise != 0 && lattice_side(a, b, p) == rise ? rise : 0;
}

static inline bool share_a_side(sr_pixel a, sr_pixel b)
{
    return llabs(a.x - b.x) + llabs(a.y - b.y) == 1;
}

/* The order of a graph's nodes. */
static inline bool pixel_precedes(sr_pixel a, sr_pixel b)
{
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

/* Grows from each pixel that a line meets to the next. `way` is 1 if it rises, else -1. */
static inline int64_t progress_at(int way, sr_pixel pixel)
{
    return pixel.x + way * pixel.y;
}

/* The pixels from `low` to `high`, both included. */
typedef struct {
    sr_pixel low, high;
} window;

static inline window window_around(sr_pixel a, sr_pixel b)
{
    return (window){{a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y},
                    {a.x < b.x ? b.x : a.x, a.y < b.y ? b.y : a.y}};
}

/* Where the two do not overlap, `low` comes out beyond `high`. */
static inline window window_within(window inner, const window *outer)
{
    return (window){{inner.low.x > outer->low.x ? inner.low.x : outer->low.x,
                     inner.low.y > outer->low.y ? inner.low.y : outer->low.y},
                    {inner.high.x < outer->high.x ? inner.high.x : outer->high.x,
                     inner.high.y < outer->high.y ? inner.high.y : outer->high.y}};
}

static inline window window_union(window a, window b)
{
    return (window){
        {a.low.x < b.low.x ? a.low.x : b.low.x, a.low.y < b.low.y ? a.low.y : b.low.y},
        {a.high.x > b.high.x ? a.high.x : b.high.x, a.high.y > b.high.y ? a.high.y : b.high.y}};
}

static inline bool windows_meet(const window *a, const window *b)
{
    return ((a->high.x - b->low.x) | (b->high.x - a->low.x) | (a->high.y - b->low.y) |
            (b->high.y - a->low.y)) >= 0;
}

static inline bool window_is_empty(const window *area)
{
    return area->low.x > area->high.x || area->low.y > area->high.y;
}

/* Narrows a part of window_around(a, b) to the rows that a segment from pixel `a` to pixel `b` can
 * meet in its columns. */
static inline window window_along(sr_pixel a, sr_pixel b, window part)
{
    if (a.x == b.x || window_is_empty(&part))
        return part;
    double rise = (double)(b.y - a.y), slope = rise / (double)(b.x - a.x);
    double middle = slope * (double)(part.low.x - a.x + part.high.x - a.x) / 2;
    double reach =
        fabs(slope) * ((double)(part.high.x - part.low.x) / 2 + 1) + 1 + fabs(rise) * LATTICE_ERROR;
    window rows = {{part.low.x, a.y + (int64_t)(middle - reach)},
                   {part.high.x, a.y + (int64_t)(middle + reach)}};
    return window_within(rows, &part);
}

static inline bool window_holds(const window *area, sr_pixel p)
{
    return ((p.x - area->low.x) | (area->high.x - p.x) | (p.y - area->low.y) |
            (area->high.y - p.y)) >= 0;
}

/* Whether a point lies on a segment, ends included. */
static inline bool lattice_is_on(sr_pixel a, sr_pixel b, sr_pixel p)
{
    window bounds = window_around(a, b);
    return window_holds(&bounds, p) && lattice_area(a, b, p) == 0;
}

/* Whether two segments cross at a point that is an end of neither. */
static inline bool lattice_cross(sr_pixel a, sr_pixel b, sr_pixel p, sr_pixel q)
{
    return lattice_side(a, b, p) * lattice_side(a, b, q) < 0 &&
           lattice_side(p, q, a) * lattice_side(p, q, b) < 0;
}

#endif
