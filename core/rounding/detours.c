#include "rounding/detours.h"

#include "base/poll.h"
#include "near/node_index.h"

enum { EDGES_PER_TASK = 4096, SLAB_LEAST = 16 };

typedef struct {
    const sr_pixel *nodes;
    sr_edge link;
    sr_pixel a, b;
    window around;
    index_array *met;
} link_search;

/* Whether the link's line meets a pixel. As in side_of_pixel, a falling one also meets a pixel
 * whose bottom left corner alone it touches. */
static bool meets(const link_search *query, sr_pixel pixel)
{
    int64_t dx = query->b.x - query->a.x, dy = query->b.y - query->a.y;
    __int128 to_centre = 2 * lattice_area(query->a, query->b, pixel), to_corner = dx + llabs(dy);
    return (to_centre > -to_corner) & (to_centre < to_corner + (dy < 0));
}

static inline sr_status try_node(const void *user, uint32_t node)
{
    const link_search *query = user;
    sr_pixel pixel = query->nodes[node];
    if (window_holds(&query->around, pixel) && node != query->link.to && meets(query, pixel))
        PUSH(query->met, node);
    return SR_OK;
}

/* Appends the nodes, other than its ends, that a link with from < to meets, in its order. */
static sr_status find_met_nodes(const node_index *index, sr_edge link, index_array *met)
{
    const sr_pixel *nodes = index->nodes, a = nodes[link.from], b = nodes[link.to];
    if (share_a_side(a, b))
        return SR_OK;
    const link_search query = {nodes, link, a, b, window_around(a, b), met};
    const slab_range ends = {index->slabs[link.from], index->slabs[link.to]};
    const slab_range slabs = node_index_slabs(index, &query.around, ends);
    size_t before = met->count;
    for (uint32_t slab = slabs.first; slab <= slabs.last; slab++) {
        window part = query.around;
        if (slabs.last - slabs.first > 1) {
            part.low.x = MAX(part.low.x, nodes[index->slab_starts.items[slab]].x);
            part.high.x = MIN(part.high.x, nodes[index->slab_starts.items[slab + 1] - 1].x);
            part = window_along(a, b, part);
        }
        TRY(node_index_visit(index, slab, &part, slab == ends.first ? link.from : link.to, try_node,
                             &query));
    }
    if (met->count - before < 2)
        return SR_OK;
    return sort_along(met->owner, nodes, met->items + before, met->count - before, b.y < a.y);
}

typedef struct {
    const draft *graph;
    node_index index;
    detours *found;
} finder;

static sr_status test_edges(void *shared, size_t task)
{
    const finder *work = shared;
    const draft *graph = work->graph;
    SCRATCH(scratch, memory_context(graph));
    index_array met = {.owner = scratch};
    size_t end = MIN((task + 1) * EDGES_PER_TASK, graph->edge_count);
    for (size_t i = task * EDGES_PER_TASK; i < end; i++) {
        met.count = 0;
        sr_edge edge = graph->edges[i];
        if (graph->marks[edge.from] & graph->marks[edge.to] & MARK_MAY_DETOUR)
            TRY(find_met_nodes(&work->index, edge, &met));
        work->found->rerouted[i] = met.count > 0;
    }
    return SR_OK;
}

static sr_status add_link(detours *found, uint32_t a, uint32_t b)
{
    return pair_set_add(&found->links, (index_pair){MIN(a, b), MAX(a, b)}, NULL);
}

static sr_status reroute_link(const finder *work, sr_edge link)
{
    detours *found = work->found;
    size_t first = found->via.count;
    TRY(find_met_nodes(&work->index, link, &found->via));
    PUSH(&found->via_starts, (uint32_t)found->via.count);
    if (found->via.count == first) {
        PUSH(&found->finished, link);
        return SR_OK;
    }
    found->starts_one[link.from] = true;
    uint32_t from = link.from;
    for (size_t k = first; k < found->via.count; from = found->via.items[k++])
        TRY(add_link(found, from, found->via.items[k]));
    return add_link(found, from, link.to);
}

sr_status detours_find(void *owner, const draft *graph, detours *found)
{
    SCRATCH(scratch, owner);
    *found = (detours){.finished = {.owner = owner},
                       .links = {.pairs.owner = owner},
                       .via_starts = {.owner = owner},
                       .via = {.owner = owner}};
    NEW(found->rerouted, owner, graph->edge_count);
    NEW_ZEROED(found->starts_one, owner, graph->node_count);
    finder work = {.graph = graph, .found = found};
    /* A link may be as long as the map is wide, or as it is high. */
    size_t slab_size = SLAB_LEAST + (size_t)sqrt((double)graph->node_count) / 2;
    TRY(node_index_build(scratch, graph->nodes, graph->node_count, slab_size, 0, &work.index));
    size_t tasks = (graph->edge_count + EDGES_PER_TASK - 1) / EDGES_PER_TASK;
    TRY(sr_for_each(memory_context(owner), tasks, test_edges, &work));

    for (size_t i = 0; i < graph->edge_count; i++)
        if (found->rerouted[i])
            TRY(add_link(found, graph->edges[i].from, graph->edges[i].to));
    PUSH(&found->via_starts, 0);
    for (size_t i = 0; i < found->links.pairs.count; i++) { /* which grows on the way */
        TRY(poll_at(owner, i));
        index_pair ends = found->links.pairs.items[i];
        TRY(reroute_link(&work, (sr_edge){ends.first, ends.second}));
    }
    return SR_OK;
}

sr_status detours_follow(const detours *found, uint32_t from, uint32_t to, index_array *stack,
                         index_array *passed)
{
    PUSH(stack, to); /* the next node to reach is on top */
    while (stack->count > 0) {
        to = stack->items[stack->count - 1];
        uint32_t link = pair_set_find(&found->links, (index_pair){MIN(from, to), MAX(from, to)});
        uint32_t first = link == SR_NONE ? 0 : found->via_starts.items[link];
        uint32_t end = link == SR_NONE ? 0 : found->via_starts.items[link + 1];
        for (uint32_t k = first; k < end; k++)
            PUSH(stack, found->via.items[from < to ? first + end - 1 - k : k]);
        if (first == end && --stack->count > 0) {
            PUSH(passed, to);
            from = to;
        }
    }
    return SR_OK;
}
