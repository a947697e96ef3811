/* Recursion follows nested collections, which are limited. */
#include "formats/geojson/write_geometry.h"

#include "document/members.h"

/* The least and greatest x, y and Z. An axis with no values has least > most. */
typedef struct {
    double least[3], most[3];
} extent;

static const extent EMPTY_EXTENT = {{INFINITY, INFINITY, INFINITY},
                                    {-INFINITY, -INFINITY, -INFINITY}};

static void extent_merge(extent *bounds, const extent *added)
{
    for (size_t axis = 0; axis < sizeof added->least / sizeof *added->least; axis++) {
        if (added->least[axis] < bounds->least[axis])
            bounds->least[axis] = added->least[axis];
        if (added->most[axis] > bounds->most[axis])
            bounds->most[axis] = added->most[axis];
    }
}

static extent extent_of_shapes(const sr_table *table, size_t first, size_t end)
{
    extent bounds = EMPTY_EXTENT;
    uint32_t last = table->paths.starts[table->shape_starts[end]];
    for (uint32_t i = table->paths.starts[table->shape_starts[first]]; i < last; i++) {
        sr_point point = sr_table_point(table, i);
        double z = table->measures ? table->measures[i].z : NAN;
        extent_merge(&bounds, &(extent){{point.x, point.y, z}, {point.x, point.y, z}});
    }
    return bounds;
}

/* A bbox has Z if it had before, and there is any. */
static void write_bbox(annotations notes, const extent *bounds, text_buffer *out)
{
    if (notes.bbox_axes == 0 || bounds->least[0] > bounds->most[0])
        return;
    unsigned axes = bounds->least[2] <= bounds->most[2] ? notes.bbox_axes : 2;
    TEXT_ADD(out, ",\"bbox\":[");
    for (unsigned i = 0; i < 2 * axes; i++) {
        text_add_number(out, i < axes ? bounds->least[i] : bounds->most[i - axes]);
        text_add(out, i + 1 < 2 * axes ? "," : "]", 1);
    }
}

void write_bbox_of(const sr_table *table, annotations notes, size_t first, size_t end,
                   text_buffer *out)
{
    if (notes.bbox_axes == 0)
        return;
    extent bounds = extent_of_shapes(table, first, end);
    write_bbox(notes, &bounds, out);
}

/* Needs POINT_ROOM. Paths wander through the nodes, which are sorted by x, so one that is needed
 * soon is fetched meanwhile. */
static inline char *put_member(char *at, const geometry_source *source, uint32_t index)
{
    const sr_table *table = source->table;
    const uint32_t *members = table->paths.members;
    if (table->points)
        return put_point(at, table->points[members[index]]);
    bool has_more = index + FETCHED_AHEAD < table->paths.starts[table->path_count];
    uint32_t ahead = members[has_more ? index + FETCHED_AHEAD : index];
    if (source->pages) {
        fetch_node(source->pages, ahead);
        return put_node(at, source->pages, members[index]);
    }
    __builtin_prefetch(&table->nodes[ahead]);
    return put_pixel(at, &table->grid, table->nodes[members[index]]);
}

static void write_paths(const geometry_source *source, size_t shape, bool is_multi,
                        text_buffer *out)
{
    const sr_table *table = source->table;
    const uint8_t *kinds = table->path_kinds;
    uint32_t first = table->shape_starts[shape], end = table->shape_starts[shape + 1];
    if (first == end) {
        TEXT_ADD(out, "[]");
        return;
    }
    for (uint32_t path = first; path < end; path++) {
        /* The brackets that open with the path's first position, and that close with its last. */
        bool is_list = kinds[path] != SR_PATH_POINT, is_last = path + 1 == end;
        size_t opening = 1 + is_list + (kinds[path] == SR_PATH_SHELL) + (is_multi && path == first);
        size_t closing =
            is_list + (is_multi && is_last) +
            (kinds[path] >= SR_PATH_SHELL && (is_last || kinds[path + 1] != SR_PATH_HOLE));
        for (uint32_t i = table->paths.starts[path], last = table->paths.starts[path + 1] - 1;
             i <= last; i++, opening = 1) {
            char *at = text_room(out, POINT_ROOM + 2 * sizeof "[[[[");
            if (!at)
                return;
            at = put_member(PUT(at, "[[[[") - 4 + opening, source, i);
            if (table->measures) {
                text_advance(out, at);
                write_measures(source->input, table, i, out);
                if (!(at = text_room(out, sizeof "]]]],")))
                    return;
            }
            at = PUT(at, "]]]]") - 3 + (i == last ? closing : 0);
            *at = ',';
            text_advance(out, at + (i < last || !is_last));
        }
    }
}

/* Widens `outer`, unless it is NULL. A bbox follows what it bounds, so that nested collections
 * measure each position once; only a point that was not moved has it first. */
static void write_shape(const geometry_source *source, size_t shape, extent *outer,
                        text_buffer *out)
{
    const sr_table *table = source->table;
    unsigned type = table->types[shape] & SR_TYPE_MASK;
    annotations notes = table->input_shapes
                            ? source->input->shape_notes.items[table->input_shapes[shape]]
                            : NO_ANNOTATIONS;
    bool is_measured = outer || notes.bbox_axes > 0;
    bool has_bbox_first = table->points && type == SR_TYPE_POINT;
    extent bounds = is_measured ? extent_of_shapes(table, shape, shape + 1) : EMPTY_EXTENT;
    write_geometry_type(type, out);
    if (has_bbox_first)
        write_bbox(notes, &bounds, out);
    if (type == SR_TYPE_COLLECTION) {
        TEXT_ADD(out, ",\"geometries\":[");
        for (size_t i = shape + 1; i < shape + table->spans[shape]; i += table->spans[i]) {
            text_add(out, ",", i > shape + 1);
            write_shape(source, i, is_measured ? &bounds : NULL, out);
        }
        TEXT_ADD(out, "]");
    } else {
        TEXT_ADD(out, ",\"coordinates\":");
        write_paths(source, shape, type >= SR_TYPE_MULTI_POINT, out);
    }
    if (!has_bbox_first)
        write_bbox(notes, &bounds, out);
    write_foreign(source->input, notes, NULL, NULL, out);
    TEXT_ADD(out, "}");
    if (outer)
        extent_merge(outer, &bounds);
}

void write_geometry(const geometry_source *source, size_t shape, text_buffer *out)
{
    write_shape(source, shape, NULL, out);
}
