/* Coordinates, which are most of any input. A position that is two plain numbers takes a short
 * path; anything else, and every fault, is read again from its bracket by the general one. */
#include "formats/geojson/reader.h"
#include "json/number.h"

enum { X, Y, Z, M, AXIS_COUNT };

static const char *misshapen(reader *in, const char *at, geojson_type type, const char *expected)
{
    static const char *const forms[] = {
        [SR_TYPE_POINT] = "[x, y]",
        [SR_TYPE_MULTI_POINT] = "[[x, y], ...]",
        [SR_TYPE_LINE_STRING] = "[[x, y], ...]",
        [SR_TYPE_MULTI_LINE_STRING] = "[[[x, y], ...], ...]",
        [SR_TYPE_POLYGON] = "[[[x, y], ...], ...]",
        [SR_TYPE_MULTI_POLYGON] = "[[[[x, y], ...], ...], ...]",
    };
    return scan_fail(&in->scan, at, PROBLEM_BAD_GEOJSON,
                     "Expected %s. The coordinates of a %s have the form %s.", expected,
                     type_names[type].start, forms[type]);
}

static const char *read_quoted_number(const char *at, double *value)
{
    at += 1 + strspn(at + 1, " ");
    at = number_read_any(at + (*at == '+' && at[1] != '-'), value);
    at = at ? at + strspn(at, " ") : NULL;
    return at && *at == '"' ? at + 1 : NULL;
}

static const char *read_ordinate(reader *in, const char *at, geojson_type type, size_t axis,
                                 double *value)
{
    const char *end = *at == '"' ? read_quoted_number(at, value) : number_read(at, value);
    if (end && isinf(*value))
        return scan_fail(&in->scan, at, PROBLEM_OUT_OF_RANGE,
                         "This number is too large for a double, so no grid fits it. Correct it.");
    if (end)
        return end;
    size_t missing = is_null(at) ? strlen("null") : non_finite_length(at);
    *value = NAN;
    if (missing && axis > Y)
        return at + missing;
    return misshapen(in, at, type,
                     missing      ? "a finite number; give a feature with no place a null geometry"
                     : *at == '"' ? "a number, with a point for decimals"
                                  : "a number");
}

/* A date starts with its year, or a time with its hour. Anything else there is a mistyped number.
 */
static bool is_time_stamp(const char *at)
{
    size_t digits = *at == '"' ? strspn(at + 1, "0123456789") : 0;
    return digits > 0 && at[1 + digits] && strchr("-/:T", at[1 + digits]);
}

static const char *read_any_position(reader *in, const char *start, geojson_type type,
                                     unsigned depth)
{
    if (*start != '[')
        return misshapen(in, start, type, "a position");
    double values[AXIS_COUNT] = {NAN, NAN, NAN, NAN};
    position_tail tail = {.axis = 0};
    unsigned count = 0;
    const char *at = start;
    for (bool more = scan_open(&in->scan, &at, depth); more;
         more = scan_next(&in->scan, &at, ']')) {
        const char *item = at;
        if (!tail.text.start && count > Y && (count == AXIS_COUNT || is_time_stamp(item)))
            tail = (position_tail){{item, 0}, count};
        if (!tail.text.start)
            at = read_ordinate(in, item, type, count, &values[count]);
        else if (*item == '[' || *item == '{')
            return misshapen(in, item, type, "a number");
        else if ((at = scan_value(&in->scan, item, depth + 1)))
            tail.text = span_between(tail.text.start, at);
        if (at && count <= Y)
            note_size(in, values[count], item);
        count += count < AXIS_COUNT;
    }
    if (!at || (count == 0 && (type == SR_TYPE_POINT || type == SR_TYPE_MULTI_POINT)))
        return at; /* an empty point adds nothing */
    if (count <= Y)
        return misshapen(in, start, type, "a position of at least two numbers");
    position_record found = {{values[X], values[Y]}, {values[Z], values[M]}, tail};
    return document_add_position(in->document, found) ? at : reader_no_memory(in);
}

__attribute__((always_inline)) static inline const char *
read_position(reader *in, const char *start, geojson_type type, unsigned depth)
{
    if (*start != '[' || depth >= SCAN_MAX_DEPTH)
        return read_any_position(in, start, type, depth);
    sr_point point;
    const char *x = scan_space(start + 1), *at = number_read(x, &point.x);
    if (!at || *at != ',')
        return read_any_position(in, start, type, depth);
    const char *y = scan_space(at + 1);
    at = number_read(y, &point.y);
    if (!at || *(at = scan_space(at)) != ']')
        return read_any_position(in, start, type, depth);
    if (fabs(point.x) > in->largest.size || fabs(point.y) > in->largest.size) {
        if (isinf(point.x) || isinf(point.y))
            return read_any_position(in, start, type, depth);
        note_size(in, point.x, x);
        note_size(in, point.y, y);
    }
    return READER_PUSH(in, points, point) ? at + 1 : reader_no_memory(in);
}

static const char *end_path(reader *in, const char *at, sr_path_kind kind)
{
    return !at || document_end_path(in->document, kind) ? at : reader_no_memory(in);
}

static const char *read_point(reader *in, const char *at, geojson_type type, unsigned depth)
{
    return end_path(in, read_position(in, at, type, depth), SR_PATH_POINT);
}

static const char *read_path(reader *in, const char *at, geojson_type type, unsigned depth,
                             sr_path_kind kind)
{
    if (*at != '[')
        return misshapen(in, at, type, "an array of positions");
    for (bool more = scan_open(&in->scan, &at, depth); more; more = scan_next(&in->scan, &at, ']'))
        at = read_position(in, at, type, depth + 1);
    return end_path(in, at, kind);
}

static const char *read_polygon(reader *in, const char *at, geojson_type type, unsigned depth)
{
    if (*at != '[')
        return misshapen(in, at, type, "an array of rings");
    size_t shell = in->document->path_kinds.count;
    for (bool more = scan_open(&in->scan, &at, depth); more; more = scan_next(&in->scan, &at, ']'))
        at = read_path(in, at, type, depth + 1,
                       in->document->path_kinds.count == shell ? SR_PATH_SHELL : SR_PATH_HOLE);
    return at;
}

static const char *read_part(reader *in, const char *at, geojson_type type, unsigned depth)
{
    if (type == SR_TYPE_POINT || type == SR_TYPE_MULTI_POINT)
        return read_point(in, at, type, depth);
    if (type == SR_TYPE_LINE_STRING || type == SR_TYPE_MULTI_LINE_STRING)
        return read_path(in, at, type, depth, SR_PATH_LINE);
    return read_polygon(in, at, type, depth);
}

const char *read_coordinates(reader *in, const char *at, geojson_type type, unsigned depth)
{
    if (is_null(at))
        return scan_value(&in->scan, at, depth);
    if (type < SR_TYPE_MULTI_POINT)
        return read_part(in, at, type, depth);
    if (*at != '[')
        return misshapen(in, at, type, "an array");
    for (bool more = scan_open(&in->scan, &at, depth); more; more = scan_next(&in->scan, &at, ']'))
        at = read_part(in, at, type, depth + 1);
    return at;
}
