#include "job/moves.h"

#include "simplify/simplify.h"
#include "snap/snap.h"

#include <string.h>

enum { ALGORITHM_AUTO, ALGORITHM_SWEEP };

static sr_status apply_decimals(sr_plan *plan, sr_problem *problem)
{
    const option_value *decimals = plan_option(plan, "decimals");
    if (!decimals->is_given)
        return SR_OK;
    if (plan_option(plan, "grid")->is_given)
        return refuse(problem, "bad_option",
                      "Options grid and decimals both set the grid. Give only one of them.");
    char *text;
    NEW_ZEROED(text, plan, decimals->number + sizeof "0.");
    char *at = decimals->number ? stpcpy(text, "0.") : text;
    for (size_t i = 1; i < decimals->number; i++)
        *at++ = '0';
    *at = '1';
    return plan_default(plan, "grid", text, problem);
}

static sr_status check_snap(const sr_plan *plan, sr_problem *problem)
{
    const sr_grid *snap = plan_length(plan, "snap");
    if (!snap)
        return SR_OK;
    if (!snap_distance_is_valid(snap, plan->grid))
        return refuse(problem, "bad_option",
                      "Option snap must be at least 2 pixels, that is twice the grid of %s. Give a "
                      "larger distance or a finer grid.",
                      sr_plan_value(plan, "grid"));
    if (plan_number(plan, "mode") == SR_MODE_ITERATED)
        return refuse(problem, "bad_option",
                      "Option snap bounds how far lines move, and mode=iterated does not. Leave "
                      "the mode out: snap itself keeps nodes clear of edges.");
    return SR_OK;
}

sr_status settle_moves(sr_plan *plan, sr_problem *problem)
{
    TRY(apply_decimals(plan, problem));
    plan->grid = plan_length(plan, "grid");
    return check_snap(plan, problem);
}

/* Simplifying keeps the room that the step before it promised between nodes and edges. */
static void set_clearance(const sr_plan *plan, simplify_options *options)
{
    if (plan_length(plan, "snap")) {
        options->clearance = *plan_length(plan, "snap");
        options->clearance_parts = SNAP_CLEARANCE_PARTS;
    } else if (plan_number(plan, "mode") == SR_MODE_ITERATED) {
        options->clearance = *plan->grid;
        options->clearance_parts = 2;
    }
}

sr_status round_layer(const sr_plan *plan, const sr_layer *layer, bool keeps_ring_starts,
                      bool with_routes, const sr_graph **graph)
{
    sr_context *context = memory_context(plan);
    const sr_grid *snap = plan_length(plan, "snap"), *simplify = plan_length(plan, "simplify");
    unsigned flags = (with_routes || simplify ? SR_ROUND_ROUTES : 0) |
                     (plan_number(plan, "algorithm") == ALGORITHM_SWEEP ? SR_ROUND_SWEEP : 0);
    SCRATCH(scratch, context);
    TRY(sr_round(context, &layer->lines, plan->grid, (sr_mode)plan_number(plan, "mode"), flags,
                 graph));
    rounded_layer rounded = {layer, memory_give(*graph, scratch)};
    if (snap) {
        TRY(snap_graph(scratch, rounded, snap, graph));
        sr_free(rounded.graph);
        rounded.graph = *graph;
    }
    if (simplify) {
        simplify_options options = {*simplify, .keeps_ring_starts = keeps_ring_starts,
                                    .wants_routes = with_routes};
        set_clearance(plan, &options);
        TRY(simplify_graph(scratch, rounded, &options, graph));
    }
    memory_give(*graph, context);
    return SR_OK;
}

sr_status round_lines(const sr_plan *plan, const sr_lines *lines, bool with_routes,
                      const sr_graph **graph)
{
    return round_layer(plan, &(sr_layer){.lines = *lines}, true, with_routes, graph);
}
