/* Simplified rounding, from section 3 of de Berg, Halperin and Overmars: a node of degree 2 that
 * holds no input vertex is cut out, and its neighbours are joined. If they were joined already,
 * each loses an edge and may become redundant in its turn. */
#include "base/pairs.h"
#include "base/poll.h"
#include "rounding/edges.h"

/* Enough to name the neighbours of a node of degree 2, and quick to update at any degree. */
typedef struct {
    uint64_t sum, sum_of_squares; /* of the neighbours' numbers, modulo 2^64 */
    uint32_t degree;
} neighbourhood;

typedef struct {
    draft *graph;
    uint32_t *places; /* per node: its neighbourhood, or SR_NONE if it holds a vertex */
    ARRAY(neighbourhood) around;
    bool *cut;
    pair_set bypasses;
    index_array waiting;
} node_remover;

static void count_neighbour(node_remover *work, uint32_t node, uint64_t neighbour, int change)
{
    if (work->places[node] == SR_NONE)
        return;
    neighbourhood *around = &work->around.items[work->places[node]];
    around->sum += (uint64_t)change * neighbour;
    around->sum_of_squares += (uint64_t)change * neighbour * neighbour;
    around->degree += (uint32_t)change;
}

static void count_edge(node_remover *work, sr_edge edge, int change)
{
    count_neighbour(work, edge.from, edge.to, change);
    count_neighbour(work, edge.to, edge.from, change);
}

static sr_edge both_neighbours(const neighbourhood *around)
{
    /* The square of a 32-bit number is close enough to a double for its root to round right. */
    uint64_t gap_squared = 2 * around->sum_of_squares - around->sum * around->sum;
    uint64_t gap = (uint64_t)nearest_integer(sqrt((double)gap_squared));
    return (sr_edge){(uint32_t)((around->sum - gap) / 2), (uint32_t)((around->sum + gap) / 2)};
}

static sr_status cut_if_redundant(node_remover *work, uint32_t node)
{
    if (work->places[node] == SR_NONE || work->around.items[work->places[node]].degree != 2)
        return SR_OK;
    sr_edge bypass = both_neighbours(&work->around.items[work->places[node]]);
    work->cut[node] = true;
    count_edge(work, (sr_edge){node, bypass.from}, -1);
    count_edge(work, (sr_edge){node, bypass.to}, -1);
    /* An edge goes only with one of its ends, so if this one ever existed it still does. */
    index_pair ends = {bypass.from, bypass.to};
    if (find_edge(work->graph->edges, 0, work->graph->edge_count, bypass) != SR_NONE ||
        pair_set_has(&work->bypasses, ends)) {
        PUSH(&work->waiting, bypass.from);
        PUSH(&work->waiting, bypass.to);
        return SR_OK;
    }
    count_edge(work, bypass, 1);
    return pair_set_add(&work->bypasses, ends, NULL);
}

static sr_status cut_redundant_nodes(node_remover *work)
{
    const draft *graph = work->graph;
    for (size_t node = 0; node < graph->node_count; node++) {
        work->places[node] =
            graph->marks[node] & MARK_VERTEX ? SR_NONE : (uint32_t)work->around.count;
        if (work->places[node] != SR_NONE)
            PUSH(&work->around, (neighbourhood){0, 0, 0});
    }
    for (size_t i = 0; i < graph->edge_count; i++)
        count_edge(work, graph->edges[i], 1);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        TRY(poll_at(graph, node));
        TRY(cut_if_redundant(work, node));
        while (work->waiting.count > 0)
            TRY(cut_if_redundant(work, work->waiting.items[--work->waiting.count]));
    }
    return SR_OK;
}

static sr_status replace_edges(node_remover *work, void *scratch)
{
    draft *graph = work->graph;
    const bool *cut = work->cut;
    bool *removed;
    NEW(removed, scratch, graph->edge_count);
    for (size_t i = 0; i < graph->edge_count; i++)
        removed[i] = cut[graph->edges[i].from] | cut[graph->edges[i].to];
    edge_array added = {.owner = scratch};
    for (size_t i = 0; i < work->bypasses.pairs.count; i++) {
        index_pair ends = work->bypasses.pairs.items[i];
        if (!cut[ends.first] && !cut[ends.second])
            PUSH(&added, (sr_edge){ends.first, ends.second});
    }
    return edges_replace(graph, removed, &added);
}

/* `numbers` is room for each node's new number. */
static void drop_nodes(draft *graph, const bool *cut, uint32_t *numbers)
{
    uint32_t kept = 0;
    for (size_t node = 0; node < graph->node_count; node++) {
        numbers[node] = cut[node] ? SR_NONE : kept;
        graph->nodes[kept] = graph->nodes[node];
        graph->marks[kept] = graph->marks[node];
        kept += !cut[node];
    }
    graph->node_count = kept;
    for (sr_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
        *edge = (sr_edge){numbers[edge->from], numbers[edge->to]};
    if (!graph->route_starts)
        return;
    for (size_t place = 0; place < graph->route_starts[graph->vertex_count]; place++)
        graph->route_nodes[place] = numbers[graph->route_nodes[place]];
    close_route_gaps(graph);
}

sr_status remove_redundant_nodes(draft *graph)
{
    SCRATCH(scratch, graph);
    node_remover work = {.graph = graph,
                         .around = {.owner = scratch},
                         .bypasses = {.pairs.owner = scratch},
                         .waiting = {.owner = scratch}};
    NEW(work.places, scratch, graph->node_count);
    NEW_ZEROED(work.cut, scratch, graph->node_count);
    TRY(cut_redundant_nodes(&work));
    TRY(replace_edges(&work, scratch));
    drop_nodes(graph, work.cut, work.places);
    return SR_OK;
}
