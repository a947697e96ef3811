#include "rounding/node_index.h"

#include "base/sort.h"
#include "exact/lattice.h"

#include <math.h>
#include <stdlib.h>

enum { SCAN_MOST = 24, BLOCKS_PER_TASK = 32 };

static sr_status sort_blocks(void *shared, size_t task)
{
    node_index *index = shared;
    SCRATCH(scratch, memory_context(index->heights));
    size_t size = (size_t)1 << index->block_shift, first = task * BLOCKS_PER_TASK * size;
    size_t end = MIN(first + BLOCKS_PER_TASK * size, index->node_count);
    sort_record *records;
    NEW(records, scratch, size);
    for (; first < end; first += size) {
        size_t count = MIN(size, end - first);
        for (size_t i = 0; i < count; i++)
            records[i] = (sort_record){index->nodes[first + i].y, 0, (uint32_t)(first + i)};
        TRY(sort_records(scratch, records, count));
        for (size_t i = 0; i < count; i++) {
            index->by_height[first + i] = records[i].index;
            index->heights[first + i] = records[i].major;
        }
    }
    return SR_OK;
}

sr_status node_index_build(void *owner, const sr_pixel *nodes, size_t count, node_index *index)
{
    *index = (node_index){.nodes = nodes, .node_count = count, .block_shift = 4};
    while (count >> 2 * index->block_shift > 4)
        index->block_shift++;
    NEW(index->by_height, owner, count);
    NEW(index->heights, owner, count);
    size_t tasks = (count >> index->block_shift) / BLOCKS_PER_TASK + 1;
    return sr_for_each(memory_context(owner), tasks, sort_blocks, index);
}

typedef struct {
    const node_index *index;
    sr_edge link;
    sr_pixel a, b;
    window around;
    index_array *met;
} search;

/* For a pixel in the link's window. As in side_of_pixel, a falling link also meets a pixel whose
 * bottom left corner alone it touches. */
static bool meets(const search *query, sr_pixel pixel)
{
    int64_t dx = query->b.x - query->a.x, dy = query->b.y - query->a.y;
    __int128 to_centre = 2 * lattice_area(query->a, query->b, pixel), to_corner = dx + llabs(dy);
    return to_centre > -to_corner && to_centre < to_corner + (dy < 0);
}

static inline sr_status try_node(const search *query, uint32_t node)
{
    sr_pixel pixel = query->index->nodes[node];
    if (window_holds(&query->around, pixel) & (node != query->link.from) &
            (node != query->link.to) &&
        meets(query, pixel))
        PUSH(query->met, node);
    return SR_OK;
}

/* The rows that the link can meet between two columns. */
static window narrow(const search *query, int64_t left, int64_t right)
{
    window rows = query->around;
    double dx = (double)(query->b.x - query->a.x), dy = (double)(query->b.y - query->a.y);
    double slope = dy / dx, margin = 1 + fabs(slope) + fabs(dy) * 0x1p-49;
    double y0 = slope * (double)(MAX(left, query->a.x) - query->a.x);
    double y1 = slope * (double)(MIN(right, query->b.x) - query->a.x);
    rows.low.y = MAX(rows.low.y, query->a.y + (int64_t)(MIN(y0, y1) - margin));
    rows.high.y = MIN(rows.high.y, query->a.y + (int64_t)(MAX(y0, y1) + margin));
    return rows;
}

static sr_status search_block(const search *query, size_t block, bool link_is_long)
{
    const node_index *index = query->index;
    size_t first = block << index->block_shift;
    size_t end = MIN(first + ((size_t)1 << index->block_shift), index->node_count);
    window rows = link_is_long && query->a.x < query->b.x
                      ? narrow(query, index->nodes[first].x, index->nodes[end - 1].x)
                      : query->around;
    if (rows.low.y > index->heights[end - 1] || rows.high.y < index->heights[first])
        return SR_OK;
    size_t place = first;
    for (size_t count = end - first; count > 1; count -= count / 2)
        place += index->heights[place + count / 2 - 1] < rows.low.y ? count / 2 : 0;
    for (; place < end && index->heights[place] <= rows.high.y; place++)
        TRY(try_node(query, index->by_height[place]));
    return SR_OK;
}

static bool comes_first_falling(const void *nodes, uint32_t a, uint32_t b)
{
    const sr_pixel *pixels = nodes;
    return pixels[a].x == pixels[b].x ? a > b : a < b;
}

sr_status node_index_find(const node_index *index, sr_edge link, index_array *met)
{
    const sr_pixel *nodes = index->nodes;
    sr_pixel a = nodes[link.from], b = nodes[link.to];
    const search query = {index, link, a, b, window_around(a, b), met};
    /* A falling link also passes nodes that sort before its start or after its end. */
    uint32_t first = link.from, last = link.to;
    while (first > 0 && window_holds(&query.around, nodes[first - 1]))
        first--;
    while (last + 1 < index->node_count && window_holds(&query.around, nodes[last + 1]))
        last++;

    size_t known = met->count;
    if (last - first <= SCAN_MOST) {
        for (uint32_t node = first; node <= last; node++)
            TRY(try_node(&query, node));
    } else {
        size_t first_block = first >> index->block_shift, last_block = last >> index->block_shift;
        for (size_t block = first_block; block <= last_block; block++)
            TRY(search_block(&query, block, last_block - first_block > 1));
    }
    if (met->count - known < 2)
        return SR_OK;
    return sort_indexes(met->owner, met->items + known, met->count - known,
                        b.y < a.y ? comes_first_falling : NULL, nodes);
}
