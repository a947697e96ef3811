/* GeoJSON's objects. An object's type is found first, by looking ahead if it is not the first
 * member, so that each member can be read for what it is. Recursion follows the nesting of
 * objects, which the scanner limits. */
#include "geojson/formats.h"
#include "geojson/reader.h"

#include <sys/param.h>

const span geojson_type_names[TYPE_COUNT] = {
    SPAN_OF("Point"),
    SPAN_OF("MultiPoint"),
    SPAN_OF("LineString"),
    SPAN_OF("MultiLineString"),
    SPAN_OF("Polygon"),
    SPAN_OF("MultiPolygon"),
    SPAN_OF("GeometryCollection"),
    SPAN_OF("Feature"),
    SPAN_OF("FeatureCollection"),
};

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
    span id, properties;
    annotations notes;
    uint32_t last_foreign;
} object;

static const char *read_geometry(reader *in, const char *at, unsigned depth);

/* The member that holds what an object of this type is made of. */
static member content_of(geojson_type type)
{
    return type == TYPE_FEATURE_COLLECTION    ? MEMBER_FEATURES
           : type == TYPE_FEATURE             ? MEMBER_GEOMETRY
           : type == TYPE_GEOMETRY_COLLECTION ? MEMBER_GEOMETRIES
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
        return TYPE_COUNT;
    }
    const char *value = memcmp(at, usual_start.start, usual_start.size) == 0
                            ? scan_space(at + usual_start.size)
                            : scan_find_member(scan, at, "type");
    const char *end = value && *value == '"' ? scan_string(scan, value) : NULL;
    span name = end ? span_between(value, end) : (span){0};
    size_t type = end ? string_lookup(name, geojson_type_names, TYPE_COUNT, true) : TYPE_COUNT;
    if (type == TYPE_COUNT)
        refuse_type(scan, at, value, name);
    return (geojson_type)type;
}

static const char *read_content(reader *in, const char *at, geojson_type type, unsigned depth)
{
    if (type == TYPE_FEATURE)
        return read_geometry(in, at, depth);
    if (type < TYPE_GEOMETRY_COLLECTION)
        return read_coordinates(in, at, type, depth);
    if (type == TYPE_GEOMETRY_COLLECTION && is_null(at))
        return scan_value(&in->scan, at, depth);
    if (*at != '[')
        return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON, "Expected an array of %s.",
                         member_names[content_of(type)].start);
    for (bool more = scan_open(&in->scan, &at, depth); more; more = scan_next(&in->scan, &at, ']'))
        at = type == TYPE_FEATURE_COLLECTION ? read_feature(in, at, depth + 1)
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
    bool is_collections = owner->type == TYPE_FEATURE_COLLECTION;
    if (is_collections ? !in->crs_is_collections : in->document->crs.size == 0) {
        in->document->crs = value;
        in->crs_is_collections = is_collections;
    }
    return is_collections || note_foreign(in, owner, name, value);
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
    *found = (object){.type = type, .notes = {.foreign = SR_NONE}};
    const char *at = start;
    for (bool more = scan_open(&in->scan, &at, depth); more; more = scan_next(&in->scan, &at, '}'))
        at = read_member(in, at, found, depth + 1);
    if (at && !(found->seen & 1U << content_of(type)))
        return scan_fail(&in->scan, start, PROBLEM_BAD_GEOJSON,
                         "This %s has no \"%s\" member. Add it, as %s if there is nothing to hold.",
                         geojson_type_names[type].start, member_names[content_of(type)].start,
                         type == TYPE_FEATURE ? "null" : "[]");
    return at;
}

static const char *read_shape(reader *in, const char *at, geojson_type type, unsigned depth)
{
    geojson_document *document = in->document;
    size_t shape = document->shape_features.count;
    if (!READER_PUSH(in, shape_starts, (uint32_t)document->path_kinds.count) ||
        !READER_PUSH(in, shape_features, (uint32_t)document->feature_count) ||
        (in->keep_records && !READER_PUSH(in, geometries, (geometry_record){0})))
        return reader_no_memory(in);
    object found;
    at = read_members(in, at, type, depth, &found);
    if (in->keep_records)
        document->geometries.items[shape] = (geometry_record){
            type, (uint32_t)(document->shape_features.count - shape), found.notes};
    return at;
}

static const char *read_geometry(reader *in, const char *at, unsigned depth)
{
    if (is_null(at) || (*at == '{' && *scan_space(at + 1) == '}'))
        return scan_value(&in->scan, at, depth);
    geojson_type type = read_type(&in->scan, at, "a geometry object, or null");
    if (type == TYPE_COUNT)
        return NULL;
    if (type > TYPE_GEOMETRY_COLLECTION)
        return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON,
                         "Expected a geometry, but this is a %s. Put its geometry here instead.",
                         geojson_type_names[type].start);
    return read_shape(in, at, type, depth);
}

/* A Feature, or a geometry that stands for one. */
static const char *add_feature(reader *in, const char *at, geojson_type type, unsigned depth)
{
    geojson_document *document = in->document;
    uint32_t first_shape = (uint32_t)document->shape_features.count;
    object found = {.notes = {.foreign = SR_NONE}};
    at = type == TYPE_FEATURE ? read_members(in, at, type, depth, &found)
                              : read_shape(in, at, type, depth);
    if (!at)
        return NULL;
    feature_record record = {found.id, found.properties, first_shape,
                             document->shape_features.count > first_shape, found.notes};
    if (++document->feature_count == SR_NONE ||
        (in->keep_records && !READER_PUSH(in, features, record)))
        return reader_no_memory(in);
    return at;
}

const char *read_feature(reader *in, const char *at, unsigned depth)
{
    if (take_batch(in, &at, depth))
        return at;
    geojson_type type = read_type(&in->scan, at, "a Feature object");
    if (type == TYPE_COUNT)
        return NULL;
    if (type != TYPE_FEATURE)
        return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON,
                         "Expected a Feature, but this is a %s. %s", geojson_type_names[type].start,
                         type == TYPE_FEATURE_COLLECTION
                             ? "Send collections one after another, not inside each other."
                             : "Wrap it in {\"type\": \"Feature\", \"geometry\": ...}.");
    return add_feature(in, at, type, depth);
}

const char *read_text(reader *in, const char *at)
{
    if (take_batch(in, &at, 0))
        return at;
    geojson_type type = read_type(&in->scan, at,
                                  *at == '['   ? "a GeoJSON object, but this is an array. Wrap "
                                                 "features in {\"type\": \"FeatureCollection\", "
                                                 "\"features\": [...]}, or send one per line"
                                  : *at == '"' ? "a GeoJSON object, but this is a string. Check "
                                                 "that it was not encoded as JSON twice"
                                               : "a GeoJSON object, such as a FeatureCollection");
    if (type == TYPE_COUNT)
        return NULL;
    if (type != TYPE_FEATURE_COLLECTION)
        return add_feature(in, at, type, 0);
    object found;
    at = read_members(in, at, type, 0, &found);
    if (!in->saw_collection)
        in->document->notes = found.notes;
    in->saw_collection = true;
    return at;
}
