/* The search for intersections, which are crossings and touches. Each strip is a task. Its cells
 * settle most of it, and the sweep takes the segments that they hand back. */
#ifndef CHECK_INTERSECTIONS_H
#define CHECK_INTERSECTIONS_H

#include "cells/split.h"
#include "check/findings.h"
#include "exact/order.h"

/* Of some of the segments at a point. */
typedef struct {
    crossing place; /* a touch has no segments here */
    uint32_t first_feature, features_end;
} intersection;

/* A search comes upon a point once for each pair of segments. A list gathers these, and makes one
 * finding of each point. */
typedef struct intersection_list {
    finding_batch *batch;
    ARRAY(intersection) all;
    index_array features, order;
    struct intersection_list *record;       /* if not NULL, gains the place of each finding made */
    const struct intersection_list *ignore; /* if not NULL, sorted places that have findings */
} intersection_list;

intersection_list intersections_new(void *owner, finding_batch *batch);

/* A crossing's segments must outlast the list, and any record of it. */
sr_status intersections_add(intersection_list *list, crossing place);

/* Adds features to the last intersection. */
sr_status intersections_involve(intersection_list *list, const uint32_t *features, size_t count);

/* Puts crossings before touches, and each by x and then y. */
sr_status intersections_sort(intersection_list *list);

static inline const intersection *intersection_by_rank(const intersection_list *list, size_t rank)
{
    return &list->all.items[list->order.items[rank]];
}

/* Reports and empties the list, whose points must have no more to come. */
sr_status intersections_report(intersection_list *list);

/* Some columns of pixels, and the segments that reach them. */
typedef struct {
    finding_batch *batch;
    const exact_grid *grid;
    const strip *bounds; /* owns the intersections in its columns */
    segment *segments;   /* a lone point is one of no length */
    uint32_t *vertices;  /* where each starts in the input; these rise */
    /* The pixels of their ends, and numbers that differ by one for two segments that follow each
     * other on a path and meet only at their vertex. */
    pixel_pair *pixels;
    uint32_t *links;
    size_t count;

    bool *swept; /* per segment: the cells left it to the sweep */
    intersection_list found_in_cells;
} strip_search;

/* As same_point, without a branch to mispredict. */
static inline bool coincide(sr_point p, sr_point q)
{
    return (p.x == q.x) & (p.y == q.y);
}

sr_status search_cells(strip_search *part);
sr_status search_by_sweep(strip_search *part);

#endif
