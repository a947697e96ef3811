/* The whole text is scanned first, so its syntax is known to be sound. A function that returns
 * false has set the scanner's problem. */
#include "formats/topojson/read.h"

#include "json/number.h"
#include "json/place.h"
#include "json/text.h"
#include "json/walk.h"

#include <math.h>

enum { X, Y, Z, M, AXIS_COUNT };

typedef struct {
    double scale, translate;
    bool is_grid; /* the translation is `origin` pixels of this grid, so positions can be exact */
    sr_grid grid;
    double origin;
} topology_axis;

typedef struct {
    scanner *scan;
    const sr_plan *plan;
    document *part;
    document arcs;            /* each is a path; its memory is the reader's scratch */
    VECTOR(size_t) arc_sizes; /* as text */
    size_t room;              /* for the text of the arcs that are still to be used */
    size_t unpolled;          /* bytes gone through again since the last poll */
    bool is_quantized;
    topology_axis transform[2];
} topology_reader;

/* Fails with what was expected at `value`, or at `parent` if that is missing. */
static bool expect(topology_reader *in, span value, span parent, const char *expected)
{
    return scan_fail(in->scan, value.size ? value.start : parent.start, PROBLEM_BAD_GEOJSON,
                     "Expected %s, as TopoJSON has.", expected);
}

static bool refused(topology_reader *in)
{
    return scan_fail_status(in->scan, SR_NO_MEMORY);
}

/* Shared arcs and nested collections make work that the position in the text does not show. */
static bool poll_after(topology_reader *in, size_t bytes)
{
    if ((in->unpolled += bytes) < SCAN_POLL_BYTES)
        return true;
    in->unpolled = 0;
    return scan_poll_now(in->scan, in->scan->polled_at);
}

/* ---- Positions and arcs ---- */

static bool read_position(topology_reader *in, span array, span parent, position_record *found)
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
    *found = (position_record){{axes[X], axes[Y]}, {axes[Z], axes[M]}, {tail, AXIS_COUNT}};
    return (is_sound && axis > Y) || expect(in, array, parent, "a position of two or more numbers");
}

static bool read_transform(topology_reader *in, span transform)
{
    span scale = member_named(transform, "scale"), translate = member_named(transform, "translate");
    position_record scales, shift;
    if (!scale.size || !translate.size)
        return expect(in, transform, transform, "a scale and a translate");
    if (!read_position(in, scale, transform, &scales) ||
        !read_position(in, translate, transform, &shift))
        return false;
    in->transform[X] = (topology_axis){scales.point.x, .translate = shift.point.x};
    in->transform[Y] = (topology_axis){scales.point.y, .translate = shift.point.y};
    item_walk item = items_of(scale);
    for (topology_axis *axis = in->transform; axis <= &in->transform[Y] && item_next(&item);
         axis++) {
        char digits[SR_NUMBER_SIZE + 1] = "";
        memcpy(digits, item.value.start, item.value.size < sizeof digits ? item.value.size : 0);
        axis->origin = round(axis->translate / axis->scale);
        axis->is_grid = sr_grid_parse(digits, &axis->grid) == SR_OK &&
                        sr_grid_holds(&axis->grid, axis->translate) &&
                        sr_grid_centre(&axis->grid, (int64_t)axis->origin) == axis->translate;
    }
    return true;
}

/* Three steps of 0.1 are 0.3, and not the product of those doubles, which is off that grid. */
static double coordinate_at(const topology_axis *axis, double steps)
{
    double product = steps * axis->scale + axis->translate;
    return axis->is_grid && steps == floor(steps) && sr_grid_holds(&axis->grid, product)
               ? sr_grid_centre(&axis->grid, (int64_t)(axis->origin + steps))
               : product;
}

static position_record transformed(const topology_reader *in, position_record given)
{
    if (in->is_quantized)
        given.point = (sr_point){coordinate_at(&in->transform[X], given.point.x),
                                 coordinate_at(&in->transform[Y], given.point.y)};
    return given;
}

static bool read_arc(topology_reader *in, span arc)
{
    position_record next, before = {.point = {0, 0}};
    if (!items_of(arc).next)
        return expect(in, arc, arc, "an arc that is an array of positions");
    for (item_walk item = items_of(arc); item_next(&item); before = next) {
        if (!read_position(in, item.value, arc, &next) || !poll_after(in, item.value.size))
            return false;
        if (in->is_quantized)
            next.point = (sr_point){before.point.x + next.point.x, before.point.y + next.point.y};
        if (!document_add_position(&in->arcs, transformed(in, next)))
            return refused(in);
    }
    in->room += arc.size;
    return (document_end_path(&in->arcs, SR_PATH_LINE) &&
            VECTOR_PUSH(in->arcs.memory, &in->arc_sizes, arc.size)) ||
           refused(in);
}

static bool read_arcs(topology_reader *in, span topology)
{
    span transform = member_named(topology, "transform");
    in->is_quantized = transform.size > 0 && *transform.start != 'n';
    if (in->is_quantized && !read_transform(in, transform))
        return false;
    for (item_walk item = items_of(member_named(topology, "arcs")); item_next(&item);)
        if (!read_arc(in, item.value))
            return false;
    return true;
}

/* ---- Geometry ---- */

static bool add_position(topology_reader *in, position_record added)
{
    sr_problem cause;
    if (!sr_plan_holds(in->plan, added.point.x, &cause) ||
        !sr_plan_holds(in->plan, added.point.y, &cause))
        return problem_adopt(in->scan->failure, &cause);
    return document_add_position(in->part, added) || refused(in);
}

/* Arc ~i is arc i backwards, and each starts where the one before it ended. */
static bool add_arc(topology_reader *in, span reference, bool follows)
{
    double number = NAN;
    number_read(reference.start, &number);
    double index = number < 0 ? -number - 1 : number;
    if (index != floor(index) || index >= (double)in->arcs.path_kinds.count)
        return expect(in, reference, reference, "the index of one of the arcs");
    size_t size = in->arc_sizes.items[(size_t)index];
    if (size > in->room)
        return problem_set(
            in->scan->failure, PROBLEM_TOO_LARGE,
            "With each arc written out wherever it is used, the TopoJSON is over the "
            "limit for a body. Send less at a time, or raise --max-body.");
    in->room -= size;
    size_t first = in->arcs.path_starts.items[(size_t)index];
    size_t last = in->arcs.path_starts.items[(size_t)index + 1] - 1;
    sr_point start = in->arcs.points.items[number < 0 ? last : first];
    sr_point end = follows ? in->part->points.items[in->part->points.count - 1] : start;
    if (follows && (start.x != end.x || start.y != end.y))
        return expect(in, reference, reference, "an arc that starts where the one before it ends");
    for (size_t i = follows; i <= last - first; i++)
        if (!add_position(in, document_position(&in->arcs, number < 0 ? last - i : first + i)))
            return false;
    return poll_after(in, size);
}

static bool add_geometry(topology_reader *in, span object);

/* Adds what `array` holds. A ring is a line of another `kind`. */
static bool add_parts(topology_reader *in, unsigned type, sr_path_kind kind, span array)
{
    if (*array.start != '[')
        return expect(in, array, array, "an array");
    if (!poll_after(in, array.size))
        return false;
    position_record found;
    if (type == SR_TYPE_POINT)
        return !items_of(array).next ||
               (read_position(in, array, array, &found) &&
                add_position(in, transformed(in, found)) &&
                (document_end_path(in->part, SR_PATH_POINT) || refused(in)));
    size_t points = in->part->points.count;
    for (item_walk item = items_of(array); item_next(&item);) {
        bool follows = in->part->points.count > points;
        if (!(type == SR_TYPE_LINE_STRING ? add_arc(in, item.value, follows)
              : type == SR_TYPE_POLYGON
                  ? add_parts(in, SR_TYPE_LINE_STRING, follows ? SR_PATH_HOLE : SR_PATH_SHELL,
                              item.value)
              : type == SR_TYPE_COLLECTION
                  ? add_geometry(in, item.value)
                  : add_parts(in, type - SR_TYPE_MULTI_POINT + SR_TYPE_POINT, kind, item.value)))
            return false;
    }
    return type != SR_TYPE_LINE_STRING || document_end_path(in->part, kind) || refused(in);
}

/* Adds nothing for a null one. The scanner has limited the depth. */
static bool add_geometry(topology_reader *in, span object)
{
    if (!poll_after(in, object.size))
        return false;
    span name = member_named(object, "type");
    if (span_starts(name, 'n'))
        return true;
    size_t type =
        span_starts(name, '"') ? string_lookup(name, type_names, TYPE_COUNT, true) : TYPE_COUNT;
    if (type > SR_TYPE_COLLECTION)
        return expect(in, name, object, "a type of geometry");
    const char *member = type == SR_TYPE_COLLECTION                             ? "geometries"
                         : type == SR_TYPE_POINT || type == SR_TYPE_MULTI_POINT ? "coordinates"
                                                                                : "arcs";
    span array = member_named(object, member);
    document *part = in->part;
    size_t shape = part->types.count;
    if (!array.size)
        return expect(in, array, object, member);
    if (!document_begin_shape(part, (unsigned)type) ||
        !VECTOR_PUSH(part->memory, &part->shape_notes, NO_ANNOTATIONS))
        return refused(in);
    bool done = add_parts(in, (unsigned)type, SR_PATH_LINE, array);
    document_end_shape(part, shape);
    return done;
}

/* ---- Layers ---- */

static bool choose_object(topology_reader *in, span objects, layer_choice *choice,
                          member_walk *chosen)
{
    VECTOR(const char *) names = {0};
    for (member_walk item = members_of(objects); member_next(&item);) {
        const char *name = string_decoded(in->arcs.memory, item.name);
        if (!name || !VECTOR_PUSH(in->arcs.memory, &names, name))
            return refused(in);
    }
    size_t index;
    if (!import_choose_layer(choice, names.items, names.count, &index, in->scan->failure))
        return false;
    *chosen = members_of(objects);
    for (size_t i = 0; i <= index; i++)
        member_next(chosen);
    return true;
}

static bool add_layer(span text, span topology, span name, document *part)
{
    layer_record layer = {.text = text};
    span crs = member_named(topology, "crs");
    span crs_name = member_named(member_named(crs, "properties"), "name");
    layer.units = crs.size == 0 ? SR_UNITS_GEOJSON : SR_UNITS_UNKNOWN;
    if (span_starts(crs, '{'))
        part->crs = layer.crs = crs;
    if (span_starts(crs_name, '"') && !(layer.crs_name = string_decoded(part->memory, crs_name)))
        return false;
    return VECTOR_PUSH(part->memory, &part->layers, layer) && import_name(part, name);
}

static bool add_feature(topology_reader *in, span object)
{
    document *part = in->part;
    size_t shape_count = part->types.count;
    if (!add_geometry(in, object)) {
        problem_code fault = in->scan->failure->code;
        if ((fault != PROBLEM_BAD_GEOJSON && fault != PROBLEM_OUT_OF_RANGE) ||
            !import_skips_bad(in->plan))
            return false;
        scan_forgive(in->scan);
        if (!document_skip_feature(part, shape_count))
            return refused(in);
    }
    feature_record record = {member_named(object, "id"), member_named(object, "properties"),
                             object.start, NO_ANNOTATIONS};
    part->has_attributes |= has_members(record.properties);
    if (++part->feature_count == SR_NONE ||
        (sr_plan_needs_attributes(in->plan) && !VECTOR_PUSH(part->memory, &part->features, record)))
        return refused(in);
    return true;
}

/* A collection's members are the features, and any other object is one. */
static bool add_features(topology_reader *in, span object)
{
    span members = member_named(object, "geometries");
    if (!span_starts(members, '['))
        return add_feature(in, object);
    for (item_walk item = items_of(members); item_next(&item);)
        if (!add_feature(in, item.value))
            return false;
    return true;
}

/* Scans the topology at `start`, and reads its arcs. */
static bool open_topology(topology_reader *in, const char *start, span *topology, span *objects)
{
    if (!document_begin(&in->arcs, in->scan->context, 0))
        return refused(in);
    const char *end = scan_value(in->scan, start, 0);
    if (!end)
        return false;
    in->part->has_non_finite |= in->scan->saw_non_finite;
    *topology = span_between(start, end);
    *objects = member_named(*topology, "objects");
    return members_of(*objects).next
               ? read_arcs(in, *topology)
               : expect(in, *objects, *topology, "an object \"objects\" with a layer in it");
}

static bool read_chosen_object(topology_reader *in, layer_choice *choice)
{
    span text = in->scan->text, topology = {0}, objects = {0};
    if (!open_topology(in, scan_gap(text.start), &topology, &objects))
        return false;
    const char *rest = scan_gap(span_end(topology));
    if (rest != span_end(text))
        return scan_unexpected(in->scan, rest, "nothing after the topology");
    member_walk object = {0};
    return choose_object(in, objects, choice, &object) &&
           (add_layer(text, topology, object.name, in->part) || refused(in)) &&
           add_features(in, object.value);
}

bool topojson_read(sr_context *context, const sr_plan *plan, span text, layer_choice *choice,
                   document *part, problem *failure)
{
    scanner scan = scan_begin(context, text, failure);
    topology_reader in = {.scan = &scan, .plan = plan, .part = part, .room = SIZE_MAX - text.size};
    bool done = read_chosen_object(&in, choice);
    sr_free(in.arcs.memory);
    return done || (scan.failed_at && place_problem(context, text, scan.failed_at, failure));
}

const char *topojson_add_objects(scanner *scan, const sr_plan *plan, const char *at, size_t *room,
                                 document *whole)
{
    topology_reader in = {.scan = scan, .plan = plan, .part = whole, .room = *room};
    span topology = {0}, objects = {0};
    bool done = open_topology(&in, at, &topology, &objects);
    for (member_walk object = members_of(objects); done && member_next(&object);) {
        bool is_alone = whole->layers.count == 0 && !object.next;
        layer_record layer = {.first_feature = whole->feature_count};
        done = VECTOR_PUSH(whole->memory, &whole->layers, layer) &&
                       (!is_alone || import_name(whole, object.name))
                   ? add_features(&in, object.value)
                   : refused(&in);
    }
    *room = in.room;
    sr_free(in.arcs.memory);
    return done ? span_end(topology) : NULL;
}

bool topojson_starts_at(sr_context *context, span text, const char *object)
{
    static const span topology = SPAN_OF("Topology");
    problem ignored = {0};
    scanner scan = scan_begin(context, text, &ignored);
    const char *type = scan_find_member(&scan, object, "type");
    const char *end = type && *type == '"' ? scan_string(&scan, type) : NULL;
    return end && string_lookup(span_between(type, end), &topology, 1, true) == 0;
}
