/* Each query is an event of the sweep. A feature covers it if it covers the region under it, or has
 * an edge at it. */
#include "sweep/point_in_polygon.h"

#include "sweep/cover_sweep.h"

enum { QUERIES_PER_TASK_LEAST = 8192 };

/* Some queries in one strip. */
typedef struct {
    const strip *bounds;
    const sort_record *queries;
    size_t count;
    index_array found; /* the features of each in turn */
} query_task;

typedef struct {
    cover_plan plan;
    const sr_point *points;
    ARRAY(query_task) tasks;
    uint32_t *starts, *members;
} query_search;

static sr_status list_keys(const map_store *store, map_id map, index_array *keys)
{
    if (map == EMPTY_MAP)
        return SR_OK;
    const map_node *node = &store->items[map];
    if (node->count) {
        PUSH(keys, node->key);
        return SR_OK;
    }
    TRY(list_keys(store, node->children[0], keys));
    return list_keys(store, node->children[1], keys);
}

static sr_status list_features(const cover_sweep *line, index_array *features)
{
    const edge_sweep *sweep = &line->sweep;
    features->count = 0;
    TRY(list_keys(&line->store, features_over(line, sweep->beside.before), features));
    for (int side = 0; side < 2; side++) {
        const index_array *edges = side ? &sweep->leaving : &sweep->arriving;
        for (size_t i = 0; i < edges->count; i++)
            PUSH(features, line->plan->rings[sweep->edges.items[edges->items[i]].ring].feature);
    }
    return sort_distinct(features->owner, features->items, &features->count);
}

static sr_status run_task(void *shared, size_t index)
{
    const query_search *search = shared;
    query_task task = search->tasks.items[index];
    SCRATCH(scratch, task.found.owner);
    sr_point *points;
    NEW(points, scratch, task.count);
    for (size_t i = 0; i < task.count; i++)
        points[i] = search->points[task.queries[i].index];
    cover_sweep line;
    TRY(cover_sweep_load(&line, scratch, &search->plan, task.bounds, points[0].x,
                         points[task.count - 1].x));
    for (size_t i = 0; i < task.count; i++)
        TRY(edge_sweep_add(&line.sweep, SR_NONE, &points[i], 1));
    TRY(edge_sweep_begin(&line.sweep));

    index_array features = {.owner = scratch};
    const crossing *event = &line.sweep.point;
    for (size_t next = 0; next < task.count;) {
        bool has_event;
        TRY(cover_sweep_advance(&line, &has_event));
        if (event->first || !same_point(event->near, points[next]))
            continue;
        TRY(list_features(&line, &features));
        for (; next < task.count && same_point(event->near, points[next]); next++) {
            search->starts[task.queries[next].index] = features.count;
            PUSH_ALL(&task.found, features.items, features.count);
        }
    }
    search->tasks.items[index].found = task.found;
    return SR_OK;
}

static sr_status deliver_task(void *shared, size_t index)
{
    const query_search *search = shared;
    const query_task *task = &search->tasks.items[index];
    for (size_t i = 0, from = 0; i < task->count; i++) {
        const uint32_t *span = &search->starts[task->queries[i].index];
        for (uint32_t to = span[0]; to < span[1]; to++)
            search->members[to] = task->found.items[from++];
    }
    return SR_OK;
}

/* A task reads its whole strip, so it takes at least as many queries as that has segments. */
static sr_status share_out(query_search *search, size_t count)
{
    void *owner = search->tasks.owner;
    sort_record *queries;
    NEW(queries, owner, count);
    for (uint32_t i = 0; i < count; i++)
        queries[i] = (sort_record){sort_key(search->points[i].x), sort_key(search->points[i].y), i};
    TRY(sort_records(owner, queries, count));
    /* Only the strips' borders matter, so any fine grid that holds the layer will do. */
    const sr_lines *lines = &search->plan.layer->lines;
    double magnitude = lines_magnitude(lines);
    exact_grid fine = fine_grid_for(magnitude), none = exact_grid_of(NULL);
    bool fits = magnitude < fine.limit;
    strip_list strips;
    TRY(cut_into_strips(owner, fits ? &fine : &none, lines, fits ? 1 : 0, &strips));
    const strip *bounds = strips.strips;
    for (size_t first = 0, end; first < count; first = end) {
        while (queries[first].major >= sort_key(bounds->end_x))
            bounds++;
        size_t last =
            MIN(first + MAX(bounds->segment_count, (size_t)QUERIES_PER_TASK_LEAST), count);
        for (end = first; end < last && queries[end].major < sort_key(bounds->end_x);)
            end++;
        PUSH(&search->tasks, (query_task){bounds, queries + first, end - first, {.owner = owner}});
    }
    return SR_OK;
}

sr_status find_covering_features(void *owner, const sr_layer *layer, bool nonzero,
                                 const sr_point *queries, size_t query_count, sr_lists *covering)
{
    if (query_count >= SR_NONE)
        return SR_TOO_LARGE;
    SCRATCH(scratch, owner);
    sr_context *context = memory_context(owner);
    query_search search = {
        .plan = {.layer = layer, .grid = exact_grid_of(NULL), .nonzero = nonzero},
        .points = queries,
        .tasks.owner = scratch};
    TRY(cover_plan_complete(scratch, &search.plan));
    TRY(share_out(&search, query_count));
    NEW(search.starts, scratch, query_count + 1);
    TRY(sr_for_each(context, search.tasks.count, run_task, &search));
    TRY(counts_to_starts(search.starts, query_count));
    NEW(search.members, scratch, search.starts[query_count]);
    TRY(sr_for_each(context, search.tasks.count, deliver_task, &search));
    *covering = (sr_lists){sr_give(search.starts, owner), sr_give(search.members, owner)};
    return SR_OK;
}
