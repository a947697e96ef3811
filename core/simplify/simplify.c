/* Writes the nodes that stay out as a graph. */
#include "simplify/simplify.h"

#include "plane/edges.h"
#include "simplify/shortcuts.h"

/* Gives each node its number in the result, or SR_NONE. */
static sr_status number_nodes(const sr_graph *graph, const bool *kept, uint32_t *numbers,
                              sr_graph *result)
{
    size_t count = 0;
    for (size_t node = 0; node < graph->node_count; node++)
        count += kept[node];
    sr_pixel *nodes;
    NEW(nodes, result, count + 1);
    for (uint32_t node = 0, next = 0; node < graph->node_count; next += kept[node++]) {
        numbers[node] = next | ((uint32_t)kept[node] - 1);
        nodes[next] = graph->nodes[node];
    }
    result->nodes = nodes;
    result->node_count = count;
    return SR_OK;
}

static sr_status join_nodes(const sr_graph *graph, const chain_list *chains,
                            const uint32_t *numbers, sr_graph *result)
{
    edge_array edges = {.owner = result};
    NEW(edges.items, result, graph->edge_count - (graph->node_count - result->node_count) + 1);
    for (const sr_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        edges.items[edges.count] = (sr_edge){numbers[edge->from], numbers[edge->to]};
        edges.count += chains->kept[edge->from] & chains->kept[edge->to];
    }
    uint32_t from = SR_NONE, before = 0;
    for (size_t place = 0; place < chains->nodes.count; place++) {
        uint32_t to = numbers[chains->nodes.items[place]];
        edges.items[edges.count] = (sr_edge){from, to};
        edges.count += (to != SR_NONE) & (before == SR_NONE);
        from = to == SR_NONE ? from : to;
        before = to;
    }
    return set_edges(result, &edges);
}

static sr_status shorten_routes(rounded_layer rounded, const uint32_t *numbers, sr_graph *result)
{
    const sr_lines *lines = &rounded.layer->lines;
    sr_lists old = rounded.graph->routes;
    uint32_t *starts, *members, count = 0;
    NEW(starts, result, result->route_count + 1);
    NEW(members, result, step_count_of(rounded));
    for (size_t path = 0, vertex = 0; path < lines->path_count; path++) {
        TRY(poll_at(result, path));
        uint32_t at = SR_NONE;
        for (uint32_t step = first_step_of(rounded, path + 1); at == SR_NONE;)
            at = numbers[old.members[--step]];
        for (; vertex < lines->path_starts[path + 1]; vertex++) {
            starts[vertex] = count;
            for (uint32_t step = old.starts[vertex]; step < old.starts[vertex + 1]; step++) {
                uint32_t number = numbers[old.members[step]];
                members[count] = at = number == SR_NONE ? at : number;
                count += (number != SR_NONE) | (step == old.starts[vertex]);
            }
        }
    }
    starts[result->route_count] = count;
    result->routes = (sr_lists){starts, members};
    return SR_OK;
}

sr_status simplify_graph(void *owner, rounded_layer rounded, const simplify_options *options,
                         const sr_graph **simplified)
{
    SCRATCH(scratch, owner);
    const sr_graph *graph = rounded.graph;
    pixel_length distance, clearance;
    length_set(&distance, &options->distance, &graph->grid, 1, 1);
    if (options->clearance_parts)
        length_set(&clearance, &options->clearance, &graph->grid, 1, options->clearance_parts);
    chain_list chains;
    TRY(find_chains(scratch, rounded, options->keeps_ring_starts, &chains));
    TRY(choose_shortcuts(scratch, (simplifying){graph, &distance,
                                                options->clearance_parts ? &clearance : NULL,
                                                &chains, NULL}));
    sr_graph *result;
    uint32_t *numbers;
    NEW(result, scratch, 1);
    NEW(numbers, scratch, graph->node_count);
    *result = *graph;
    result->routes = (sr_lists){NULL, NULL};
    result->route_count = options->wants_routes ? graph->route_count : 0;
    TRY(number_nodes(graph, chains.kept, numbers, result));
    TRY(join_nodes(graph, &chains, numbers, result));
    if (options->wants_routes)
        TRY(shorten_routes(rounded, numbers, result));
    *simplified = memory_give(result, owner);
    return SR_OK;
}
