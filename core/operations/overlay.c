/* overlay: what each pair of features from two layers shares, and what is left of each. */
#include "base/pairs.h"
#include "job/stretches.h"
#include "job/table.h"
#include "layer/lists.h"

/* The parts of a result, in the order of their rows. */
typedef enum { PART_SHARED, PART_FIRST_ONLY, PART_SECOND_ONLY } overlay_part;

enum {
    SHARED = 1 << PART_SHARED,
    FIRST_ONLY = 1 << PART_FIRST_ONLY,
    SECOND_ONLY = 1 << PART_SECOND_ONLY,
};

static const option options[] = {
    ROUNDING_OPTIONS("classic", "nonzero", "keep"),
    CHOICE("how", "intersection|union|difference|symmetric_difference|identity", "intersection",
           "which parts of the two layers to keep"),
    COMMON_OPTIONS,
};

/* Beside the words of `how`. */
static const unsigned PARTS_KEPT[] = {SHARED, SHARED | FIRST_ONLY | SECOND_ONLY, FIRST_ONLY,
                                      FIRST_ONLY | SECOND_ONLY, SHARED | FIRST_ONLY};

static sr_status settle(sr_plan *plan, sr_problem *problem)
{
    (void)problem;
    plan->needs_attributes = true;
    return SR_OK;
}

/* A row is a pair of features, either of which may be SR_NONE, and has polygons or lines. */
typedef struct {
    void *scratch;
    covering faces;
    uint32_t second_start; /* the second layer's first feature */
    unsigned parts;
    pair_set polygon_pairs, line_pairs;
    /* The rows of each face, and of each stretch. At first these are the numbers of their pairs. */
    uint32_t *face_starts;
    index_array face_rows;
    stretch_array stretches;
    entry_array stretch_rows;

    size_t row_count;
    sr_shapes polygons;
    sr_lists row_stretches;
} overlay;

static overlay_part part_of(index_pair pair)
{
    return pair.first == SR_NONE    ? PART_SECOND_ONLY
           : pair.second == SR_NONE ? PART_FIRST_ONLY
                                    : PART_SHARED;
}

static bool is_kept(const overlay *work, index_pair pair)
{
    return work->parts >> part_of(pair) & 1;
}

static sr_status pair_face(overlay *work, uint32_t face)
{
    static const uint32_t none = SR_NONE;
    feature_run seconds = cover_from(&work->faces, face, work->second_start);
    feature_run firsts = {work->faces.cover.members + work->faces.cover.starts[face], seconds.at};
    if (firsts.at == seconds.end)
        return SR_OK;
    if (firsts.at == firsts.end)
        firsts = (feature_run){&none, &none + 1};
    if (seconds.at == seconds.end)
        seconds = (feature_run){&none, &none + 1};
    if (!is_kept(work, (index_pair){*firsts.at, *seconds.at}))
        return SR_OK;
    for (const uint32_t *first = firsts.at; first < firsts.end; first++) {
        for (const uint32_t *second = seconds.at; second < seconds.end; second++) {
            uint32_t number;
            TRY(poll_at(work->scratch, work->face_rows.count));
            TRY(pair_set_add(&work->polygon_pairs, (index_pair){*first, *second}, &number));
            PUSH(&work->face_rows, number);
        }
    }
    return SR_OK;
}

static sr_status find_pairs(overlay *work, size_t feature_count)
{
    size_t face_count = work->faces.map.first_edges.count;
    NEW(work->face_starts, work->scratch, face_count + 1);
    RESERVE(&work->face_rows, face_count + 1);
    work->face_starts[0] = 0;
    for (uint32_t face = 0; face < face_count; face++) {
        TRY(pair_face(work, face));
        work->face_starts[face + 1] = work->face_rows.count;
    }
    TRY(find_stretches(&work->faces, work->second_start, feature_count, &work->stretches));
    for (uint32_t i = 0, number; i < work->stretches.count; i++) {
        index_pair pair = {work->stretches.items[i].feature, work->stretches.items[i].holder};
        if (!is_kept(work, pair))
            continue;
        TRY(pair_set_add(&work->line_pairs, pair, &number));
        PUSH(&work->stretch_rows, (list_entry){number, i});
    }
    return SR_OK;
}

/* Sorts the pairs into rows, and has the table carry their features. */
static sr_status order_rows(sr_job *job, overlay *work)
{
    SCRATCH(scratch, work->scratch);
    size_t polygon_count = work->polygon_pairs.pairs.count;
    size_t count = work->row_count = polygon_count + work->line_pairs.pairs.count;
    sort_record *order;
    uint32_t *rows, *firsts, *seconds;
    NEW(order, scratch, count);
    NEW(rows, scratch, count);
    NEW(firsts, job, count);
    NEW(seconds, job, count);
    for (size_t i = 0; i < count; i++) {
        index_pair pair = i < polygon_count ? work->polygon_pairs.pairs.items[i]
                                            : work->line_pairs.pairs.items[i - polygon_count];
        order[i] = (sort_record){(int64_t)part_of(pair) << 32 | pair.first, pair.second, i};
    }
    TRY(sort_records(scratch, order, count));
    for (uint32_t row = 0; row < count; row++) {
        rows[order[row].index] = row;
        firsts[row] = (uint32_t)order[row].major;
        seconds[row] = (uint32_t)order[row].minor;
    }
    for (size_t i = 0; i < work->face_rows.count; i++)
        work->face_rows.items[i] = rows[work->face_rows.items[i]];
    for (size_t i = 0; i < work->stretch_rows.count; i++)
        work->stretch_rows.items[i].list = rows[polygon_count + work->stretch_rows.items[i].list];
    job->table->carried[0] = firsts;
    job->table->carried[1] = seconds;
    return SR_OK;
}

static sr_status outline_rows(sr_job *job, overlay *work)
{
    entry_array carried = {.owner = work->scratch};
    for (uint32_t row = 0; row < work->row_count && keeps_measures(job); row++)
        for (int side = 0; side < 2; side++)
            if (job->table->carried[side][row] != SR_NONE)
                PUSH(&carried, (list_entry){row, job->table->carried[side][row]});
    sr_lists features;
    TRY(group_entries(work->scratch, &carried, work->row_count, &features));
    return job_outline(job, &work->faces, (sr_lists){work->face_starts, work->face_rows.items},
                       features, work->row_count, &work->polygons);
}

static sr_status add_row(const void *job, uint32_t row, path_list *paths, bool *collapsed)
{
    const overlay *work = job;
    const sr_shapes *made = &work->polygons;
    *collapsed = false;
    for (uint32_t path = made->shape_starts[row]; path < made->shape_starts[row + 1]; path++) {
        for (uint32_t at = made->paths.starts[path]; at < made->paths.starts[path + 1]; at++)
            PUSH(&paths->visits,
                 (visit){made->paths.members[at], made->origins ? made->origins[at] : SR_NONE});
        TRY(end_path(paths, made->path_kinds[path]));
    }
    sr_lists own = work->row_stretches;
    for (uint32_t i = own.starts[row]; i < own.starts[row + 1]; i++)
        TRY(add_stretch(work->faces.rounded.graph->routes, work->stretches.items[own.members[i]],
                        paths));
    return SR_OK;
}

static size_t visits_before(const void *job, uint32_t row)
{
    const overlay *work = job;
    return work->polygons.paths.starts[work->polygons.shape_starts[row]] +
           2 * (size_t)work->row_stretches.starts[row];
}

static sr_status give_rows(sr_job *job, overlay *work)
{
    TRY(order_rows(job, work));
    TRY(outline_rows(job, work));
    sr_shapes shapes = work->polygons;
    if (work->stretch_rows.count > 0) {
        TRY(group_entries(work->scratch, &work->stretch_rows, work->row_count,
                          &work->row_stretches));
        shape_maker with_lines = {work, work->row_count, visits_before, add_row,
                                  keeps_measures(job)};
        TRY(make_shapes(job, with_lines, &shapes));
    }
    if (PARTS_KEPT[plan_number(job->plan, "how")] == FIRST_ONLY)
        job->table->carried[1] = NULL;
    return table_of_shapes(job, &shapes, work->row_count);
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
    SCRATCH(scratch, job);
    overlay work = {.scratch = scratch,
                    .second_start = job->layer_ends.items[0],
                    .parts = PARTS_KEPT[plan_number(job->plan, "how")],
                    .polygon_pairs.pairs.owner = scratch,
                    .line_pairs.pairs.owner = scratch,
                    .face_rows.owner = scratch,
                    .stretch_rows.owner = scratch,
                    .stretches.owner = scratch};
    if (begins_with_lines_alone(&job->layer, work.second_start))
        work.parts &= ~SECOND_ONLY;
    TRY(job_cover_faces(job, scratch, work.second_start,
                        "An overlay takes polygons, and lines in the first layer. Points, and "
                        "lines in the second layer, were left out.",
                        NULL, &work.faces));
    TRY(find_pairs(&work, job->features.count));
    return give_rows(job, &work);
}

const sr_operation overlay_operation = {
    "overlay", "Intersect, join or subtract two layers, with the attributes of both", options,
    settle, run};
