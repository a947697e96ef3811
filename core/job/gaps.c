#include "job/gaps.h"

#include "exact/grid.h"
#include "job/units.h"

#include <stdio.h>

enum { DETAIL_SIZE = 512 };

sr_status check_gap_scope(const sr_plan *plan, sr_problem *problem)
{
    if (plan_number(plan, "gaps") == GAPS_ENCLOSED || sr_plan_value(plan, "gap"))
        return SR_OK;
    return refuse(problem, "bad_option", "Option gaps=%s needs a width. Add gap=WIDTH.",
                  sr_plan_value(plan, "gaps"));
}

gap_rule plan_gap_rule(const sr_plan *plan)
{
    ground_size gap = plan_ground_size(plan, "gap");
    return (gap_rule){gap.exact ? gap.size : 0, gap.metric,
                      .scope = (gap_scope)plan_number(plan, "gaps")};
}

least_area plan_least_area(const sr_plan *plan)
{
    ground_size least = plan_ground_size(plan, "min_area");
    return (least_area){least.exact ? least.size : 0, least.metric};
}

static sr_status warn_of_gaps(sr_job *job, const cleaned_layer *cleaned)
{
    ground_units units = job_units(job);
    char median[LENGTH_TEXT_SIZE], widest[LENGTH_TEXT_SIZE], width[LENGTH_TEXT_SIZE];
    char advice[DETAIL_SIZE / 3] = "", detail[DETAIL_SIZE];
    describe_length(units, cleaned->median_left, median);
    describe_length(units, cleaned->widest[1][0].width, widest);
    describe_length(units, cleaned->suggested[0], width);
    if (cleaned->suggested[0] > cleaned->width)
        (void)snprintf(advice, sizeof advice, " Some look like slivers: try gap=%s, or gap=auto.",
                       width);
    else if (cleaned->width > 0 && sr_plan_value(job->plan, "fixed"))
        (void)snprintf(advice, sizeof advice,
                       " A gap with only fixed features around it is left, however narrow.");
    (void)snprintf(detail, sizeof detail,
                   "Enclosed gaps are left, with a median width of %s and a largest of %s. "
                   "gap=WIDTH fills those that are no wider, and output=changes shows them.%s",
                   median, widest, advice);
    for (size_t i = 0; i < cleaned->gaps_left; i++)
        TRY(sr_job_warn(job, "gaps_left", SR_NONE, detail));
    describe_length(units, MAX(cleaned->width, cleaned->suggested[1]), width);
    (void)snprintf(
        detail, sizeof detail,
        "Narrow gaps between features are left, since they open to the outside or into a "
        "wide gap. Fill them with gaps=open and gap=%s.",
        width);
    for (size_t i = 0; i < cleaned->cracks_left; i++)
        TRY(sr_job_warn(job, "gaps_left", SR_NONE, detail));
    return SR_OK;
}

static sr_status warn_of_each(sr_job *job, const index_array *features, const char *code,
                              const char *detail)
{
    for (size_t i = 0; i < features->count; i++)
        TRY(sr_job_warn(job, code, features->items[i], detail));
    return SR_OK;
}

static double on_grid(const sr_job *job, double coordinate)
{
    exact_grid grid = exact_grid_of(job->plan->grid);
    return sr_grid_centre(job->plan->grid, pixel_index(&grid, coordinate));
}

static sr_status list_widest(sr_job *job, const cleaned_layer *cleaned)
{
    static const char *const lists[] = {"widest_gaps_filled", "widest_gaps_left"};
    ARRAY(sr_spot) places = {.owner = job};
    ground_units units = job_units(job);
    for (int list = 0; list < 2; list++) {
        for (int i = 0; i < WIDEST_LISTED && cleaned->widest[list][i].width > 0; i++) {
            measured_patch gap = cleaned->widest[list][i];
            char *text;
            NEW(text, job, LENGTH_TEXT_SIZE);
            describe_length(units, gap.width, text);
            sr_point at = {on_grid(job, gap.centre.x), on_grid(job, gap.centre.y)};
            PUSH(&places, (sr_spot){lists[list], at, gap.width, text});
        }
    }
    job->table->places = places.items;
    job->table->place_count = places.count;
    return SR_OK;
}

sr_status job_report_cleaning(sr_job *job, const cleaned_layer *cleaned)
{
    if (cleaned->gaps_filled + cleaned->gaps_left > 0)
        TRY(list_widest(job, cleaned));
    if (cleaned->gaps_left + cleaned->cracks_left > 0)
        TRY(warn_of_gaps(job, cleaned));
    TRY(warn_of_each(job, &cleaned->lost_most, "area_lost",
                     "A feature has lost over half its land, to overlaps or outside its reference "
                     "polygon. Options overlap, priority and fixed choose who keeps an overlap."));
    TRY(warn_of_each(
        job, &cleaned->in_no_reference, "not_fitted",
        "A feature is in no polygon of the reference layer, and stays outside them all."));
    TRY(job_add_metric(job, "overlaps", cleaned->overlaps));
    TRY(job_add_metric(job, "gaps_filled", cleaned->gaps_filled));
    TRY(job_add_metric(job, "gaps_left", cleaned->gaps_left));
    if (cleaned->cracks_left > 0)
        TRY(job_add_metric(job, "open_gaps_left", cleaned->cracks_left));
    PUSH(&job->metrics, (sr_fact){.name = "reach", .number = cleaned->reach});
    if (plan_ground_size(job->plan, "gap").is_auto)
        PUSH(&job->metrics, (sr_fact){.name = "gap", .number = cleaned->width});
    double suggested = cleaned->suggested[cleaned->suggested[0] <= cleaned->width];
    if (suggested > cleaned->width)
        PUSH(&job->metrics, (sr_fact){.name = "suggested_gap", .number = suggested});
    return SR_OK;
}
