/* The inside of a segment tree. */
#ifndef NEAR_BRANCHES_H
#define NEAR_BRANCHES_H

#include "exact/side.h"
#include "near/segment_tree.h"

enum { PARTS_MOST = 16, MASK_BITS = 64 };

typedef struct {
    union {
        segment line;
        double at[4]; /* the same, as the axes on which items are grouped */
    };
    float reach;
    uint32_t index;
} item;

typedef struct {
    box bounds;          /* of all that its items reach */
    double band;         /* none of that is further from the diagonal; it may be infinite */
    uint32_t first, end; /* items */
    uint32_t halves;     /* the first of two branches, or 0 in a leaf */
    bool rises;          /* which diagonal */
    bool is_slanted;     /* the band rules out much of the box */
} branch;

/* A run of the segments with a tree of its own, whose root is its first branch. */
typedef struct {
    item *items;
    ARRAY(branch) branches;
} subtree;

struct segment_tree {
    size_t part_count;
    subtree parts[PARTS_MOST];
};

static inline box box_around(const segment *s, double reach)
{
    return (box){{s->a.x - reach, bottom_of(s) - reach}, {s->b.x + reach, top_of(s) + reach}};
}

static inline box box_joining(box one, box other)
{
    return (box){{MIN(one.low.x, other.low.x), MIN(one.low.y, other.low.y)},
                 {MAX(one.high.x, other.high.x), MAX(one.high.y, other.high.y)}};
}

static inline segment diagonal_of(const box *bounds, bool rises)
{
    sr_point low = bounds->low, high = bounds->high;
    return rises ? (segment){low, high} : (segment){{low.x, high.y}, {high.x, low.y}};
}

/* Measures along and across a segment, in doubles. */
typedef struct {
    sr_point origin, direction; /* a unit vector, or zero if it cannot be computed */
    double length;
    double error; /* bounds that of a measurement among points no further out than the segment */
} ruler;

static inline ruler ruler_along(segment s)
{
    double dx = s.b.x - s.a.x, dy = s.b.y - s.a.y, length = sqrt(dx * dx + dy * dy);
    double error = (fabs(s.a.x) + fabs(s.a.y) + length) * 8 * RELATIVE_ERROR + 0x1p-400;
    bool is_usable = length > 0x1p-450 && length < INFINITY;
    return (ruler){s.a, {is_usable ? dx / length : 0, is_usable ? dy / length : 0}, length, error};
}

static inline double ruler_across(const ruler *line, sr_point p)
{
    return line->direction.x * (p.y - line->origin.y) - line->direction.y * (p.x - line->origin.x);
}

static inline double ruler_ahead(const ruler *line, sr_point p)
{
    return line->direction.x * (p.x - line->origin.x) + line->direction.y * (p.y - line->origin.y);
}

#endif
