/* Writes the nodes that stay out as a graph. */
#include "simplify/simplify.h"

#include "plane/edges.h"
#include "simplify/shortcuts.h"

/* Gives each node its number in the result, or SR_NONE. */
static sr_status number_nodes(const sr_graph *graph, const bool *kept, uint32_t *numbers,
                              sr_graph *result)
{
    uint32_t count = 0;
    for (size_t node = 0; node < graph->node_count; node++) {
        numbers[node] = kept[node] ? count : SR_NONE;
        count += kept[node];
    }
    sr_pixel *nodes;
    NEW(nodes, result, count);
    for (size_t node = 0; node < graph->node_count; node++)
        if (kept[node])
            nodes[numbers[node]] = graph->nodes[node];
    result->nodes = nodes;
    result->node_count = count;
    return SR_OK;
}

/* The edges whose ends both stay, and a shortcut over each run of a chain's nodes that goes. */
static sr_status join_nodes(const sr_graph *graph, const chain_list *chains,
                            const uint32_t *numbers, sr_graph *result)
{
    edge_array edges = {.owner = result};
    RESERVE(&edges, graph->edge_count - (graph->node_count - result->node_count) + 1);
    for (const sr_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
        if (chains->kept[edge->from] & chains->kept[edge->to])
            PUSH(&edges, (sr_edge){numbers[edge->from], numbers[edge->to]});
    const uint32_t *nodes = chains->nodes.items;
    for (size_t place = 1, last_kept = 0; place < chains->nodes.count; place++) {
        if (!chains->kept[nodes[place]])
            continue;
        if (place > last_kept + 1)
            PUSH(&edges, (sr_edge){numbers[nodes[last_kept]], numbers[nodes[place]]});
        last_kept = place;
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
    TRY(find_chains(scratch, rounded, options->keeps_ring_starts, options->is_pinned, &chains));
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
    *simplified = sr_give(result, owner);
    return SR_OK;
}
