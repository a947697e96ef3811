/* GeoJSON's objects. An object's type is found first, by looking ahead if it is not the first
 * member, so that each member can be read for what it is. Recursion follows the nesting of
 * objects, which the scanner limits. */
#include "formats/geojson/reader.h"
#include "formats/geojson/sniff.h"

#include <sys/param.h>

typedef enum {
    MEMBER_TYPE,
    MEMBER_COORDINATES,
    MEMBER_GEOMETRIES,
    MEMBER_GEOMETRY,
    MEMBER_FEATURES,
    MEMBER_PROPERTIES,
    MEMBER_ID,
    MEMBER_BBOX,
    MEMBER_CRS,
    MEMBER_FOREIGN,
} member;

static const span member_names[MEMBER_FOREIGN] = {
    SPAN_OF("type"),     SPAN_OF("coordinates"), SPAN_OF("geometries"),
    SPAN_OF("geometry"), SPAN_OF("features"),    SPAN_OF("properties"),
    SPAN_OF("id"),       SPAN_OF("bbox"),        SPAN_OF("crs"),
};

enum { LONGEST_QUOTED = 60, COMMAS_IN_3D_BBOX = 5 };

/* An object while its members are read. */
typedef struct {
    geojson_type type;
    unsigned seen; /* a bit per member */
    span id, properties, crs;
    annotations notes;
    uint32_t last_foreign;
} object;

static const char *read_geometry(reader *in, const char *at, unsigned depth);
static const char *read_whole_geometry(reader *in, const char *start, unsigned depth);
/* If a batch starts at `*at`, adds its features and moves past them. */
static bool take_batch(reader *in, const char **at, unsigned depth)
{
    while (in->next_batch < in->batch_count &&
           (!in->batches[in->next_batch].start || in->batches[in->next_batch].start < *at))
        in->next_batch++;
    feature_batch *batch = in->next_batch < in->batch_count ? &in->batches[in->next_batch] : NULL;
    if (!batch || batch->start != *at || batch->depth != depth)
        return false;
    batch->first_point = in->document->points.count;
    bool has_layer = open_layer(in);
    note_inner_crs(in, batch->part.crs);
    note_size(in, batch->largest.size, batch->largest.at);
    *at = has_layer && document_append_arrays(in->document, &batch->part) ? batch->end
                                                                          : reader_no_memory(in);
    return true;
}

static const char *read_member_of_collection(reader *in, const char *at, unsigned depth);

/* The member that holds what an object of this type is made of. */
static member content_of(geojson_type type)
{
    return type == TYPE_FEATURE_COLLECTION ? MEMBER_FEATURES
           : type == TYPE_FEATURE          ? MEMBER_GEOMETRY
           : type == SR_TYPE_COLLECTION    ? MEMBER_GEOMETRIES
                                           : MEMBER_COORDINATES;
}

static member member_of(geojson_type type, span name)
{
    member known = (member)string_lookup(name, member_names, MEMBER_FOREIGN, false);
    if (known >= MEMBER_COORDINATES && known <= MEMBER_FEATURES)
        return known == content_of(type) ? known : MEMBER_FOREIGN;
    if (known == MEMBER_PROPERTIES || known == MEMBER_ID)
        return type == TYPE_FEATURE ? known : MEMBER_FOREIGN;
    return known;
}

static void refuse_type(scanner *scan, const char *at, const char *value, span name)
{
    if (!refuse_json_formats(scan, at, name) || scan->failure->code == PROBLEM_TIME_LIMIT)
        return;
    if (!value)
        scan_fail(scan, at, PROBLEM_BAD_GEOJSON,
                  "This object has no \"type\" member. Add one, such as \"type\": \"Feature\".");
    else
        scan_fail(scan, value, PROBLEM_BAD_GEOJSON,
                  "%.*s is not a GeoJSON type. Use \"Point\", \"MultiPoint\", \"LineString\", "
                  "\"MultiLineString\", \"Polygon\", \"MultiPolygon\", \"GeometryCollection\", "
                  "\"Feature\" or \"FeatureCollection\".",
                  name.size ? (int)MIN(name.size, LONGEST_QUOTED) : LONGEST_QUOTED,
                  name.size ? name.start : "This");
}

geojson_type read_type(scanner *scan, const char *at, const char *expected)
{
    static const span usual_start = SPAN_OF("{\"type\":");
    if (*at != '{') {
        scan_fail(scan, at, PROBLEM_BAD_GEOJSON, "Expected %s.", expected);
        return TYPE_UNKNOWN;
    }
    const char *value = memcmp(at, usual_start.start, usual_start.size) == 0
                            ? scan_space(at + usual_start.size)
                            : scan_find_member(scan, at, "type");
    const char *end = value && *value == '"' ? scan_string(scan, value) : NULL;
    span name = end ? span_between(value, end) : (span){0};
    size_t type = end ? string_lookup(name, type_names, TYPE_COUNT, true) : TYPE_COUNT;
    if (type < TYPE_COUNT)
        return (geojson_type)type;
    refuse_type(scan, at, value, name);
    return TYPE_UNKNOWN;
}

static const char *read_content(reader *in, const char *at, geojson_type type, unsigned depth)
{
    if (type == TYPE_FEATURE)
        return read_whole_geometry(in, at, depth);
    if (type < SR_TYPE_COLLECTION)
        return read_coordinates(in, at, type, depth);
    if (type == SR_TYPE_COLLECTION && is_null(at))
        return scan_value(&in->scan, at, depth);
    if (*at != '[')
        return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON, "Expected an array of %s.",
                         member_names[content_of(type)].start);
    for (bool more = scan_open(&in->scan, &at, depth); more; more = scan_next(&in->scan, &at, ']'))
        at = type == TYPE_FEATURE_COLLECTION ? read_member_of_collection(in, at, depth + 1)
                                             : read_geometry(in, at, depth + 1);
    return at;
}

static uint8_t axes_of_bbox(span value)
{
    size_t commas = 0;
    for (size_t i = 0; i < value.size; i++)
        commas += value.start[i] == ',';
    return commas >= COMMAS_IN_3D_BBOX ? 3 : 2;
}

static bool note_foreign(reader *in, object *owner, span name, span value)
{
    uint32_t index = (uint32_t)in->document->foreign.count;
    if (!in->keep_records)
        return true;
    if (!READER_PUSH(in, foreign, (foreign_member){name, value, 0}))
        return false;
    if (owner->notes.foreign == SR_NONE)
        owner->notes.foreign = index;
    else
        in->document->foreign.items[owner->last_foreign].skip = index - owner->last_foreign;
    owner->last_foreign = index;
    return true;
}

static bool note_crs(reader *in, object *owner, span name, span value)
{
    owner->crs = value;
    if (owner->type != TYPE_FEATURE_COLLECTION) {
        note_inner_crs(in, value);
        return note_foreign(in, owner, name, value);
    }
    if (!in->crs_is_collections)
        in->document->crs = value;
    in->crs_is_collections = true;
    return true;
}

static bool note_member(reader *in, object *owner, member which, span name, span value)
{
    if (which == MEMBER_PROPERTIES)
        owner->properties = value;
    else if (which == MEMBER_ID)
        owner->id = value;
    else if (which == MEMBER_BBOX)
        owner->notes.bbox_axes = axes_of_bbox(value);
    else if (which == MEMBER_CRS)
        return note_crs(in, owner, name, value);
    else if (which == MEMBER_FOREIGN)
        return note_foreign(in, owner, name, value);
    return true;
}

static const char *read_member(reader *in, const char *at, object *owner, unsigned depth)
{
    span name;
    if (!(at = scan_name(&in->scan, at, &name)))
        return NULL;
    member which = member_of(owner->type, name);
    if (which != MEMBER_FOREIGN && owner->seen & 1U << which)
        return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON,
                         "This object has two \"%s\" members. Remove one.",
                         member_names[which].start);
    owner->seen |= 1U << which;
    if (which == content_of(owner->type))
        return read_content(in, at, owner->type, depth);
    const char *end = scan_value(&in->scan, at, depth);
    if (end && !note_member(in, owner, which, name, span_between(at, end)))
        return reader_no_memory(in);
    return end;
}

static const char *read_members(reader *in, const char *start, geojson_type type, unsigned depth,
                                object *found)
{
    *found = (object){.type = type, .notes = NO_ANNOTATIONS};
    const char *at = start;
    for (bool more = scan_open(&in->scan, &at, depth); more; more = scan_next(&in->scan, &at, '}'))
        at = read_member(in, at, found, depth + 1);
    if (at && !(found->seen & 1U << content_of(type)))
        return scan_fail(&in->scan, start, PROBLEM_BAD_GEOJSON,
                         "This %s has no \"%s\" member. Add it, as %s if there is nothing to hold.",
                         type_names[type].start, member_names[content_of(type)].start,
                         type == TYPE_FEATURE ? "null" : "[]");
    return at;
}

static const char *read_shape(reader *in, const char *at, geojson_type type, unsigned depth)
{
    document *read = in->document;
    size_t shape = read->types.count;
    if (!document_begin_shape(read, type) ||
        (in->keep_records && !READER_PUSH(in, shape_notes, NO_ANNOTATIONS)))
        return reader_no_memory(in);
    object found;
    if (!(at = read_members(in, at, type, depth, &found)))
        return NULL;
    document_end_shape(read, shape);
    if (in->keep_records)
        read->shape_notes.items[shape] = found.notes;
    return at;
}

static const char *read_geometry(reader *in, const char *at, unsigned depth)
{
    if (is_null(at) || (*at == '{' && *scan_space(at + 1) == '}'))
        return scan_value(&in->scan, at, depth);
    geojson_type type = read_type(&in->scan, at, "a geometry object, or null");
    if (type == TYPE_UNKNOWN)
        return NULL;
    if (type > SR_TYPE_COLLECTION)
        return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON,
                         "Expected a geometry, but this is a %s. Put its geometry here instead.",
                         type_names[type].start);
    return read_shape(in, at, type, depth);
}

/* That of a feature, which skip_bad may make null. */
static const char *read_whole_geometry(reader *in, const char *start, unsigned depth)
{
    if (!in->skips_bad)
        return read_geometry(in, start, depth);
    document *read = in->document;
    size_t shape_count = read->types.count, foreign_count = read->foreign.count;
    largest_coordinate before = in->largest;
    const char *end = read_geometry(in, start, depth);
    problem_code fault = in->scan.failure->code;
    if (end ? in->largest.at == before.at || sr_plan_holds(in->plan, in->largest.size, NULL)
            : fault != PROBLEM_BAD_GEOJSON && fault != PROBLEM_OUT_OF_RANGE)
        return end;
    scan_forgive(&in->scan);
    in->largest = before;
    read->foreign.count = foreign_count;
    return document_skip_feature(read, shape_count) ? scan_value(&in->scan, start, depth)
                                                    : reader_no_memory(in);
}

/* A Feature, or a geometry that stands for one. */
static const char *add_feature(reader *in, const char *start, geojson_type type, unsigned depth)
{
    object found = {.notes = NO_ANNOTATIONS};
    const char *end = type == TYPE_FEATURE ? read_members(in, start, type, depth, &found)
                                           : read_whole_geometry(in, start, depth);
    feature_record record = {found.id, found.properties, start, found.notes};
    in->document->has_attributes |= end && has_members(found.properties);
    if (end && (++in->document->feature_count == SR_NONE ||
                (in->keep_records && !READER_PUSH(in, features, record))))
        return reader_no_memory(in);
    return end;
}

/* It is a layer or, if it holds collections, as many as they and its runs of features make. */
static const char *read_collection(reader *in, const char *at, unsigned depth)
{
    bool is_first = !in->saw_collection;
    size_t first_layer = in->document->layers.count;
    in->saw_collection = true;
    in->layer_is_open = false;
    object found;
    if (!(at = read_members(in, at, TYPE_FEATURE_COLLECTION, depth, &found)) ||
        (in->document->layers.count == first_layer && !open_layer(in)) ||
        !declare_crs(in, first_layer, found.crs))
        return NULL;
    if (is_first)
        in->document->notes = found.notes;
    in->layer_is_open = false;
    return at;
}

static const char *add_object(reader *in, const char *at, geojson_type type, unsigned depth)
{
    if (type == TYPE_FEATURE_COLLECTION)
        return read_collection(in, at, depth);
    return type != TYPE_UNKNOWN && open_layer(in) ? add_feature(in, at, type, depth) : NULL;
}

const char *read_feature(reader *in, const char *at, unsigned depth)
{
    return read_type(&in->scan, at, "") == TYPE_FEATURE ? add_feature(in, at, TYPE_FEATURE, depth)
                                                        : NULL;
}

static const char *read_member_of_collection(reader *in, const char *at, unsigned depth)
{
    if (take_batch(in, &at, depth))
        return at;
    geojson_type type = read_type(&in->scan, at, "a Feature object");
    if (type != TYPE_UNKNOWN && type < TYPE_FEATURE)
        return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON,
                         "Expected a Feature, but this is a %s. Wrap it in {\"type\": "
                         "\"Feature\", \"geometry\": ...}.",
                         type_names[type].start);
    return add_object(in, at, type, depth);
}

const char *read_text(reader *in, const char *at, unsigned depth)
{
    if (take_batch(in, &at, depth))
        return at;
    const char *expected = *at == '"' ? "a GeoJSON object, but this is a string. Check that it was "
                                        "not encoded as JSON twice"
                                      : "a GeoJSON object, such as a FeatureCollection";
    return add_object(in, at, read_type(&in->scan, at, expected), depth);
}
