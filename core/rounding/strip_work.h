/* Classic rounding of one strip, in three steps: load its segments, find its hot pixels, link them.
 */
#ifndef ROUNDING_STRIP_WORK_H
#define ROUNDING_STRIP_WORK_H

#include "cells/split.h"
#include "cells/strips.h"
#include "rounding/draft.h"
#include "rounding/pixel_set.h"
#include "sweep/bundles.h"

/* Marks that mean something only until the pixels are sorted. */
enum {
    MARK_CARRIED = 8, /* an item ends here, and so brings the pixel to its cell */
    MARK_LISTED = 16, /* its cell has it */
    MARK_SWEPT = 32,  /* the sweep has found a crossing here */
};

/* A segment that is also in other strips. */
typedef struct {
    uint32_t vertex;
    node_span span;
    bool starts_here;
} through_segment;

/* What a strip gives to the graph. Its nodes are numbered from zero. */
typedef struct {
    void *owner;
    sr_pixel *nodes;
    uint8_t *marks;
    size_t node_count;
    edge_array edges; /* in no order, with repeats */
    ARRAY(through_segment) through;
    /* For routes; here a hit's `segment` is a vertex number. */
    hit_array vertex_nodes;
    hit_array passes; /* the nodes between each segment's ends, in order from its `a` */
    bool routes_given_up;
} strip_result;

/* An input segment that is equal to an earlier one, and so shares its item. */
typedef struct {
    uint32_t vertex, item;
} twin;

typedef struct {
    const rounding *task;
    const strip *bounds;
    void *scratch;
    strip_result *result;

    /* Items: the distinct segments, then a point for each hot pixel where none of them ends. */
    size_t segment_count, item_count;
    segment *segments;
    pixel_pair *ends;
    node_span *spans; /* the hot pixels of the ends, or SR_NONE outside the strip */
    uint32_t *vertices;
    bool *hard; /* left to the sweeps */
    ARRAY(twin) twins;

    pixel_set hot;
    hit_array hits; /* found in cells: items that meet a hot pixel between their ends */
    /* After find_hot_pixels, `segments` holds only the hard ones, whose items are these. */
    index_array hard_items;
} strip_work;

static inline void mark_ends(strip_work *work, node_span ends, uint8_t marks)
{
    if (ends.first != SR_NONE)
        work->hot.marks[ends.first] |= marks;
    if (ends.last != SR_NONE)
        work->hot.marks[ends.last] |= marks;
}

sr_status load_strip(strip_work *work);
sr_status find_hot_pixels(strip_work *work);
sr_status link_hot_pixels(strip_work *work);

#endif
