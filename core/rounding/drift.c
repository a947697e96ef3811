/* Drift is a measure and decides nothing, so doubles are good enough. A path is furthest from its
 * segment at one of its nodes. */
#include "base/lines.h"
#include "base/poll.h"
#include "exact/lattice.h"
#include "rounding/detours.h"

enum { VERTICES_PER_TASK = 16384 };

/* A node of the classic path is at most the root of a half from its segment. */
static const double BEYOND_CLASSIC_SQUARED = 0.51;

typedef struct {
    const rounding *task;
    const draft *graph;
    const detours *found;
    double *task_results;
} drift_job;

/* Follows one segment at a time. All lengths are in pixels. */
typedef struct {
    const drift_job *whole;
    sr_point a, b;
    double most_squared;
    index_array stack, passed;
} gauge;

static sr_point centre_of(const gauge *meter, uint32_t node)
{
    sr_pixel pixel = meter->whole->graph->nodes[node];
    return (sr_point){(double)pixel.x, (double)pixel.y};
}

static inline void measure_node(gauge *meter, uint32_t node)
{
    sr_point a = meter->a, b = meter->b, centre = centre_of(meter, node);
    double dx = b.x - a.x, dy = b.y - a.y, px = centre.x - a.x, py = centre.y - a.y;
    double length = dx * dx + dy * dy, along = px * dx + py * dy;
    double share = MAX(along, 0) / MAX(MAX(along, length), 0x1p-1000);
    double across = px - share * dx, up = py - share * dy;
    meter->most_squared = MAX(meter->most_squared, across * across + up * up);
}

static inline sr_status measure_detour(gauge *meter, uint32_t from, uint32_t to)
{
    if (!detours_may_apply(meter->whole->found, from, to) ||
        share_a_side(meter->whole->graph->nodes[from], meter->whole->graph->nodes[to]))
        return SR_OK;
    meter->passed.count = 0;
    TRY(detours_follow(meter->whole->found, from, to, &meter->stack, &meter->passed));
    for (size_t i = 0; i < meter->passed.count; i++)
        measure_node(meter, meter->passed.items[i]);
    return SR_OK;
}

/* An end's node is no further from the segment than from that end, which is quick to find. */
static inline bool may_be_furthest(const gauge *meter, sr_point end)
{
    double across = end.x - nearest_integer(end.x), up = end.y - nearest_integer(end.y);
    return across * across + up * up > meter->most_squared;
}

static sr_status measure_segment(gauge *meter, uint32_t vertex, uint32_t next)
{
    const rounding *task = meter->whole->task;
    const draft *graph = meter->whole->graph;
    sr_point a = task->lines->points[vertex], b = task->lines->points[next];
    meter->a = (sr_point){a.x * task->grid.inverse, a.y * task->grid.inverse};
    meter->b = (sr_point){b.x * task->grid.inverse, b.y * task->grid.inverse};
    uint32_t first = graph->route_starts[vertex], last = graph->route_starts[next];
    if (may_be_furthest(meter, meter->a))
        measure_node(meter, graph->route_nodes[first]);
    if (may_be_furthest(meter, meter->b))
        measure_node(meter, graph->route_nodes[last]);
    for (uint32_t place = first; place < last; place++) {
        TRY(poll_at(graph, place));
        if (place > first && meter->most_squared < BEYOND_CLASSIC_SQUARED)
            measure_node(meter, graph->route_nodes[place]);
        TRY(measure_detour(meter, graph->route_nodes[place], graph->route_nodes[place + 1]));
    }
    return SR_OK;
}

static sr_status measure_paths(void *shared, size_t index)
{
    const drift_job *whole = shared;
    const sr_lines *lines = whole->task->lines;
    SCRATCH(scratch, memory_context(whole->graph));
    gauge meter = {.whole = whole, .stack = {.owner = scratch}, .passed = {.owner = scratch}};
    size_t end = lines_path_from(lines, (index + 1) * VERTICES_PER_TASK);
    for (size_t path = lines_path_from(lines, index * VERTICES_PER_TASK); path < end; path++) {
        uint32_t vertex = lines->path_starts[path], last = lines->path_starts[path + 1] - 1;
        do
            TRY(measure_segment(&meter, vertex, MIN(vertex + 1, last)));
        while (++vertex < last);
    }
    whole->task_results[index] = sqrt(meter.most_squared);
    return SR_OK;
}

/* How far a classic edge drifts, plus how far one can be from its segments. */
static sr_status bound_drift(const drift_job *whole, void *scratch, double *drift)
{
    gauge meter = {.whole = whole, .stack = {.owner = scratch}, .passed = {.owner = scratch}};
    for (size_t i = 0; i < whole->graph->edge_count; i++) {
        sr_edge edge = whole->graph->edges[i];
        meter.a = centre_of(&meter, edge.from);
        meter.b = centre_of(&meter, edge.to);
        TRY(measure_detour(&meter, edge.from, edge.to));
    }
    *drift = sqrt(meter.most_squared) + M_SQRT1_2;
    return SR_OK;
}

sr_status measure_drift(const rounding *task, const draft *graph, const detours *found,
                        double *drift)
{
    sr_context *context = memory_context(graph);
    SCRATCH(scratch, context);
    drift_job whole = {task, graph, found, NULL};
    if (!graph->route_starts)
        return bound_drift(&whole, scratch, drift);
    size_t tasks = (graph->vertex_count + VERTICES_PER_TASK - 1) / VERTICES_PER_TASK;
    NEW(whole.task_results, scratch, tasks);
    TRY(sr_for_each(context, tasks, measure_paths, &whole));
    *drift = 0;
    for (size_t i = 0; i < tasks; i++)
        *drift = MAX(*drift, whole.task_results[i]);
    return SR_OK;
}
