/* The points of a part are kept in two lists, one by x and one by y. Halving one list and dealing
 * the other out in order takes linear time, whatever the input. */
#include "near/kd_order.h"

#include "base/sort.h"

enum { LEAF_MOST = 12, POLLED_LEAST = 1 << 14 };

/* A point's place in each list. Its place by x is its number. */
typedef struct {
    uint32_t on[2];
} ranks;

typedef struct {
    const sr_point *points;
    ranks *lists[2], *spare;
    kd_order *order;
} sorter;

/* `most` is the size of the largest part at this depth, so that all leaves have one depth. */
static sr_status halve(const sorter *work, size_t start, size_t end, size_t most)
{
    const ranks *by_x = work->lists[0], *by_y = work->lists[1];
    if (most <= LEAF_MOST) {
        for (size_t i = start; i < end; i++)
            work->order->points[i] = by_x[i].on[0];
        PUSH(&work->order->leaf_starts, end);
        return SR_OK;
    }
    if (most >= POLLED_LEAST)
        TRY(sr_context_poll(memory_context(work->spare)));
    double width = work->points[by_x[end - 1].on[0]].x - work->points[by_x[start].on[0]].x;
    double height = work->points[by_y[end - 1].on[0]].y - work->points[by_y[start].on[0]].y;
    const int axis = height > width;
    const size_t middle = start + (end - start) / 2;
    const uint32_t pivot = work->lists[axis][middle].on[axis];
    ranks *other = work->lists[!axis], *spare = work->spare;
    for (size_t i = start, front = start; i < end; i++) {
        ranks point = other[i];
        other[front] = spare[i - front] = point;
        front += point.on[axis] < pivot;
    }
    memcpy(other + middle, spare, (end - middle) * sizeof *other);
    TRY(halve(work, start, middle, (most + 1) / 2));
    return halve(work, middle, end, (most + 1) / 2);
}

sr_status kd_order_find(void *owner, const sr_point *points, size_t count, kd_order *order)
{
    SCRATCH(scratch, owner);
    sort_record *by_y;
    NEW(by_y, scratch, count);
    for (uint32_t i = 0; i < count; i++)
        by_y[i] = (sort_record){sort_key(points[i].y), 0, i};
    TRY(sort_records(scratch, by_y, count));
    sorter work = {points, .order = order};
    NEW(work.lists[0], scratch, count);
    NEW(work.lists[1], scratch, count);
    for (uint32_t i = 0; i < count; i++)
        work.lists[0][by_y[i].index] = work.lists[1][i] = (ranks){{by_y[i].index, i}};
    sr_free(by_y);
    NEW(work.spare, scratch, count / 2 + 2);
    *order = (kd_order){.leaf_starts.owner = owner};
    NEW(order->points, owner, count);
    PUSH(&order->leaf_starts, 0);
    return halve(&work, 0, count, count);
}
