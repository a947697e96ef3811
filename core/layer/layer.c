/* Checks a layer, and follows its walks over the graph. */
#include "layer/layer.h"

#include "base/lines.h"
#include "plane/edges.h"

enum { STEPS_PER_TASK = 1 << 15 };

static bool paths_are_valid(const sr_layer *layer)
{
    return lines_are_valid(&layer->lines) && (layer->lines.path_count == 0 || layer->path_kinds);
}

static bool is_closed(const sr_lines *lines, size_t path)
{
    sr_point first = lines->points[lines->path_starts[path]];
    sr_point last = lines->points[lines->path_starts[path + 1] - 1];
    return first.x == last.x && first.y == last.y;
}

static bool shape_is_valid(const sr_layer *layer, size_t shape)
{
    uint32_t first = layer->shape_starts[shape], end = layer->shape_starts[shape + 1];
    if (end < first || end > layer->lines.path_count)
        return false;
    if (shape > 0 && layer->shape_features[shape] < layer->shape_features[shape - 1])
        return false;
    for (uint32_t path = first; path < end; path++) {
        uint8_t lead = layer->path_kinds[first], kind = layer->path_kinds[path];
        bool is_hole = lead == SR_PATH_SHELL && kind == SR_PATH_HOLE;
        if (lead > SR_PATH_SHELL || (kind != lead && !is_hole))
            return false;
        if (lead == SR_PATH_SHELL && !is_closed(&layer->lines, path))
            return false;
    }
    return true;
}

sr_status layer_validate(const sr_layer *layer)
{
    if (!layer || !paths_are_valid(layer))
        return SR_BAD_ARGUMENT;
    if (layer->shape_count == 0)
        return layer->lines.path_count == 0 ? SR_OK : SR_BAD_ARGUMENT;
    if (!layer->shape_starts || !layer->shape_features || layer->shape_starts[0] != 0 ||
        layer->shape_starts[layer->shape_count] != layer->lines.path_count)
        return SR_BAD_ARGUMENT;
    for (size_t shape = 0; shape < layer->shape_count; shape++)
        if (!shape_is_valid(layer, shape))
            return SR_BAD_ARGUMENT;
    return layer->shape_count < SR_NONE ? SR_OK : SR_TOO_LARGE;
}

sr_status rounded_layer_validate(rounded_layer rounded)
{
    TRY(layer_validate(rounded.layer));
    size_t vertex_count = lines_vertex_count(&rounded.layer->lines);
    return rounded.graph && rounded.graph->route_count == vertex_count ? SR_OK : SR_BAD_ARGUMENT;
}

typedef struct {
    const sr_graph *graph;
    uint32_t *edge_starts; /* per node, the first edge from it */
    uint32_t *step_edges;
    size_t step_count;
} edge_search;

static sr_status search_edges(void *job, size_t task)
{
    const edge_search *search = job;
    const uint32_t *nodes = search->graph->routes.members;
    size_t end = MIN((task + 1) * STEPS_PER_TASK, search->step_count - 1);
    for (size_t step = task * STEPS_PER_TASK; step < end; step++) {
        const sr_edge edge = edge_between(nodes[step], nodes[step + 1]);
        const uint32_t *range = &search->edge_starts[edge.from];
        search->step_edges[step] = find_edge(search->graph->edges, range[0], range[1], edge);
    }
    return SR_OK;
}

sr_status find_step_edges(void *owner, rounded_layer rounded, uint32_t **step_edges)
{
    const sr_graph *graph = rounded.graph;
    edge_search search = {.graph = graph, .step_count = step_count_of(rounded)};
    NEW(search.step_edges, owner, search.step_count);
    SCRATCH(scratch, owner);
    TRY(list_edge_starts(scratch, graph->edges, graph->edge_count, graph->node_count,
                         &search.edge_starts));
    size_t tasks = (search.step_count + STEPS_PER_TASK - 1) / STEPS_PER_TASK;
    TRY(sr_for_each(memory_context(owner), tasks, search_edges, &search));
    for (size_t path = 0; path < rounded.layer->lines.path_count; path++)
        search.step_edges[first_step_of(rounded, path + 1) - 1] = SR_NONE;
    *step_edges = search.step_edges;
    return SR_OK;
}
