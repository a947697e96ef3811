/* A whole text: one object or several, with nothing or commas between them, or in an array. */
#include "formats/geojson/read.h"

#include "formats/geojson/reader.h"
#include "formats/topojson/read.h"
#include "json/place.h"
#include "json/walk.h"

/* Returns where the next text starts. */
static const char *skip_separator(const char *at, bool *had_comma)
{
    at = scan_gap(at);
    *had_comma = *at == ',';
    return *had_comma ? scan_gap(at + 1) : at;
}

/* Whether an object holds no geometry and claims none. */
static bool could_be_header(reader *in, const char *at)
{
    static const char *const contents[] = {"features", "geometry", "coordinates", "geometries"};
    geojson_type type = read_type(&in->scan, at, "");
    bool could = type == TYPE_FEATURE_COLLECTION ||
                 (type == TYPE_UNKNOWN && in->scan.failure->code == PROBLEM_BAD_GEOJSON);
    for (size_t i = 0; i < sizeof contents / sizeof *contents && could; i++)
        could = !scan_find_member(&in->scan, at, contents[i]);
    return could;
}

/* Passes over the objects that come before any GeoJSON, but takes their crs. Whatever goes wrong
 * here is met again by reading. */
static const char *skip_headers(reader *in, const char *at, span *crs)
{
    const char *end;
    bool had_comma;
    while (*at == '{' && could_be_header(in, at) && (end = scan_value(&in->scan, at, 0)) &&
           skip_separator(end, &had_comma) < span_end(in->scan.text)) {
        if (crs->size == 0)
            *crs = member_named(span_between(at, end), "crs");
        in->document->header_count++;
        at = skip_separator(end, &had_comma);
    }
    if (in->scan.failure->code == PROBLEM_TIME_LIMIT)
        return NULL;
    scan_forgive(&in->scan);
    return at;
}

static const char *read_array(reader *in, const char *at)
{
    in->layer_is_open = false;
    size_t layers_before = in->document->layers.count;
    for (bool more = scan_open(&in->scan, &at, 0); more; more = scan_next(&in->scan, &at, ']'))
        at = read_text(in, at, DEPTH_IN_COLLECTION);
    if (at && in->document->layers.count == layers_before && !open_layer(in))
        return NULL;
    in->layer_is_open = false;
    return at;
}

/* After a failure to read the object at `at` as GeoJSON. */
static const char *try_topology(reader *in, const char *at, size_t *room)
{
    document *read = in->document;
    if (!room || in->scan.failure->code != PROBLEM_UNSUPPORTED_FORMAT || *at != '{' ||
        !topojson_starts_at(in->scan.context, in->scan.text, at))
        return NULL;
    scan_forgive(&in->scan);
    size_t first_layer = read->layers.count;
    const char *end = topojson_add_objects(&in->scan, in->plan, at, room, read);
    if (!end)
        return NULL;
    span crs = member_named(span_between(at, end), "crs");
    if (read->crs.size == 0)
        read->crs = crs;
    in->layer_is_open = false;
    return declare_crs(in, first_layer, crs) ? end : NULL;
}

static bool read_sequence(reader *in, size_t *arc_room)
{
    const char *at = scan_gap(in->scan.text.start), *end = span_end(in->scan.text);
    if (at == end)
        return scan_fail(&in->scan, at, PROBLEM_BAD_JSON,
                         "The input is empty. Send GeoJSON: with curl, `--data-binary @FILE`.");
    span header_crs = {0};
    if (!(at = skip_headers(in, at, &header_crs)))
        return false;
    in->document->crs = header_crs;
    for (bool had_comma = false; at < end; at = skip_separator(at, &had_comma)) {
        const char *next = *at == '[' ? read_array(in, at)
                                      : read_text(in, at, had_comma ? DEPTH_IN_COLLECTION : 0);
        at = next ? next : try_topology(in, at, arc_room);
        if (!at || !scan_poll(&in->scan, at))
            return false;
    }
    return declare_crs(in, 0, header_crs) && finish_layers(in);
}

/* Replaces the problem with the first fault of syntax, if there is one. The reader may have taken
 * that for a fault of GeoJSON, or stopped before it. */
static void check_syntax(scanner *scan)
{
    bool had_comma;
    scan->polled_at = scan->text.start;
    for (const char *at = scan_gap(scan->text.start); at < span_end(scan->text);
         at = skip_separator(at, &had_comma))
        if (!(at = scan_value(scan, at, 0)) || !scan_poll(scan, at))
            return;
}

/* The points are the largest array, and their spare room would count against the rounding. */
static void trim_points(document *read)
{
    sr_point *trimmed = sr_realloc(read->points.items, read->points.count, sizeof *trimmed);
    if (trimmed) {
        read->points.items = trimmed;
        read->points.capacity = read->points.count;
    }
}

bool geojson_read(sr_context *context, void *owner, const sr_plan *plan, span text,
                  size_t *arc_room, document *read, problem *failure)
{
    reader in = {.scan = scan_begin(context, text, failure), .plan = plan, .document = read};
    bool done = reader_begin(&in, owner, text.size) && read_ahead(&in) &&
                read_sequence(&in, arc_room) && finish_batches(&in);
    sr_free(in.batches);
    read->has_non_finite |= in.scan.saw_non_finite;
    sr_problem cause;
    if (done && !sr_plan_holds(plan, in.largest.size, &cause))
        return problem_adopt(failure, &cause) ||
               place_problem(context, text, in.largest.at, failure);
    if (done) {
        trim_points(read);
        return true;
    }
    if (in.scan.failed_at)
        check_syntax(&in.scan);
    return in.scan.failed_at && place_problem(context, text, in.scan.failed_at, failure);
}
