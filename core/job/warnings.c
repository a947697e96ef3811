#include "job/job.h"

#include <string.h>

static sr_status find_warning(sr_job *job, const char *code, const char *detail,
                              job_warning **found)
{
    for (size_t i = 0; i < job->warnings.count; i++) {
        *found = &job->warnings.items[i];
        if (strcmp((*found)->shown.code, code) == 0 && strcmp((*found)->shown.detail, detail) == 0)
            return SR_OK;
    }
    sr_warning added = {.code = text_copy(job, code), .detail = text_copy(job, detail)};
    uint8_t *is_counted = memory_zeroed(job, job->features.count / 8 + 1, 1);
    if (!added.code || !added.detail || !is_counted)
        return SR_NO_MEMORY;
    PUSH(&job->warnings, (job_warning){added, is_counted});
    *found = &job->warnings.items[job->warnings.count - 1];
    return SR_OK;
}

/* Keeps the least, in order. */
static void list_feature(sr_warning *warning, uint32_t feature)
{
    size_t place = warning->feature_count;
    warning->feature_count += place < SR_LISTED_FEATURES;
    for (; place > 0 && warning->features[place - 1] > feature; place--)
        if (place < SR_LISTED_FEATURES)
            warning->features[place] = warning->features[place - 1];
    if (place < SR_LISTED_FEATURES)
        warning->features[place] = feature;
}

sr_status sr_job_warn(sr_job *job, const char *code, uint32_t feature, const char *detail)
{
    job_warning *warning;
    TRY(find_warning(job, code, detail, &warning));
    if (feature < job->features.count) {
        if (warning->is_counted[feature / 8] & 1U << feature % 8)
            return SR_OK;
        warning->is_counted[feature / 8] |= 1U << feature % 8;
        list_feature(&warning->shown, feature);
    }
    warning->shown.count++;
    return SR_OK;
}

const sr_warning *sr_job_warning_at(const sr_job *job, size_t index)
{
    return index < job->warnings.count ? &job->warnings.items[index].shown : NULL;
}

sr_status job_warn_of_lost_part(sr_job *job, uint32_t feature)
{
    return sr_job_warn(job, "parts_lost", feature,
                       "A part or a hole has no length or area of its own on this grid, and is "
                       "gone. A finer grid keeps one that is merely small.");
}

sr_status job_filling(sr_job *job, filling *fill)
{
    fill->rule = (fill_rule)plan_number(job->plan, "fill");
    NEW_ZEROED(fill->notes, job, job->layer.shape_count);
    return SR_OK;
}

sr_status job_warn_of_notes(sr_job *job, filling fill, unsigned wanted)
{
    /* Whoever names a rule has made the choice. */
    if (plan_option(job->plan, "fill")->is_given)
        wanted &= ~(unsigned)NOTE_AMBIGUOUS;
    for (size_t shape = 0; shape < job->layer.shape_count; shape++) {
        uint32_t feature = job->layer.shape_features[shape];
        if (fill.notes[shape] & wanted & NOTE_PART_LOST)
            TRY(job_warn_of_lost_part(job, feature));
        if (fill.notes[shape] & wanted & NOTE_AMBIGUOUS)
            TRY(sr_job_warn(job, "ambiguous_fill", feature,
                            "A polygon is invalid, and what it covers depends on the rule. Choose "
                            "fill=odd or fill=nonzero."));
    }
    return SR_OK;
}

/* Some paths in a row. */
typedef struct {
    const uint32_t *starts;
    size_t count;
} path_run;

static bool has_array(const sr_job *job, uint32_t feature, uint32_t length)
{
    const sort_record *arrays = job->arrays.items;
    size_t at = records_from(arrays, job->arrays.count, feature, length);
    return at < job->arrays.count && arrays[at].major == feature && arrays[at].minor == length;
}

/* An array may go with one part, or with all of them end to end. */
static bool is_out_of_step(const sr_job *job, uint32_t feature, path_run before, path_run after)
{
    uint32_t total = before.starts[before.count] - before.starts[0];
    if (total != after.starts[after.count] - after.starts[0] && has_array(job, feature, total))
        return true;
    for (size_t i = 0; i < before.count; i++) {
        uint32_t length = before.starts[i + 1] - before.starts[i];
        if ((after.count != before.count || after.starts[i + 1] - after.starts[i] != length) &&
            has_array(job, feature, length))
            return true;
    }
    return false;
}

sr_status job_warn_of_arrays(sr_job *job)
{
    const sr_table *table = job->table;
    const sr_layer *layer = &job->features.layer;
    if (job->arrays.count == 0 || !table->carried[0] || table->only_property)
        return SR_OK;
    SCRATCH(scratch, job);
    TRY(sort_records(scratch, job->arrays.items, job->arrays.count));
    path_run *lines; /* per feature that is lines, until a row has been held against it */
    NEW_ZEROED(lines, scratch, job->features.count);
    for (size_t shape = 0; shape < layer->shape_count; shape = shape_end(&job->features, shape)) {
        uint32_t first = layer->shape_starts[shape];
        uint32_t end = layer->shape_starts[shape_end(&job->features, shape)];
        if (first < end && memchr(layer->path_kinds + first, SR_PATH_LINE, end - first))
            lines[layer->shape_features[shape]] =
                (path_run){layer->lines.path_starts + first, end - first};
    }
    for (size_t row = 0; row < table->row_count; row++) {
        uint32_t feature = table->carried[0][row];
        uint32_t first = table->shape_starts[table->row_starts[row]];
        path_run after = {table->paths.starts + first,
                          table->shape_starts[table->row_starts[row + 1]] - first};
        if (feature == SR_NONE || lines[feature].count == 0 || after.count == 0)
            continue;
        if (is_out_of_step(job, feature, lines[feature], after))
            TRY(sr_job_warn(job, "positions_changed", feature,
                            "A property has a value for each position of a line, which now has "
                            "another number of them. Put such values in the positions, as M or "
                            "after it, and they stay with their vertices."));
        lines[feature].count = 0;
    }
    return SR_OK;
}
