/* Each form of input, through the real daemon. tests/geojson goes into the detail. */
#include "daemon/bodies.h"
#include "daemon/live.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

#define ROUND "/round?grid=1&metrics=false"
#define RING "[[0,0],[9,1],[2,7],[0,0]]"
#define CLEAN "{\"type\":\"Polygon\",\"coordinates\":[" RING "]}"
#define FEATURE(members) "{\"type\":\"Feature\"," members "\"geometry\":" CLEAN "}"
#define COLLECTION(members) "{\"type\":\"GeometryCollection\",\"geometries\":[" members "]}"
#define LINE(positions) "{\"type\":\"LineString\",\"coordinates\":[" positions "]}"

static const char *const SAME_AS_CLEAN[] = {
    "\xEF\xBB\xBF" CLEAN,
    "{\"coordinates\":[" RING "],\"type\":\"pOLYGON\"}",
    "{\"type\":\"Polygon\",\"coordinates\":[[[0,0],[2,7],[2,7],[9,1]]]}",
    LINE("[0,0],[9,1]") "\n" LINE("[9,1],[2,7],[0,0]") "\n",
    "\x1e" CLEAN "\n\x1e" LINE("[9,1]") "\n",
    LINE("[\"0\",\"0\"],[9,1],[2,7],[0,0]"),
    COLLECTION(LINE("") "," COLLECTION(CLEAN)),
    FEATURE("\"foreign\":[{}],") "{\"type\":\"Feature\",\"geometry\":null}",
    FEATURE("\"properties\":{\"a\":NaN,\"b\":-Infinity,\"c\":123456789012345678901234567890},"),
};

static void assert_same(const http_reply *clean, http_reply reply)
{
    ck_assert_str_eq(reply.body, clean->body);
    assert_status(reply, 200);
}

START_TEST(untidy_files_give_the_result_of_a_clean_one)
{
    live_daemon daemon = daemon_start("");
    http_reply clean =
        HTTP(&daemon, ROUND, .body = CLEAN, .headers = {"Content-Type: application/geo+json"});
    for (size_t i = 0; i < sizeof SAME_AS_CLEAN / sizeof *SAME_AS_CLEAN; i++)
        assert_same(&clean, HTTP(&daemon, ROUND, .body = SAME_AS_CLEAN[i]));

    size_t size = strlen(CLEAN);
    char *packed = body_gzipped(CLEAN, &size);
    assert_same(&clean, HTTP(&daemon, ROUND, .body = packed, .size = size));
    assert_same(&clean, HTTP(&daemon, ROUND, .body = packed, .size = size,
                             .headers = {"Content-Encoding: gzip"}));
    free(packed);

    static const uint16_t wide[] = u"\uFEFF" CLEAN;
    assert_same(&clean, HTTP(&daemon, ROUND, .body = (const char *)wide,
                             .size = sizeof wide - sizeof *wide));
    assert_status(clean, 200);

    http_reply warned = HTTP(&daemon, ROUND, .body = LINE("[0,0,5],[9,1,5,6],[2,7]"));
    ck_assert_ptr_nonnull(strstr(warned.body, "\"z_lost\""));
    assert_status(warned, 200);

    http_reply kept = HTTP(&daemon, ROUND, .body = FEATURE("\"crs\":{\"type\":\"name\"},"));
    ck_assert_ptr_nonnull(strstr(kept.body, "\"crs\":{\"type\":\"name\"}"));
    assert_status(kept, 200);
    daemon_stop(&daemon);
}
END_TEST

static const struct {
    const char *body;
    long status;
    const char *code, *words;
} REFUSED[] = {
    {"{\"type\":\"Point\",\n\"coordinates\":[1,}", 400, "bad_json", ""},
    {"{\"type\":\"Topology\",\"objects\":{},\"arcs\":[]}", 422, "bad_geojson", "TopoJSON"},
    {"{\"geometryType\":\"esriGeometryPoint\",\"features\":[]}", 415, "unsupported_format", "Esri"},
    {"LINESTRING (0 0, 1 1)", 415, "unsupported_format", "WKT"},
    {"PK\x03\x04 and so on", 415, "unsupported_format", "zip"},
    {"--x\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n{}\r\n--x--\r\n", 415,
     "unsupported_format", "multipart"},
    {FEATURE("\"id\":\"caf\xE9\","), 415, "unsupported_format", "UTF-8"},
    {"{\"type\":\"Blob\"}", 422, "bad_geojson", "Blob"},
    {LINE("[0,0],[1e20,0]"), 422, "out_of_range", "grid"},
};

START_TEST(other_input_gets_an_error_that_names_the_cause)
{
    live_daemon daemon = daemon_start("");
    for (size_t i = 0; i < sizeof REFUSED / sizeof *REFUSED; i++)
        assert_problem(HTTP(&daemon, ROUND, .body = REFUSED[i].body), REFUSED[i].status,
                       REFUSED[i].code, REFUSED[i].words);
    assert_problem(HTTP(&daemon, ROUND, .body = CLEAN, .headers = {"Content-Encoding: br"}), 415,
                   "unsupported_format", "gzip");
    assert_problem(HTTP(&daemon, "/check?strict=true", .body = TWO_CROSSING_LINES), 422,
                   "check_failed", "");
    char deep[1024] = "{\"type\":\"Feature\",\"properties\":{\"a\":";
    memset(deep + strlen(deep), '[', 300);
    assert_problem(HTTP(&daemon, ROUND, .body = deep), 422, "too_deep", "256");
    daemon_stop(&daemon);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, untidy_files_give_the_result_of_a_clean_one);
    tcase_add_test(tests, other_input_gets_an_error_that_names_the_cause);
}
