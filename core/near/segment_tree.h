/* Finds the segments and points that lie near a segment, a ray or a point. The tree bounds each
 * group by a box and by a band along one of its diagonals, so slanted rows of points, and long
 * segments that run side by side, are as easy to pass by as level ones.
 *
 * It works in doubles and only rules things out: it misses nothing, even if coordinates stand for
 * their decimals, and may give some that are too far away. The caller decides exactly. */
#ifndef NEAR_SEGMENT_TREE_H
#define NEAR_SEGMENT_TREE_H

#include "base/array.h"

/* All that lies within `reach` of a segment, whose ends may be one point. */
typedef struct {
    sr_point a, b;
    double reach;
} reaching_segment;

static inline reaching_segment reaching_between(sr_pixel a, sr_pixel b, double reach)
{
    return (reaching_segment){{(double)a.x, (double)a.y}, {(double)b.x, (double)b.y}, reach};
}

typedef reaching_segment segment_source(const void *user, uint32_t index);

typedef enum {
    /* By place and direction. It is built in parallel from runs of the segments, and so is best if
     * they come roughly from left to right. The order of results depends on the threads. */
    GROUP_BY_PLACE,
    /* By halving the list, which is in a good order already, such as a kd_order. Results come in
     * that order. */
    GROUP_AS_LISTED,
} segment_grouping;

typedef struct segment_tree segment_tree;

/* The tree is a block. */
sr_status segment_tree_build(void *owner, size_t count, segment_source *source, const void *user,
                             segment_grouping grouping, segment_tree **tree);

/* A status other than SR_OK ends the search, and is returned. */
typedef sr_status near_visitor(void *user, uint32_t query, uint32_t index);

typedef struct {
    near_visitor *visit;
    void *user;
    /* If not NULL, true passes over a range of a tree that is grouped as listed. */
    bool (*skips)(void *user, uint32_t query, uint32_t first, uint32_t end);
    bool only_beside; /* what lies at or past a query's ends is not wanted */
} near_search;

/* Visits, for each query in turn, the segments whose reach meets its own. Queries that lie close
 * together are quicker in one call, as they share the way down. */
sr_status segment_tree_search(const segment_tree *tree, const reaching_segment *queries,
                              size_t count, const near_search *search);

/* A fast path for many points, in a tree whose segments end at pixel centres. Visits the segments
 * that reach each chosen node and do not end at it, with the node as the query. The search is
 * parallel, but the visits are not. */
sr_status segment_tree_search_nodes(const segment_tree *tree, const sr_pixel *nodes,
                                    const index_array *chosen, near_visitor *visit, void *user);

#endif
