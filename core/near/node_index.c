#include "near/node_index.h"

#include "base/sort.h"

enum { SLABS_PER_TASK = 32 };

static sr_status sort_slabs(void *shared, size_t task)
{
    const node_index *index = shared;
    SCRATCH(scratch, memory_context(index->heights));
    ARRAY(sort_record) records = {.owner = scratch};
    size_t end = MIN((task + 1) * SLABS_PER_TASK, index->slab_starts.count - 1);
    for (size_t slab = task * SLABS_PER_TASK; slab < end; slab++) {
        uint32_t first = index->slab_starts.items[slab];
        uint32_t count = index->slab_starts.items[slab + 1] - first;
        RESERVE(&records, count);
        for (uint32_t i = 0; i < count; i++)
            records.items[i] = (sort_record){index->nodes[first + i].y, 0, first + i};
        TRY(sort_records(scratch, records.items, count));
        for (uint32_t i = 0; i < count; i++) {
            index->by_height[first + i] = records.items[i].index;
            index->heights[first + i] = records.items[i].major;
            index->slabs[first + i] = slab;
            index->places[records.items[i].index] = first + i;
        }
    }
    return SR_OK;
}

sr_status node_index_build(void *owner, const sr_pixel *nodes, size_t count, size_t least_count,
                           int64_t least_width, node_index *index)
{
    *index = (node_index){nodes, .slab_starts.owner = owner};
    for (size_t node = 0; node < count;) {
        PUSH(&index->slab_starts, node);
        int64_t right = nodes[node].x + least_width;
        for (node += least_count; node < count && nodes[node].x < right;)
            node++;
    }
    size_t tasks = (index->slab_starts.count + SLABS_PER_TASK - 1) / SLABS_PER_TASK;
    PUSH(&index->slab_starts, count);
    NEW(index->by_height, owner, count);
    NEW(index->heights, owner, count);
    NEW(index->slabs, owner, count);
    NEW(index->places, owner, count);
    return sr_for_each(memory_context(owner), tasks, sort_slabs, index);
}

uint32_t node_index_slab_at(const node_index *index, int64_t x)
{
    uint32_t slab = 0;
    for (size_t count = index->slab_starts.count - 1; count > 1; count -= count / 2)
        if (index->nodes[index->slab_starts.items[slab + count / 2]].x <= x)
            slab += count / 2;
    return slab;
}
