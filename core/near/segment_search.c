/* A query is a rectangle along its segment. It passes by a branch if their boxes do not meet, or if
 * a side of the rectangle or of the branch's band parts them. */
#include "base/poll.h"
#include "near/branches.h"

typedef struct {
    const near_search *search;
    const subtree *tree;
    uint32_t query;
    segment line;
    box bounds;
    ruler measure;
    double beside, beyond; /* how far out from its sides, and past its ends, to look */
    size_t leaves;         /* visited so far */
} probe;

static inline void aim(probe *look, reaching_segment query)
{
    look->line = segment_between(query.a, query.b);
    const ruler measure = look->measure = ruler_along(look->line);
    const double reach = look->beside = query.reach * (1 + RELATIVE_ERROR) + measure.error;
    /* Rounding can turn a short segment noticeably, and its ends' perpendiculars with it. */
    look->beyond = measure.error * (2 + reach / measure.length) +
                   (look->search->only_beside ? reach * RELATIVE_ERROR : reach);
    look->bounds = box_around(&look->line, reach);
}

static inline bool boxes_meet(const box *one, const box *other)
{
    return (other->low.x <= one->high.x) & (other->high.x >= one->low.x) &
           (other->low.y <= one->high.y) & (other->high.y >= one->low.y);
}

static inline bool both_outside(double first, double second, double least, double most)
{
    return (first < least && second < least) || (first > most && second > most);
}

static inline bool box_holds(const box *area, sr_point p)
{
    return p.x >= area->low.x && p.x <= area->high.x && p.y >= area->low.y && p.y <= area->high.y;
}

/* Whether a side of the rectangle parts it from all within `band` of `s`. */
static inline bool is_outside_rectangle(const probe *look, segment s, double band)
{
    const ruler *line = &look->measure;
    double beside = look->beside + band, beyond = look->beyond + band;
    return both_outside(ruler_across(line, s.a), ruler_across(line, s.b), -beside, beside) ||
           both_outside(ruler_ahead(line, s.a), ruler_ahead(line, s.b), -beyond,
                        line->length + beyond);
}

/* Whether a side of the band does. Only a band that is longer than the query is worth trying. */
static inline bool is_outside_band(const probe *look, segment s, double band)
{
    if (s.b.x - s.a.x + fabs(s.b.y - s.a.y) < 2 * look->measure.length)
        return false;
    const ruler line = ruler_along(s);
    double beside = look->beside + band + line.error;
    return both_outside(ruler_across(&line, look->line.a), ruler_across(&line, look->line.b),
                        -beside, beside);
}

static inline bool passes_by(const probe *look, const branch *group)
{
    const near_search *search = look->search;
    const box *bounds = &group->bounds;
    if (!box_holds(bounds, look->line.a) && !box_holds(bounds, look->line.b) &&
        is_outside_rectangle(look, diagonal_of(bounds, group->rises), group->band))
        return true;
    if (group->halves && group->is_slanted &&
        is_outside_band(look, diagonal_of(bounds, group->rises), group->band))
        return true;
    return search->skips && search->skips(search->user, look->query, group->first, group->end);
}

/* For an item whose box meets the query's. */
static inline bool passes_item(const probe *look, const item *one)
{
    const segment s = one->line;
    if (!same_point(s.a, s.b) || one->reach > 0)
        return is_outside_band(look, s, one->reach) ||
               is_outside_rectangle(look, s, one->reach + ruler_along(s).error);
    if (same_point(s.a, look->line.a) || same_point(s.a, look->line.b))
        return look->search->only_beside;
    return fabs(ruler_across(&look->measure, s.a)) > look->beside;
}

static sr_status search_leaf(probe *look, const branch *leaf)
{
    const item *items = look->tree->items, *end = items + leaf->end;
    const box area = look->bounds;
    TRY(poll_at(items, look->leaves++));
    for (const item *one = items + leaf->first; one < end; one++) {
        const box own = box_around(&one->line, one->reach);
        if (own.low.x <= area.high.x && own.high.x >= area.low.x && own.low.y <= area.high.y &&
            own.high.y >= area.low.y && !passes_item(look, one))
            TRY(look->search->visit(look->search->user, look->query, one->index));
    }
    return SR_OK;
}

/* Goes down while only one half meets `area`. Returns NULL if neither does. */
static inline const branch *narrow(const subtree *tree, const branch *group, const box *area)
{
    while (group->halves) {
        const branch *halves = &tree->branches.items[group->halves];
        bool first = boxes_meet(area, &halves[0].bounds),
             second = boxes_meet(area, &halves[1].bounds);
        if (first == second)
            return first ? group : NULL;
        group = halves + second;
    }
    return group;
}

static sr_status search_branch(probe *look, const branch *group)
{
    while ((group = narrow(look->tree, group, &look->bounds)) && !passes_by(look, group)) {
        if (!group->halves)
            return search_leaf(look, group);
        group = &look->tree->branches.items[group->halves];
        TRY(search_branch(look, group++));
    }
    return SR_OK;
}

sr_status segment_tree_search(const segment_tree *tree, const reaching_segment *queries,
                              size_t count, const near_search *search)
{
    box all = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        all = box_joining(box_joining(all, (box){queries[i].a, queries[i].a}),
                          (box){queries[i].b, queries[i].b});
        reach = MAX(reach, queries[i].reach);
    }
    probe look = {.search = search};
    aim(&look, (reaching_segment){all.low, all.high, reach});
    const size_t part_count = tree->part_count;
    const branch *starts[PARTS_MOST];
    for (size_t i = 0; i < part_count; i++)
        starts[i] = narrow(&tree->parts[i], tree->parts[i].branches.items, &look.bounds);
    for (look.query = 0; look.query < count; look.query++) {
        aim(&look, queries[look.query]);
        for (size_t i = 0; i < part_count; i++) {
            look.tree = &tree->parts[i];
            if (starts[i])
                TRY(search_branch(&look, starts[i]));
        }
    }
    return SR_OK;
}
