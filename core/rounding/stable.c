/* Stable rounding, after Hershberger, "Stable snap rounding" (2013). A segment goes through the
 * centre of each magnet that it meets. Past the other hot pixels, the pins, it is a taut string
 * that keeps to the side where it was, and gains a vertex only at a pin that it touches. */
#include "exact/lattice.h"
#include "exact/side.h"
#include "rounding/edges.h"

typedef struct {
    uint32_t first, last; /* places in route_nodes, at both of which the string is fixed */
} route_range;

typedef struct {
    const rounding *task;
    draft *graph;
    /* Per place in route_nodes: the side of the segment that a pin is on, until it is known to be
     * touched; 0 where the string has a vertex. */
    int8_t *sides;
    ARRAY(route_range) slack;
} puller;

static bool is_pin(const draft *graph, uint32_t node)
{
    return !(graph->marks[node] & MARK_MAGNET);
}

/* How far a pin is on the wrong side of the straight line along a range, in units of area. */
static __int128 intrusion(const puller *work, route_range along, uint32_t place)
{
    const sr_pixel *nodes = work->graph->nodes;
    const uint32_t *route = work->graph->route_nodes;
    return -work->sides[place] *
           lattice_area(nodes[route[along.first]], nodes[route[along.last]], nodes[route[place]]);
}

/* Queues the ranges between the fixed places that have pins in them. */
static sr_status queue_ranges(puller *work, route_range whole)
{
    for (uint32_t fixed = whole.first, place = fixed + 1; place <= whole.last; place++) {
        if (work->sides[place] != 0)
            continue;
        if (place > fixed + 1)
            PUSH(&work->slack, (route_range){fixed, place});
        fixed = place;
    }
    return SR_OK;
}

/* The string touches the pins that are furthest on the wrong side, if any are. */
static sr_status tighten(puller *work, route_range along)
{
    __int128 furthest = -1;
    for (uint32_t place = along.first + 1; place < along.last; place++) {
        __int128 depth = intrusion(work, along, place);
        furthest = MAX(furthest, depth);
    }
    if (furthest < 0)
        return SR_OK;
    for (uint32_t place = along.first + 1; place < along.last; place++)
        if (intrusion(work, along, place) == furthest)
            work->sides[place] = 0;
    return queue_ranges(work, along);
}

static sr_status pull_segment(puller *work, size_t vertex)
{
    const draft *graph = work->graph;
    const sr_point *from = &work->task->lines->points[vertex];
    const segment directed = {from[0], from[1]};
    route_range whole = {graph->route_starts[vertex], graph->route_starts[vertex + 1]};
    for (uint32_t place = whole.first + 1; place < whole.last; place++) {
        uint32_t node = graph->route_nodes[place];
        if (is_pin(graph, node))
            work->sides[place] =
                (int8_t)side_of_centre(&work->task->grid, &directed, graph->nodes[node]);
    }
    TRY(queue_ranges(work, whole));
    while (work->slack.count > 0) {
        TRY(sr_context_poll(memory_context(graph)));
        TRY(tighten(work, work->slack.items[--work->slack.count]));
    }
    return SR_OK;
}

/* Finds every link of the routes that is new, or that ends at a dodged pin. */
static sr_status list_changed_links(const puller *work, const bool *dodged, edge_array *links)
{
    const draft *graph = work->graph;
    const sr_lines *lines = work->task->lines;
    for (size_t path = 0; path < lines->path_count; path++) {
        uint32_t previous = graph->route_starts[lines->path_starts[path]];
        uint32_t end = graph->route_starts[lines->path_starts[path + 1]];
        for (uint32_t place = previous + 1; place < end; place++) {
            if (work->sides[place] != 0)
                continue;
            sr_edge link = {graph->route_nodes[previous], graph->route_nodes[place]};
            if ((place > previous + 1 || dodged[link.from] || dodged[link.to]) &&
                link.from != link.to)
                PUSH(links, link);
            previous = place;
        }
    }
    return SR_OK;
}

static sr_status rebuild_edges(const puller *work, void *scratch)
{
    draft *graph = work->graph;
    bool *dodged, *removed; /* per node: a pin that some string no longer touches; per edge */
    NEW_ZEROED(dodged, scratch, graph->node_count);
    for (size_t place = 0; place < graph->route_starts[graph->vertex_count]; place++)
        if (work->sides[place] != 0)
            dodged[graph->route_nodes[place]] = true;
    NEW(removed, scratch, graph->edge_count);
    for (size_t i = 0; i < graph->edge_count; i++)
        removed[i] = dodged[graph->edges[i].from] | dodged[graph->edges[i].to];
    edge_array added = {.owner = scratch};
    TRY(list_changed_links(work, dodged, &added));
    return edges_replace(graph, removed, &added);
}

sr_status pull_taut(const rounding *task, draft *graph)
{
    SCRATCH(scratch, graph);
    puller work = {.task = task, .graph = graph, .slack = {.owner = scratch}};
    NEW_ZEROED(work.sides, scratch, graph->route_starts[graph->vertex_count]);
    for (size_t vertex = 0; vertex < graph->vertex_count; vertex++)
        if (graph->route_starts[vertex + 1] - graph->route_starts[vertex] > 1)
            TRY(pull_segment(&work, vertex));
    TRY(rebuild_edges(&work, scratch));
    for (size_t place = 0; place < graph->route_starts[graph->vertex_count]; place++)
        if (work.sides[place] != 0)
            graph->route_nodes[place] = SR_NONE;
    close_route_gaps(graph);
    return SR_OK;
}

sr_status has_pin_to_pass(const draft *graph, bool *found)
{
    SCRATCH(scratch, memory_context(graph));
    uint8_t *degrees;
    TRY(count_degrees(scratch, graph->edges, graph->edge_count, graph->node_count, &degrees));
    *found = false;
    for (uint32_t node = 0; node < graph->node_count; node++)
        *found |= degrees[node] > 1 && is_pin(graph, node);
    return SR_OK;
}
