/* A table of features of which only some were rounded. It has points, since the rest are off the
 * grid. */
#include "base/lines.h"
#include "job/table.h"

typedef struct {
    index_array shape_starts, path_starts, vertices;
    ARRAY(sr_point) points;
    ARRAY(uint8_t) path_kinds;
    ARRAY(sr_measures) measures;
} table_geometry;

static sr_status add_shape(table_geometry *out, const sr_table *from, uint32_t shape)
{
    for (uint32_t path = from->shape_starts[shape]; path < from->shape_starts[shape + 1]; path++) {
        uint32_t first = from->paths.starts[path], count = from->paths.starts[path + 1] - first;
        RESERVE(&out->points, count);
        for (uint32_t i = first; i < first + count; i++)
            out->points.items[out->points.count++] = sr_table_point(from, i);
        if (from->measures) {
            PUSH_ALL(&out->measures, from->measures + first, count);
            PUSH_ALL(&out->vertices, from->vertices + first, count);
        }
        PUSH(&out->path_kinds, from->path_kinds[path]);
        PUSH(&out->path_starts, out->points.count);
    }
    PUSH(&out->shape_starts, out->path_kinds.count);
    return SR_OK;
}

sr_status table_restore_input(sr_job *job, const bool *is_rounded)
{
    const sr_layer *layer = &job->features.layer;
    sr_table *table = job->table, rounded = *table;
    TRY(table_of_input(job, NULL));
    const sr_table input = *table;
    table_geometry out = {.shape_starts.owner = job,
                          .path_starts.owner = job,
                          .points.owner = job,
                          .vertices.owner = job,
                          .path_kinds.owner = job,
                          .measures.owner = job};
    RESERVE(&out.points, lines_vertex_count(&layer->lines) + 1);
    RESERVE(&out.path_kinds, 1);
    PUSH(&out.shape_starts, 0);
    PUSH(&out.path_starts, 0);
    for (uint32_t shape = 0; shape < rounded.shape_count; shape++) {
        uint32_t given = rounded.input_shapes[shape];
        TRY(is_rounded[layer->shape_features[given]] ? add_shape(&out, &rounded, shape)
                                                     : add_shape(&out, &input, given));
    }
    uint32_t *members;
    TRY(count_up(job, out.points.count, &members));
    *table = rounded;
    table->points = out.points.items;
    table->nodes = NULL;
    table->node_count = 0;
    table->shape_starts = out.shape_starts.items;
    table->path_kinds = out.path_kinds.items;
    table->path_count = out.path_kinds.count;
    table->paths = (sr_lists){out.path_starts.items, members};
    table->measures = out.measures.items;
    table->vertices = out.vertices.items;
    return SR_OK;
}
