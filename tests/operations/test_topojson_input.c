/* TopoJSON as a request's body. formats/test_topojson.c has the details of its geometry. */
#include "operations/asking.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

#define FEATURES "round?grid=1&output=features&metrics=false"
#define SQUARES "[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[2,2],[6,2],[6,6],[2,6],[2,2]]]"
#define SQUARE(arc, properties) "{'type':'Polygon','arcs':[[" #arc "]],'properties':" properties "}"
#define FIRST "'b':" GROUP(SQUARE(0, "{'a':1}"))
#define SECOND "'a':" SQUARE(1, "{'b':2}")
#define TOPOLOGY(members, objects)                                                                 \
    "{'arcs':" SQUARES "," members "'objects':{" objects "},'type':'Topology'}"
#define CRS(name) "'crs':{'type':'name','properties':{'name':'" name "'}},"
#define FIRST_AS_GEOJSON FEATURE("{'a':1}", POLYGON("[[[0,0],[4,0],[4,4],[0,4],[0,0]]]"))
#define SECOND_AS_GEOJSON FEATURE("{'b':2}", POLYGON("[[[2,2],[6,2],[6,6],[2,6],[2,2]]]"))

START_TEST(each_object_is_a_layer_in_the_order_written)
{
    static const char *const bodies[] = {
        TOPOLOGY("", FIRST "," SECOND),
        TOPOLOGY("", FIRST) "\n" TOPOLOGY("", SECOND),
        TOPOLOGY("", FIRST) "," SECOND_AS_GEOJSON,
        FIRST_AS_GEOJSON TOPOLOGY("", SECOND),
    };
    const char *request = "overlay?grid=1&how=union&metrics=false";
    answer *expected = ask(request, COLLECTION(FIRST_AS_GEOJSON) COLLECTION(SECOND_AS_GEOJSON));
    ASSERT_EACH(expected, "properties/b", "[2,null,2]");
    ck_assert_str_eq(ask(request, bodies[_i])->text, expected->text);
}
END_TEST

START_TEST(only_a_lone_object_names_the_result)
{
    ASSERT_AT(ask(FEATURES, TOPOLOGY("", FIRST)), "name", "'b'");
    ASSERT_AT(ask(FEATURES, TOPOLOGY("", FIRST "," SECOND)), "name", "none");
}
END_TEST

START_TEST(a_reply_can_be_sent_again)
{
    const char *request = "round?grid=0.1&output=features&metrics=false&format=topojson";
    answer *first =
        ask(request, LINE("[[0,0],[3.33,1.27]]") LINE("[[0,1],[3,0]]") POINT("[7.7,1]"));
    answer *second = ask_text(request, first->text);
    ck_assert(json_equal(answer_at(first, "arcs"), answer_at(second, "arcs")));
    ck_assert(json_equal(answer_at(first, "objects"), answer_at(second, "objects")));
    ASSERT_AT(second, "objects/layer/geometries/2/coordinates", "[77,10]");
}
END_TEST

START_TEST(its_crs_is_that_of_each_layer)
{
    answer *given = ask("round?grid=1m", TOPOLOGY(CRS("EPSG:3857"), FIRST "," SECOND));
    ASSERT_AT(given, "crs/properties/name", "'EPSG:3857'");
    ASSERT_AT(given, "metrics/grid", "'1'");
    ASSERT_PROBLEM(
        ask("round", TOPOLOGY(CRS("EPSG:3857"), FIRST) TOPOLOGY(CRS("EPSG:4326"), SECOND)),
        PROBLEM_CRS_MISMATCH, "");
}
END_TEST

START_TEST(a_fault_is_placed_or_skipped)
{
    const char *body = TOPOLOGY("", FIRST ",'c':" SQUARE(2, "{}"));
    answer *given = ask(FEATURES, body);
    ASSERT_PROBLEM(given, PROBLEM_BAD_GEOJSON, "one of the arcs");
    ASSERT_AT(given, "pointer", "'/objects/c/arcs/0/0'");
    ASSERT_AT(ask(FEATURES "&skip_bad", body), "features/1/geometry", "null");
    ASSERT_PROBLEM(ask(FEATURES, "{'type':'Topology','objects':{'a':}}"), PROBLEM_BAD_JSON, "");
}
END_TEST

enum { ARC_SIZE = 1 << 16 };

/* Topologies whose one arc is ARC_SIZE bytes long, and is used so often in each. */
static answer *ask_shared(sr_context *context, const char *request, size_t count, size_t uses)
{
    static const char ends[] = "[[0,0],[1,1]]";
    char *body;
    size_t size;
    FILE *out = open_memstream(&body, &size);
    for (size_t i = 0; i < count; i++) {
        fprintf(out,
                "{\"type\":\"Topology\",\"arcs\":[[[0,0],%*s[1,1]]],\"objects\":{\"a\":{"
                "\"type\":\"MultiLineString\",\"arcs\":[[0]",
                ARC_SIZE - (int)strlen(ends), "");
        for (size_t use = 1; use < uses; use++)
            fputs(",[0]", out);
        fputs("]}}}", out);
    }
    ck_assert_int_eq(fclose(out), 0);
    answer *given = context ? ask_on(context, request, body, size) : ask_bytes(request, body, size);
    free(body);
    return given;
}

START_TEST(an_arc_counts_toward_the_limit_each_time_it_is_used)
{
    enum { MOST = ASKING_MAX_BODY / ARC_SIZE - 1 };
    ck_assert_int_eq(ask_shared(NULL, "round", 1, MOST)->code, PROBLEM_NONE);
    ASSERT_PROBLEM(ask_shared(NULL, "round", 1, MOST + 1), PROBLEM_TOO_LARGE, "--max-body");
    ASSERT_PROBLEM(ask_shared(NULL, "round?skip_bad", 1, MOST + 1), PROBLEM_TOO_LARGE, "arc");
    ck_assert_int_eq(ask_shared(NULL, "round", 2, MOST / 2)->code, PROBLEM_NONE);
    ASSERT_PROBLEM(ask_shared(NULL, "round", 2, MOST / 2 + 1), PROBLEM_TOO_LARGE, "arc");
}
END_TEST

static bool is_fourth_poll(void *polls)
{
    return ++*(size_t *)polls >= 4;
}

/* The limit on size would be reached later, so the time limit must have been met while reading. */
START_TEST(writing_out_arcs_can_be_cancelled)
{
    size_t polls = 0;
    sr_context *context = sr_context_new(NULL, NULL);
    sr_context_set_cancel(context, is_fourth_poll, &polls);
    ASSERT_PROBLEM(ask_shared(context, "round", 1, 1000), PROBLEM_TIME_LIMIT, "");
    sr_free(context);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_object_is_a_layer_in_the_order_written, 0, 4);
    tcase_add_test(tests, only_a_lone_object_names_the_result);
    tcase_add_test(tests, a_reply_can_be_sent_again);
    tcase_add_test(tests, its_crs_is_that_of_each_layer);
    tcase_add_test(tests, a_fault_is_placed_or_skipped);
    tcase_add_test(tests, an_arc_counts_toward_the_limit_each_time_it_is_used);
    tcase_add_test(tests, writing_out_arcs_can_be_cancelled);
}
