/* The table of a network: a row for each piece of a line, with its feature's attributes. */
#include "job/table.h"
#include "network/split.h"

/* For a feature with the paths from `first` up to `end`. */
static sr_status report_losses(sr_job *job, const split_lines *pieces, uint32_t feature,
                               size_t first, size_t end, index_array *collapsed)
{
    size_t lines = 0, kept = 0;
    for (size_t path = first; path < end; path++) {
        lines += job->layer.path_kinds[path] == SR_PATH_LINE;
        kept += pieces->path_starts[path] < pieces->path_starts[path + 1];
    }
    if (first == end)
        return sr_job_warn(job, "ignored", feature, "A feature with no geometry has no row.");
    if (lines < end - first)
        TRY(sr_job_warn(job, "ignored", feature,
                        "Points and polygons cut the lines, but have no rows of their own."));
    if (lines > 0 && kept == 0)
        PUSH(collapsed, feature);
    return kept > 0 && kept < lines ? job_warn_of_lost_part(job, feature) : SR_OK;
}

static sr_status carry_features(sr_job *job, const split_lines *pieces)
{
    const sr_layer *layer = &job->layer;
    index_array collapsed = {.owner = job};
    uint32_t *features;
    RESERVE(&collapsed, 1);
    NEW(features, job, pieces->count);
    for (uint32_t feature = 0, shape = 0, path = 0, piece = 0; feature < job->features.count;
         feature++) {
        uint32_t first = path;
        while (shape < layer->shape_count && layer->shape_features[shape] == feature)
            path = layer->shape_starts[++shape];
        while (piece < pieces->path_starts[path])
            features[piece++] = feature;
        TRY(report_losses(job, pieces, feature, first, path, &collapsed));
    }
    job->table->carried[0] = features;
    job->table->collapsed = collapsed.items;
    job->table->collapsed_count = collapsed.count;
    return SR_OK;
}

static sr_status find_inside(sr_job *job, const split_lines *pieces, sr_lists *inside)
{
    if (pieces->count == 0 || !has_polygons(&job->layer))
        return group_entries(job, &(entry_array){0}, pieces->count, inside);
    filling fill;
    TRY(job_filling(job, &fill));
    TRY(find_covering_polygons(job, (rounded_layer){&job->layer, job->group_graphs}, fill, pieces,
                               inside));
    return job_warn_of_notes(job, fill, NOTE_AMBIGUOUS);
}

sr_status table_of_split_lines(sr_job *job)
{
    split_lines pieces;
    TRY(split_at_nodes(job, (rounded_layer){&job->layer, job->graph},
                       (cut_rule)plan_number(job->plan, "cut"), &pieces));
    TRY(carry_features(job, &pieces));
    sr_lists paths = {pieces.starts.items, pieces.nodes.items}, inside;
    TRY(table_of_paths(job, paths, pieces.count, pieces.origins.items));
    TRY(find_inside(job, &pieces, &inside));
    uint32_t *from, *to;
    NEW(from, job, pieces.count);
    NEW(to, job, pieces.count);
    for (size_t i = 0; i < pieces.count; i++) {
        from[i] = paths.members[paths.starts[i]];
        to[i] = paths.members[paths.starts[i + 1] - 1];
    }
    TRY(table_add_column(job, (sr_column){"sr_source", .values = job->table->carried[0]}));
    TRY(table_add_column(job, (sr_column){"sr_from", .values = from}));
    TRY(table_add_column(job, (sr_column){"sr_to", .values = to}));
    TRY(table_add_column(job, (sr_column){"sr_inside", SR_COLUMN_LIST, .lists = inside}));
    return job_add_metric(job, "pieces", pieces.count);
}
