/* subdivide: polygons that tile the faces of the rounded map. */
#include "operations/job.h"

static sr_status compute(job *work)
{
    const sr_layer *layer = &work->layer;
    /* Only polygons are sources, so a map of lines is spared the cost of its routes. */
    bool has_polygons = memchr(layer->path_kinds, SR_PATH_SHELL, layer->lines.path_count);
    sr_status status = job_round(work, has_polygons);
    if (status != SR_OK)
        return status;
    return sr_subdivide(work->context, has_polygons ? layer : NULL, work->graph,
                        (sr_into)work->plan->choices[OPTION_INTO], &work->pieces);
}

static void write_result(const job *work, geojson_writer *writer)
{
    write_pieces(writer, work->graph, work->pieces);
}

const operation subdivide_operation = {
    .name = "subdivide",
    .summary = "Round, then cut the map into faces, triangles or other pieces",
    .options = ROUNDING_OPTIONS | 1U << OPTION_INTO,
    .compute = compute,
    .write = write_result,
};
