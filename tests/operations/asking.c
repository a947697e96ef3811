#include "operations/asking.h"

#include <stdlib.h>
#include <string.h>

enum { KEPT_ANSWERS = 8, MOST_OPTIONS = 12 };

#define LOAD_FLAGS (JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES)

static answer *new_answer(void)
{
    static answer answers[KEPT_ANSWERS];
    static size_t next;
    answer *given = &answers[next++ % KEPT_ANSWERS];
    free(given->text);
    json_decref(given->json);
    *given = (answer){0};
    return given;
}

static const operation_plan *prepare(sr_context *context, const char *request, problem *failure)
{
    char *copy = strdup(request), *rest = copy;
    const sr_operation *kind = sr_operation_named(strsep(&rest, "?"));
    if (!kind)
        ck_abort_msg("no operation for %s", request);
    sr_option options[MOST_OPTIONS];
    size_t count = 0;
    for (char *value; (value = strsep(&rest, "&")); count++) {
        options[count].name = strsep(&value, "=");
        options[count].value = value;
    }
    const operation_plan *plan = operation_prepare(context, kind, options, count, failure);
    free(copy);
    return plan;
}

static void take_reply(answer *given)
{
    char *at = given->text = calloc(given->reply.size + 1, 1);
    for (size_t i = 0; i < given->reply.chunk_count; i++) {
        at = mempcpy(at, given->reply.chunks[i].bytes, given->reply.chunks[i].size);
        sr_free(given->reply.chunks[i].bytes);
    }
    sr_free(given->reply.chunks);
}

answer *ask_on(sr_context *context, const char *request, const char *bytes, size_t size)
{
    answer *given = new_answer();
    problem failure = {0};
    const operation_plan *plan = prepare(context, request, &failure);
    operation_input input = {.size = size, .max_body = ASKING_MAX_BODY, .queue_ms = 1.5};
    if (plan && !(input.body = sr_alloc(context, size, 1)))
        problem_set_status(&failure, SR_NO_MEMORY);
    if (input.body)
        memcpy(input.body, bytes, size);
    if (input.body && operation_run(context, plan, &input, &given->reply, &failure))
        take_reply(given);
    else
        given->text = problem_document(&failure);
    given->code = failure.code;
    given->size = strlen(given->text);
    problem_clear(&failure);
    sr_free(plan);
    if (sr_context_bytes_in_use(context) > 0)
        ck_abort_msg("%s left memory in its context: %.300s", request, given->text);
    return given;
}

answer *ask_bytes(const char *request, const char *bytes, size_t size)
{
    sr_context *context = sr_context_new(NULL, NULL);
    answer *given = ask_on(context, request, bytes, size);
    sr_free(context);
    return given;
}

answer *ask_text(const char *request, const char *text)
{
    return ask_bytes(request, text, strlen(text));
}

char *with_double_quotes(const char *literal)
{
    char *text = strdup(literal);
    for (char *at = text; (at = strchr(at, '\''));)
        *at = '"';
    return text;
}

answer *ask(const char *request, const char *literal)
{
    char *text = with_double_quotes(literal);
    answer *given = ask_text(request, text);
    free(text);
    return given;
}

static json_t *follow(json_t *value, const char *path)
{
    while (*path) {
        size_t length = strcspn(path, "/");
        value = json_is_array(value) ? json_array_get(value, strtoul(path, NULL, 10))
                                     : json_object_getn(value, path, length);
        path += length + (path[length] == '/');
    }
    return value;
}

json_t *answer_at(answer *given, const char *path)
{
    json_error_t error;
    if (!given->json && !(given->json = json_loadb(given->text, given->size, LOAD_FLAGS, &error)))
        ck_abort_msg("not JSON (%s): %.2000s", error.text, given->text);
    return follow(given->json, path);
}

json_t *answer_each(answer *given, const char *path)
{
    json_t *features = answer_at(given, "features"), *list = json_array();
    if (!features)
        ck_abort_msg("no features in %.2000s", given->text);
    for (size_t i = 0; i < json_array_size(features); i++) {
        json_t *value = follow(json_array_get(features, i), path);
        json_array_append_new(list, value ? json_incref(value) : json_string("none"));
    }
    json_object_set_new(given->json, "each", list);
    return list;
}

bool json_matches(const json_t *value, const char *literal)
{
    if (strcmp(literal, "none") == 0)
        return !value;
    char *text = with_double_quotes(literal);
    json_t *expected = json_loads(text, LOAD_FLAGS, NULL);
    bool matches = json_equal(value, expected);
    json_decref(expected);
    free(text);
    return matches;
}
