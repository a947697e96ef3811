/* locate: where each Point feature lies on the map that the other features round to. */
#include "operations/job.h"

static bool needs_records(const operation_plan *plan)
{
    (void)plan;
    return true;
}

/* A Point inside a GeometryCollection is part of the map, and an empty one is nothing. */
static bool is_query(const geojson_document *document, size_t shape)
{
    return document->geometries.items[shape].type == TYPE_POINT &&
           document->features.items[document->shape_features.items[shape]].first_shape == shape &&
           document->shape_starts.items[shape] < document->shape_starts.items[shape + 1];
}

/* The map is a copy of the layer in which the queries' shapes have no paths. */
static bool set_queries_apart(job *work)
{
    const geojson_document *document = &work->document;
    const sr_layer all = work->layer;
    size_t count = 0;
    for (size_t shape = 0; shape < all.shape_count; shape++)
        count += is_query(document, shape);
    void *memory = document->memory;
    size_t path_count = all.lines.path_count - count;
    sr_point *points = sr_alloc(memory, document->points.count - count, sizeof *points);
    uint32_t *path_starts = sr_alloc(memory, path_count + 1, sizeof *path_starts);
    uint8_t *path_kinds = sr_alloc(memory, path_count, sizeof *path_kinds);
    uint32_t *shape_starts = sr_alloc(memory, all.shape_count + 1, sizeof *shape_starts);
    work->queries = sr_alloc(memory, count, sizeof *work->queries);
    work->query_points = sr_alloc(memory, count, sizeof *work->query_points);
    if (!points || !path_starts || !path_kinds || !shape_starts || !work->queries ||
        !work->query_points)
        return problem_set_status(work->failure, SR_NO_MEMORY);

    /* Each query takes one path and one point out of what follows it. */
    uint32_t taken = 0;
    shape_starts[0] = path_starts[0] = 0;
    for (size_t shape = 0; shape < all.shape_count; shape++) {
        uint32_t first = document_first_vertex(document, shape);
        if (is_query(document, shape)) {
            work->queries[taken] = all.shape_features[shape];
            work->query_points[taken++] = all.lines.points[first];
        } else {
            memcpy(points + (first - taken), all.lines.points + first,
                   (document_first_vertex(document, shape + 1) - first) * sizeof *points);
        }
        shape_starts[shape + 1] = all.shape_starts[shape + 1] - taken;
        for (uint32_t path = shape_starts[shape]; path < shape_starts[shape + 1]; path++) {
            path_starts[path + 1] = all.lines.path_starts[path + taken + 1] - taken;
            path_kinds[path] = all.path_kinds[path + taken];
        }
    }
    work->query_count = count;
    work->layer = (sr_layer){{points, path_starts, path_count},
                             path_kinds,
                             shape_starts,
                             all.shape_features,
                             all.shape_count};
    return true;
}

static sr_status compute(job *work)
{
    sr_status status = job_round(work, true);
    if (status != SR_OK)
        return status;
    return sr_locate(work->context, &work->layer, work->graph, work->query_points,
                     work->query_count, &work->locations);
}

static void write_result(const job *work, geojson_writer *writer)
{
    write_located(writer, &work->document, work->queries, work->query_count, work->locations);
}

const operation locate_operation = {
    .name = "locate",
    .summary = "Round the map, then say where each Point feature lies on it",
    .options = ROUNDING_OPTIONS,
    .needs_records = needs_records,
    .arrange = set_queries_apart,
    .compute = compute,
    .write = write_result,
};
