/* overlay: what each pair of features from two layers shares, and what is left of each. */
#include "overlay/overlay.h"
#include "job/faces.h"
#include "job/gaps.h"
#include "job/table.h"

static const option options[] = {
    ROUNDING_OPTIONS("classic", "nonzero", "keep"),
    CHOICE("how", "intersection|union|difference|symmetric_difference|identity", "intersection",
           "which parts of the two layers to keep"),
    AREA("min_area", "merge each smaller row into its neighbours in the same first feature"),
    COMMON_OPTIONS,
};

/* Beside the words of `how`. */
static const unsigned PARTS_KEPT[] = {SHARED, SHARED | FIRST_ONLY | SECOND_ONLY, FIRST_ONLY,
                                      FIRST_ONLY | SECOND_ONLY, SHARED | FIRST_ONLY};

static sr_status give_rows(sr_job *job, void *owner, const covered_faces *faces,
                           const overlay_rows *rows)
{
    entry_array carried = {.owner = owner};
    for (uint32_t row = 0; row < rows->count && keeps_measures(job); row++)
        for (int side = 0; side < 2; side++)
            if (rows->features[side][row] != SR_NONE)
                PUSH(&carried, (list_entry){row, rows->features[side][row]});
    sr_lists features;
    sr_shapes shapes;
    TRY(group_entries(owner, &carried, rows->count, &features));
    TRY(job_outline(job, faces, rows->of_faces, features, rows->count, &shapes));
    TRY(add_overlay_lines(job, rows, job->graph->routes, &shapes));
    job->table->carried[0] = sr_give(rows->features[0], job);
    if (PARTS_KEPT[plan_number(job->plan, "how")] != FIRST_ONLY)
        job->table->carried[1] = sr_give(rows->features[1], job);
    return table_of_shapes(job, &shapes, rows->count);
}

/* A layer of lines gives only lines, as in GeoPandas. */
static bool begins_with_lines_alone(const sr_layer *layer, uint32_t second_start)
{
    bool has_lines = false;
    for (size_t shape = 0;
         shape < layer->shape_count && layer->shape_features[shape] < second_start; shape++) {
        if (is_shape_of(layer, shape, SR_PATH_SHELL))
            return false;
        has_lines |= is_shape_of(layer, shape, SR_PATH_LINE);
    }
    return has_lines;
}

static sr_status run(sr_job *job)
{
    if (job->layer_ends.count != 2)
        return refuse(job->problem, "bad_option",
                      "An overlay needs two layers, and this input has %zu. Send two "
                      "FeatureCollections, one after the other, or name two files.",
                      job->layer_ends.count);
    uint32_t second_start = job->layer_ends.items[0];
    unsigned parts = PARTS_KEPT[plan_number(job->plan, "how")];
    if (begins_with_lines_alone(&job->layer, second_start))
        parts &= ~SECOND_ONLY;
    TRY(job_keep_polygons(job, second_start,
                          "An overlay takes polygons, and lines in the first layer. Points, and "
                          "lines in the second layer, were left out."));
    SCRATCH(scratch, job);
    covered_faces faces;
    overlay_rows rows;
    TRY(job_cover_faces(job, scratch, NULL, &faces));
    TRY(find_overlay_rows(scratch, &faces, second_start, job->features.count, parts, &rows));
    if (sr_plan_value(job->plan, "min_area")) {
        size_t merged;
        TRY(merge_small_rows(scratch, &faces, plan_least_area(job->plan), &rows, &merged));
        TRY(job_add_metric(job, "parts_merged", merged));
    }
    return give_rows(job, scratch, &faces, &rows);
}

const sr_operation overlay_operation = {
    "overlay", "Intersect, join or subtract two layers, with the attributes of both", options,
    .run = run, .needs_attributes = true};
