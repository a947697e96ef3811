/* clean: the polygons as a coverage, or the overlaps and gaps that kept them from being one. */
#include "job/table.h"

#include "coverage/coverage.h"
#include "layer/labels.h"

#include <stdio.h>

enum { OUTPUT_FEATURES, OUTPUT_CHANGES };

static const option options[] = {
    ROUNDING_OPTIONS("stable", "nonzero", "keep"),
    CHOICE("overlap", "longest_border|largest|smallest|first|last", "longest_border",
           "which feature keeps an overlap"),
    QUANTITY("priority", "the feature with the higher number keeps an overlap"),
    GROUND_LENGTH("gap", "WIDTH", "fill the enclosed gaps that are no wider (default none)"),
    CHOICE("output", "features|changes", "features",
           "the cleaned features, or each overlap and gap and who got it"),
    CHOICE("collapsed", "null|drop", "null", "what becomes of a feature with no area left"),
    COMMON_OPTIONS,
};

static sr_status finish_plan(sr_plan *plan, sr_problem *problem)
{
    (void)problem;
    plan->needs_attributes = plan_number(plan, "output") == OUTPUT_FEATURES;
    return SR_OK;
}

static sr_status report(sr_job *job, const cleaned_layer *cleaned)
{
    char median[SR_NUMBER_SIZE + 1] = "", widest[SR_NUMBER_SIZE + 1] = "", detail[256];
    median[sr_format_number(cleaned->median_left, median)] = '\0';
    widest[sr_format_number(cleaned->widest_left, widest)] = '\0';
    (void)snprintf(detail, sizeof detail,
                   "Enclosed gaps are left, with a median width of %s and a largest of %s. "
                   "gap=WIDTH fills those that are no wider, and output=changes shows them.",
                   median, widest);
    for (size_t i = 0; i < cleaned->gaps_left; i++)
        TRY(sr_job_warn(job, "gaps_left", SR_NONE, detail));
    TRY(job_add_metric(job, "overlaps", cleaned->overlaps));
    TRY(job_add_metric(job, "gaps_filled", cleaned->gaps_filled));
    TRY(job_add_metric(job, "gaps_left", cleaned->gaps_left));
    PUSH(&job->metrics, (sr_fact){.name = "reach", .number = cleaned->reach});
    return SR_OK;
}

static sr_status give_changes(sr_job *job, const cleaned_layer *cleaned)
{
    static const char *const kinds[] = {"overlap", "gap"};
    const patch_list *changes = &cleaned->changes;
    TRY(table_of_shapes(job, &cleaned->shapes, changes->count));
    const sr_column columns[] = {
        {"kind", SR_COLUMN_WORD, .words = kinds, .values = cleaned->is_gap},
        {"area", SR_COLUMN_NUMBER, .numbers = cleaned->areas},
        {"width", SR_COLUMN_NUMBER, .numbers = changes->widths},
        {"features", SR_COLUMN_LIST, .lists = changes->features},
        {"given_to", SR_COLUMN_LIST, .lists = cleaned->given_to}};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        TRY(table_add_column(job, columns[i]));
    return SR_OK;
}

/* A feature's area goes to its first shape that had one. To be null, a feature with none is marked
 * as collapsed; but only one that had polygons stays on that list. */
static sr_status give_features(sr_job *job, sr_shapes areas, filling fill)
{
    const sr_layer *layer = &job->layer;
    uint32_t *first_shapes, *starts;
    bool *is_empty;
    TRY(new_nones(job, job->features.count, &first_shapes));
    NEW(starts, job, layer->shape_count + 1);
    NEW(is_empty, job, layer->shape_count);
    starts[0] = 0;
    for (uint32_t shape = 0; shape < layer->shape_count; shape++) {
        uint32_t feature = layer->shape_features[shape];
        bool is_first = first_shapes[feature] == SR_NONE && has_paths(layer, shape);
        first_shapes[feature] = is_first ? shape : first_shapes[feature];
        starts[shape + 1] = is_first ? areas.shape_starts[feature + 1] : starts[shape];
        is_empty[shape] = areas.collapsed[feature] && has_paths(&job->features.layer, shape);
        if (areas.collapsed[feature])
            fill.notes[shape] &= ~NOTE_PART_LOST;
    }
    uint32_t *each;
    TRY(count_up(job, job->features.count + 1, &each));
    TRY(job_find_origins(job, (sr_lists){each, each}, job->features.count, &areas));
    areas.shape_starts = starts;
    areas.collapsed = is_empty;
    TRY(table_of_features(job, &areas));
    uint32_t *listed = (uint32_t *)job->table->collapsed, kept = 0;
    for (size_t i = 0; i < job->table->collapsed_count; i++)
        if (first_shapes[listed[i]] != SR_NONE)
            listed[kept++] = listed[i];
    job->table->collapsed_count = kept;
    return job_warn_of_notes(job, fill, NOTE_PART_LOST);
}

static sr_status run(sr_job *job)
{
    feature_values priority;
    TRY(job_property(job, "priority", &priority));
    TRY(job_keep_polygons(
        job, 0, "Only polygons are cleaned. Lines and points are left out of the result."));
    TRY(job_round(job, true));
    cleaning asked = {.feature_count = job->features.count,
                      .rule = (overlap_rule)plan_number(job->plan, "overlap"),
                      .priorities = priority.numbers,
                      .gap = plan_length(job->plan, "gap"),
                      .lists_changes = plan_number(job->plan, "output") == OUTPUT_CHANGES};
    TRY(job_filling(job, &asked.fill));
    cleaned_layer *cleaned;
    NEW(cleaned, job, 1);
    TRY(clean_coverage(job, (rounded_layer){&job->layer, job->graph}, &asked, cleaned));
    job->graph = &cleaned->graph;
    TRY(report(job, cleaned));
    TRY(job_warn_of_notes(job, asked.fill, NOTE_AMBIGUOUS));
    return asked.lists_changes ? give_changes(job, cleaned)
                               : give_features(job, cleaned->shapes, asked.fill);
}

const sr_operation clean_operation = {
    "clean", "Turn polygons into a coverage, with no overlaps or narrow gaps", options, finish_plan,
    .run = run};
