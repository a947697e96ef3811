/* Joins edges into chains. Open chains come first, by their first node, which is their lesser end;
 * then the loops that have no end, each from its least node. */
#include "layer/layer.h"

typedef struct {
    plane_map map;
    bool *passes; /* per node: a chain goes on through it */
    bool *taken;  /* per edge */
    index_array starts, nodes, first_edges;
} chain_maker;

static sr_status begin_chain(chain_maker *maker, uint32_t node, uint32_t edge)
{
    PUSH(&maker->starts, maker->nodes.count);
    PUSH(&maker->first_edges, edge);
    PUSH(&maker->nodes, node);
    return SR_OK;
}

static sr_status follow_chain(chain_maker *maker, uint32_t half)
{
    const plane_map *map = &maker->map;
    TRY(begin_chain(maker, tail_of(map->graph, half), edge_of(half)));
    while (!maker->taken[edge_of(half)]) {
        maker->taken[edge_of(half)] = true;
        uint32_t node = head_of(map->graph, half);
        PUSH(&maker->nodes, node);
        if (!maker->passes[node])
            break;
        const uint32_t *spokes = map->spokes + map->spoke_starts[node];
        half = spokes[spokes[0] == twin(half)];
    }
    return SR_OK;
}

/* Starts chains at the nodes where chains end or, for `loops`, at the others. */
static sr_status follow_chains(chain_maker *maker, bool loops)
{
    for (uint32_t node = 0; node < maker->map.graph->node_count; node++) {
        TRY(poll_at(maker->taken, node));
        if (maker->passes[node] != loops)
            continue;
        plane_star star = star_of(&maker->map, node);
        if (star.count == 0)
            TRY(begin_chain(maker, node, SR_NONE));
        for (uint32_t i = 0; i < star.count; i++)
            if (!maker->taken[edge_of(star.spokes[i])])
                TRY(follow_chain(maker, star.spokes[i]));
    }
    return SR_OK;
}

sr_status sr_join(sr_context *context, const sr_graph *graph, const sr_sources *sources,
                  const sr_chains **chains)
{
    if (!context || !graph || !chains)
        return SR_BAD_ARGUMENT;
    *chains = NULL;
    SCRATCH(scratch, context);
    sr_chains *result;
    NEW(result, scratch, 1);
    chain_maker maker = {
        .starts.owner = result, .nodes.owner = result, .first_edges.owner = result};
    TRY(plane_gather_spokes(scratch, graph, &maker.map));
    NEW_ZEROED(maker.taken, scratch, graph->edge_count);
    NEW(maker.passes, scratch, graph->node_count);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        plane_star star = star_of(&maker.map, node);
        maker.passes[node] =
            star.count == 2 && (!sources || lists_are_equal(sources->edges, edge_of(star.spokes[0]),
                                                            edge_of(star.spokes[1])));
    }
    TRY(follow_chains(&maker, false));
    TRY(follow_chains(&maker, true));
    PUSH(&maker.starts, maker.nodes.count);
    *result = (sr_chains){
        {maker.starts.items, maker.nodes.items}, maker.first_edges.items, maker.first_edges.count};
    *chains = sr_give(result, context);
    return SR_OK;
}
