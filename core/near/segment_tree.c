#include "near/branches.h"

#include <string.h>

enum { LEAF_MOST = 20, SAMPLE_SIZE = 32, SAMPLED_LEVELS = 32, PART_LEAST = 1024 };

typedef struct {
    double least[4], most[4], reach;
} item_range;

static item_range range_of(const item *items, size_t count, size_t stride)
{
    item_range range = {.reach = 0};
    memcpy(range.least, items->at, sizeof range.least);
    memcpy(range.most, items->at, sizeof range.most);
    for (size_t i = 0; i < count; i += stride) {
        const item *one = &items[i];
#pragma GCC unroll 4
        for (int axis = 0; axis < 4; axis++) {
            range.least[axis] = MIN(range.least[axis], one->at[axis]);
            range.most[axis] = MAX(range.most[axis], one->at[axis]);
        }
        range.reach = MAX(range.reach, one->reach);
    }
    return range;
}

static void merge_ranges(item_range *range, const item_range *other)
{
    for (int axis = 0; axis < 4; axis++) {
        range->least[axis] = MIN(range->least[axis], other->least[axis]);
        range->most[axis] = MAX(range->most[axis], other->most[axis]);
    }
    range->reach = MAX(range->reach, other->reach);
}

static band band_around(const item_range *range)
{
    double centre[4], spread[4];
    for (int axis = 0; axis < 4; axis++) {
        centre[axis] = (range->least[axis] + range->most[axis]) / 2;
        spread[axis] = (range->most[axis] - range->least[axis]) / 2;
    }
    double width = fabs(centre[2]), height = fabs(centre[3]);
    double across = (spread[0] + spread[2] + range->reach) * height +
                    (spread[1] + spread[3] + range->reach) * width;
    return (band){{centre[0], centre[1]},
                  {centre[2], centre[3]},
                  across + (across + width * height) * LENGTH_ERROR};
}

/* Sides are hard to predict, so here and in searches they are first gathered as bits. */
static uint32_t partition(item *items, uint32_t count, int axis, double cut)
{
    uint32_t before = 0;
    for (uint32_t first = 0; first < count; first += MASK_BITS) {
        uint64_t mask = 0;
        for (uint32_t i = MIN(count - first, MASK_BITS); i-- > 0;)
            mask = 2 * mask + (items[first + i].at[axis] < cut);
        for (; mask; mask &= mask - 1, before++) {
            item *one = &items[first + __builtin_ctzll(mask)], held = *one;
            *one = items[before];
            items[before] = held;
        }
    }
    return before;
}

static void widen(branch *box, sr_point low, sr_point high)
{
    box->low = (sr_point){MIN(box->low.x, low.x), MIN(box->low.y, low.y)};
    box->high = (sr_point){MAX(box->high.x, high.x), MAX(box->high.y, high.y)};
}

/* Halves a sample's widest range. Returns the first half's size, or 0 if the sample is all one. */
static uint32_t halve(item *items, uint32_t count, size_t stride)
{
    item_range range = range_of(items, count, stride);
    int widest = 0;
    for (int axis = 1; axis < 4; axis++)
        if (range.most[axis] - range.least[axis] > range.most[widest] - range.least[widest])
            widest = axis;
    return partition(items, count, widest, (range.least[widest] + range.most[widest]) / 2);
}

/* Past the sampled levels, each halves one of four 53-bit ranges. That bounds the recursion. */
static sr_status grow(part *tree, uint32_t place, uint32_t first, uint32_t end, int level,
                      item_range *range)
{
    item *items = tree->items + first;
    uint32_t count = end - first, before = 0;
    if (count >= PART_LEAST)
        TRY(sr_context_poll(memory_context(tree->items)));
    if (count > LEAF_MOST && level < SAMPLED_LEVELS)
        before = halve(items, count, count / SAMPLE_SIZE + 1);
    if (count > LEAF_MOST && before == 0)
        before = halve(items, count, 1);
    branch made = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, .first = first, .end = end};
    if (before > 0) {
        RESERVE(&tree->branches, 2);
        made.halves = tree->branches.count;
        tree->branches.count += 2;
        item_range second;
        TRY(grow(tree, made.halves, first, first + before, level + 1, range));
        TRY(grow(tree, made.halves + 1, first + before, end, level + 1, &second));
        merge_ranges(range, &second);
        for (uint32_t half = made.halves; half < made.halves + 2; half++)
            widen(&made, tree->branches.items[half].low, tree->branches.items[half].high);
    } else {
        *range = range_of(items, count, 1);
        for (const item *one = items; one < items + count; one++)
            widen(&made, low_corner(one), high_corner(one));
    }
    made.band = band_around(range);
    made.is_slanted = 4 * made.band.across < (made.high.x - made.low.x) * fabs(made.band.half.y) +
                                                 (made.high.y - made.low.y) * made.band.half.x;
    tree->branches.items[place] = made;
    return SR_OK;
}

static item item_of(reaching_segment line, uint32_t index)
{
    sr_pixel a = pixel_precedes(line.a, line.b) ? line.a : line.b;
    sr_pixel sum = {line.a.x + line.b.x, line.a.y + line.b.y};
    sr_point middle = {(double)sum.x / 2, (double)sum.y / 2};
    return (item){{middle.x, middle.y, middle.x - (double)a.x, middle.y - (double)a.y},
                  (float)(line.reach * (1 + 0x1p-20)),
                  index};
}

static sr_status build_part(void *shared, size_t index)
{
    segment_tree *tree = shared;
    size_t first = part_start(tree->count, index, tree->part_count);
    size_t count = part_start(tree->count, index + 1, tree->part_count) - first;
    part made = {.branches = {.owner = tree}};
    NEW(made.items, tree, count);
    for (size_t i = 0; i < count; i++)
        made.items[i] = item_of(tree->source(tree->user, first + i), first + i);
    RESERVE(&made.branches, count / 5 + 1);
    made.branches.count = 1;
    TRY(grow(&made, 0, 0, count, 0, &(item_range){.reach = 0}));
    tree->parts[index] = made;
    return SR_OK;
}

sr_status segment_tree_build(void *owner, size_t count, segment_source *source, const void *user,
                             segment_tree **tree)
{
    sr_context *context = memory_context(owner);
    size_t parts = MIN(2 * sr_context_threads(context), (count + PART_LEAST - 1) / PART_LEAST);
    NEW(*tree, owner, 1);
    **tree = (segment_tree){count, MIN(parts, PARTS_MOST), source, user, .stack.owner = *tree};
    RESERVE(&(*tree)->stack, 1);
    return sr_for_each(context, (*tree)->part_count, build_part, *tree);
}
