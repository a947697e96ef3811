/* Rounded geometry with its Z and M. Recursion follows nested collections, which reading limits. */
#include "geojson/node_text.h"
#include "geojson/rebuilt.h"

#include <sys/param.h>

static size_t shape_end(const rebuilt_layer *layer, size_t shape)
{
    return shape + layer->document->geometries.items[shape].shape_count;
}

bool geometry_collapsed(const rebuilt_layer *layer, size_t shape)
{
    const sr_shapes *shapes = layer->shapes;
    bool any = false;
    for (size_t i = shape; i < shape_end(layer, shape); i++) {
        if (!shapes->collapsed[i] && shapes->shape_starts[i] < shapes->shape_starts[i + 1])
            return false;
        any |= shapes->collapsed[i];
    }
    return any;
}

static sr_point centre_of(const sr_grid *grid, sr_pixel pixel)
{
    return (sr_point){sr_grid_centre(grid, pixel.x), sr_grid_centre(grid, pixel.y)};
}

/* NaN if either end is. Equal ends give that same value, and no ends can overflow. */
static double between(double from, double to, double share)
{
    double value = isinf(to - from) ? from * (1 - share) + to * share : from + (to - from) * share;
    return isnan(value) ? value : MIN(MAX(value, MIN(from, to)), MAX(from, to));
}

/* Those of the vertex that became this member of a path, or else of the point on its segment that
 * is nearest to the node. */
static measures measures_at(const rebuilt_layer *layer, size_t member)
{
    const geojson_document *document = layer->document;
    uint32_t vertex = layer->shapes->origins[member], node = layer->shapes->paths.members[member];
    measures from = document_measures(document, vertex);
    const sr_lists *routes = &layer->graph->routes;
    if (vertex >= document->measures.count || routes->members[routes->starts[vertex]] == node)
        return from;
    measures to = document_measures(document, (size_t)vertex + 1);
    sr_point a = document->points.items[vertex], b = document->points.items[vertex + 1];
    sr_point centre = centre_of(&layer->graph->grid, layer->graph->nodes[node]);
    double dx = b.x - a.x, dy = b.y - a.y;
    double share = ((centre.x - a.x) * dx + (centre.y - a.y) * dy) / (dx * dx + dy * dy);
    share = share > 0 ? MIN(share, 1) : 0;
    return (measures){between(from.z, to.z, share), between(from.m, to.m, share)};
}

extent extent_of_shapes(const rebuilt_layer *layer, size_t first, size_t end)
{
    const sr_shapes *shapes = layer->shapes;
    extent bounds = EMPTY_EXTENT;
    for (size_t shape = first; shape < end; shape++) {
        if (shapes->collapsed[shape] && layer->policy != COLLAPSED_KEEP)
            continue;
        uint32_t last = shapes->paths.starts[shapes->shape_starts[shape + 1]];
        for (uint32_t i = shapes->paths.starts[shapes->shape_starts[shape]]; i < last; i++) {
            sr_pixel pixel = pixel_on_path(layer->graph, shapes->paths, shapes->path_count, i);
            extent_add(&bounds, centre_of(&layer->graph->grid, pixel), measures_at(layer, i).z);
        }
    }
    return bounds;
}

/* A point is its position, and any other path an array of them. */
static void write_path(text_buffer *out, const rebuilt_layer *layer, size_t path)
{
    const sr_lists *paths = &layer->shapes->paths;
    const sr_graph *graph = layer->graph;
    bool is_point = layer->shapes->path_kinds[path] == SR_PATH_POINT;
    bool has_measures = layer->document->measures.count > 0;
    if (!is_point)
        TEXT_ADD(out, "[");
    for (uint32_t i = paths->starts[path], end = paths->starts[path + 1]; i < end; i++) {
        char *at = text_room(out, POINT_ROOM + 1);
        if (!at)
            return;
        sr_pixel pixel = pixel_on_path(graph, *paths, layer->shapes->path_count, i);
        text_advance(out, put_pixel(PUT(at, "["), &graph->grid, pixel));
        if (has_measures)
            write_measures(out, measures_at(layer, i));
        if (is_point)
            TEXT_ADD(out, "]");
        else
            text_add(out, i + 1 < end ? "]," : "]]", 2);
    }
}

static bool is_multi(geojson_type type)
{
    return type == TYPE_MULTI_POINT || type == TYPE_MULTI_LINE_STRING || type == TYPE_MULTI_POLYGON;
}

/* The type follows what the paths are now. A Multi type stays one, even with a single part. */
static geojson_type type_of_shape(const rebuilt_layer *layer, size_t shape)
{
    static const geojson_type types[][2] = {
        [SR_PATH_POINT] = {TYPE_POINT, TYPE_MULTI_POINT},
        [SR_PATH_LINE] = {TYPE_LINE_STRING, TYPE_MULTI_LINE_STRING},
        [SR_PATH_SHELL] = {TYPE_POLYGON, TYPE_MULTI_POLYGON},
    };
    const sr_shapes *shapes = layer->shapes;
    geojson_type given = layer->document->geometries.items[shape].type;
    uint32_t first = shapes->shape_starts[shape], end = shapes->shape_starts[shape + 1];
    if (first == end)
        return given;
    bool multi = is_multi(given);
    for (uint32_t path = first + 1; path < end && !multi; path++)
        multi = shapes->path_kinds[path] != SR_PATH_HOLE;
    return types[shapes->path_kinds[first]][multi];
}

static void write_coordinates(text_buffer *out, const rebuilt_layer *layer, size_t shape,
                              geojson_type type)
{
    const uint8_t *kinds = layer->shapes->path_kinds;
    uint32_t first = layer->shapes->shape_starts[shape];
    uint32_t end = layer->shapes->shape_starts[shape + 1];
    bool bracketed = is_multi(type) || first == end;
    TEXT_ADD(out, ",\"coordinates\":");
    if (bracketed)
        TEXT_ADD(out, "[");
    for (uint32_t path = first; path < end; path++) {
        if (path > first)
            TEXT_ADD(out, ",");
        if (kinds[path] == SR_PATH_SHELL)
            TEXT_ADD(out, "[");
        write_path(out, layer, path);
        if (kinds[path] >= SR_PATH_SHELL && (path + 1 == end || kinds[path + 1] != SR_PATH_HOLE))
            TEXT_ADD(out, "]");
    }
    if (bracketed)
        TEXT_ADD(out, "]");
}

static void write_shape(text_buffer *out, const rebuilt_layer *layer, size_t shape, extent *outer);

static void write_members(text_buffer *out, const rebuilt_layer *layer, size_t collection,
                          extent *bounds)
{
    TEXT_ADD(out, ",\"geometries\":[");
    size_t written = 0, end = shape_end(layer, collection);
    for (size_t shape = collection + 1; shape < end; shape = shape_end(layer, shape)) {
        if (layer->policy != COLLAPSED_KEEP && geometry_collapsed(layer, shape))
            continue;
        if (written++ > 0)
            TEXT_ADD(out, ",");
        write_shape(out, layer, shape, bounds);
    }
    TEXT_ADD(out, "]");
}

/* Widens `outer`, unless it is NULL. A bbox follows what it bounds, so that nested collections
 * measure each position once. */
static void write_shape(text_buffer *out, const rebuilt_layer *layer, size_t shape, extent *outer)
{
    annotations notes = layer->document->geometries.items[shape].notes;
    geojson_type type = type_of_shape(layer, shape);
    bool is_measured = outer || notes.bbox_axes > 0;
    extent bounds = is_measured ? extent_of_shapes(layer, shape, shape + 1) : EMPTY_EXTENT;
    TEXT_ADD(out, "{\"type\":\"");
    text_add(out, geojson_type_names[type].start, geojson_type_names[type].size);
    TEXT_ADD(out, "\"");
    if (type == TYPE_GEOMETRY_COLLECTION)
        write_members(out, layer, shape, is_measured ? &bounds : NULL);
    else
        write_coordinates(out, layer, shape, type);
    write_bbox(out, notes, &bounds);
    write_foreign(out, layer->document, notes, NULL, 0);
    TEXT_ADD(out, "}");
    if (outer)
        extent_merge(outer, &bounds);
}

void write_geometry(text_buffer *out, const rebuilt_layer *layer, size_t shape)
{
    write_shape(out, layer, shape, NULL);
}
