#include "job/joining.h"

#include "job/measures.h"
#include "job/rounding.h"

sr_status job_join_options(sr_job *job, const char *option_name, join_options *options)
{
    feature_values within;
    TRY(job_property(job, "within", &within));
    const option_value *distance = plan_option(job->plan, option_name);
    bool is_each = within.groups && strcmp(sr_plan_value(job->plan, "within"), EACH_FEATURE) == 0;
    *options =
        (join_options){sr_grid_centre(distance->unit ? &distance->on_ground : &distance->length, 1),
                       distance->unit ? job_units(job).metric : distance->metric, job->plan->grid,
                       is_each ? NULL : within.groups, is_each};
    return SR_OK;
}

static sr_status round_edited(sr_job *job, const edited_layer *edited)
{
    job->layer = edited->layer;
    job->input_vertices = edited->origins;
    job->is_added = edited->is_added;
    return job_round(job, true);
}

/* Rounding can bring a line within reach of an end that was left. Then the rounded lines are joined
 * in turn, and rounded in a mode that leaves the rest of them as they are. */
static sr_status join_rounded(sr_job *job, joining *work)
{
    const sr_plan *given = job->plan;
    sr_plan *steady = plan_copy(job, given);
    TRY(allocated(steady));
    option_value *mode = (option_value *)plan_option(steady, "mode");
    bool drifts = mode->number == SR_MODE_ITERATED;
    mode->number = drifts ? SR_MODE_ITERATED : SR_MODE_STABLE;
    for (bool moves = true; moves;) {
        if (drifts)
            joining_search_all(work);
        TRY(joining_try_rounded(work, job->graph, &moves));
        if (!moves)
            return SR_OK;
        TRY(edit_to_routes(&work->edited, job->graph, NULL));
        joining_search_all(work);
        TRY(join_ends(work, &moves));
        double drift = job->graph->drift;
        job->plan = steady;
        TRY(round_edited(job, &work->edited));
        job->plan = given;
        ((sr_graph *)job->graph)->drift += drift;
    }
    return SR_OK;
}

static size_t count_ends(const joining *work, end_fate fate)
{
    size_t count = 0;
    for (size_t i = 0; i < work->ends.count; i++) {
        line_end end = work->ends.items[i];
        count += end.fate == fate &&
                 (fate != END_LEFT || work->edited.layer.path_kinds[end.path] == SR_PATH_LINE);
    }
    return count;
}

sr_status job_join_and_round(sr_job *job)
{
    join_options options;
    joining work;
    bool moved;
    TRY(job_join_options(job, "join", &options));
    TRY(joining_begin(&work, (edited_layer){job->layer, job, .keeps_origins = keeps_measures(job)},
                      options));
    TRY(join_ends(&work, &moved));
    TRY(round_edited(job, &work.edited));
    if (work.ends.count > 0 && !plan_length(job->plan, "snap") &&
        !plan_length(job->plan, "simplify"))
        TRY(join_rounded(job, &work));
    TRY(job_add_metric(job, "ends_extended", count_ends(&work, END_EXTENDED)));
    TRY(job_add_metric(job, "ends_trimmed", count_ends(&work, END_TRIMMED)));
    TRY(job_add_metric(job, "ends_left", count_ends(&work, END_LEFT)));
    return job_add_metric(job, "points_moved", count_ends(&work, POINT_MOVED));
}
