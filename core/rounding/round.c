#include "base/lines.h"
#include "rounding/draft.h"

static sr_status round_stable(void *owner, rounding task, draft **graph)
{
    TRY(round_classic(owner, &task, graph));
    if (!(*graph)->route_starts) {
        bool needs_routes;
        TRY(has_pin_to_pass(*graph, &needs_routes));
        if (!needs_routes)
            return SR_OK;
        sr_free(*graph);
        task.routes = ROUTES_ALWAYS;
        TRY(round_classic(owner, &task, graph));
    }
    return pull_taut(&task, *graph);
}

static sr_status round_in_mode(void *owner, const rounding *task, sr_mode mode, draft **graph)
{
    if (mode == SR_MODE_STABLE)
        return round_stable(owner, *task, graph);
    TRY(round_classic(owner, task, graph));
    if (mode == SR_MODE_SIMPLIFIED)
        return remove_redundant_nodes(*graph);
    return mode == SR_MODE_ITERATED ? iterate(task, *graph) : SR_OK;
}

static sr_status publish(sr_context *context, const rounding *task, const draft *finished,
                         const sr_graph **result)
{
    sr_graph *graph;
    NEW(graph, context, 1);
    *graph = (sr_graph){.grid = task->grid.given,
                        .nodes = sr_give(finished->nodes, graph),
                        .node_count = finished->node_count,
                        .edges = sr_give(finished->edges, graph),
                        .edge_count = finished->edge_count,
                        .drift = finished->drift,
                        .swept_count = finished->swept_count};
    if (task->routes == ROUTES_ALWAYS) {
        graph->routes = (sr_lists){sr_give(finished->route_starts, graph),
                                   sr_give(finished->route_nodes, graph)};
        graph->route_count = finished->vertex_count;
    }
    *result = graph;
    return SR_OK;
}

static route_need routes_for(sr_mode mode, unsigned flags)
{
    if (flags & SR_ROUND_ROUTES)
        return ROUTES_ALWAYS;
    return mode == SR_MODE_STABLE || mode == SR_MODE_ITERATED ? ROUTES_IF_CHEAP : ROUTES_NONE;
}

sr_status sr_round(sr_context *context, const sr_lines *lines, const sr_grid *grid, sr_mode mode,
                   unsigned flags, const sr_graph **graph)
{
    if (graph)
        *graph = NULL;
    if (!context || !graph || !lines_are_valid(lines) || !grid_is_valid(grid) ||
        (unsigned)mode > SR_MODE_ITERATED || flags & ~(unsigned)(SR_ROUND_SWEEP | SR_ROUND_ROUTES))
        return SR_BAD_ARGUMENT;
    SCRATCH(scratch, context);
    const rounding task = {.grid = exact_grid_of(grid),
                           .lines = lines,
                           .sweep_only = flags & SR_ROUND_SWEEP,
                           .find_magnets = mode == SR_MODE_STABLE,
                           .routes = routes_for(mode, flags),
                           .routes_only_at_pins =
                               mode == SR_MODE_STABLE && !(flags & SR_ROUND_ROUTES)};
    draft *finished;
    TRY(round_in_mode(scratch, &task, mode, &finished));
    return publish(context, &task, finished, graph);
}
