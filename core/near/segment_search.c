#include "near/branches.h"

enum { TASK_NODES_LEAST = 1024, TASK_NODES_MOST = 32768, TESTS_PER_POLL = 1 << 22 };

typedef double two_doubles __attribute__((vector_size(16)));
typedef int32_t two_flags __attribute__((vector_size(16))); /* each has two halves */

/* Some points go down the tree together. */
typedef struct {
    const sr_point *points;
    const uint32_t *numbers; /* what to call each point in a pair */
    bool skips_ends;
    index_array *stack; /* for each level, the points that have come so far */
    pair_array *pairs;
} descent;

/* A bit for each of up to MASK_BITS points, set if it is in a box. */
static inline uint64_t mask_in_box(const sr_point *points, sr_point low, sr_point high,
                                   const uint32_t *from, size_t count)
{
    const two_doubles least = {low.x, low.y}, most = {high.x, high.y};
    uint64_t mask = 0;
    for (size_t i = MIN(count, MASK_BITS); i-- > 0;) {
        two_doubles at = {points[from[i]].x, points[from[i]].y};
        two_flags inside = (two_flags)(at >= least) & (two_flags)(at <= most);
        mask = 2 * mask - (inside[0] & inside[2]);
    }
    return mask;
}

static size_t keep_in_box(const sr_point *points, const branch *box, const uint32_t *from,
                          size_t count, uint32_t *kept)
{
    size_t written = 0;
    for (size_t i = 0; i < count; i += MASK_BITS)
        for (uint64_t mask = mask_in_box(points, box->low, box->high, from + i, count - i); mask;
             mask &= mask - 1)
            kept[written++] = from[i + __builtin_ctzll(mask)];
    return written;
}

static size_t keep_in_band(const sr_point *points, const band *slant, uint32_t *kept, size_t count)
{
    size_t written = 0;
    for (size_t i = 0; i < count; i++) {
        sr_point p = points[kept[written] = kept[i]];
        written += fabs(slant->half.x * (p.y - slant->middle.y) -
                        slant->half.y * (p.x - slant->middle.x)) <= slant->across;
    }
    return written;
}

/* For up to MASK_BITS of the points. */
static sr_status search_item(const descent *work, const item *one, const uint32_t *from,
                             size_t count)
{
    double width = one->at[2], height = fabs(one->at[3]);
    uint64_t mask = mask_in_box(work->points, low_corner(one), high_corner(one), from, count);
    for (; mask; mask &= mask - 1) {
        uint32_t point = from[__builtin_ctzll(mask)];
        double x = work->points[point].x - one->at[0], y = work->points[point].y - one->at[1];
        double area = fabs(one->at[2] * y - one->at[3] * x);
        if (work->skips_ends && area + fabs(fabs(x) - width) + fabs(fabs(y) - height) <= 0)
            continue;
        if (area <= one->reach * (width + height) + width * height * LENGTH_ERROR)
            PUSH(work->pairs, (near_pair){one->index, work->numbers[point]});
    }
    return SR_OK;
}

/* Takes the points on the stack from `first` on down a branch. */
static sr_status search(const descent *work, const part *tree, uint32_t place, size_t first)
{
    const branch *group = &tree->branches.items[place];
    index_array *stack = work->stack;
    size_t end = stack->count;
    RESERVE(stack, end - first);
    uint32_t *kept = stack->items + end;
    size_t count = keep_in_box(work->points, group, stack->items + first, end - first, kept);
    if (group->is_slanted)
        count = keep_in_band(work->points, &group->band, kept, count);
    if (count == 0)
        return SR_OK;
    if ((uint64_t)count * (group->end - group->first) >= TESTS_PER_POLL)
        TRY(sr_context_poll(memory_context(stack->items)));
    if (group->halves == 0) {
        for (uint32_t i = group->first; i < group->end; i++)
            for (size_t done = 0; done < count; done += MASK_BITS)
                TRY(search_item(work, &tree->items[i], kept + done, count - done));
        return SR_OK;
    }
    stack->count += count;
    TRY(search(work, tree, group->halves, end));
    TRY(search(work, tree, group->halves + 1, end));
    stack->count = end;
    return SR_OK;
}

/* The stack has room for the points. */
static sr_status search_parts(const segment_tree *tree, const descent *work, size_t count)
{
    for (work->stack->count = 0; work->stack->count < count; work->stack->count++)
        work->stack->items[work->stack->count] = work->stack->count;
    for (size_t i = 0; i < tree->part_count; i++)
        TRY(search(work, &tree->parts[i], 0, 0));
    return SR_OK;
}

sr_status segment_tree_find(segment_tree *tree, sr_pixel at, uint32_t point, pair_array *pairs)
{
    const descent work = {&(sr_point){(double)at.x, (double)at.y}, &point, false, &tree->stack,
                          pairs};
    return search_parts(tree, &work, 1);
}

typedef struct {
    const segment_tree *tree;
    const sr_pixel *nodes;
    const index_array *chosen;
    pair_batches *found;
} node_search;

static sr_status search_nodes(void *shared, size_t task)
{
    const node_search *job = shared;
    size_t first = part_start(job->chosen->count, task, job->found->count);
    size_t count = part_start(job->chosen->count, task + 1, job->found->count) - first;
    const uint32_t *numbers = job->chosen->items + first;
    SCRATCH(scratch, job->found->batches);
    sr_point *points;
    NEW(points, scratch, count);
    for (size_t i = 0; i < count; i++)
        points[i] = (sr_point){(double)job->nodes[numbers[i]].x, (double)job->nodes[numbers[i]].y};
    pair_array pairs = {.owner = job->found->batches};
    index_array stack = {.capacity = 4 * count, .owner = scratch};
    NEW(stack.items, scratch, stack.capacity);
    const descent work = {points, numbers, true, &stack, &pairs};
    TRY(search_parts(job->tree, &work, count));
    job->found->batches[task] = pairs;
    return SR_OK;
}

sr_status segment_tree_find_nodes(void *owner, const segment_tree *tree, const sr_pixel *nodes,
                                  const index_array *chosen, pair_batches *found)
{
    sr_context *context = memory_context(owner);
    found->count = MIN(2 * sr_context_threads(context), chosen->count / TASK_NODES_LEAST);
    found->count = MAX(found->count, chosen->count / TASK_NODES_MOST + 1);
    NEW(found->batches, owner, found->count);
    return sr_for_each(context, found->count, search_nodes,
                       &(node_search){tree, nodes, chosen, found});
}
