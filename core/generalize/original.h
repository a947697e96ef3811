/* What each edge of simplified linework stands for, and what each feature has gained by it. */
#ifndef GENERALIZE_ORIGINAL_H
#define GENERALIZE_ORIGINAL_H

#include "generalize/linework.h"

/* An edge stands for the points from its vertex's `anchor` to that of the next. */
typedef struct {
    uint32_t anchor;
    uint32_t first, end;  /* the points of its chain; in a ring the last leads to the first */
    uint32_t features[2]; /* on its left and right, or the feature count if there is not just one */
} original_stretch;

typedef struct {
    sr_point *points;            /* the rounded graph's nodes, chain by chain */
    original_stretch *stretches; /* per vertex; `end` is 0 on a single edge between junctions */
    double *gains;               /* of area on the ground, per feature and one more */
    size_t feature_count;
} original_lines;

/* The linework must be compact. */
sr_status find_original(void *owner, const linework *lines, original_lines *original);

static inline uint32_t point_after(const original_stretch *stretch, uint32_t point)
{
    return point + 1 == stretch->end ? stretch->first : point + 1;
}

#endif
