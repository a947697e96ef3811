/* clean: the polygons as a coverage, or the overlaps and gaps that kept them from being one. */
#include "job/table.h"

#include "job/gaps.h"
#include "layer/subset.h"

enum { OUTPUT_FEATURES, OUTPUT_CHANGES };

static const option options[] = {
    ROUNDING_OPTIONS("stable", "nonzero", "keep"),
    CHOICE("overlap", "longest_border|largest|smallest|first|last", "longest_border",
           "which feature keeps an overlap"),
    QUANTITY("priority", "the feature with the higher number keeps an overlap"),
    FLAG("fixed", "a feature for which this is true or not 0 is only rounded"),
    CHOICE("fit", "none|last", "none",
           "with last, the last layer is a reference to fit the others to"),
    GROUND_LENGTH("gap", "WIDTH|auto", "fill the gaps that are no wider (default none)"),
    GAPS_OPTION,
    AREA("min_area", "give each smaller part to the neighbour with the longest border"),
    CHOICE("output", "features|changes", "features",
           "the cleaned features, or each overlap and gap and who got it"),
    CHOICE("collapsed", "null|drop", "null", "what becomes of a feature with no area left"),
    COMMON_OPTIONS,
};

static sr_status finish_plan(sr_plan *plan, sr_problem *problem)
{
    if (sr_plan_value(plan, "fixed") && sr_plan_value(plan, "snap"))
        return refuse(
            problem, "bad_option",
            "Option snap moves the borders that fixed holds still. To close gaps that open "
            "outward, use gaps=open in its place.");
    plan->needs_attributes = plan_number(plan, "output") == OUTPUT_FEATURES;
    return check_gap_scope(plan, problem);
}

static sr_status give_changes(sr_job *job, const cleaned_layer *cleaned)
{
    static const char *const kinds[] = {"overlap", "gap"};
    const patch_list *changes = &cleaned->changes;
    size_t count = changes->all.count;
    uint32_t *is_gap;
    double *areas, *widths;
    NEW(is_gap, job, count);
    NEW(areas, job, count);
    NEW(widths, job, count);
    for (size_t i = 0; i < count; i++) {
        is_gap[i] = changes->all.items[i].fate != PATCH_OVERLAP;
        areas[i] = changes->all.items[i].area;
        widths[i] = changes->all.items[i].width;
    }
    TRY(table_of_shapes(job, &cleaned->shapes, count));
    const sr_column columns[] = {{"kind", SR_COLUMN_WORD, .words = kinds, .values = is_gap},
                                 {"area", SR_COLUMN_NUMBER, .numbers = areas},
                                 {"width", SR_COLUMN_NUMBER, .numbers = widths},
                                 {"features", SR_COLUMN_LIST, .lists = changes->features},
                                 {"given_to", SR_COLUMN_LIST, .lists = changes->given_to}};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        TRY(table_add_column(job, columns[i]));
    return SR_OK;
}

/* A feature's area goes to its first shape that had one. To be null, a feature with none is marked
 * as collapsed; but only one that had polygons stays on that list. */
static sr_status give_features(sr_job *job, cleaned_layer *cleaned, filling fill, size_t row_count)
{
    sr_shapes areas = cleaned->shapes;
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
    if (cleaned->simplified)
        TRY(drop_ring_nodes(job, cleaned->is_kept, &areas));
    areas.shape_starts = starts;
    areas.collapsed = is_empty;
    TRY(table_of_features(job, &areas, row_count));
    uint32_t *listed = (uint32_t *)job->table->collapsed, kept = 0;
    for (size_t i = 0; i < job->table->collapsed_count; i++)
        if (first_shapes[listed[i]] != SR_NONE)
            listed[kept++] = listed[i];
    job->table->collapsed_count = kept;
    if (cleaned->simplified) {
        /* Only the metrics read the graph from here on. */
        cleaned->graph.node_count = cleaned->simplified->node_count;
        cleaned->graph.edge_count = cleaned->simplified->edge_count;
    }
    if (sr_plan_value(job->plan, "min_area"))
        TRY(job_add_metric(job, "parts_merged", cleaned->parts_merged));
    return job_warn_of_notes(job, fill, NOTE_PART_LOST);
}

static sr_status read_options(sr_job *job, cleaning *asked)
{
    feature_values priority, fixed;
    TRY(job_property(job, "priority", &priority));
    TRY(job_property(job, "fixed", &fixed));
    size_t count = job->features.count, layers = job->layer_ends.count;
    bool *is_fixed = NULL, fits = plan_number(job->plan, "fit");
    if (fixed.numbers)
        NEW(is_fixed, job, count);
    for (size_t i = 0; is_fixed && i < count; i++)
        is_fixed[i] = fixed.numbers[i] < 0 || fixed.numbers[i] > 0;
    if (fits && layers < 2)
        return refuse(job->problem, "bad_option",
                      "With fit=last the reference must be a layer of its own, and there is only "
                      "one. Send two FeatureCollections, or name two files, the reference last.");
    *asked = (cleaning){count,
                        .rule = (overlap_rule)plan_number(job->plan, "overlap"),
                        .priorities = priority.numbers,
                        .is_fixed = is_fixed,
                        .reference_count = fits ? count - job->layer_ends.items[layers - 2] : 0,
                        .gaps = plan_gap_rule(job->plan),
                        .chooses_width = plan_ground_size(job->plan, "gap").is_auto,
                        .lists_changes = plan_number(job->plan, "output") == OUTPUT_CHANGES};
    if (asked->chooses_width)
        asked->gaps.metric = job_units(job).metric;
    return job_filling(job, &asked->fill);
}

/* Fitting again would only add nodes where the two borders cross. */
static sr_status drop_reference_if_fitted(sr_job *job, cleaning *asked, index_array *not_fitted)
{
    bool is_fitted, *dropped;
    TRY(is_fitted_already(job, &job->layer, job->plan->grid, asked, &is_fitted));
    if (!is_fitted)
        return SR_OK;
    TRY(job_round(job, true));
    TRY(find_feature_zones(job, (rounded_layer){&job->layer, job->graph}, asked, &asked->zones,
                           not_fitted));
    sr_free(job->graph);
    NEW(dropped, job, job->layer.shape_count);
    for (size_t shape = 0; shape < job->layer.shape_count; shape++)
        dropped[shape] =
            !has_paths(&job->layer, shape) ||
            job->layer.shape_features[shape] >= asked->feature_count - asked->reference_count;
    asked->reference_count = 0;
    asked->chooses_width = false;
    asked->gaps = (gap_rule){
        .width = MIN(asked->gaps.width, FITTED_WITHIN * sr_grid_centre(job->plan->grid, 1))};
    return job_drop_shapes(job, dropped);
}

static sr_status run(sr_job *job)
{
    cleaning asked = {0};
    cleaned_layer *cleaned;
    NEW(cleaned, job, 1);
    TRY(read_options(job, &asked));
    TRY(job_keep_polygons(
        job, "Only polygons are cleaned. Lines and points are left out of the result."));
    size_t row_count = asked.feature_count - asked.reference_count;
    index_array not_fitted = {.owner = job};
    simplify_options simplify;
    if (plan_length(job->plan, "simplify")) {
        simplify = plan_simplifying(job->plan);
        asked.simplify = &simplify;
    } else if (asked.reference_count > 0) {
        TRY(drop_reference_if_fitted(job, &asked, &not_fitted));
    }
    asked.least_part = plan_least_area(job->plan);
    TRY(job_round(job, true));
    TRY(clean_coverage(job, (rounded_layer){&job->layer, job->graph}, &asked, cleaned));
    job->graph = &cleaned->graph;
    PUSH_ALL(&cleaned->in_no_reference, not_fitted.items, not_fitted.count);
    TRY(job_report_cleaning(job, cleaned));
    TRY(job_warn_of_notes(job, asked.fill, NOTE_AMBIGUOUS));
    return asked.lists_changes ? give_changes(job, cleaned)
                               : give_features(job, cleaned, asked.fill, row_count);
}

const sr_operation clean_operation = {
    "clean",    "Turn polygons into a coverage, with no overlaps or narrow gaps",
    options,    finish_plan,
    .run = run, .simplifies_last = true};
