#include "geojson/oracle.h"

#include "formats/geojson/decode.h"
#include "formats/geojson/read.h"

#include <jansson.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_UNZIPPED = 1 << 26 };

#define LOAD_FLAGS (JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL)

/* What a layer holds, as lists that json_equal can compare. */
typedef struct {
    json_t *paths; /* each [feature, kind, [x, y, z, m], ...], with null for a missing number */
    json_t *properties; /* each [id, properties] */
} contents;

static json_t *number_or_null(double value)
{
    return isnan(value) ? json_null() : json_real(value);
}

static bool plain_number(const json_t *json, double *value)
{
    *value = json_number_value(json);
    if (!json_is_string(json))
        return json_is_number(json);
    const char *text = json_string_value(json);
    if (strspn(text, " +-.eE0123456789") != json_string_length(json))
        return false;
    text += strspn(text, " ");
    text += text[0] == '+' && text[1] >= '0' && text[1] <= '9';
    json_t *inner = json_loads(text, LOAD_FLAGS, NULL);
    *value = json_number_value(inner);
    json_decref(inner);
    return inner;
}

static bool is_plain_time(const json_t *json)
{
    const char *text = json_is_string(json) ? json_string_value(json) : "";
    size_t digits = strspn(text, "0123456789");
    return digits > 0 && text[digits] && strchr("-/:T", text[digits]);
}

/* A time stamp, or a fifth item, starts a tail of any scalars. */
static bool plain_position(const json_t *position, json_t *path)
{
    json_t *numbers = json_array();
    json_array_append_new(path, numbers);
    bool in_tail = false;
    for (size_t i = 0; i < 4 || i < json_array_size(position); i++) {
        double value = NAN;
        const json_t *given = json_array_get(position, i);
        in_tail |= i >= 4 || (i >= 2 && is_plain_time(given));
        bool is_missing = in_tail || (i >= 2 && (!given || json_is_null(given)));
        if (json_is_array(given) || json_is_object(given) ||
            (!is_missing && !plain_number(given, &value)))
            return false;
        if (i < 4)
            json_array_append_new(numbers, number_or_null(value));
    }
    return true;
}

static bool plain_path(const json_t *given, sr_path_kind kind, contents *found)
{
    if (json_array_size(given) == 0)
        return json_is_array(given);
    json_t *path = json_pack("[i, i]", (int)json_array_size(found->properties), (int)kind);
    json_array_append_new(found->paths, path);
    if (kind == SR_PATH_POINT)
        return plain_position(given, path);
    for (size_t i = 0; i < json_array_size(given); i++)
        if (!plain_position(json_array_get(given, i), path))
            return false;
    json_t *first = json_array_get(path, 2);
    const json_t *last = json_array_get(path, json_array_size(path) - 1);
    if (kind >= SR_PATH_SHELL && !(json_equal(json_array_get(first, 0), json_array_get(last, 0)) &&
                                   json_equal(json_array_get(first, 1), json_array_get(last, 1))))
        json_array_append(path, first);
    return true;
}

static bool plain_coordinates(const json_t *given, const char *type, contents *found)
{
    bool is_multi = strncasecmp(type, "Multi", 5) == 0;
    if (strcasecmp(type, "Point") == 0)
        return plain_path(given, SR_PATH_POINT, found);
    if (strcasecmp(type, "LineString") == 0)
        return plain_path(given, SR_PATH_LINE, found);
    size_t before = json_array_size(found->paths);
    for (size_t i = 0; i < json_array_size(given); i++) {
        const json_t *part = json_array_get(given, i);
        sr_path_kind kind = json_array_size(found->paths) == before ? SR_PATH_SHELL : SR_PATH_HOLE;
        if (!(is_multi ? plain_coordinates(part, type + 5, found) : plain_path(part, kind, found)))
            return false;
    }
    return json_is_array(given);
}

static bool has_type(const json_t *object, const char *name)
{
    const json_t *type = json_object_get(object, "type");
    return json_string_length(type) == strlen(name) &&
           strcasecmp(json_string_value(type), name) == 0;
}

static bool plain_geometry(const json_t *geometry, contents *found)
{
    static const char *const types[] = {"Point",           "MultiPoint", "LineString",
                                        "MultiLineString", "Polygon",    "MultiPolygon"};
    if (json_is_null(geometry) || (json_is_object(geometry) && json_object_size(geometry) == 0))
        return true;
    const json_t *coordinates = json_object_get(geometry, "coordinates");
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (has_type(geometry, types[i]))
            return json_is_null(coordinates) || plain_coordinates(coordinates, types[i], found);
    const json_t *members = json_object_get(geometry, "geometries");
    for (size_t i = 0; i < json_array_size(members); i++)
        if (!plain_geometry(json_array_get(members, i), found))
            return false;
    return has_type(geometry, "GeometryCollection") &&
           (json_is_array(members) || json_is_null(members));
}

static bool plain_feature(const json_t *feature, contents *found)
{
    bool valid =
        has_type(feature, "Feature") && plain_geometry(json_object_get(feature, "geometry"), found);
    json_array_append_new(found->properties, json_pack("[O?, O?]", json_object_get(feature, "id"),
                                                       json_object_get(feature, "properties")));
    return valid;
}

static bool plain_text(const json_t *object, contents *found)
{
    if (has_type(object, "Feature"))
        return plain_feature(object, found);
    if (!has_type(object, "FeatureCollection")) {
        bool valid = json_object_size(object) > 0 && plain_geometry(object, found);
        json_array_append_new(found->properties, json_pack("[n, n]"));
        return valid;
    }
    const json_t *features = json_object_get(object, "features");
    for (size_t i = 0; i < json_array_size(features); i++)
        if (!(has_type(json_array_get(features, i), "FeatureCollection")
                  ? plain_text
                  : plain_feature)(json_array_get(features, i), found))
            return false;
    return json_is_array(features);
}

static bool plain_top(const json_t *json, contents *found)
{
    for (size_t i = 0; i < json_array_size(json); i++)
        if (!plain_text(json_array_get(json, i), found))
            return false;
    return json_is_array(json) || plain_text(json, found);
}

static bool is_plain_header(const json_t *json)
{
    static const char *const types[] = {"Point",   "MultiPoint",        "LineString",
                                        "Polygon", "MultiPolygon",      "MultiLineString",
                                        "Feature", "GeometryCollection"};
    static const char *const members[] = {"features", "geometry", "coordinates", "geometries"};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (has_type(json, types[i]) || json_object_get(json, members[i % 4]))
            return false;
    return json_is_object(json);
}

/* jansson knows no NaN or Infinity. The caller frees the copy. */
static char *with_nulls(span text, size_t *size)
{
    static const char *const words[] = {"NaN", "Infinity", "-Infinity"};
    char *copy = calloc(text.size * 2 + SCAN_PADDING, 1), *out = copy;
    bool in_string = false;
    for (size_t i = 0; i < text.size;) {
        size_t length = 0;
        for (size_t k = 0; k < 3 && !in_string; k++)
            if (strncmp(text.start + i, words[k], strlen(words[k])) == 0)
                length = strlen(words[k]);
        if (length > 0) {
            out = stpcpy(out, "null");
        } else {
            length = in_string && text.start[i] == '\\' && i + 1 < text.size ? 2 : 1;
            in_string ^= text.start[i] == '"';
            out = mempcpy(out, text.start + i, length);
        }
        i += length;
    }
    *size = (size_t)(out - copy);
    return copy;
}

static json_t *load_span(span value)
{
    size_t size;
    char *copy = with_nulls(value, &size);
    json_t *json = size > 0 ? json_loadb(copy, size, LOAD_FLAGS, NULL) : json_null();
    free(copy);
    return json;
}

static void list_document(const document *read, contents *found)
{
    sr_layer layer = document_features(read).layer;
    for (size_t shape = 0; shape < layer.shape_count; shape++) {
        for (uint32_t p = layer.shape_starts[shape]; p < layer.shape_starts[shape + 1]; p++) {
            json_t *path =
                json_pack("[i, i]", (int)layer.shape_features[shape], layer.path_kinds[p]);
            for (uint32_t v = layer.lines.path_starts[p]; v < layer.lines.path_starts[p + 1]; v++) {
                sr_point point = layer.lines.points[v];
                sr_measures extra =
                    v < read->measures.count ? read->measures.items[v] : (sr_measures){NAN, NAN};
                json_array_append_new(path,
                                      json_pack("[f, f, o, o]", point.x, point.y,
                                                number_or_null(extra.z), number_or_null(extra.m)));
            }
            json_array_append_new(found->paths, path);
        }
    }
    for (size_t i = 0; i < read->features.count; i++)
        json_array_append_new(found->properties,
                              json_pack("[o, o]", load_span(read->features.items[i].id),
                                        load_span(read->features.items[i].properties)));
}

typedef enum { IS_GEOJSON, IS_JSON, IS_BROKEN_OBJECT, IS_NOT_JSON, IS_BEYOND_JANSSON } verdict;

/* What RFC 8259 allows and jansson does not, or where it would have to choose a member. */
static bool is_beyond_jansson(const json_error_t *error)
{
    enum json_error_code code = json_error_code(error);
    return code == json_error_numeric_overflow || code == json_error_null_byte_in_key ||
           code == json_error_duplicate_key || strstr(error->text, "invalid Unicode '");
}

static verdict plain_read(const char *at, const char *end, contents *found)
{
    if (memchr(at, '\0', (size_t)(end - at)) || scan_gap(at) == end)
        return IS_NOT_JSON; /* jansson passes over a zero byte after a number or a word */
    bool valid = true, only_objects = true, only_headers = true;
    for (at = scan_gap(at); at < end;) {
        json_error_t error;
        only_objects &= *at == '{' || *at == '[';
        json_t *json =
            json_loadb(at, (size_t)(end - at),
                       LOAD_FLAGS | JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, &error);
        if (!json)
            return is_beyond_jansson(&error) ? IS_BEYOND_JANSSON
                   : only_objects            ? IS_BROKEN_OBJECT
                                             : IS_NOT_JSON;
        at = scan_gap(at + error.position);
        at = scan_gap(at + (*at == ','));
        only_headers &= at < end && is_plain_header(json);
        valid = valid && (only_headers || plain_top(json, found));
        json_decref(json);
    }
    return !only_objects ? IS_NOT_JSON : valid ? IS_GEOJSON : IS_JSON;
}

static size_t deepest_nesting(span text)
{
    size_t depth = 0, deepest = 0;
    bool in_string = false;
    for (const char *at = text.start; at < span_end(text); at++) {
        in_string ^= *at == '"';
        depth += in_string ? 0 : (size_t)((*at == '[' || *at == '{') - (*at == ']' || *at == '}'));
        deepest = depth > deepest ? depth : deepest;
        at += *at == '\\';
    }
    return deepest;
}

static const char *judge_refusal(verdict plain, problem_code code, span text, bool had_non_finite)
{
    if (code == PROBLEM_TOO_DEEP)
        return deepest_nesting(text) > SCAN_MAX_DEPTH ? NULL : "it is not too deep";
    if (plain <= IS_JSON && code == PROBLEM_BAD_JSON)
        return "jansson finds it to be JSON";
    if (plain == IS_GEOJSON && !had_non_finite)
        return "the plain reader finds it to be GeoJSON";
    if (plain == IS_BROKEN_OBJECT && code != PROBLEM_BAD_JSON && code != PROBLEM_UNSUPPORTED_FORMAT)
        return "a fault of syntax was reported as another";
    return NULL;
}

bool read_with_records(sr_context *context, span text, document *read, problem *failure)
{
    sr_problem cause;
    const sr_plan *plan = sr_plan_new(context, sr_operation_named("check"), NULL, 0, &cause);
    bool done = geojson_read(context, context, plan, text, NULL, read, failure);
    sr_free(plan);
    return done;
}

static const char *compare_readers(sr_context *context, span text)
{
    contents ours = {json_array(), json_array()}, theirs = {json_array(), json_array()};
    size_t size;
    char *copy = with_nulls(text, &size);
    verdict plain = plain_read(copy, copy + size, &theirs);
    bool had_non_finite = size != text.size || memcmp(copy, text.start, size) != 0;

    document read;
    problem failure = {0};
    const char *fault = NULL;
    if (!read_with_records(context, text, &read, &failure)) {
        fault = failure.line > 0 ? judge_refusal(plain, failure.code, text, had_non_finite)
                                 : "the problem has no line";
    } else if (plain == IS_GEOJSON) {
        list_document(&read, &ours);
        fault = !json_equal(ours.paths, theirs.paths)             ? "the paths differ"
                : !json_equal(ours.properties, theirs.properties) ? "the properties differ"
                : read.has_non_finite != had_non_finite           ? "NaN was not noticed"
                : deepest_nesting(text) > SCAN_MAX_DEPTH          ? "it is too deep"
                                                                  : NULL;
    } else if (plain != IS_BEYOND_JANSSON) {
        fault = "the plain reader refuses it";
    }
    sr_free(read.memory);
    free(copy);
    json_decref(
        json_pack("[o, o, o, o]", ours.paths, ours.properties, theirs.paths, theirs.properties));
    return fault;
}

const char *reader_disagreement(sr_context *context, const char *bytes, size_t size)
{
    char *body = memcpy(sr_alloc(context, size, 1), bytes, size);
    span text;
    problem failure = {0};
    const char *fault = NULL;
    if (geojson_decode(context, &body, size, MOST_UNZIPPED, &text, &failure))
        fault = compare_readers(context, text);
    sr_free(body);
    return fault ? fault : sr_context_bytes_in_use(context) > 0 ? "memory was left" : NULL;
}
