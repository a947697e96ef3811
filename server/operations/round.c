/* round: the rounded graph, its joined lines, or the input features rebuilt on it. */
#include "operations/job.h"

static bool needs_records(const operation_plan *plan)
{
    return plan->choices[OPTION_OUTPUT] == OUTPUT_FEATURES;
}

static sr_status compute(job *work)
{
    output_form output = (output_form)work->plan->choices[OPTION_OUTPUT];
    bool with_sources = work->plan->choices[OPTION_SOURCES];
    sr_status status = job_round(work, with_sources || output == OUTPUT_FEATURES);
    if (status == SR_OK && output == OUTPUT_FEATURES)
        return sr_rebuild(work->context, &work->layer, work->graph, &work->shapes);
    if (status == SR_OK && with_sources)
        status = sr_find_sources(work->context, &work->layer, work->graph, &work->sources);
    if (status == SR_OK && output == OUTPUT_LINES)
        status = sr_join(work->context, work->graph, work->sources, &work->chains);
    return status;
}

static void write_result(const job *work, geojson_writer *writer)
{
    if (work->shapes)
        write_rebuilt(writer, &work->document, work->graph, work->shapes,
                      (collapse_policy)work->plan->choices[OPTION_COLLAPSED]);
    else if (work->chains)
        write_chains(writer, work->graph, work->chains, work->sources);
    else
        write_graph(writer, work->graph, work->sources);
}

const operation round_operation = {
    .name = "round",
    .summary = "Round linework to a grid",
    .options =
        ROUNDING_OPTIONS | 1U << OPTION_OUTPUT | 1U << OPTION_SOURCES | 1U << OPTION_COLLAPSED,
    .needs_records = needs_records,
    .compute = compute,
    .write = write_result,
};
