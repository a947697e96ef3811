#include "network/within.h"

#include "base/lines.h"
#include "base/sort.h"
#include "exact/grid.h"
#include "layer/subset.h"
#include "plane/edges.h"

#include <math.h>

typedef struct {
    const sr_layer *layer;
    feature_groups groups;
    uint32_t *shape_groups;
    bool *is_junction; /* per vertex: another group has one in its pixel */

    /* The groups' graphs, end to end. Routes are in the order of the groups too. */
    pixel_array nodes;
    edge_array edges;
    index_array steps;
    uint32_t *first_steps, *step_counts; /* per vertex */
    double drift;
    size_t swept_count;
} grouped_graph;

static bool same_keys(const sort_record *a, const sort_record *b)
{
    return a->major == b->major && a->minor == b->minor;
}

static sr_status find_junctions(void *owner, grouped_graph *work)
{
    const sr_layer *layer = work->layer;
    size_t count = lines_vertex_count(&work->layer->lines);
    exact_grid grid = exact_grid_of(work->groups.grid);
    NEW(work->is_junction, owner, count);
    SCRATCH(scratch, owner);
    sort_record *order;
    uint32_t *group_of;
    NEW(order, scratch, count);
    NEW(group_of, scratch, count);
    for (uint32_t vertex = 0, shape = 0; vertex < count; vertex++) {
        sr_point point = layer->lines.points[vertex];
        if (!(fabs(point.x) < grid.limit && fabs(point.y) < grid.limit))
            return SR_OUT_OF_RANGE;
        while (first_vertex_of(layer, shape + 1) <= vertex)
            shape++;
        group_of[vertex] = work->shape_groups[shape];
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

/* After a group's paths come its junctions as points, which nothing simplifies away. */
static sr_status add_junctions(const grouped_graph *work, const uint32_t *vertices, sr_lines *lines)
{
    size_t vertex_count = lines_vertex_count(lines), added = 0;
    for (size_t i = 0; i < vertex_count; i++)
        added += work->is_junction[vertices[i]];
    if (added == 0)
        return SR_OK;
    sr_point *points = (sr_point *)lines->points;
    uint32_t *starts = (uint32_t *)lines->path_starts;
    RESIZE(points, vertex_count + added);
    RESIZE(starts, lines->path_count + added + 1);
    *lines = (sr_lines){points, starts, lines->path_count};
    for (uint32_t i = 0, end = vertex_count; i < vertex_count; i++) {
        if (work->is_junction[vertices[i]]) {
            points[end++] = points[i];
            starts[++lines->path_count] = end;
        }
    }
    return SR_OK;
}

static sr_status add_group(void *owner, grouped_graph *work, const uint32_t *shapes, size_t count)
{
    SCRATCH(scratch, owner);
    sr_layer group;
    const uint32_t *vertices;
    const sr_graph *graph;
    TRY(layer_subset(scratch, work->layer, shapes, count, &group, &vertices));
    size_t vertex_count = lines_vertex_count(&group.lines);
    TRY(add_junctions(work, vertices, &group.lines));
    TRY(work->groups.round(work->groups.user, &group.lines, &graph));
    sr_give(graph, scratch);
    uint32_t base = (uint32_t)work->nodes.count;
    for (size_t i = 0; i < graph->node_count; i++)
        PUSH(&work->nodes, graph->nodes[i]);
    for (size_t i = 0; i < graph->edge_count; i++)
        PUSH(&work->edges, (sr_edge){base + graph->edges[i].from, base + graph->edges[i].to});
    for (size_t i = 0; i < vertex_count; i++) {
        const uint32_t *route = &graph->routes.starts[i];
        work->first_steps[vertices[i]] = (uint32_t)work->steps.count;
        work->step_counts[vertices[i]] = route[1] - route[0];
        for (uint32_t step = route[0]; step < route[1]; step++)
            PUSH(&work->steps, base + graph->routes.members[step]);
    }
    work->drift = MAX(work->drift, graph->drift);
    work->swept_count += graph->swept_count;
    return SR_OK;
}

static sr_status finish_apart(void *owner, grouped_graph *work, const sr_graph **result)
{
    size_t vertex_count = lines_vertex_count(&work->layer->lines);
    uint32_t *starts = work->step_counts, *members;
    sr_graph *apart;
    TRY(counts_to_starts(starts, vertex_count));
    NEW(members, owner, work->steps.count);
    NEW(apart, owner, 1);
    for (size_t vertex = 0; vertex < vertex_count; vertex++)
        for (uint32_t i = 0; i < starts[vertex + 1] - starts[vertex]; i++)
            members[starts[vertex] + i] = work->steps.items[work->first_steps[vertex] + i];
    *apart = (sr_graph){*work->groups.grid, work->nodes.items, work->nodes.count,
                        work->edges.items,  work->edges.count, {starts, members},
                        vertex_count,       work->drift,       work->swept_count};
    *result = apart;
    return SR_OK;
}

/* Gives each node of the groups its number in the merged graph. */
static sr_status merge_nodes(void *owner, const grouped_graph *work, const sr_graph *apart,
                             sr_graph *graph, uint32_t *numbers)
{
    sort_record *order;
    bool *is_shared;
    sr_pixel *nodes;
    NEW(order, owner, apart->node_count);
    NEW_ZEROED(is_shared, owner, apart->node_count);
    NEW(nodes, graph, apart->node_count);
    for (size_t vertex = 0; vertex < apart->route_count; vertex++)
        is_shared[apart->routes.members[apart->routes.starts[vertex]]] |= work->is_junction[vertex];
    for (uint32_t node = 0; node < apart->node_count; node++)
        order[node] = (sort_record){apart->nodes[node].x, apart->nodes[node].y, node};
    TRY(sort_records(owner, order, apart->node_count));
    uint32_t count = 0, shared = SR_NONE;
    for (size_t i = 0; i < apart->node_count; i++) {
        uint32_t node = order[i].index;
        if (i > 0 && !same_keys(&order[i - 1], &order[i]))
            shared = SR_NONE;
        numbers[node] = is_shared[node] && shared != SR_NONE ? shared : count++;
        nodes[numbers[node]] = apart->nodes[node];
        shared = is_shared[node] ? numbers[node] : shared;
    }
    graph->nodes = nodes;
    graph->node_count = count;
    return SR_OK;
}

static sr_status merge_groups(void *owner, const grouped_graph *work, const sr_graph *apart,
                              const sr_graph **merged)
{
    SCRATCH(scratch, owner);
    sr_graph *graph;
    uint32_t *numbers, *members;
    NEW(graph, owner, 1);
    NEW(numbers, scratch, apart->node_count);
    NEW(members, graph, work->steps.count);
    *graph = *apart;
    TRY(merge_nodes(scratch, work, apart, graph, numbers));
    for (size_t step = 0; step < work->steps.count; step++)
        members[step] = numbers[apart->routes.members[step]];
    graph->routes.members = members;
    edge_array edges = {.owner = graph};
    RESERVE(&edges, apart->edge_count + 1);
    for (size_t i = 0; i < apart->edge_count; i++)
        PUSH(&edges, (sr_edge){numbers[apart->edges[i].from], numbers[apart->edges[i].to]});
    TRY(set_edges(graph, &edges));
    *merged = graph;
    return SR_OK;
}

sr_status round_within(void *owner, const sr_layer *layer, feature_groups groups,
                       const sr_graph **merged, const sr_graph **apart)
{
    SCRATCH(scratch, owner);
    grouped_graph work = {layer, groups, .nodes.owner = owner, .edges.owner = owner,
                          .steps.owner = scratch};
    size_t vertex_count = lines_vertex_count(&layer->lines);
    NEW(work.first_steps, scratch, vertex_count);
    NEW(work.step_counts, owner, vertex_count + 1);
    RESERVE(&work.steps, vertex_count + 1);
    NEW(work.shape_groups, scratch, layer->shape_count);
    for (size_t shape = 0; shape < layer->shape_count; shape++)
        work.shape_groups[shape] = groups.of_features[layer->shape_features[shape]];
    sr_lists shapes;
    TRY(group_by_key(scratch, work.shape_groups, layer->shape_count, groups.count, &shapes));
    TRY(find_junctions(scratch, &work));
    for (const uint32_t *group = shapes.starts; group < shapes.starts + groups.count; group++)
        if (group[0] < group[1])
            TRY(add_group(scratch, &work, shapes.members + group[0], group[1] - group[0]));
    TRY(finish_apart(owner, &work, apart));
    return merge_groups(owner, &work, *apart, merged);
}

sr_status group_far_apart(void *owner, const sr_layer *layer, size_t feature_count, double margin,
                          uint32_t **of_features, size_t *count)
{
    SCRATCH(scratch, owner);
    ARRAY(sort_record) spans = {.owner = scratch}; /* from each feature's least x to its greatest */
    NEW_ZEROED(*of_features, owner, feature_count);
    for (uint32_t shape = 0, vertex = 0; shape < layer->shape_count; shape++) {
        uint32_t feature = layer->shape_features[shape];
        for (; vertex < first_vertex_of(layer, shape + 1); vertex++) {
            if (spans.count == 0 || spans.items[spans.count - 1].index != feature)
                PUSH(&spans, (sort_record){INT64_MAX, INT64_MIN, feature});
            sort_record *span = &spans.items[spans.count - 1];
            span->major = MIN(span->major, sort_key(layer->lines.points[vertex].x));
            span->minor = MAX(span->minor, sort_key(layer->lines.points[vertex].x + margin));
        }
    }
    TRY(sort_records(scratch, spans.items, spans.count));
    /* Each feature tries the next group in turn, and starts a new one if that still reaches it. */
    ARRAY(int64_t) reaches = {.owner = scratch};
    PUSH(&reaches, INT64_MIN);
    for (size_t i = 0, turn = 0; i < spans.count; i++, turn = (turn + 1) % reaches.count) {
        size_t group = reaches.items[turn] < spans.items[i].major ? turn : reaches.count;
        if (group == reaches.count)
            PUSH(&reaches, 0);
        reaches.items[group] = spans.items[i].minor;
        (*of_features)[spans.items[i].index] = group;
    }
    *count = reaches.count;
    return SR_OK;
}
