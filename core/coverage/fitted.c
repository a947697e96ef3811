/* Tells a layer that has been fitted, by fitting it on a finer grid. */
#include "base/sort.h"
#include "coverage/gaps.h"
#include "exact/grid.h"

static bool features_are_on_grid(const sr_layer *layer, size_t feature_count, const sr_grid *grid)
{
    exact_grid exact = exact_grid_of(grid);
    size_t shape_count = indexes_from(layer->shape_features, layer->shape_count, feature_count);
    for (size_t vertex = 0; vertex < first_vertex_of(layer, shape_count); vertex++) {
        sr_point at = layer->lines.points[vertex];
        if (!(fabs(at.x) < exact.limit && fabs(at.y) < exact.limit))
            return false;
        sr_pixel pixel = pixel_of(&exact, at);
        if (sr_grid_centre(grid, pixel.x) != at.x || sr_grid_centre(grid, pixel.y) != at.y)
            return false;
    }
    return true;
}

/* Takes the land that is cut off for the gaps of a map that is otherwise all one feature's. */
static sr_status cuts_off_nothing_wider(void *owner, rounded_layer rounded, const cleaning *options,
                                        double width, bool *answer)
{
    SCRATCH(scratch, owner);
    patchwork patches;
    land_claims claims;
    partition plane;
    TRY(find_patches(scratch, rounded, options->fill, &patches));
    TRY(award_patches(scratch, &patches, options, &claims));
    sr_lists all = claims.all_claims;
    for (uint32_t patch = 0; patch < patches.count; patch++) {
        bool had_feature =
            all.starts[patch] < all.starts[patch + 1] &&
            all.members[all.starts[patch]] < options->feature_count - options->reference_count;
        claims.owners[patch] = had_feature && claims.owners[patch] == SR_NONE ? SR_NONE : 0;
    }
    TRY(begin_partition(scratch, &patches, &(land_claims){1, 1, .owners = claims.owners}, false,
                        &plane));
    for (size_t half = 0; half < plane.labels.count; half++)
        plane.labels.items[half] = patches.sides[half] == OUTSIDE ? 0 : plane.labels.items[half];
    gap_pass pass = {&plane, {.width = width}, .measures = MEASURE_SAMPLE};
    TRY(run_gap_pass(scratch, &pass));
    *answer = pass.sample.count == 0;
    return SR_OK;
}

sr_status is_fitted_already(void *owner, const sr_layer *layer, const sr_grid *grid,
                            const cleaning *options, bool *answer)
{
    sr_grid fine = {grid->numerator, grid->denominator, grid->exponent - 2};
    *answer = false;
    if (!grid_is_valid(&fine) ||
        !features_are_on_grid(layer, options->feature_count - options->reference_count, grid))
        return SR_OK;
    SCRATCH(scratch, owner);
    rounded_layer rounded = {layer, NULL};
    sr_status status = sr_round(memory_context(owner), &layer->lines, &fine, SR_MODE_STABLE,
                                SR_ROUND_ROUTES, &rounded.graph);
    if (status != SR_OK)
        return status == SR_OUT_OF_RANGE ? SR_OK : status;
    sr_give(rounded.graph, scratch);
    cleaning trial = *options;
    trial.fill.notes = NULL;
    trial.lists_changes = false;
    double tolerance = FITTED_WITHIN * sr_grid_centre(grid, 1);
    TRY(cuts_off_nothing_wider(scratch, rounded, &trial, tolerance, answer));
    if (!*answer)
        return SR_OK;
    cleaned_layer cleaned;
    TRY(clean_coverage(scratch, rounded, &trial, &cleaned));
    *answer = cleaned.widest[0][0].width <= tolerance;
    return SR_OK;
}
