/* One step of simplifying: the edges from `first` to `last` become one, or two by way of a point.
 */
#ifndef GENERALIZE_EDIT_H
#define GENERALIZE_EDIT_H

#include "generalize/linework.h"

typedef struct {
    sr_pixel point;
    uint32_t first, vertex, last; /* `vertex` follows `first`, and the edit is said to be at it */
    float cost;                   /* about twice the area that changes hands; INFINITY for none */
    float swept_area, debt;       /* twice that area, on the ground; the new edges' debt */
    uint8_t old_edges, new_edges;
    uint8_t next_try; /* what the vertex goes on to if this is refused */
    bool may_leave_spike;
} line_edit;

static inline line_edit no_edit(const linework *lines, uint32_t vertex)
{
    return (line_edit){.first = lines->vertices[vertex].before, .vertex = vertex, .cost = INFINITY};
}

void apply_edit(linework *lines, const line_edit *edit);

/* The sharpness of an angle of 26 degrees. */
#define SPIKE 0.81

/* The square of the cosine of the angle at `corner`, or 0 if that is not acute. */
static inline double sharpness(sr_point corner, sr_point a, sr_point b, double scale)
{
    double ax = (a.x - corner.x) * scale, ay = a.y - corner.y;
    double bx = (b.x - corner.x) * scale, by = b.y - corner.y, dot = ax * bx + ay * by;
    return dot > 0 ? dot * dot / ((ax * ax + ay * ay) * (bx * bx + by * by)) : 0;
}

#endif
