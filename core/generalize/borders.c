#include "generalize/borders.h"

#include "plane/edges.h"

static void note_path(border_map *borders, const uint32_t *step_edges, uint32_t path, bool is_fixed)
{
    const sr_shapes *shapes = borders->shapes;
    const uint32_t *nodes = shapes->paths.members;
    bool is_ring = shapes->path_kinds[path] >= SR_PATH_SHELL;
    uint32_t first = shapes->paths.starts[path], last = shapes->paths.starts[path + 1] - 1;
    uint8_t flags = (is_ring ? 0 : NODE_USED | NODE_ON_LINE) | (is_fixed ? NODE_FIXED : 0);
    for (uint32_t step = first; flags && step <= last; step++)
        borders->flags[nodes[step]] |= flags;
    for (uint32_t step = first; step < last; step++) {
        edge_use *use = &borders->uses[step_edges[step]];
        uint32_t *ring = &use->rings[nodes[step] > nodes[step + 1]];
        use->has_line |= !is_ring;
        use->has_overlap |= is_ring && *ring != SR_NONE;
        *ring = is_ring ? path : *ring;
    }
}

static sr_status note_uses(void *owner, const bool *is_fixed, border_map *borders)
{
    SCRATCH(scratch, owner);
    const sr_layer *layer = &borders->layer;
    uint32_t *step_edges;
    TRY(find_step_edges(scratch, (rounded_layer){layer, &borders->graph}, &step_edges));
    NEW(borders->uses, owner, borders->graph.edge_count);
    NEW_ZEROED(borders->flags, owner, borders->graph.node_count);
    for (size_t edge = 0; edge < borders->graph.edge_count; edge++)
        borders->uses[edge] = (edge_use){.rings = {SR_NONE, SR_NONE}};
    for (size_t shape = 0; shape < layer->shape_count; shape++) {
        TRY(poll_at(owner, shape));
        for (uint32_t path = layer->shape_starts[shape]; path < layer->shape_starts[shape + 1];
             path++)
            note_path(borders, step_edges, path, is_fixed[layer->shape_features[shape]]);
    }
    return SR_OK;
}

/* An invalid polygon leaves edges in the graph that are no border of what it covers. */
static sr_status keep_used_edges(void *owner, bool keeps_outline, border_map *borders)
{
    sr_graph *graph = &borders->graph;
    sr_edge *edges;
    NEW(edges, owner, graph->edge_count);
    size_t count = 0;
    for (size_t i = 0; i < graph->edge_count; i++) {
        edge_use use = borders->uses[i];
        if ((use.rings[0] & use.rings[1]) == SR_NONE && !use.has_line)
            continue;
        uint8_t flags = NODE_USED | (keeps_outline && is_outline(&use) ? NODE_FIXED : 0);
        borders->flags[graph->edges[i].from] |= flags;
        borders->flags[graph->edges[i].to] |= flags;
        borders->uses[count] = use;
        edges[count++] = graph->edges[i];
    }
    graph->edges = edges;
    graph->edge_count = count;
    return SR_OK;
}

/* Chains also end at the least node of a ring that meets nothing, which needs no pin. */
static sr_status pin_junctions(void *owner, border_map *borders)
{
    const sr_graph *graph = &borders->graph;
    uint8_t *degrees;
    TRY(count_degrees(owner, graph->edges, graph->edge_count, graph->node_count, &degrees));
    for (size_t node = 0; node < graph->node_count; node++) {
        uint8_t *flags = &borders->flags[node];
        if (degrees[node] != 2 || *flags & NODE_FIXED ||
            (*flags & NODE_ON_LINE && borders->chains.kept[node]))
            *flags |= NODE_PINNED;
    }
    return SR_OK;
}

sr_status find_borders(void *owner, rounded_layer rounded, const sr_shapes *shapes,
                       const linework_options *options, border_map *borders)
{
    /* The shapes as a layer of their own, each of whose vertices has a route of one node. */
    *borders = (border_map){shapes, *rounded.layer, .graph = *rounded.graph};
    borders->layer.lines = (sr_lines){NULL, shapes->paths.starts, shapes->path_count};
    borders->layer.path_kinds = shapes->path_kinds;
    borders->layer.shape_starts = shapes->shape_starts;
    borders->graph.route_count = shapes->paths.starts[shapes->path_count];
    uint32_t *steps;
    TRY(count_up(owner, borders->graph.route_count + 1, &steps));
    borders->graph.routes = (sr_lists){steps, shapes->paths.members};

    TRY(note_uses(owner, options->is_fixed, borders));
    TRY(keep_used_edges(owner, options->keeps_outline, borders));
    TRY(find_chains(owner, (rounded_layer){&borders->layer, &borders->graph}, false, NULL,
                    &borders->chains));
    return pin_junctions(owner, borders);
}
