#include "near/branches.h"

#include <float.h>

enum {
    LEAF_MOST = 20,
    LISTED_LEAF_MOST = 12,
    PART_LEAST = 1024,
    SAMPLE_SIZE = 32,
    SAMPLED_LEVELS = 32,
    /* Each further level halves one of four ranges, so pixels never need more. Below that the list
     * is halved, which bounds the recursion for any doubles. */
    PLACED_LEVELS = SAMPLED_LEVELS + 4 * 53,
};

typedef struct {
    segment_tree *tree;
    size_t count;
    segment_source *source;
    const void *user;
    segment_grouping grouping;
} builder;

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

/* Halves a sample's widest range. Returns the first half's size, or 0 if that parts nothing. */
static uint32_t halve(item *items, uint32_t count, size_t stride)
{
    item least = *items, most = *items;
    for (size_t i = 0; i < count; i += stride) {
#pragma GCC unroll 4
        for (int axis = 0; axis < 4; axis++) {
            least.at[axis] = MIN(least.at[axis], items[i].at[axis]);
            most.at[axis] = MAX(most.at[axis], items[i].at[axis]);
        }
    }
    int widest = 0;
    for (int axis = 1; axis < 4; axis++)
        if (most.at[axis] - least.at[axis] > most.at[widest] - least.at[widest])
            widest = axis;
    uint32_t before = partition(items, count, widest, least.at[widest] / 2 + most.at[widest] / 2);
    return before < count ? before : 0;
}

/* Widens the bands around the falling and the rising diagonal to hold all within `reach` of `s`. */
static inline void widen_bands(double bands[2], const ruler diagonals[2], segment s, double reach)
{
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        double a = fabs(ruler_across(&diagonals[i], s.a)),
               b = fabs(ruler_across(&diagonals[i], s.b));
        bands[i] = MAX(bands[i], MAX(a, b) + reach);
    }
}

/* A point of a box is as far from a diagonal as from its line, and distance is convex. So a half is
 * covered by way of the ends of its own diagonal. */
static void fit_bounds(const subtree *tree, branch *made)
{
    const item *first = tree->items + made->first,
               *end = made->halves ? first : tree->items + made->end;
    const branch *halves = &tree->branches.items[made->halves];
    box bounds = made->halves ? box_joining(halves[0].bounds, halves[1].bounds)
                              : box_around(&first->line, first->reach);
    for (const item *one = first; one < end; one++)
        bounds = box_joining(bounds, box_around(&one->line, one->reach));
    const ruler diagonals[2] = {ruler_along(diagonal_of(&bounds, false)),
                                ruler_along(diagonal_of(&bounds, true))};
    double bands[2] = {0, 0};
    for (const item *one = first; one < end; one++)
        widen_bands(bands, diagonals, one->line, one->reach);
    for (const branch *half = halves; made->halves && half < halves + 2; half++)
        widen_bands(bands, diagonals, diagonal_of(&half->bounds, half->rises), half->band);
    made->bounds = bounds;
    made->rises = bands[1] < bands[0];
    const ruler *chosen = &diagonals[made->rises];
    double to_corner = fabs(ruler_across(&diagonals[0], bounds.low));
    made->band =
        chosen->length < INFINITY ? MIN(bands[made->rises], to_corner) + chosen->error : INFINITY;
    made->is_slanted = 2 * made->band < to_corner;
}

static sr_status grow(const builder *build, subtree *tree, uint32_t place, uint32_t first,
                      uint32_t end, int level)
{
    const bool by_place = build->grouping == GROUP_BY_PLACE;
    branch made = {.first = first, .end = end};
    uint32_t count = end - first, before = 0;
    if (count >= PART_LEAST)
        TRY(sr_context_poll(memory_context(tree->items)));
    if (count > (by_place ? LEAF_MOST : LISTED_LEAF_MOST)) {
        if (by_place && level < SAMPLED_LEVELS)
            before = halve(tree->items + first, count, count / SAMPLE_SIZE + 1);
        if (by_place && level < PLACED_LEVELS && before == 0)
            before = halve(tree->items + first, count, 1);
        uint32_t middle = first + (before > 0 ? before : count / 2);
        RESERVE(&tree->branches, 2);
        made.halves = tree->branches.count;
        tree->branches.count += 2;
        TRY(grow(build, tree, made.halves, first, middle, level + 1));
        TRY(grow(build, tree, made.halves + 1, middle, end, level + 1));
    }
    fit_bounds(tree, &made);
    tree->branches.items[place] = made;
    return SR_OK;
}

static sr_status build_part(void *shared, size_t index)
{
    const builder *build = shared;
    segment_tree *tree = build->tree;
    size_t first = part_start(build->count, index, tree->part_count);
    size_t count = part_start(build->count, index + 1, tree->part_count) - first;
    subtree made = {.branches = {.owner = tree}};
    NEW(made.items, tree, count);
    for (size_t i = 0; i < count; i++) {
        reaching_segment given = build->source(build->user, first + i);
        /* As a float it must be no less. */
        double reach = given.reach > 0 ? given.reach * (1 + 0x1p-20) + FLT_MIN : 0;
        made.items[i] = (item){.line = segment_between(given.a, given.b), (float)reach, first + i};
    }
    RESERVE(&made.branches, count / 4 + 1);
    made.branches.count = 1;
    TRY(grow(build, &made, 0, 0, count, 0));
    tree->parts[index] = made;
    return SR_OK;
}

sr_status segment_tree_build(void *owner, size_t count, segment_source *source, const void *user,
                             segment_grouping grouping, segment_tree **tree)
{
    sr_context *context = memory_context(owner);
    size_t parts_most =
        grouping == GROUP_BY_PLACE ? MIN(2 * sr_context_threads(context), PARTS_MOST) : 1;
    NEW(*tree, owner, 1);
    (*tree)->part_count = MIN(parts_most, (count + PART_LEAST - 1) / PART_LEAST);
    return sr_for_each(context, (*tree)->part_count, build_part,
                       &(builder){*tree, count, source, user, grouping});
}
