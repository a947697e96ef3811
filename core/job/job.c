/* What a caller tells a job before it runs. */
#include "job/job.h"

#include "base/lines.h"
#include "job/crs.h"
#include "layer/subset.h"

static bool shape_is_sound(const sr_features *features, size_t shape)
{
    const sr_layer *layer = &features->layer;
    unsigned type = type_of_shape(features, shape);
    uint32_t path = layer->shape_starts[shape], count = layer->shape_starts[shape + 1] - path;
    if (type == SR_TYPE_COLLECTION)
        return count == 0 && features->spans;
    /* Points, lines and polygons come in that order among the types and among the kinds. */
    return type != 0 && shape_end(features, shape) == shape + 1 &&
           (count == 0 || layer->path_kinds[path] == (type - SR_TYPE_POINT) % 3);
}

/* Whether each feature is one properly nested geometry, or none. */
static bool shapes_are_sound(const sr_features *features)
{
    const sr_layer *layer = &features->layer;
    size_t ends[SR_MOST_NESTING + 1] = {layer->shape_count}, depth = 0;
    for (size_t shape = 0; shape < layer->shape_count; shape++) {
        while (ends[depth] == shape)
            depth--;
        size_t end = shape_end(features, shape);
        uint32_t feature = layer->shape_features[shape];
        bool continues = shape > 0 && feature == layer->shape_features[shape - 1];
        if (end == shape || end > ends[depth] || depth == SR_MOST_NESTING ||
            continues != (depth > 0) || feature >= features->count ||
            !shape_is_sound(features, shape))
            return false;
        ends[++depth] = end;
    }
    return true;
}

static sr_status begin(sr_job *job, const sr_plan *plan, const sr_features *features)
{
    *job = (sr_job){.context = memory_context(plan),
                    .plan = plan,
                    .features = *features,
                    .layer = features->layer,
                    .layer_ends.owner = job,
                    .arrays.owner = job,
                    .columns.owner = job,
                    .summary.owner = job,
                    .metrics.owner = job,
                    .warnings.owner = job};
    TRY(layer_validate(&features->layer));
    if (features->count >= SR_NONE)
        return SR_TOO_LARGE;
    if ((features->layer.shape_count > 0 && !features->types) || !shapes_are_sound(features) ||
        features->measure_count > lines_vertex_count(&features->layer.lines))
        return SR_BAD_ARGUMENT;
    if (plan->properties.count > 0)
        NEW_ZEROED(job->properties, job, plan->properties.count);
    for (size_t i = 0; i < features->skipped_count; i++)
        TRY(sr_job_warn(job, "skipped", features->skipped[i],
                        "A geometry was malformed or out of range, and became null. Leave out "
                        "skip_bad to see what is wrong with the first."));
    return SR_OK;
}

sr_job *sr_job_new(const sr_plan *plan, const sr_features *features, sr_problem *problem)
{
    problem->code = NULL;
    sr_job *job = sr_alloc(memory_context(plan), 1, sizeof *job);
    if (conclude(job ? begin(job, plan, features) : SR_NO_MEMORY, problem))
        return job;
    sr_free(job);
    return NULL;
}

static sr_status add_layer(sr_job *job, size_t count, const char *crs, sr_problem *problem)
{
    if (count > job->features.count - job_declared_features(job))
        return SR_BAD_ARGUMENT;
    if (crs && job->crs && !crs_agree(job->crs, crs))
        return refuse(problem, "crs_mismatch",
                      "The layers are in different coordinate systems, %.120s and %.120s. Nothing "
                      "is reprojected here: do that first, for example with `ogr2ogr -t_srs`.",
                      job->crs, crs);
    if (crs && !job->crs)
        TRY(allocated(job->crs = text_copy(job, crs)));
    PUSH(&job->layer_ends, (uint32_t)(job_declared_features(job) + count));
    return SR_OK;
}

bool sr_job_add_layer(sr_job *job, size_t count, const char *crs, sr_problem *problem)
{
    problem->code = NULL;
    return conclude(add_layer(job, count, crs, problem), problem);
}

static sr_status note_array(sr_job *job, uint32_t feature, size_t length)
{
    if (feature >= job->features.count)
        return SR_BAD_ARGUMENT;
    if (length > 1 && length < SR_NONE)
        PUSH(&job->arrays, (sort_record){.major = feature, .minor = (int64_t)length});
    return SR_OK;
}

bool sr_job_note_array(sr_job *job, uint32_t feature, size_t length, sr_problem *problem)
{
    problem->code = NULL;
    return conclude(note_array(job, feature, length), problem);
}

sr_status job_drop_shapes(sr_job *job, const bool *dropped)
{
    const sr_layer *all = &job->features.layer;
    SCRATCH(scratch, job);
    uint32_t *chosen;
    NEW(chosen, scratch, all->shape_count);
    for (uint32_t shape = 0; shape < all->shape_count; shape++)
        chosen[shape] = dropped[shape] ? SR_NONE : shape;
    return layer_subset(job, all, chosen, all->shape_count, &job->layer,
                        job->features.measure_count > 0 ? &job->input_vertices : NULL);
}

sr_status job_second_layer(sr_job *job, const char *subject, uint32_t *start)
{
    *start = job->layer_ends.count ? job->layer_ends.items[0] : 0;
    if (job->layer_ends.count == 2)
        return SR_OK;
    return refuse(job->problem, "bad_option",
                  "%s needs two layers, and this input has %zu. Send two FeatureCollections, one "
                  "after the other, or name two files.",
                  subject, job->layer_ends.count);
}

sr_status job_keep_kinds(sr_job *job, size_t second_start, unsigned first, unsigned second,
                         const char *detail)
{
    const sr_layer *layer = &job->layer;
    SCRATCH(scratch, job);
    bool *dropped, drops_any = false;
    NEW(dropped, scratch, layer->shape_count);
    for (size_t shape = 0; shape < layer->shape_count; shape++) {
        uint32_t feature = layer->shape_features[shape];
        unsigned kept = feature < second_start ? first : second;
        dropped[shape] =
            has_paths(layer, shape) && !(kept >> layer->path_kinds[layer->shape_starts[shape]] & 1);
        drops_any |= dropped[shape];
        if (dropped[shape])
            TRY(sr_job_warn(job, "ignored", feature, detail));
    }
    return drops_any ? job_drop_shapes(job, dropped) : SR_OK;
}
