/* Real replies of every kind, held against openapi.yaml by validate_replies.py. */
#include "daemon/bodies.h"
#include "daemon/wire.h"
#include "operations/asking.h"
#include "support/suite.h"

#include <ctype.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LAYER                                                                                      \
    "{\"type\":\"FeatureCollection\",\"bbox\":[0,0,1,1],\"features\":["                            \
    "{\"type\":\"Feature\",\"id\":7,\"properties\":{\"a\":1},\"geometry\":{\"type\":\"Polygon\","  \
    "\"coordinates\":[[[0,0],[20,0.2],[20,20],[0,20]],[[9,12],[9,15],[14,15]]]}},"                 \
    "{\"type\":\"Feature\",\"geometry\":" TWO_CROSSING_LINES "},"                                  \
    "{\"type\":\"Feature\",\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[30,0],[30.1,0]" \
    "]}},"                                                                                         \
    "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[17,10]}},"            \
    "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[0,10]}},"             \
    "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[-5,0]}}]}"

#define TWO_LAYERS LAYER "{\"type\":\"Polygon\",\"coordinates\":[[[15,5,1],[25,5,1],[25,9,1]]]}"

static const http_request REQUESTS[] = {
    {.path = "/check?kinds=coverage&gap=9&grid=1", .body = TWO_LAYERS},
    {.path = "/round",
     .body = "{\"type\":\"FeatureCollection\",\"features\":[],\"crs\":1}"
             "{\"type\":\"FeatureCollection\",\"features\":[],\"crs\":2}"},
    {.path = "/round?sources=true&grid=1", .body = LAYER},
    {.path = "/round?output=lines&sources=true&grid=1/3", .body = LAYER},
    {.path = "/round?output=features&collapsed=keep&decimals=0", .body = LAYER},
    {.path = "/round?output=split&cut=junctions&join=100km&within=@feature", .body = LAYER},
    {.path = "/repair", .body = LAYER},
    {.path = "/check?kinds=all&distance=9", .body = LAYER},
    {.path = "/check?grid=1&distance=2", .body = LAYER},
    {.path = "/check?limit=1&between=a", .body = LAYER},
    {.path = "/simplify?size=1", .body = TWO_LAYERS},
    {.path = "/simplify?detail=1km", .body = LAYER},
    {.path = "/round?colour=red", .body = LAYER},
    {.path = "/round?grid=1e-30", .body = LAYER},
    {.path = "/round", .body = "{\n]"},
    {.path = "/check", .body = "{\"type\":\"Point\",\"coordinates\":[true]}"},
    {.path = "/subdivide", .body = "POINT (1 2)"},
    {.path = "/locate"},
    {.path = "/"},
    {.path = "/playground/style.css"},
    {.path = "/playground/nothing"},
    {.path = "/health"},
    {.path = "/ready"},
    {.path = "/metrics"},
    {.path = "/openapi.yaml"},
};

static void keep(json_t *replies, const char *path, http_reply reply)
{
    json_t *entry = json_pack("{s:s, s:i, s:s, s:s}", "path", path, "status", (int)reply.status,
                              "headers", reply.headers, "body", reply.body);
    ck_assert_int_eq(json_array_append_new(replies, entry), 0);
    http_free(&reply);
}

/* Tries each word of each option that has a choice. Returns the options' values by name. */
static json_t *try_options(const live_daemon *daemon, const sr_operation *kind, json_t *replies)
{
    json_t *options = json_object();
    const sr_option_info *option;
    for (size_t i = 0; (option = operation_option_at(kind, i)); i++) {
        json_object_set_new(options, option->name, json_string(option->values));
        char words[256], *rest = words, path[512];
        snprintf(words, sizeof words, "%s", option->values);
        for (char *word; strchr(option->values, '|') && (word = strsep(&rest, "|"));) {
            snprintf(path, sizeof path, "/%s?%s%s%s=%s", sr_operation_name(kind),
                     needed_option(kind), strcmp(option->name, "grid") == 0 ? "" : "grid=1&",
                     option->name, isupper((unsigned char)*word) ? "2km" : word);
            keep(replies, path, HTTP(daemon, path, .body = TWO_LAYERS));
        }
    }
    return options;
}

static void keep_refusals(json_t *replies)
{
    char token[] = "/tmp/snapround-token-XXXXXX", flags[128];
    int file = mkstemp(token);
    dprintf(file, "secret");
    close(file);
    snprintf(flags, sizeof flags, "--max-body 100 --token-file %s", token);
    live_daemon daemon = daemon_start(flags);
    unlink(token);
    keep(replies, "/round", HTTP(&daemon, "/round", .body = LAYER));
    keep(replies, "/round",
         HTTP(&daemon, "/round", .body = LAYER, .headers = {"Authorization: Bearer secret"}));

    int wire = wire_begin_post(&daemon, "/round", 1,
                               "Authorization: Bearer secret\r\nExpect: 100-continue\r\n");
    assert_status(wire_read(wire), 100);
    kill(daemon.process, SIGTERM);
    json_decref(daemon_await_log(&daemon, "\"draining\""));
    keep(replies, "/ready", HTTP(&daemon, "/ready"));
    close(wire);
    daemon_await_exit(&daemon);
}

START_TEST(real_replies_and_options_match_the_description)
{
    json_t *replies = json_array(), *options = json_object();
    live_daemon daemon = daemon_start("");
    for (size_t i = 0; i < sizeof REQUESTS / sizeof *REQUESTS; i++)
        keep(replies, REQUESTS[i].path, http_send(&daemon, REQUESTS[i]));
    const sr_operation *kind;
    for (size_t i = 0; (kind = sr_operation_at(i)); i++)
        json_object_set_new(options, sr_operation_name(kind), try_options(&daemon, kind, replies));
    daemon_stop(&daemon);
    keep_refusals(replies);

    json_t *record =
        json_pack("{s:s, s:o, s:o}", "version", SR_VERSION, "options", options, "replies", replies);
    const char *file = BUILD_DIRECTORY "/tests/daemon/replies.json";
    ck_assert_int_eq(json_dump_file(record, file, 0), 0);
    json_decref(record);
    char *output;
    int status = shell_run(&output, "tests/daemon/validate_replies.py openapi.yaml %s", file);
    ck_assert_msg(status == 0, "%.3000s", output);
    free(output);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, real_replies_and_options_match_the_description);
}
