/* What holds from bytes to bytes, on seeded input. */
#include "geojson/generate.h"
#include "geojson/in_turn.h"
#include "operations/asking.h"
#include "operations/packing.h"
#include "support/contexts.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum { REQUEST_SIZE = 160 };

static const char *const modes[] = {"classic", "simplified", "stable", "iterated"};
static const char *const grids[] = {"1", "0.1", "1/3", "2", "1/7"};

/* One request for each kind of reply. */
static const char *const requests[] = {
    "round?grid=0.5&metrics=false",
    "round?grid=0.5&metrics=false&sources=true&mode=iterated",
    "round?grid=0.5&metrics=false&sources=true&output=lines&mode=simplified",
    "round?grid=0.5&metrics=false&output=features&collapsed=drop&mode=stable",
    "round?grid=0.5&metrics=false&output=split&within=name",
    "round?grid=0.5&metrics=false&output=features&format=topojson",
    "subdivide?grid=0.5&metrics=false&into=triangles&extent=hull&z=keep",
    "round?grid=0.5&metrics=false&output=split&join=2&cut=junctions",
    "repair?metrics=false",
    "dissolve?grid=0.5&metrics=false&by=@feature&first=name,name",
    "locate?grid=0.5&metrics=false",
    "check?grid=0.5&metrics=false&distance=0.5&between=name&limit=1000000",
};

enum { REQUEST_COUNT = sizeof requests / sizeof *requests };

static answer *succeeded(answer *given)
{
    if (given->code != PROBLEM_NONE)
        ck_abort_msg("%s", given->text);
    return given;
}

START_TEST(threads_and_algorithm_change_no_byte)
{
    char *body = untidy_geojson(5, strstr(requests[_i], "locate") ? 12000 : 2500, 400, false);
    answer *alone = succeeded(ask_text(requests[_i], body));
    ck_assert_uint_gt(alone->reply.chunk_count, 2);
    const char *rows = strstr(requests[_i], "topojson") ? "arcs" : "features";
    ck_assert_uint_gt(json_array_size(answer_at(alone, rows)), 1000);
    sr_context *context = threaded_context(5);
    ck_assert(strcmp(ask_on(context, requests[_i], body, strlen(body))->text, alone->text) == 0);
    char swept[REQUEST_SIZE];
    snprintf(swept, sizeof swept, "%s&algorithm=sweep", requests[_i]);
    if (!strstr(swept, "check") && !strstr(swept, "repair"))
        ck_assert(strcmp(ask_text(swept, body)->text, alone->text) == 0);
    sr_free(context);
    free(body);
}
END_TEST

START_TEST(every_result_passes_check)
{
    static const char *const outputs[] = {"graph", "lines", "features", "features&collapsed=keep"};
    for (unsigned seed = 0; seed < 320; seed++) {
        char *body = untidy_geojson(seed, 8, 5, false), request[REQUEST_SIZE];
        const char *grid = grids[seed % 5];
        snprintf(request, sizeof request, "round?grid=%s&mode=%s&output=%s", grid, modes[seed % 4],
                 outputs[seed / 4 % 4]);
        answer *rounded = succeeded(ask_text(request, body));
        snprintf(request, sizeof request, "check?strict=true&grid=%s", grid);
        answer *checked = ask_text(request, rounded->text);
        if (checked->code != PROBLEM_NONE)
            ck_abort_msg("seed %u: %s", seed, checked->text);
        free(body);
    }
}
END_TEST

START_TEST(stable_is_idempotent)
{
    static const char *const outputs[] = {"graph", "lines", "features&collapsed=keep", "features"};
    size_t moved_by_classic = 0;
    for (unsigned seed = 0; seed < 400; seed++) {
        char *body = untidy_geojson(seed, 8, 5, false), request[REQUEST_SIZE];
        int length = snprintf(request, sizeof request, "round?metrics=false&grid=%s&output=%s",
                              grids[seed % 5], outputs[seed % 4]);
        snprintf(request + length, sizeof request - (size_t)length, "&mode=stable");
        answer *once = succeeded(ask_text(request, body));
        const json_t *features = answer_at(once, "features");
        if (!json_equal(answer_at(ask_text(request, once->text), "features"), features))
            ck_abort_msg("seed %u moved again with %s", seed, request);
        request[length] = '\0';
        moved_by_classic +=
            !json_equal(answer_at(ask_text(request, once->text), "features"), features);
        free(body);
    }
    ck_assert_uint_gt(moved_by_classic, 20);
}
END_TEST

/* One height, on a point far off, sends every row the long way through the writer. */
START_TEST(short_rows_are_written_as_any_others)
{
    static const char *const asked[] = {"round?grid=1&z=keep&metrics=false&sources",
                                        "subdivide?grid=1&z=keep&metrics=false&into=convex"};
    char *texts[2];
    for (int has_height = 0; has_height < 2; has_height++) {
        char *body;
        size_t size;
        FILE *out = open_memstream(&body, &size);
        for (int i = 0; i < 40; i++)
            fprintf(out, LINE("[[%d,0],[%d,60]]"), i * 7 % 50, i * 13 % 47);
        fputs(has_height ? POINT("[99,0,7]") : POINT("[99,0]"), out);
        fclose(out);
        texts[has_height] = succeeded(ask(asked[_i], body))->text;
        free(body);
    }
    char *height = strstr(texts[1], "[99,0,7]");
    if (height)
        memmove(height + strlen("[99,0"), height + strlen("[99,0,7"),
                strlen(height + strlen("[99,0,7")) + 1);
    ck_assert(strlen(texts[0]) > 10000 && strcmp(texts[0], texts[1]) == 0);
}
END_TEST

typedef struct {
    const char *request;
    packed body;
} trial;

static sr_status run_trial(sr_context *context, const void *input)
{
    const trial *given = input;
    problem_code code = ask_on(context, given->request, given->body.bytes, given->body.size)->code;
    if (code == PROBLEM_NONE || code == PROBLEM_CHECK_FAILED)
        return SR_OK;
    return code == PROBLEM_MEMORY_LIMIT ? SR_NO_MEMORY
           : code == PROBLEM_TIME_LIMIT ? SR_CANCELLED
                                        : SR_BAD_ARGUMENT;
}

#define NAMED FEATURE("{'name':{'a':[1]}}", LINE("[[0,0,1],[3,3,2]],'crs':{},'x':1"))
#define SMALL_LAYER NAMED POLYGON("[[[0,3],[3,0],[0,0],[3,3.2]]]") POINT("[1,0.2]")

START_TEST(any_allocation_or_poll_may_fail)
{
    char *text = with_double_quotes(SMALL_LAYER);
    packed wide = {0};
    trial given = {_i < REQUEST_COUNT ? requests[_i] : "check?strict=true", {0}};
    pack_encoded(&wide, text, _i % 2 ? "UTF-8" : "UTF-16");
    pack_gzip(&given.body, wide.bytes, wide.size);
    assert_fails_cleanly(run_trial, &given);
    free(given.body.bytes);
    free(wide.bytes);
    free(text);
}
END_TEST

static sr_status run_trial_in_shares(sr_context *context, const void *input)
{
    sr_context_set_parallel_for(context, run_in_turn, NULL, 2);
    return run_trial(context, input);
}

START_TEST(so_may_those_of_a_large_body_and_reply)
{
    enum { FEATURES = 8, FILLING = 40000 };
    trial given = {.request = "round?grid=1&output=features"};
    FILE *out = open_memstream(&given.body.bytes, &given.body.size);
    char *format = with_double_quotes(NAMED);
    for (int i = 0; i < FEATURES; i++)
        fprintf(out, "%s{\"type\":\"Feature\",\"geometry\":null,\"id\":\"%*d\"}", format, FILLING,
                i);
    fclose(out);
    assert_fails_cleanly(run_trial_in_shares, &given);
    free(format);
    free(given.body.bytes);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_and_algorithm_change_no_byte, 0, REQUEST_COUNT);
    tcase_add_test(tests, every_result_passes_check);
    tcase_add_test(tests, stable_is_idempotent);
    tcase_add_loop_test(tests, short_rows_are_written_as_any_others, 0, 2);
    tcase_add_loop_test(tests, any_allocation_or_poll_may_fail, 0, REQUEST_COUNT + 1);
    tcase_add_test(tests, so_may_those_of_a_large_body_and_reply);
}
