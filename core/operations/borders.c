/* borders: the line that each two polygons share. */
#include "job/faces.h"
#include "job/table.h"
#include "layer/sizes.h"
#include "overlay/neighbours.h"

enum { TOUCH_LINE, TOUCH_POINT };

static const option options[] = {
    ROUNDING_OPTIONS("classic", "nonzero", "keep"),
    CHOICE("touch", "line|point", "line", "the least that neighbours share"),
    SWITCH("outline", "false", "also give each polygon's border with no neighbour"),
    COMMON_OPTIONS,
};

static sr_status warn_of_overlaps(sr_job *job, const covered_faces *faces)
{
    for (uint32_t face = 0; face < faces->map.first_edges.count; face++) {
        feature_run over = cover_from(faces, face, 0);
        for (const uint32_t *at = over.at; over.end - over.at > 1 && at < over.end; at++)
            TRY(sr_job_warn(job, "overlapping", *at,
                            "Polygons overlap, and share no border where they do. Clean the layer "
                            "first."));
    }
    return SR_OK;
}

/* In the data's units or, if those are degrees, in metres. */
static sr_status add_lengths(sr_job *job, const sr_shapes *lines, size_t count)
{
    ground_units units = job_units(job);
    const uint32_t *nodes = lines->paths.members, *starts = lines->paths.starts;
    double *lengths;
    NEW_ZEROED(lengths, job, count);
    for (uint32_t row = 0, path = 0; row < count; row++) {
        TRY(poll_at(job, row));
        for (; path < lines->shape_starts[row + 1]; path++)
            for (uint32_t i = starts[path] + 1; i < starts[path + 1]; i++)
                lengths[row] += length_between(job->graph, units.metric, nodes[i - 1], nodes[i]);
        lengths[row] = pixels_to_length(&job->graph->grid, lengths[row]) *
                       (units.metric.is_scaled ? units.metres : 1);
    }
    return table_add_column(job, (sr_column){"sr_length", SR_COLUMN_NUMBER, .numbers = lengths});
}

static sr_status add_sides(sr_job *job, const neighbours *found)
{
    const index_pair *pairs = sr_give(found->pairs, job);
    const uint32_t *sides = (const uint32_t *)pairs;
    TRY(table_add_column(job, (sr_column){"sr_left", .values = sides, 0, found->count, 2}));
    return table_add_column(job,
                            (sr_column){"sr_right", .shows_nulls = true,
                                        .values = sides + (found->count > 0), 0, found->count, 2});
}

static sr_status run(sr_job *job)
{
    unsigned extras = (plan_number(job->plan, "touch") == TOUCH_POINT ? WITH_CORNERS : 0) |
                      (plan_number(job->plan, "outline") ? WITH_OUTLINES : 0);
    SCRATCH(scratch, job);
    covered_faces faces;
    neighbours found;
    sr_shapes lines;
    TRY(job_keep_polygons(job, "Only polygons have borders. Points and lines were left out."));
    TRY(job_cover_faces(job, scratch, NULL, &faces));
    TRY(warn_of_overlaps(job, &faces));
    TRY(find_neighbours(scratch, &faces, extras, &found));
    TRY(merge_lines(job, &found.edges, found.count, false, &lines));
    TRY(table_of_shapes(job, &lines, found.count));
    TRY(add_sides(job, &found));
    return add_lengths(job, &lines, found.count);
}

const sr_operation borders_operation = {
    "borders", "List the polygons that are neighbours, with the border that each two share",
    options, .run = run, .needs_units = true};
