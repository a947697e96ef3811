#include "common/problem.h"

#include "common/unicode.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A problem with no "type" takes the name of its HTTP status for a title. */
static const struct {
    const char *name;
    unsigned status;
    const char *title;
} kinds[] = {
    [PROBLEM_NONE] = {"none", 200, "OK"},
    [PROBLEM_BAD_OPTION] = {"bad_option", 400, "Bad Request"},
    [PROBLEM_BAD_JSON] = {"bad_json", 400, "Bad Request"},
    [PROBLEM_UNAUTHORIZED] = {"unauthorized", 401, "Unauthorized"},
    [PROBLEM_NOT_FOUND] = {"not_found", 404, "Not Found"},
    [PROBLEM_METHOD_NOT_ALLOWED] = {"method_not_allowed", 405, "Method Not Allowed"},
    [PROBLEM_TOO_LARGE] = {"too_large", 413, "Content Too Large"},
    [PROBLEM_UNSUPPORTED_FORMAT] = {"unsupported_format", 415, "Unsupported Media Type"},
    [PROBLEM_BAD_GEOJSON] = {"bad_geojson", 422, "Unprocessable Content"},
    [PROBLEM_BAD_GEOMETRY] = {"bad_geometry", 422, "Unprocessable Content"},
    [PROBLEM_CRS_MISMATCH] = {"crs_mismatch", 422, "Unprocessable Content"},
    [PROBLEM_OUT_OF_RANGE] = {"out_of_range", 422, "Unprocessable Content"},
    [PROBLEM_TOO_DEEP] = {"too_deep", 422, "Unprocessable Content"},
    [PROBLEM_MEMORY_LIMIT] = {"memory_limit", 422, "Unprocessable Content"},
    [PROBLEM_TIME_LIMIT] = {"time_limit", 422, "Unprocessable Content"},
    [PROBLEM_CHECK_FAILED] = {"check_failed", 422, "Unprocessable Content"},
    [PROBLEM_BUSY] = {"busy", 503, "Service Unavailable"},
    [PROBLEM_SHUTTING_DOWN] = {"shutting_down", 503, "Service Unavailable"},
};

bool problem_set_list(problem *failure, problem_code code, const char *format, va_list arguments)
{
    failure->code = code;
    vsnprintf(failure->detail, sizeof failure->detail, format, arguments);
    return false;
}

bool problem_set(problem *failure, problem_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem_set_list(failure, code, format, arguments);
    va_end(arguments);
    return false;
}

bool problem_adopt(problem *failure, const sr_problem *cause)
{
    problem_code code = PROBLEM_BAD_GEOMETRY;
    for (problem_code known = 0; known < sizeof kinds / sizeof *kinds; known++)
        if (strcmp(kinds[known].name, cause->code) == 0)
            code = known;
    return problem_set(failure, code, "%s", cause->detail);
}

bool problem_set_status(problem *failure, sr_status status)
{
    if (status == SR_OK)
        return true;
    sr_problem cause;
    sr_status_explain(status, &cause);
    return problem_adopt(failure, &cause);
}

const char *problem_name(problem_code code)
{
    return kinds[code].name;
}

unsigned problem_http_status(problem_code code)
{
    return kinds[code].status;
}

static json_t *repaired_string(const char *string)
{
    static const char replacement[] = "\ufffd";
    char repaired[sizeof((problem *)0)->detail * sizeof replacement], *out = repaired;
    while (*string) {
        size_t length = utf8_length(string);
        out = length ? mempcpy(out, string, length) : stpcpy(out, replacement);
        string += length ? length : 1;
    }
    return json_stringn(repaired, (size_t)(out - repaired));
}

char *problem_document(const problem *failure)
{
    json_t *document =
        json_pack("{ss ss si ss so}", "type", "about:blank", "title", kinds[failure->code].title,
                  "status", (int)kinds[failure->code].status, "code", kinds[failure->code].name,
                  "detail", repaired_string(failure->detail));
    char place[64] = "", *members = NULL, *whole = NULL;
    if (failure->line)
        snprintf(place, sizeof place, ",\"line\":%zu,\"column\":%zu", failure->line,
                 failure->column);
    if (!*failure->pointer ||
        json_object_set_new(document, "pointer", repaired_string(failure->pointer)) == 0)
        members = json_dumps(document, JSON_COMPACT | JSON_EMBED);
    if (members && asprintf(&whole, "{%s%s%s}\n", members, place,
                            failure->extra_text ? failure->extra_text : "") < 0)
        whole = NULL;
    free(members);
    json_decref(document);
    return whole;
}

void problem_clear(problem *failure)
{
    free(failure->extra_text);
    *failure = (problem){0};
}
