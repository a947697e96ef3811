/* Finds the nodes of a graph that lie in a window. The nodes are sorted by x already, so it is
 * enough to cut them into slabs and to sort each by y. That is much quicker to build than a
 * segment_tree, and a search from one of the nodes starts at its answer. */
#ifndef NEAR_NODE_INDEX_H
#define NEAR_NODE_INDEX_H

#include "base/array.h"
#include "exact/lattice.h"

typedef struct {
    const sr_pixel *nodes;
    index_array slab_starts;  /* one more than there are slabs */
    uint32_t *by_height;      /* the nodes of each slab, lowest first */
    int64_t *heights;         /* beside by_height */
    uint32_t *slabs, *places; /* per node: its slab, and its place in by_height */
} node_index;

/* Every slab but the last has at least `least_count` nodes, and is at least `least_width` wide. */
sr_status node_index_build(void *owner, const sr_pixel *nodes, size_t count, size_t least_count,
                           int64_t least_width, node_index *index);

typedef struct {
    uint32_t first, last;
} slab_range;

/* Widens a range of slabs until it holds every node in `area`. */
static inline slab_range node_index_slabs(const node_index *index, const window *area,
                                          slab_range range)
{
    const uint32_t *starts = index->slab_starts.items;
    while (range.first > 0 && !pixel_precedes(index->nodes[starts[range.first] - 1], area->low))
        range.first--;
    while (range.last + 2 < index->slab_starts.count &&
           !pixel_precedes(area->high, index->nodes[starts[range.last + 1]]))
        range.last++;
    return range;
}

/* The last slab that does not start right of `x`, or else the first. */
uint32_t node_index_slab_at(const node_index *index, int64_t x);

typedef sr_status node_visitor(const void *user, uint32_t node);

/* Visits the nodes of a slab in the rows of `area`, except `known`. That is a node in those rows,
 * which saves a search if it is in this slab, or any number past the nodes. Inline, so that the
 * visitor can be too. */
static inline __attribute__((always_inline)) sr_status
node_index_visit(const node_index *index, uint32_t slab, const window *area, uint32_t known,
                 node_visitor *visit, const void *user)
{
    const int64_t *heights = index->heights, low = area->low.y, high = area->high.y;
    const uint32_t first = index->slab_starts.items[slab], end = index->slab_starts.items[slab + 1];
    uint32_t up = first;
    if (known >= first && known < end) {
        up = index->places[known] + 1;
        for (uint32_t down = up - 1; down > first && heights[down - 1] >= low; down--)
            TRY(visit(user, index->by_height[down - 1]));
    } else if (low > heights[end - 1] || high < heights[first]) {
        return SR_OK;
    } else {
        for (uint32_t count = end - first; count > 1; count -= count / 2)
            up += heights[up + count / 2 - 1] < low ? count / 2 : 0;
    }
    for (; up < end && heights[up] <= high; up++)
        TRY(visit(user, index->by_height[up]));
    return SR_OK;
}

#endif
