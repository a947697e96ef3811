#include "layer/edit.h"

#include "base/lines.h"
#include "exact/side.h"

typedef struct {
    const edited_layer *old;
    edited_layer made;
    sr_point *points;
    uint32_t *path_starts, count;
} layer_writer;

static sr_status begin(layer_writer *out, const edited_layer *old, size_t vertex_count)
{
    *out = (layer_writer){old, .made = *old};
    if (vertex_count >= SR_NONE)
        return SR_TOO_LARGE;
    TRY(allocated(out->made.arrays = sr_alloc(old->owner, 0, 0)));
    NEW(out->points, out->made.arrays, vertex_count);
    NEW(out->path_starts, out->made.arrays, old->layer.lines.path_count + 1);
    out->path_starts[0] = 0;
    out->made.layer.lines.points = out->points;
    out->made.layer.lines.path_starts = out->path_starts;
    if (old->keeps_origins) {
        NEW(out->made.origins, out->made.arrays, vertex_count);
        NEW(out->made.is_added, out->made.arrays, vertex_count);
    }
    return SR_OK;
}

static inline void write_vertex(layer_writer *out, sr_point point, uint32_t from, bool is_added)
{
    const edited_layer *old = out->old;
    if (old->keeps_origins) {
        out->made.origins[out->count] = old->origins ? old->origins[from] : from;
        out->made.is_added[out->count] = is_added || (old->origins && old->is_added[from]);
    }
    out->points[out->count++] = point;
}

static sr_status finish(const layer_writer *out, edited_layer *edited)
{
    sr_free(edited->arrays);
    *edited = out->made;
    return SR_OK;
}

sr_status edit_vertices(edited_layer *edited, const bool *is_dropped, const new_vertex *added,
                        size_t count)
{
    const sr_lines *lines = &edited->layer.lines;
    SCRATCH(scratch, edited->owner);
    sort_record *order;
    NEW(order, scratch, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        sr_point from = lines->points[added[i].after], to = added[i].point;
        double along = fabs(to.x - from.x) + fabs(to.y - from.y);
        order[i] = (sort_record){added[i].after, sort_key(along), i};
    }
    TRY(sort_records(scratch, order, count));
    order[count].major = SR_NONE;
    layer_writer out;
    TRY(begin(&out, edited, lines_vertex_count(lines) + count));
    for (uint32_t path = 0, vertex = 0; path < lines->path_count; path++) {
        for (uint32_t end = lines->path_starts[path + 1]; vertex < end; vertex++) {
            if (!is_dropped[vertex])
                write_vertex(&out, lines->points[vertex], vertex, false);
            for (; order->major == vertex; order++) {
                new_vertex next = added[order->index];
                if (next.origin != SR_NONE)
                    write_vertex(&out, next.point, next.origin, false);
                else if (out.count == out.path_starts[path] ||
                         !same_point(next.point, out.points[out.count - 1]))
                    write_vertex(&out, next.point, vertex, true);
            }
        }
        out.path_starts[path + 1] = out.count;
    }
    return finish(&out, edited);
}

sr_status edit_to_routes(edited_layer *edited, const sr_graph *graph, const bool *chosen)
{
    const sr_lines *lines = &edited->layer.lines;
    const uint32_t *steps = graph->routes.starts, *vertices = lines->path_starts;
    size_t count = 0;
    for (size_t path = 0; path < lines->path_count; path++)
        count += !chosen || chosen[path] ? steps[vertices[path + 1]] - steps[vertices[path]] : 1;
    layer_writer out;
    TRY(begin(&out, edited, count));
    for (size_t path = 0; path < lines->path_count; out.path_starts[++path] = out.count) {
        if (chosen && !chosen[path]) {
            write_vertex(&out, lines->points[vertices[path]], vertices[path], false);
            continue;
        }
        for (uint32_t vertex = vertices[path]; vertex < vertices[path + 1]; vertex++)
            for (uint32_t step = steps[vertex]; step < steps[vertex + 1]; step++)
                write_vertex(&out,
                             pixel_centre(&graph->grid, graph->nodes[graph->routes.members[step]]),
                             vertex, step > steps[vertex]);
    }
    return finish(&out, edited);
}
