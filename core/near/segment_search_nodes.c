/* Many points go down the tree together, and each branch keeps those that it may reach. A search
 * for each point by itself would make snapping a map about 15% dearer. */
#include "near/branches.h"
#include "near/length.h"

enum { TASK_NODES_LEAST = 1024, TASK_NODES_MOST = 32768, TESTS_PER_POLL = 1 << 22 };

typedef double two_doubles __attribute__((vector_size(16)));
typedef int32_t two_flags __attribute__((vector_size(16))); /* each has two halves */

typedef struct {
    uint32_t node, index;
} near_pair;

typedef ARRAY(near_pair) pair_array;

typedef struct {
    const sr_point *points;
    const uint32_t *nodes; /* per point */
    index_array *stack;    /* for each level, the points that have come so far */
    pair_array *pairs;
} descent;

/* A bit for each of up to MASK_BITS points, set if it is in a box. */
static inline uint64_t mask_in_box(const sr_point *points, box area, const uint32_t *from,
                                   size_t count)
{
    const two_doubles least = {area.low.x, area.low.y}, most = {area.high.x, area.high.y};
    uint64_t mask = 0;
    for (size_t i = MIN(count, MASK_BITS); i-- > 0;) {
        two_doubles at = {points[from[i]].x, points[from[i]].y};
        two_flags inside = (two_flags)(at >= least) & (two_flags)(at <= most);
        mask = 2 * mask - (inside[0] & inside[2]);
    }
    return mask;
}

static size_t keep_in_box(const sr_point *points, box area, const uint32_t *from, size_t count,
                          uint32_t *kept)
{
    size_t written = 0;
    for (size_t i = 0; i < count; i += MASK_BITS)
        for (uint64_t mask = mask_in_box(points, area, from + i, count - i); mask; mask &= mask - 1)
            kept[written++] = from[i + __builtin_ctzll(mask)];
    return written;
}

static size_t keep_in_band(const sr_point *points, const branch *group, uint32_t *kept,
                           size_t count)
{
    const ruler diagonal = ruler_along(diagonal_of(&group->bounds, group->rises));
    size_t written = 0;
    for (size_t i = 0; i < count; i++)
        written += fabs(ruler_across(&diagonal, points[kept[written] = kept[i]])) <= group->band;
    return written;
}

/* For up to MASK_BITS of the points. */
static sr_status search_item(const descent *work, const item *one, const uint32_t *from,
                             size_t count)
{
    const sr_point a = one->line.a, b = one->line.b;
    const double width = b.x - a.x, rise = b.y - a.y;
    uint64_t mask = mask_in_box(work->points, box_around(&one->line, one->reach), from, count);
    for (; mask; mask &= mask - 1) {
        uint32_t point = from[__builtin_ctzll(mask)];
        double x = work->points[point].x - a.x, y = work->points[point].y - a.y;
        double to_end = MIN(fabs(x) + fabs(y), fabs(x - width) + fabs(y - rise));
        if (to_end > 0 && fabs(width * y - rise * x) <=
                              one->reach * (width + fabs(rise)) + width * fabs(rise) * LENGTH_ERROR)
            PUSH(work->pairs, (near_pair){work->nodes[point], one->index});
    }
    return SR_OK;
}

/* Takes the points on the stack from `first` on down a branch. */
static sr_status search(const descent *work, const subtree *tree, uint32_t place, size_t first)
{
    const branch *group = &tree->branches.items[place];
    index_array *stack = work->stack;
    size_t end = stack->count;
    RESERVE(stack, end - first);
    uint32_t *kept = stack->items + end;
    size_t count =
        keep_in_box(work->points, group->bounds, stack->items + first, end - first, kept);
    if (group->is_slanted)
        count = keep_in_band(work->points, group, kept, count);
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

typedef struct {
    const segment_tree *tree;
    const sr_pixel *nodes;
    const index_array *chosen;
    size_t task_count;
    pair_array *found; /* per task */
} node_search;

static sr_status search_nodes(void *shared, size_t task)
{
    const node_search *job = shared;
    size_t first = part_start(job->chosen->count, task, job->task_count);
    size_t count = part_start(job->chosen->count, task + 1, job->task_count) - first;
    const uint32_t *nodes = job->chosen->items + first;
    SCRATCH(scratch, job->found);
    sr_point *points;
    NEW(points, scratch, count);
    index_array stack = {.capacity = 4 * count, .owner = scratch};
    NEW(stack.items, scratch, stack.capacity);
    for (size_t i = 0; i < count; i++) {
        points[i] = (sr_point){(double)job->nodes[nodes[i]].x, (double)job->nodes[nodes[i]].y};
        stack.items[stack.count++] = i;
    }
    pair_array pairs = {.owner = job->found};
    for (size_t i = 0; i < job->tree->part_count; i++)
        TRY(search(&(descent){points, nodes, &stack, &pairs}, &job->tree->parts[i], 0, 0));
    job->found[task] = pairs;
    return SR_OK;
}

sr_status segment_tree_search_nodes(const segment_tree *tree, const sr_pixel *nodes,
                                    const index_array *chosen, near_visitor *visit, void *user)
{
    sr_context *context = memory_context(tree);
    SCRATCH(scratch, context);
    size_t tasks = MIN(2 * sr_context_threads(context), chosen->count / TASK_NODES_LEAST);
    tasks = MAX(tasks, (chosen->count + TASK_NODES_MOST - 1) / TASK_NODES_MOST);
    node_search job = {tree, nodes, chosen, tasks, NULL};
    NEW(job.found, scratch, tasks);
    TRY(sr_for_each(context, tasks, search_nodes, &job));
    for (const pair_array *pairs = job.found; pairs < job.found + tasks; pairs++)
        for (size_t i = 0; i < pairs->count; i++)
            TRY(visit(user, pairs->items[i].node, pairs->items[i].index));
    return SR_OK;
}
