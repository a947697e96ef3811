#include "near/path_tree.h"

#include "base/sort.h"
#include "exact/side.h"

enum { SEGMENTS_PER_RUN = 16 };

struct path_tree {
    const sr_point *points;
    ARRAY(path_segment) runs;
    segment_tree *index;
};

/* A run's chord, and how far its vertices stray beside or past that. */
static reaching_segment bound_run(const void *user, uint32_t index)
{
    const path_tree *tree = user;
    path_segment run = tree->runs.items[index];
    sr_point a = tree->points[run.from], b = tree->points[run.to];
    double length = sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y)), reach = 0;
    sr_point unit = {1, 0};
    if (length > 0x1p-400 && length < INFINITY)
        unit = (sr_point){(b.x - a.x) / length, (b.y - a.y) / length};
    else
        b = a, length = 0;
    for (uint32_t vertex = run.from + 1; vertex <= run.to; vertex++) {
        double x = tree->points[vertex].x - a.x, y = tree->points[vertex].y - a.y;
        double along = x * unit.x + y * unit.y, past = MAX(-along, along - length);
        double stray = fabs(x * unit.y - y * unit.x) + MAX(past, 0);
        reach = MAX(reach, stray);
    }
    return (reaching_segment){a, b, reach + (reach + length) * RELATIVE_ERROR};
}

/* From left to right, so that a search has few of the tree's parts to look in. */
static sr_status sort_runs(path_tree *tree)
{
    SCRATCH(scratch, tree);
    sort_record *order;
    path_segment *sorted;
    NEW(order, scratch, tree->runs.count);
    NEW(sorted, tree, tree->runs.count);
    for (uint32_t i = 0; i < tree->runs.count; i++)
        order[i] = (sort_record){sort_key(tree->points[tree->runs.items[i].from].x), 0, i};
    TRY(sort_records(scratch, order, tree->runs.count));
    for (size_t i = 0; i < tree->runs.count; i++)
        sorted[i] = tree->runs.items[order[i].index];
    sr_free(tree->runs.items);
    tree->runs.items = sorted;
    return SR_OK;
}

sr_status path_tree_build(void *owner, const sr_lines *lines, const bool *chosen, path_tree **tree)
{
    path_tree *made;
    NEW(made, owner, 1);
    *made = (path_tree){lines->points, .runs.owner = made};
    for (uint32_t path = 0; path < lines->path_count; path++) {
        if (!chosen[path])
            continue;
        uint32_t from = lines->path_starts[path], last = lines->path_starts[path + 1] - 1;
        do {
            uint32_t to = from + MIN(last - from, SEGMENTS_PER_RUN);
            PUSH(&made->runs, (path_segment){path, from, to});
            from = to;
        } while (from < last);
    }
    *tree = made;
    TRY(sort_runs(made));
    return segment_tree_build(made, made->runs.count, bound_run, made, GROUP_BY_PLACE,
                              &made->index);
}

typedef struct {
    const path_tree *tree;
    box area;
    segment_visitor *visit;
    void *user;
} run_search;

static sr_status search_run(void *user, uint32_t query, uint32_t index)
{
    (void)query;
    const run_search *search = user;
    const box area = search->area;
    path_segment run = search->tree->runs.items[index];
    uint32_t step = run.from < run.to;
    for (uint32_t from = run.from; from + step <= run.to; from++) {
        sr_point a = search->tree->points[from], b = search->tree->points[from + step];
        if ((MIN(a.x, b.x) <= area.high.x) & (MAX(a.x, b.x) >= area.low.x) &
            (MIN(a.y, b.y) <= area.high.y) & (MAX(a.y, b.y) >= area.low.y))
            TRY(search->visit(search->user, (path_segment){run.path, from, from + step}));
    }
    return SR_OK;
}

sr_status path_tree_search(const path_tree *tree, reaching_segment query, segment_visitor *visit,
                           void *user)
{
    sr_point a = query.a, b = query.b;
    box area = {{MIN(a.x, b.x) - query.reach, MIN(a.y, b.y) - query.reach},
                {MAX(a.x, b.x) + query.reach, MAX(a.y, b.y) + query.reach}};
    run_search search = {tree, area, visit, user};
    return segment_tree_search(tree->index, &query, 1, &(near_search){search_run, .user = &search});
}
