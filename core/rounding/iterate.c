/* Iterated rounding, after Halperin and Packer, "Iterated snap rounding" (2002): a link that meets
 * a third hot pixel is rerouted through it, and so on until none does. What becomes of a link
 * depends on its ends alone, so each distinct link is rerouted once, however many segments use it.
 */
#include "base/poll.h"
#include "exact/lattice.h"
#include "rounding/edges.h"
#include "rounding/node_index.h"

enum { EDGES_PER_TASK = 4096 };

typedef struct {
    draft *graph;
    node_index index;
    bool *detours; /* per edge of the classic graph: it meets a third pixel */

    /* Those edges, and then every link that rerouting makes. */
    edge_set links;
    index_array via_starts, via; /* per link, the nodes that it meets, from its `from` */
    bool *has_detour;            /* per node: it is the `from` of a link that meets any */
    index_array ahead;
} rerouter;

static sr_status test_edges(void *shared, size_t task)
{
    rerouter *work = shared;
    const draft *graph = work->graph;
    SCRATCH(scratch, memory_context(graph));
    index_array met = {.owner = scratch};
    size_t end = MIN((task + 1) * EDGES_PER_TASK, graph->edge_count);
    for (size_t i = task * EDGES_PER_TASK; i < end; i++) {
        met.count = 0;
        TRY(node_index_find(&work->index, graph->edges[i], &met));
        work->detours[i] = met.count > 0;
    }
    return SR_OK;
}

/* Takes the links in turn, which adds more. Those that meet nothing are the new edges. */
static sr_status reroute_links(rerouter *work, edge_array *finished)
{
    const draft *graph = work->graph;
    uint32_t unused;
    for (size_t i = 0; i < graph->edge_count; i++)
        if (work->detours[i])
            TRY(edge_set_add(&work->links, graph->edges[i], &unused));
    PUSH(&work->via_starts, 0);
    for (size_t i = 0; i < work->links.edges.count; i++) {
        TRY(poll_at(graph, i));
        sr_edge link = work->links.edges.items[i];
        size_t first = work->via.count;
        TRY(node_index_find(&work->index, link, &work->via));
        PUSH(&work->via_starts, (uint32_t)work->via.count);
        if (work->via.count == first) {
            PUSH(finished, link);
            continue;
        }
        work->has_detour[link.from] = true;
        uint32_t from = link.from;
        for (size_t k = first; k <= work->via.count; k++) {
            uint32_t to = k < work->via.count ? work->via.items[k] : link.to;
            TRY(edge_set_add(&work->links, edge_between(from, to), &unused));
            from = to;
        }
    }
    return SR_OK;
}

/* Appends the nodes that the link from `from` to `to` ends up passing between the two. */
static sr_status follow_link(rerouter *work, uint32_t from, uint32_t to, index_array *passed)
{
    index_array *ahead = &work->ahead; /* a stack, with the next node to reach on top */
    PUSH(ahead, to);
    while (ahead->count > 0) {
        to = ahead->items[ahead->count - 1];
        uint32_t link = edge_set_find(&work->links, edge_between(from, to));
        uint32_t first = link == SR_NONE ? 0 : work->via_starts.items[link];
        uint32_t end = link == SR_NONE ? 0 : work->via_starts.items[link + 1];
        for (uint32_t k = first; k < end; k++)
            PUSH(ahead, work->via.items[from < to ? first + end - 1 - k : k]);
        if (first == end && --ahead->count > 0)
            PUSH(passed, from = to);
    }
    return SR_OK;
}

static sr_status reroute_paths(rerouter *work, const sr_lines *lines)
{
    draft *graph = work->graph;
    const uint32_t *old = graph->route_nodes;
    index_array nodes = {.owner = graph};
    RESERVE(&nodes, graph->route_starts[graph->vertex_count] + work->via.count + 1);
    uint32_t place = 0;
    for (size_t path = 0, vertex = 0; path < lines->path_count; path++) {
        uint32_t path_end = graph->route_starts[lines->path_starts[path + 1]];
        for (; vertex < lines->path_starts[path + 1]; vertex++) {
            for (; place < graph->route_starts[vertex + 1]; place++) {
                TRY(poll_at(graph, place));
                PUSH(&nodes, old[place]);
                if (place + 1 < path_end && work->has_detour[MIN(old[place], old[place + 1])])
                    TRY(follow_link(work, old[place], old[place + 1], &nodes));
            }
            graph->route_starts[vertex + 1] = (uint32_t)nodes.count;
        }
    }
    sr_free(old);
    graph->route_nodes = nodes.items;
    return SR_OK;
}

/* ---- Drift. It is a measure and decides nothing, so doubles do. ---- */

static sr_point in_pixels(const frame *plane, sr_point point)
{
    return (sr_point){point.x * plane->inverse, point.y * plane->inverse};
}

static sr_point centre_of(sr_pixel pixel)
{
    return (sr_point){(double)pixel.x, (double)pixel.y};
}

/* Raises `*most` to the squared distance from a pixel's centre to a segment, in pixels. */
static inline void measure(sr_pixel pixel, sr_point a, sr_point b, double *most)
{
    double dx = b.x - a.x, dy = b.y - a.y, px = (double)pixel.x - a.x, py = (double)pixel.y - a.y;
    if (px * px + py * py <= *most)
        return;
    double length = dx * dx + dy * dy, along = px * dx + py * dy;
    double share = along <= 0 ? 0 : along >= length ? 1 : along / length;
    double squared = (px - share * dx) * (px - share * dx) + (py - share * dy) * (py - share * dy);
    *most = MAX(*most, squared);
}

static double drift_of_paths(const rounding *task, const draft *graph)
{
    const sr_lines *lines = task->lines;
    double most = 0;
    for (size_t path = 0; path < lines->path_count; path++) {
        uint32_t first = lines->path_starts[path], last = lines->path_starts[path + 1] - 1;
        for (uint32_t vertex = first; vertex <= last; vertex++) {
            uint32_t place = graph->route_starts[vertex], end = graph->route_starts[vertex + 1];
            sr_point a = in_pixels(&task->plane, lines->points[vertex]);
            sr_point b = in_pixels(&task->plane, lines->points[MIN(vertex + 1, last)]);
            if (first < last && vertex == last) /* measured as the far end of the one before */
                break;
            for (; place < end + (vertex < last); place++) {
                sr_pixel node = graph->nodes[graph->route_nodes[place]];
                if (place == end)
                    measure(node, b, a, &most);
                else
                    measure(node, a, b, &most);
            }
        }
    }
    return sqrt(most);
}

/* Without routes: how far a classic edge drifts, plus how far one can be from its segments. */
static sr_status bound_drift(rerouter *work, void *scratch, double *drift)
{
    const draft *graph = work->graph;
    index_array passed = {.owner = scratch};
    double most = 0;
    for (size_t i = 0; i < graph->edge_count; i++) {
        sr_edge edge = graph->edges[i];
        passed.count = 0;
        if (work->detours[i])
            TRY(follow_link(work, edge.from, edge.to, &passed));
        for (size_t k = 0; k < passed.count; k++)
            measure(graph->nodes[passed.items[k]], centre_of(graph->nodes[edge.from]),
                    centre_of(graph->nodes[edge.to]), &most);
    }
    *drift = sqrt(most) + M_SQRT1_2;
    return SR_OK;
}

sr_status iterate(const rounding *task, draft *graph)
{
    SCRATCH(scratch, graph);
    rerouter work = {.graph = graph,
                     .links = {.edges = {.owner = scratch}},
                     .via_starts = {.owner = scratch},
                     .via = {.owner = scratch},
                     .ahead = {.owner = scratch}};
    NEW(work.detours, scratch, graph->edge_count);
    NEW_ZEROED(work.has_detour, scratch, graph->node_count);
    TRY(node_index_build(scratch, graph->nodes, graph->node_count, &work.index));
    size_t tasks = (graph->edge_count + EDGES_PER_TASK - 1) / EDGES_PER_TASK;
    TRY(sr_for_each(memory_context(graph), tasks, test_edges, &work));

    edge_array finished = {.owner = scratch};
    TRY(reroute_links(&work, &finished));
    if (graph->route_starts) {
        TRY(reroute_paths(&work, task->lines));
        graph->drift = drift_of_paths(task, graph);
    } else {
        TRY(bound_drift(&work, scratch, &graph->drift));
    }
    graph->drift *= task->plane.size;
    return edges_replace(graph, work.detours, &finished);
}
