#include "formats/topojson/reader.h"

#include "snapround_operations.h"
#include "json/number.h"

#include <math.h>

enum { X, Y, Z, M, AXIS_COUNT };

bool topology_expect(topology_reader *in, span value, span parent, const char *expected)
{
    return scan_fail(&in->scan, value.size ? value.start : parent.start, PROBLEM_BAD_GEOJSON,
                     "Expected %s, as TopoJSON has.", expected);
}

static bool refused(topology_reader *in)
{
    return scan_fail_status(&in->scan, SR_NO_MEMORY);
}

static bool read_numbers(topology_reader *in, span array, span parent, topology_position *position)
{
    double axes[AXIS_COUNT + 1] = {NAN, NAN, NAN, NAN};
    span tail = {0};
    unsigned axis = X;
    bool is_sound = true;
    for (item_walk item = items_of(array); is_sound && item_next(&item);) {
        is_sound = axis <= Y
                       ? number_read(item.value.start, &axes[axis]) != NULL
                       : *item.value.start == 'n' ||
                             (number_read(item.value.start, &axes[axis]) && !isinf(axes[axis]));
        if (axis == AXIS_COUNT)
            tail = span_between(tail.size ? tail.start : item.value.start, span_end(item.value));
        else
            axis++;
    }
    bool has_extras = !isnan(axes[Z]) || !isnan(axes[M]) || tail.size > 0;
    *position =
        (topology_position){{axes[X], axes[Y]}, has_extras ? (double)in->extras.count : NAN};
    if (!is_sound || axis <= Y)
        return topology_expect(in, array, parent, "a position of two or more numbers");
    return !has_extras ||
           VECTOR_PUSH(in->scratch, &in->extras, (topology_extras){{axes[Z], axes[M]}, tail}) ||
           refused(in);
}

static bool read_transform(topology_reader *in, span transform)
{
    span scale = member_named(transform, "scale"), translate = member_named(transform, "translate");
    topology_position scales, translations;
    if (!scale.size || !translate.size)
        return topology_expect(in, transform, transform, "a scale and a translate");
    if (!read_numbers(in, scale, transform, &scales) ||
        !read_numbers(in, translate, transform, &translations))
        return false;
    item_walk item = items_of(scale);
    for (size_t i = 0; i < 2 && item_next(&item); i++) {
        topology_axis *axis = &in->transform[i];
        char digits[SR_NUMBER_SIZE + 1] = "";
        memcpy(digits, item.value.start, item.value.size < sizeof digits ? item.value.size : 0);
        *axis = (topology_axis){.scale = scales.axes[i], .translate = translations.axes[i]};
        axis->origin = round(axis->translate / axis->scale);
        axis->is_grid = sr_grid_parse(digits, &axis->grid) == SR_OK &&
                        sr_grid_holds(&axis->grid, axis->translate) &&
                        sr_grid_centre(&axis->grid, (int64_t)axis->origin) == axis->translate;
    }
    return true;
}

/* Three steps of 0.1 are 0.3, and not the product of those doubles, which is off that grid. */
static topology_position transformed(const topology_reader *in, topology_position position)
{
    for (size_t i = 0; i < 2 && in->is_quantized; i++) {
        const topology_axis *axis = &in->transform[i];
        double steps = position.axes[i], product = steps * axis->scale + axis->translate;
        position.axes[i] =
            axis->is_grid && steps == floor(steps) && sr_grid_holds(&axis->grid, product)
                ? sr_grid_centre(&axis->grid, (int64_t)(axis->origin + steps))
                : product;
    }
    return position;
}

static bool read_arc(topology_reader *in, span arc)
{
    topology_position position, before = {.axes = {0, 0}};
    for (item_walk item = items_of(arc); item_next(&item); before = position) {
        if (!read_numbers(in, item.value, arc, &position))
            return false;
        for (size_t i = 0; i < 2 && in->is_quantized; i++)
            position.axes[i] += before.axes[i];
        if (!VECTOR_PUSH(in->scratch, &in->positions, transformed(in, position)))
            return refused(in);
    }
    if (in->positions.count == in->arc_starts.items[in->arc_starts.count - 1])
        return topology_expect(in, arc, arc, "an arc that is an array of positions");
    return VECTOR_PUSH(in->scratch, &in->arc_starts, in->positions.count) || refused(in);
}

bool topology_read_arcs(topology_reader *in, span topology)
{
    span transform = member_named(topology, "transform"), arcs = member_named(topology, "arcs");
    in->is_quantized = transform.size > 0 && *transform.start != 'n';
    if (in->is_quantized && !read_transform(in, transform))
        return false;
    if (!VECTOR_PUSH(in->scratch, &in->arc_starts, 0))
        return refused(in);
    for (item_walk item = items_of(arcs); item_next(&item);)
        if (!read_arc(in, item.value) || !scan_poll(&in->scan, span_end(item.value)))
            return false;
    return true;
}

static void add_count(topology_reader *in, size_t count)
{
    uint32_t word = (uint32_t)count;
    text_add(&in->wkb, (const char *)&word, sizeof word);
}

/* In this machine's byte order. */
static void add_header(topology_reader *in, unsigned type)
{
    enum { ISO_M = 2000 };
    text_add(&in->wkb, &(char){BYTE_ORDER == LITTLE_ENDIAN}, 1);
    add_count(in, type + (in->extras.count > 0 ? ISO_M : 0));
}

static void add_position(topology_reader *in, topology_position position)
{
    text_add(&in->wkb, (const char *)&position,
             in->extras.count > 0 ? sizeof position : sizeof position.axes);
}

/* Arc ~i is arc i backwards, and each starts where the one before it ended. */
static bool add_arc(topology_reader *in, span reference, size_t *count, topology_position *end)
{
    double number = NAN;
    number_read(reference.start, &number);
    double index = number < 0 ? -number - 1 : number;
    if (index != floor(index) || index + 1 >= (double)in->arc_starts.count)
        return topology_expect(in, reference, reference, "the index of one of the arcs");
    size_t first = in->arc_starts.items[(size_t)index];
    size_t size = in->arc_starts.items[(size_t)index + 1] - first;
    topology_position start = in->positions.items[first + (number < 0 ? size - 1 : 0)];
    if (*count > 0 && (start.axes[X] != end->axes[X] || start.axes[Y] != end->axes[Y]))
        return topology_expect(in, reference, reference,
                               "an arc that starts where the one before it ends");
    for (size_t i = *count > 0; i < size; i++, ++*count)
        add_position(in, *end = in->positions.items[first + (number < 0 ? size - 1 - i : i)]);
    return !in->wkb.failed || refused(in);
}

/* The type of a ring, which has no header. */
enum { RING = SR_TYPE_COLLECTION + 1 };

static bool add_shape(topology_reader *in, unsigned type, span array)
{
    static const unsigned part_types[RING + 1] = {[SR_TYPE_POLYGON] = RING,
                                                  [SR_TYPE_MULTI_POINT] = SR_TYPE_POINT,
                                                  [SR_TYPE_MULTI_LINE_STRING] = SR_TYPE_LINE_STRING,
                                                  [SR_TYPE_MULTI_POLYGON] = SR_TYPE_POLYGON};
    if (*array.start != '[')
        return topology_expect(in, array, array, "an array");
    topology_position position = {{NAN, NAN}, NAN};
    if (type == SR_TYPE_POINT) {
        if (*scan_space(array.start + 1) != ']' && !read_numbers(in, array, array, &position))
            return false;
        add_header(in, type);
        add_position(in, transformed(in, position));
        return true;
    }
    if (type != RING)
        add_header(in, type);
    size_t count_at = in->wkb.size, count = 0;
    add_count(in, 0);
    for (item_walk item = items_of(array); item_next(&item);) {
        size_t size_before = in->wkb.size;
        bool is_path = type == RING || type == SR_TYPE_LINE_STRING;
        if (!(is_path                      ? add_arc(in, item.value, &count, &position)
              : type == SR_TYPE_COLLECTION ? topology_read_geometry(in, item.value)
                                           : add_shape(in, part_types[type], item.value)))
            return false;
        count += !is_path && in->wkb.size > size_before;
    }
    if (in->wkb.failed || count > UINT32_MAX)
        return refused(in);
    memcpy(in->wkb.bytes + count_at, &(uint32_t){(uint32_t)count}, sizeof(uint32_t));
    return true;
}

/* The scanner has limited the depth. */
bool topology_read_geometry(topology_reader *in, span object)
{
    static const span types[] = {SPAN_OF("Point"),
                                 SPAN_OF("LineString"),
                                 SPAN_OF("Polygon"),
                                 SPAN_OF("MultiPoint"),
                                 SPAN_OF("MultiLineString"),
                                 SPAN_OF("MultiPolygon"),
                                 SPAN_OF("GeometryCollection")};
    span name = member_named(object, "type");
    if (span_starts(name, 'n'))
        return true;
    size_t count = sizeof types / sizeof *types;
    unsigned type =
        1 + (unsigned)(span_starts(name, '"') ? string_lookup(name, types, count, true) : count);
    if (type > count)
        return topology_expect(in, name, object, "a type of geometry");
    const char *member = type == SR_TYPE_COLLECTION                             ? "geometries"
                         : type == SR_TYPE_POINT || type == SR_TYPE_MULTI_POINT ? "coordinates"
                                                                                : "arcs";
    span array = member_named(object, member);
    return array.size ? add_shape(in, type, array) : topology_expect(in, array, object, member);
}

bool topology_restore_extras(topology_reader *in, document *part)
{
    for (size_t shape = 0; shape < part->types.count; shape++)
        part->types.items[shape] &= SR_TYPE_MASK;
    while (part->measures.count > 0 && isnan(part->measures.items[part->measures.count - 1].m))
        part->measures.count--;
    for (size_t point = 0; point < part->measures.count; point++) {
        if (isnan(part->measures.items[point].m))
            continue;
        topology_extras extras = in->extras.items[(size_t)part->measures.items[point].m];
        part->measures.items[point] = extras.measures;
        if (extras.tail.size > 0 &&
            !(document_pad_tails(part, point) &&
              VECTOR_PUSH(part->memory, &part->tails, (position_tail){extras.tail, AXIS_COUNT})))
            return refused(in);
    }
    return true;
}
