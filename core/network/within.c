#include "job/within.h"

#include "base/lines.h"
#include "base/sort.h"
#include "exact/grid.h"
#include "job/moves.h"
#include "layer/lists.h"
#include "plane/edges.h"

#include <math.h>

typedef struct {
    sr_job *job;
    const sr_lines *lines;
    sr_lists group_paths;
    bool *is_junction; /* per vertex: another group has one in its pixel */

    /* The groups' graphs, end to end. Routes are in the order of the groups too. */
    pixel_array nodes;
    edge_array edges;
    index_array steps;
    uint32_t *first_steps, *step_counts; /* per vertex */
    double drift;
    size_t swept_count;

    /* One group's lines. */
    ARRAY(sr_point) points;
    index_array path_starts;
} stacking;

static sr_status list_group_paths(void *owner, stacking *work, feature_values within)
{
    const sr_layer *layer = &work->job->layer;
    SCRATCH(scratch, owner);
    entry_array entries = {.owner = scratch};
    for (size_t shape = 0; shape < layer->shape_count; shape++)
        for (uint32_t i = layer->shape_starts[shape]; i < layer->shape_starts[shape + 1]; i++)
            PUSH(&entries, (list_entry){within.groups[layer->shape_features[shape]], i});
    return group_entries(owner, &entries, within.group_count, &work->group_paths);
}

static bool same_keys(const sort_record *a, const sort_record *b)
{
    return a->major == b->major && a->minor == b->minor;
}

static sr_status find_junctions(void *owner, stacking *work, const uint32_t *groups)
{
    const sr_layer *layer = &work->job->layer;
    size_t count = lines_vertex_count(work->lines);
    exact_grid grid = exact_grid_of(work->job->plan->grid);
    NEW(work->is_junction, owner, count);
    SCRATCH(scratch, owner);
    sort_record *order;
    uint32_t *group_of;
    NEW(order, scratch, count);
    NEW(group_of, scratch, count);
    for (uint32_t vertex = 0, shape = 0; vertex < count; vertex++) {
        sr_point point = work->lines->points[vertex];
        if (!(fabs(point.x) < grid.limit && fabs(point.y) < grid.limit))
            return SR_OUT_OF_RANGE;
        while (first_vertex_of(layer, shape + 1) <= vertex)
            shape++;
        group_of[vertex] = groups[layer->shape_features[shape]];
        sr_pixel pixel = pixel_of(&grid, point);
        order[vertex] = (sort_record){pixel.x, pixel.y, vertex};
    }
    TRY(sort_records(scratch, order, count));
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool is_mixed = false;
        for (; end < count && same_keys(&order[first], &order[end]); end++)
            is_mixed |= group_of[order[end].index] != group_of[order[first].index];
        for (size_t i = first; i < end; i++)
            work->is_junction[order[i].index] = is_mixed;
    }
    return SR_OK;
}

/* After the group's paths come its junctions as points, which nothing simplifies away. */
static sr_status gather_lines(stacking *work, const uint32_t *paths, size_t count)
{
    const uint32_t *starts = work->lines->path_starts;
    work->points.count = work->path_starts.count = 0;
    for (size_t i = 0; i < count; i++) {
        PUSH(&work->path_starts, work->points.count);
        for (uint32_t vertex = starts[paths[i]]; vertex < starts[paths[i] + 1]; vertex++)
            PUSH(&work->points, work->lines->points[vertex]);
    }
    for (size_t i = 0; i < count; i++) {
        for (uint32_t vertex = starts[paths[i]]; vertex < starts[paths[i] + 1]; vertex++) {
            if (work->is_junction[vertex]) {
                PUSH(&work->path_starts, work->points.count);
                PUSH(&work->points, work->lines->points[vertex]);
            }
        }
    }
    PUSH(&work->path_starts, work->points.count);
    return SR_OK;
}

static sr_status stack_group(void *owner, stacking *work, const uint32_t *paths, size_t count)
{
    SCRATCH(scratch, owner);
    TRY(gather_lines(work, paths, count));
    sr_lines lines = {work->points.items, work->path_starts.items, work->path_starts.count - 1};
    const sr_graph *graph;
    TRY(round_lines(work->job->plan, &lines, true, &graph));
    memory_give(graph, scratch);
    uint32_t base = (uint32_t)work->nodes.count;
    for (size_t i = 0; i < graph->node_count; i++)
        PUSH(&work->nodes, graph->nodes[i]);
    for (size_t i = 0; i < graph->edge_count; i++)
        PUSH(&work->edges, (sr_edge){base + graph->edges[i].from, base + graph->edges[i].to});
    const uint32_t *route = graph->routes.starts, *starts = work->lines->path_starts;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t vertex = starts[paths[i]]; vertex < starts[paths[i] + 1]; vertex++, route++) {
            work->first_steps[vertex] = (uint32_t)work->steps.count;
            work->step_counts[vertex] = route[1] - route[0];
            for (uint32_t step = route[0]; step < route[1]; step++)
                PUSH(&work->steps, base + graph->routes.members[step]);
        }
    }
    work->drift = MAX(work->drift, graph->drift);
    work->swept_count += graph->swept_count;
    return SR_OK;
}

static sr_status make_sheets(stacking *work)
{
    sr_job *job = work->job;
    size_t vertex_count = lines_vertex_count(work->lines);
    uint32_t *starts = work->step_counts, *members;
    sr_graph *sheets;
    TRY(counts_to_starts(starts, vertex_count));
    NEW(members, job, work->steps.count);
    NEW(sheets, job, 1);
    for (size_t vertex = 0; vertex < vertex_count; vertex++)
        for (uint32_t i = 0; i < starts[vertex + 1] - starts[vertex]; i++)
            members[starts[vertex] + i] = work->steps.items[work->first_steps[vertex] + i];
    *sheets = (sr_graph){*job->plan->grid,  work->nodes.items, work->nodes.count,
                         work->edges.items, work->edges.count, {starts, members},
                         vertex_count,      work->drift,       work->swept_count};
    job->sheets = sheets;
    return SR_OK;
}

/* Gives each node of the sheets its number in the graph. */
static sr_status merge_nodes(void *owner, const stacking *work, sr_graph *graph, uint32_t *numbers)
{
    const sr_graph *sheets = work->job->sheets;
    sort_record *order;
    bool *is_shared;
    sr_pixel *nodes;
    NEW(order, owner, sheets->node_count);
    NEW_ZEROED(is_shared, owner, sheets->node_count);
    NEW(nodes, graph, sheets->node_count);
    for (size_t vertex = 0; vertex < sheets->route_count; vertex++)
        is_shared[sheets->routes.members[sheets->routes.starts[vertex]]] |=
            work->is_junction[vertex];
    for (uint32_t node = 0; node < sheets->node_count; node++)
        order[node] = (sort_record){sheets->nodes[node].x, sheets->nodes[node].y, node};
    TRY(sort_records(owner, order, sheets->node_count));
    uint32_t count = 0, shared = SR_NONE;
    for (size_t i = 0; i < sheets->node_count; i++) {
        uint32_t node = order[i].index;
        if (i > 0 && !same_keys(&order[i - 1], &order[i]))
            shared = SR_NONE;
        numbers[node] = is_shared[node] && shared != SR_NONE ? shared : count++;
        nodes[numbers[node]] = sheets->nodes[node];
        shared = is_shared[node] ? numbers[node] : shared;
    }
    graph->nodes = nodes;
    graph->node_count = count;
    return SR_OK;
}

static sr_status merge_sheets(void *owner, const stacking *work)
{
    const sr_graph *sheets = work->job->sheets;
    sr_graph *graph;
    uint32_t *numbers, *members;
    NEW(graph, work->job, 1);
    NEW(numbers, owner, sheets->node_count);
    NEW(members, graph, work->steps.count);
    *graph = *sheets;
    TRY(merge_nodes(owner, work, graph, numbers));
    for (size_t step = 0; step < work->steps.count; step++)
        members[step] = numbers[sheets->routes.members[step]];
    graph->routes.members = members;
    edge_array edges = {.owner = graph};
    RESERVE(&edges, sheets->edge_count + 1);
    for (size_t i = 0; i < sheets->edge_count; i++)
        PUSH(&edges, (sr_edge){numbers[sheets->edges[i].from], numbers[sheets->edges[i].to]});
    TRY(set_edges(graph, &edges));
    work->job->graph = graph;
    return SR_OK;
}

sr_status round_within(sr_job *job, feature_values within)
{
    SCRATCH(scratch, job);
    stacking work = {.job = job,
                     .lines = &job->layer.lines,
                     .nodes.owner = job,
                     .edges.owner = job,
                     .steps.owner = scratch,
                     .points.owner = scratch,
                     .path_starts.owner = scratch};
    NEW(work.first_steps, scratch, lines_vertex_count(work.lines));
    NEW(work.step_counts, job, lines_vertex_count(work.lines) + 1);
    RESERVE(&work.steps, lines_vertex_count(work.lines) + 1);
    TRY(list_group_paths(scratch, &work, within));
    TRY(find_junctions(scratch, &work, within.groups));
    for (size_t group = 0; group < within.group_count; group++) {
        const uint32_t *starts = &work.group_paths.starts[group];
        if (starts[0] < starts[1])
            TRY(stack_group(scratch, &work, work.group_paths.members + starts[0],
                            starts[1] - starts[0]));
    }
    TRY(make_sheets(&work));
    return merge_sheets(scratch, &work);
}
