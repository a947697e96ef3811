/* A node may go if it has two edges and every path that comes in on one goes out on the other. Then
 * both edges have the same features, and no line ends there and no Point lies there. */
#include "simplify/chains.h"

#include "plane/edges.h"

typedef struct {
    const sr_graph *graph;
    chain_list *chains;
    uint32_t *neighbours; /* per node, the exclusive or of their numbers */
    bool *taken;          /* per node: it is inside a chain that has been listed */
} chain_finder;

static sr_status keep_junctions(void *owner, chain_finder *work)
{
    const sr_graph *graph = work->graph;
    uint8_t *degrees;
    TRY(count_degrees(owner, graph->edges, graph->edge_count, graph->node_count, &degrees));
    for (size_t i = 0; i < graph->edge_count; i++) {
        work->neighbours[graph->edges[i].from] ^= graph->edges[i].to;
        work->neighbours[graph->edges[i].to] ^= graph->edges[i].from;
    }
    for (size_t node = 0; node < graph->node_count; node++)
        work->chains->kept[node] = degrees[node] != 2;
    return SR_OK;
}

/* Keeps the nodes where a walk turns back, and its ends unless it is a ring that passes them. */
static void keep_turns(const uint32_t *step, const uint32_t *end, bool ends_stay, bool *kept)
{
    uint32_t start = *step, second = SR_NONE, before = SR_NONE, at = start;
    for (; step < end; step++) {
        if (*step == at)
            continue;
        if (*step == before)
            kept[at] = true;
        second = second == SR_NONE ? *step : second;
        before = at;
        at = *step;
    }
    if (ends_stay || before == second)
        kept[start] = kept[at] = true;
}

static sr_status add_chain(chain_finder *work, uint32_t before, uint32_t at)
{
    chain_list *chains = work->chains;
    PUSH(&chains->nodes, before);
    while (!chains->kept[at]) {
        PUSH(&chains->nodes, at);
        work->taken[at] = true;
        uint32_t next = work->neighbours[at] ^ before;
        before = at;
        at = next;
    }
    PUSH(&chains->nodes, at);
    PUSH(&chains->starts, chains->nodes.count);
    return poll_at(work->taken, chains->starts.count);
}

static sr_status follow_chains(chain_finder *work)
{
    const sr_edge *edges = work->graph->edges, *end = edges + work->graph->edge_count;
    bool *kept = work->chains->kept;
    for (const sr_edge *edge = edges; edge < end; edge++) {
        sr_edge inwards = kept[edge->from] ? *edge : (sr_edge){edge->to, edge->from};
        if ((kept[edge->from] != kept[edge->to]) & !work->taken[inwards.to])
            TRY(add_chain(work, inwards.from, inwards.to));
    }
    /* What is left is loops with no node that must stay. Each keeps its least, which is a corner.
     */
    for (const sr_edge *edge = edges; edge < end; edge++) {
        if (kept[edge->from] | work->taken[edge->from])
            continue;
        kept[edge->from] = true;
        TRY(add_chain(work, edge->from, edge->to));
    }
    return SR_OK;
}

sr_status find_chains(void *owner, rounded_layer rounded, bool keeps_ring_starts,
                      const bool *is_pinned, chain_list *chains)
{
    SCRATCH(scratch, owner);
    const sr_graph *graph = rounded.graph;
    *chains = (chain_list){.starts.owner = owner, .nodes.owner = owner};
    chain_finder work = {graph, chains, NULL, NULL};
    NEW(chains->kept, owner, graph->node_count);
    NEW_ZEROED(work.neighbours, scratch, graph->node_count);
    NEW_ZEROED(work.taken, scratch, graph->node_count);
    TRY(keep_junctions(scratch, &work));
    for (size_t node = 0; is_pinned && node < graph->node_count; node++)
        chains->kept[node] |= is_pinned[node];
    for (size_t path = 0; path < rounded.layer->lines.path_count; path++) {
        TRY(poll_at(owner, path));
        keep_turns(graph->routes.members + first_step_of(rounded, path),
                   graph->routes.members + first_step_of(rounded, path + 1),
                   keeps_ring_starts || rounded.layer->path_kinds[path] < SR_PATH_SHELL,
                   chains->kept);
    }
    PUSH(&chains->starts, 0);
    RESERVE(&chains->nodes, graph->node_count + graph->node_count / 4);
    return follow_chains(&work);
}
