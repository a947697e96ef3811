#include "document/tails.h"

#include <sys/param.h>

/* A vertex that repeats the one before it, or closes a ring, loses nothing of its own. */
static bool path_loses(const document *input, size_t path, const bool *is_kept)
{
    size_t first = input->path_starts.items[path];
    size_t end = MIN(input->path_starts.items[path + 1], input->tails.count);
    const position_tail *tails = input->tails.items;
    for (size_t vertex = first; vertex < end; vertex++)
        if (tails[vertex].text.size > 0 && !is_kept[vertex] &&
            !(vertex > first && (span_equals(tails[vertex].text, tails[vertex - 1].text) ||
                                 span_equals(tails[vertex].text, tails[first].text))))
            return true;
    return false;
}

sr_status warn_of_lost_tails(const outcome *result, bool writes_tails)
{
    const document *input = result->input;
    const sr_table *table = result->table;
    if (input->tails.count == 0 || table->summary_count > 0) /* a report is no copy of its input */
        return SR_OK;
    bool *is_kept = sr_alloc(result->context, input->tails.count + input->feature_count, 1);
    if (!is_kept)
        return SR_NO_MEMORY;
    bool *has_row = is_kept + input->tails.count;
    memset(is_kept, false, input->tails.count);
    memset(has_row, !table->input_shapes, input->feature_count);
    for (size_t row = 0; table->input_shapes && row < table->row_count; row++)
        has_row[table->carried[0][row]] = table->row_starts[row] < table->row_starts[row + 1];
    for (size_t i = 0;
         writes_tails && table->vertices && i < table->paths.starts[table->path_count]; i++)
        if (table->vertices[i] < input->tails.count)
            is_kept[table->vertices[i]] = true;
    sr_status status = SR_OK;
    for (size_t shape = 0; shape < input->types.count; shape++) {
        uint32_t feature = input->shape_features.items[shape];
        for (uint32_t path = input->shape_starts.items[shape];
             path < input->shape_starts.items[shape + 1] && status == SR_OK; path++)
            if (has_row[feature] && path_loses(input, path, is_kept))
                status = sr_job_warn(result->job, "z_lost", feature,
                                     "A time stamp or another extra of a position is gone. Only an "
                                     "original vertex of a feature keeps them, in GeoJSON.");
    }
    sr_free(is_kept);
    return status;
}
