/* subdivide: polygons that tile the faces of the rounded map. */
#include "job/aggregates.h"
#include "job/table.h"

#include "plane/edges.h"
#include "subdivision/subdivision.h"

#include <string.h>

enum { EXTENT_FACES, EXTENT_HULL };

static const option options[] = {
    ROUNDING_OPTIONS("classic", "odd", "drop"),
    CHOICE("into", "faces|simple|monotone|convex|triangles|trapezoids", "faces",
           "the shape of the pieces"),
    CHOICE("extent", "faces|hull", "faces",
           "tile the enclosed faces, or all of the nodes' convex hull"),
    AGGREGATE_OPTIONS("the polygons that cover each face"),
    COMMON_OPTIONS,
};

static sr_status finish_plan(sr_plan *plan, sr_problem *problem)
{
    if (plan_number(plan, "into") == SR_INTO_TRAPEZOIDS && plan_number(plan, "z") == Z_KEEP)
        return refuse(problem, "bad_option",
                      "The corners of trapezoids are not nodes, and have no Z to keep. Use "
                      "another shape, such as into=triangles.");
    return SR_OK;
}

static sr_status give_pieces(sr_job *job, const sr_pieces *pieces)
{
    size_t ring_count = pieces->piece_starts[pieces->count];
    uint8_t *kinds;
    NEW(kinds, job, ring_count);
    memset(kinds, SR_PATH_HOLE, ring_count);
    for (size_t i = 0; i < pieces->count; i++)
        kinds[pieces->piece_starts[i]] = SR_PATH_SHELL;
    sr_shapes shapes = {pieces->piece_starts, .paths = pieces->rings, kinds, ring_count};
    job->table->points = pieces->corners;
    TRY(table_of_shapes(job, &shapes, pieces->count));
    TRY(table_add_column(job, (sr_column){"face", .values = pieces->faces}));
    TRY(table_add_column(job, (sr_column){"sources", SR_COLUMN_LIST, .values = pieces->faces,
                                          .lists = pieces->face_sources}));
    return table_add_aggregates(
        job, &(row_sources){pieces->face_sources, pieces->face_count, .of_rows = pieces->faces});
}

static sr_status run(sr_job *job)
{
    /* Only polygons are sources, so a map of lines is spared the cost of its routes. */
    const sr_layer *sources = has_polygons(&job->layer) ? &job->layer : NULL;
    TRY(job_round(job, sources != NULL));
    sr_graph tiled = *job->graph;
    bool is_hull = plan_number(job->plan, "extent") == EXTENT_HULL;
    if (is_hull)
        TRY(add_hull_edges(job, &tiled));
    filling fill;
    const sr_pieces *pieces;
    TRY(job_filling(job, &fill));
    TRY(subdivide_with_fill(job->context, sources, &tiled, fill,
                            (sr_into)plan_number(job->plan, "into"), &pieces));
    sr_give(pieces, job);
    TRY(job_warn_of_notes(job, fill, NOTE_AMBIGUOUS));
    if (pieces->face_count == 0 && tiled.node_count > 0)
        TRY(sr_job_warn(job, "no_faces", SR_NONE,
                        is_hull ? "The nodes lie on one line, so even extent=hull has no area."
                                : "The linework encloses no face. To tile the convex hull of its "
                                  "nodes, use extent=hull."));
    TRY(job_add_metric(job, "faces", pieces->face_count));
    TRY(job_add_metric(job, "pieces", pieces->count));
    return give_pieces(job, pieces);
}

const sr_operation subdivide_operation = {
    "subdivide", "Round, then cut the map into faces, triangles or other pieces", options,
    finish_plan, .run = run};
