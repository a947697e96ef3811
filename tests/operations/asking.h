/* Runs operations as the daemon and the command line do. A request is written like the end of a
 * URL, "round?grid=1&output=lines". In JSON literals, a single quote stands for a double one. */
#ifndef OPERATIONS_ASKING_H
#define OPERATIONS_ASKING_H

#include "job/pipeline.h"

#include <check.h>
#include <jansson.h>

typedef struct {
    problem_code code; /* PROBLEM_NONE on success */
    char *text;        /* the reply, or the problem document */
    size_t size;
    json_t *json; /* the same, with every number a real; made by answer_at */
    operation_reply reply;
} answer;

enum { ASKING_MAX_BODY = 8 << 20 };

/* Each asserts that nothing is left in the context. An answer lasts for the next few requests. */
answer *ask_on(sr_context *context, const char *request, const char *bytes, size_t size);
answer *ask_bytes(const char *request, const char *bytes, size_t size);
answer *ask_text(const char *request, const char *text);
answer *ask(const char *request, const char *literal);

/* The value at a path such as "features/0/geometry", or NULL. */
json_t *answer_at(answer *given, const char *path);

/* The list of what is at `path` in each feature. It lasts as long as the answer. */
json_t *answer_each(answer *given, const char *path);

/* NULL is written "none". */
bool json_matches(const json_t *value, const char *literal);

#define ASSERT_AT(given, path, literal) ASSERT_JSON(given, answer_at, path, literal)
#define ASSERT_EACH(given, path, literal) ASSERT_JSON(given, answer_each, path, literal)
#define ASSERT_JSON(given, pick, path, literal)                                                    \
    do {                                                                                           \
        answer *asserted = (given);                                                                \
        ck_assert_msg(json_matches(pick(asserted, path), literal), "%s is not %s in %.2000s",      \
                      path, literal, asserted->text);                                              \
    } while (0)

#define ASSERT_PROBLEM(given, expected, words)                                                     \
    do {                                                                                           \
        answer *refused = (given);                                                                 \
        ck_assert_msg(refused->code == (expected) &&                                               \
                          strstr(json_string_value(answer_at(refused, "detail")), words),          \
                      "expected %s with \"%s\", not %.2000s", problem_name(expected), words,       \
                      refused->text);                                                              \
    } while (0)

#define FEATURE(properties, geometry)                                                              \
    "{'type':'Feature','properties':" properties ",'geometry':" geometry "}"
#define GEOMETRY(type, coordinates) "{'type':'" type "','coordinates':" coordinates "}"
#define COLLECTION(features) "{'type':'FeatureCollection','features':[" features "]}"
#define GROUP(members) "{'type':'GeometryCollection','geometries':[" members "]}"
#define LINE(coordinates) GEOMETRY("LineString", coordinates)
#define POLYGON(coordinates) GEOMETRY("Polygon", coordinates)
#define POINT(coordinates) GEOMETRY("Point", coordinates)

/* An option that an operation cannot do without, as "name=value&", or "". */
static inline const char *needed_option(const sr_operation *kind)
{
    return kind == sr_operation_named("simplify") ? "keep=50&" : "";
}

/* The caller frees the result. */
char *with_double_quotes(const char *literal);

#endif
