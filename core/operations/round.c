/* round: the rounded graph, its joined lines, or the input features, whole or split. */
#include "job/aggregates.h"
#include "job/joining.h"
#include "job/table.h"

typedef enum { OUTPUT_GRAPH, OUTPUT_LINES, OUTPUT_FEATURES, OUTPUT_SPLIT } output_form;

static const option options[] = {
    GRID_OPTIONS("classic"),
    CHOICE("output", "graph|lines|features|split", "graph",
           "nodes and edges, joined lines, the input features, or their lines cut at junctions"),
    GROUND_LENGTH("join", "DISTANCE",
                  "extend or trim loose ends to lines this near, and move Points onto them"),
    CHOICE("cut", "nodes|junctions", "nodes",
           "where split cuts lines that run together: at each node, or where they join and part"),
    SWITCH("sources", "false", "list the input features on each edge or line"),
    AGGREGATE_OPTIONS("the features on each edge or line"),
    COLLAPSED_OPTION,
    WITHIN_OPTION,
    FILL_OPTION("odd"),
    Z_OPTIONS("drop", "drop for graph and lines, else keep"),
    COMMON_OPTIONS,
};

static sr_status finish_plan(sr_plan *plan, sr_problem *problem)
{
    if (sr_plan_value(plan, "within") && sr_plan_value(plan, "snap"))
        return refuse(
            problem, "bad_option",
            "Under snap a vertex leaves its pixel, so the groups of within would no longer "
            "join. Give only one of the two.");
    plan->needs_attributes = plan_number(plan, "output") >= OUTPUT_FEATURES;
    if (plan->needs_attributes && plan_has_aggregates(plan))
        return refuse(problem, "bad_option",
                      "With output=%s a row is from one feature and has its properties, so there "
                      "is nothing to aggregate. Use output=lines, or dissolve.",
                      sr_plan_value(plan, "output"));
    return plan->needs_attributes ? plan_default(plan, "z", "keep", problem) : SR_OK;
}

static sr_status run(sr_job *job)
{
    output_form output = (output_form)plan_number(job->plan, "output");
    bool with_sources = plan_number(job->plan, "sources") || plan_has_aggregates(job->plan);
    TRY(plan_length(job->plan, "join") ? job_join_and_round(job)
                                       : job_round(job, output >= OUTPUT_FEATURES || with_sources));
    if (output < OUTPUT_FEATURES)
        return table_of_graph(job, output == OUTPUT_LINES, with_sources);
    return output == OUTPUT_FEATURES ? table_of_rounded_features(job) : table_of_split_lines(job);
}

const sr_operation round_operation = {"round", "Round linework to a grid", options, finish_plan,
                                      .run = run};
