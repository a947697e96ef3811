/* Lines cut at every node that is visited more than once, by whatever path. */
#include "job/split.h"

#include "job/table.h"

typedef struct {
    sr_job *job;
    rounded_layer rounded;
    uint8_t *visits; /* per node, counted as far as 2 */
    index_array starts, nodes, origins;
    index_array features, first_steps; /* per piece; it leaves its first node at that step */
    index_array collapsed;
    bool has_polygons;
} splitting;

static void count_visits(splitting *work)
{
    const uint32_t *nodes = work->rounded.graph->routes.members;
    for (size_t path = 0; path < work->rounded.layer->lines.path_count; path++) {
        uint32_t first = first_step_of(work->rounded, path);
        for (uint32_t step = first; step < first_step_of(work->rounded, path + 1); step++)
            if (step == first || nodes[step] != nodes[step - 1])
                work->visits[nodes[step]] += work->visits[nodes[step]] < 2;
    }
}

static sr_status add_visit(splitting *work, uint32_t node, uint32_t origin)
{
    PUSH(&work->nodes, node);
    PUSH(&work->origins, origin);
    return SR_OK;
}

static sr_status split_path(splitting *work, uint32_t path, uint32_t feature)
{
    sr_lists routes = work->rounded.graph->routes;
    const uint32_t *vertices = &work->rounded.layer->lines.path_starts[path];
    uint32_t last = routes.members[routes.starts[vertices[0]]], last_origin = vertices[0];
    bool is_cut = true;
    for (uint32_t vertex = vertices[0]; vertex < vertices[1]; vertex++) {
        TRY(poll_at(work->job, vertex));
        for (uint32_t step = routes.starts[vertex]; step < routes.starts[vertex + 1]; step++) {
            if (routes.members[step] == last)
                continue;
            if (is_cut) {
                PUSH(&work->starts, work->nodes.count);
                PUSH(&work->features, feature);
                PUSH(&work->first_steps, step - 1);
                TRY(add_visit(work, last, last_origin));
            }
            TRY(add_visit(work, last = routes.members[step], last_origin = vertex));
            is_cut = work->visits[last] > 1;
        }
    }
    return SR_OK;
}

static sr_status split_feature(splitting *work, uint32_t feature, size_t first, size_t end)
{
    const sr_layer *layer = work->rounded.layer;
    size_t lines = 0, kept = 0;
    for (size_t path = first; path < end; path++) {
        size_t before = work->starts.count;
        work->has_polygons |= layer->path_kinds[path] == SR_PATH_SHELL;
        if (layer->path_kinds[path] != SR_PATH_LINE)
            continue;
        TRY(split_path(work, (uint32_t)path, feature));
        lines++;
        kept += work->starts.count > before;
    }
    if (first == end)
        return sr_job_warn(work->job, "ignored", feature, "A feature with no geometry has no row.");
    if (lines < end - first)
        TRY(sr_job_warn(work->job, "ignored", feature,
                        "Points and polygons cut the lines, but have no rows of their own."));
    if (lines > 0 && kept == 0)
        PUSH(&work->collapsed, feature);
    return kept > 0 && kept < lines ? job_warn_of_lost_part(work->job, feature) : SR_OK;
}

/* Appends the union of the lists of two faces, either of which may be OUTSIDE. */
static sr_status add_either(sr_lists cover, const uint32_t faces[2], index_array *members)
{
    uint32_t at[2] = {0}, end[2] = {0};
    for (size_t side = 0; side < 2; side++) {
        at[side] = faces[side] == OUTSIDE ? 0 : cover.starts[faces[side]];
        end[side] = faces[side] == OUTSIDE ? 0 : cover.starts[faces[side] + 1];
    }
    while (at[0] < end[0] || at[1] < end[1]) {
        uint32_t a = at[0] < end[0] ? cover.members[at[0]] : SR_NONE;
        uint32_t b = at[1] < end[1] ? cover.members[at[1]] : SR_NONE;
        PUSH(members, MIN(a, b));
        at[0] += a <= b;
        at[1] += b <= a;
    }
    return SR_OK;
}

/* No border crosses a piece, so a polygon covers it if it covers a face beside its first edge. */
static sr_status find_inside(const splitting *work, uint32_t *starts, index_array *members)
{
    sr_job *job = work->job;
    SCRATCH(scratch, job);
    shape_range shapes = {{&job->layer, job->sheets}, .end_shape = job->layer.shape_count};
    plane_map map;
    uint32_t *step_edges;
    bool *is_wanted;
    TRY(plane_build(scratch, job->sheets, &map));
    TRY(find_step_edges(scratch, shapes.rounded, &step_edges));
    TRY(job_filling(job, &shapes.fill));
    shapes.step_edges = step_edges;
    NEW_ZEROED(is_wanted, scratch, map.first_edges.count);
    for (size_t i = 0; i < 2 * work->first_steps.count; i++) {
        uint32_t face = map.faces[forward_half(step_edges[work->first_steps.items[i / 2]]) + i % 2];
        if (face != OUTSIDE)
            is_wanted[face] = true;
    }
    sr_lists cover;
    TRY(find_cover(scratch, &map, shapes, is_wanted, &cover));
    for (size_t i = 0; i < work->first_steps.count; i++) {
        TRY(poll_at(job, i));
        TRY(add_either(cover, &map.faces[forward_half(step_edges[work->first_steps.items[i]])],
                       members));
        starts[i + 1] = (uint32_t)members->count;
    }
    return job_warn_of_notes(job, shapes.fill, NOTE_AMBIGUOUS);
}

static sr_status add_columns(const splitting *work, size_t count)
{
    sr_job *job = work->job;
    uint32_t *from, *to, *inside_starts;
    index_array inside = {.owner = job};
    NEW(from, job, count);
    NEW(to, job, count);
    NEW_ZEROED(inside_starts, job, count + 1);
    RESERVE(&inside, 1);
    for (size_t i = 0; i < count; i++) {
        from[i] = work->nodes.items[work->starts.items[i]];
        to[i] = work->nodes.items[work->starts.items[i + 1] - 1];
    }
    if (work->has_polygons && count > 0)
        TRY(find_inside(work, inside_starts, &inside));
    TRY(table_add_column(job, (sr_column){"sr_source", .values = work->features.items}));
    TRY(table_add_column(job, (sr_column){"sr_from", .values = from}));
    TRY(table_add_column(job, (sr_column){"sr_to", .values = to}));
    return table_add_column(
        job, (sr_column){"sr_inside", SR_COLUMN_LIST, .lists = {inside_starts, inside.items}});
}

sr_status give_split_lines(sr_job *job)
{
    const sr_layer *layer = &job->layer;
    index_array empty = {.owner = job};
    splitting work = {job,  {layer, job->graph}, NULL, empty, empty, empty, empty, empty, empty,
                      false};
    NEW_ZEROED(work.visits, job, job->graph->node_count);
    RESERVE(&work.nodes, step_count_of(work.rounded) + 1);
    RESERVE(&work.origins, work.nodes.capacity);
    RESERVE(&work.features, 1);
    RESERVE(&work.collapsed, 1);
    count_visits(&work);
    for (uint32_t feature = 0, shape = 0, path = 0; feature < job->features.count; feature++) {
        uint32_t first = path;
        while (shape < layer->shape_count && layer->shape_features[shape] == feature)
            path = layer->shape_starts[++shape];
        TRY(split_feature(&work, feature, first, path));
    }
    size_t count = work.starts.count;
    PUSH(&work.starts, work.nodes.count);
    TRY(table_of_paths(job, (sr_lists){work.starts.items, work.nodes.items}, count,
                       work.origins.items));
    job->table->carried[0] = work.features.items;
    job->table->collapsed = work.collapsed.items;
    job->table->collapsed_count = work.collapsed.count;
    TRY(job_add_metric(job, "pieces", count));
    return add_columns(&work, count);
}
