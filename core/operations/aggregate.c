/* aggregate: the polygons of a second layer, with the values of the first that lie in each. */
#include "job/aggregates.h"
#include "job/faces.h"
#include "job/table.h"
#include "overlay/shares.h"

static const option options[] = {
    ROUNDING_OPTIONS("classic", "nonzero", "keep"),
    AGGREGATE_OPTIONS("each polygon, shared by area or length"),
    COMMON_OPTIONS,
};

/* Rounding serves only to share the values, so the polygons come back as they were. */
static sr_status give_targets(sr_job *job, void *owner, uint32_t second_start)
{
    bool *is_target;
    NEW(is_target, owner, job->features.count);
    for (size_t feature = 0; feature < job->features.count; feature++)
        is_target[feature] = feature >= second_start;
    job->table->carries_second_layer = true;
    return table_of_input(job, is_target);
}

static sr_status warn_of_leftovers(sr_job *job, const source_shares *found, uint32_t second_start)
{
    if (!sr_plan_value(job->plan, "sum"))
        return SR_OK;
    for (uint32_t source = 0; source < second_start; source++)
        if (found->held[source] < 1)
            TRY(sr_job_warn(job, "not_covered", source,
                            "Some or all of a feature lies in no polygon of the second layer, so "
                            "the sums lack that share of its value."));
    return SR_OK;
}

static sr_status run(sr_job *job)
{
    uint32_t second_start;
    TRY(job_second_layer(job, "An aggregate", &second_start));
    TRY(job_keep_kinds(job, second_start, ALL_KINDS, POLYGONS,
                       "Values are gathered in polygons. Points and lines in the second layer get "
                       "none."));
    SCRATCH(scratch, job);
    covered_faces faces;
    source_shares found;
    TRY(job_cover_faces(job, scratch, NULL, &faces));
    TRY(plane_place_lone_nodes(scratch, &faces.map));
    TRY(find_shares(scratch, &faces, second_start, job->features.count, job_units(job).metric,
                    &found));
    TRY(warn_of_leftovers(job, &found, second_start));
    TRY(give_targets(job, scratch, second_start));
    size_t count = job->table->row_count;
    uint32_t *counts;
    NEW(counts, job, count);
    for (size_t row = 0; row < count; row++)
        counts[row] = found.sources.starts[row + 1] - found.sources.starts[row];
    TRY(table_add_column(job, (sr_column){"sr_count", .values = counts}));
    return table_add_aggregates(
        job, &(row_sources){found.sources, count, .shares = found.shares, .weights = found.sizes});
}

const sr_operation aggregate_operation = {
    "aggregate",
    "Count and add up the first layer's features in each polygon of the second",
    options,
    .run = run,
    .needs_attributes = true,
    .needs_units = true,
    .aggregates_first_layer = true};
