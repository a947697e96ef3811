/* The steps of a run that every operation shares. */
#include "job/job.h"

#include "base/lines.h"
#include "job/resolve.h"
#include "job/winding.h"

#include <math.h>
#include <string.h>

static sr_status add_text_metric(sr_job *job, const char *option_name)
{
    const char *text = sr_plan_value(job->plan, option_name);
    if (text)
        PUSH(&job->metrics, (sr_fact){.name = option_name, .type = SR_FACT_TEXT, .text = text});
    return SR_OK;
}

/* What each option that had a unit became. The grid is given whatever it had. */
static sr_status add_converted_metrics(sr_job *job)
{
    const sr_plan *plan = job->plan;
    for (size_t i = 0; plan->operation->options[i].info.name; i++) {
        const char *name = plan->operation->options[i].info.name;
        if (plan->values[i].unit && strcmp(name, "grid") != 0)
            PUSH(&job->metrics,
                 (sr_fact){.name = name, .number = plan_ground_size(plan, name).size});
    }
    if (sr_plan_needs_units(plan))
        PUSH(&job->metrics,
             (sr_fact){.name = "units", .type = SR_FACT_TEXT, .text = units_name(job_units(job))});
    return SR_OK;
}

static sr_status gather_metrics(sr_job *job)
{
    const sr_fact *own = job->metrics.items;
    size_t own_count = job->metrics.count;
    job->metrics = (__typeof__(job->metrics)){.owner = job};
    const sr_lines *lines = &job->layer.lines;
    TRY(add_text_metric(job, "grid"));
    TRY(add_converted_metrics(job));
    TRY(add_text_metric(job, "mode"));
    TRY(job_add_metric(job, "features", job->features.count));
    TRY(job_add_metric(job, "segments", lines_vertex_count(lines) - lines->path_count));
    if (job->graph) {
        TRY(job_add_metric(job, "nodes", job->graph->node_count));
        TRY(job_add_metric(job, "edges", job->graph->edge_count));
        TRY(job_add_metric(job, "swept", job->graph->swept_count));
    }
    for (size_t i = 0; i < own_count; i++)
        PUSH(&job->metrics, own[i]);
    if (job->graph && plan_number(job->plan, "mode") == SR_MODE_ITERATED)
        PUSH(&job->metrics, (sr_fact){.name = "drift", .number = job->graph->drift});
    return SR_OK;
}

/* The core only says that something was out of range. */
static void explain_range(const sr_job *job)
{
    const sr_lines *lines = &job->features.layer.lines;
    double largest = 0;
    for (size_t i = 0; i < lines_vertex_count(lines); i++)
        largest = fmax(largest, fmax(fabs(lines->points[i].x), fabs(lines->points[i].y)));
    sr_plan_holds(job->plan, largest, job->problem);
}

sr_status job_finish_table(sr_job *job)
{
    TRY(job_wind_rings(job));
    TRY(job_warn_of_arrays(job));
    TRY(gather_metrics(job));
    sr_table *table = job->table;
    table->columns = job->columns.items;
    table->column_count = job->columns.count;
    table->summary = job->summary.items;
    table->summary_count = job->summary.count;
    table->metrics = job->metrics.items;
    table->metric_count = job->metrics.count;
    return SR_OK;
}

static sr_status run(sr_job *job)
{
    if (job->table)
        return SR_BAD_ARGUMENT;
    NEW_ZEROED(job->table, job, 1);
    if (job_declared_features(job) < job->features.count)
        PUSH(&job->layer_ends, (uint32_t)job->features.count);
    TRY(job_resolve_plan(job));
    sr_status status = job->plan->operation->run(job);
    if (status == SR_OUT_OF_RANGE && !job->problem->code)
        explain_range(job);
    if (status != SR_OK && !job->table->has_findings)
        return status;
    TRY(job_finish_table(job));
    return status;
}

bool sr_job_run(sr_job *job, const sr_table **table, sr_problem *problem)
{
    problem->code = NULL;
    job->problem = problem;
    sr_status status = run(job);
    if (status != SR_BAD_ARGUMENT && status != SR_OUT_OF_RANGE)
        problem->code = NULL;
    bool done = conclude(status, problem);
    *table = done || strcmp(problem->code, "check_failed") == 0 ? job->table : NULL;
    return done;
}
