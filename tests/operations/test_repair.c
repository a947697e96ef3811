/* /repair, and the kinds of /check that go with it. */
#include "operations/asking.h"
#include "support/random.h"
#include "support/suite.h"

#include <geos_c.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define BOW_TIE POLYGON("[[[0,0],[4,2],[4,0],[0,2],[0,0]]]")
#define UNCLOSED POLYGON("[[[0.12345678901234566,0],[0,9],[9,9]]]")
#define CLOCKWISE "[[[1,-1,5],[1.0000000000000002,3,6],[2,3,7],[2,3,8],[1,-1,5]]]"

START_TEST(only_what_is_invalid_changes_and_each_by_itself)
{
    answer *given =
        ask("repair", POLYGON(CLOCKWISE) BOW_TIE LINE("[[0,0],[2,2],[0,2],[2,0]]")
                          UNCLOSED FEATURE("{}", "null") POLYGON("[[[0,0],[1,1],[0,0]]]"));
    ASSERT_EACH(given, "geometry/coordinates",
                "[" CLOCKWISE ",[[[[0,0],[2,1],[0,2],[0,0]]],[[[4,2],[2,1],[4,0],[4,2]]]],"
                "[[0,0],[2,2],[0,2],[2,0]],"
                "[[[0.12345678901234566,0],[0,9],[9,9],[0.12345678901234566,0]]],'none','none']");
    ASSERT_AT(
        given, "repaired",
        "[{'feature':1,'reason':'self_intersection'},{'feature':3,'reason':'ring_not_closed'},"
        "{'feature':5,'reason':'too_few_points'}]");
    ASSERT_AT(given, "collapsed", "[5]");
    ASSERT_AT(given, "metrics/grid", "'1e-14'");
    ASSERT_AT(ask_text("repair", given->text), "repaired", "[]");
    ASSERT_AT(ask("repair", COLLECTION("")), "repaired", "[]");
}
END_TEST

START_TEST(a_collection_keeps_its_members_and_heights)
{
    ASSERT_AT(
        ask("repair?collapsed=drop", LINE("[[7,7],[7,7]]") GROUP(POINT("[9,9,1]") "," POLYGON(
                                         "[[[0,0,1],[2,0,2],[5,0,3],[2,0,2],[0,2,4],[0,0,1]]]"))),
        "features/0/geometry",
        GROUP(POINT("[9,9,1]") "," POLYGON("[[[0,0,1],[2,0,2],[0,2,4],[0,0,1]]]")));
}
END_TEST

START_TEST(winding_turns_valid_rings_only_when_it_is_named)
{
    const char *body =
        POLYGON("[[[0,0],[0,1],[1,0],[0,0]]]") POLYGON("[[[0,0],[0,1],[0,2],[0,1],[1,0],[0,0]]]");
    ASSERT_EACH(ask("repair", body), "geometry/coordinates/0/1", "[[0,1],[1,0]]");
    ASSERT_EACH(ask("repair?winding=keep", body), "geometry/coordinates/0/1", "[[0,1],[0,1]]");
    ASSERT_EACH(ask("repair?winding=clockwise", body), "geometry/coordinates/0/1", "[[0,1],[0,1]]");
    ASSERT_EACH(ask("repair?winding=rfc7946", body), "geometry/coordinates/0/1", "[[1,0],[1,0]]");
}
END_TEST

START_TEST(a_hole_outside_its_shell_goes_with_a_warning)
{
    const char *body = POLYGON("[[[0,0],[9,0],[0,9],[0,0]],[[20,20],[21,20],[21,21],[20,20]]]");
    ASSERT_AT(ask("repair", body), "warnings/0/code", "'ambiguous_fill'");
    ASSERT_AT(ask("check", body), "ok", "true");
    ASSERT_AT(ask("check?kinds=all", body), "counts",
              "{'crossing':0,'touch':0,'invalid':1,'overlap':0}");
    ASSERT_AT(ask("check?kinds=all&distance=0.1&gap=0.1", body), "counts",
              "{'crossing':0,'touch':0,'near_vertex':0,'near_edge':0,'invalid':1,'overlap':0,"
              "'gap':0,'dangle':0}");
    ASSERT_AT(ask("check?kinds=coverage&distance=1", body), "counts",
              "{'touch':0,'invalid':1,'overlap':0}");
    ASSERT_EACH(ask("check?kinds=invalid&within=@feature", GROUP(UNCLOSED "," POINT("[1,1]"))),
                "properties/reason", "['ring_not_closed']");
}
END_TEST

START_TEST(neighbours_share_their_arcs_in_topojson)
{
    answer *given = ask("repair?format=topojson", POLYGON("[[[1,0],[1,1],[0,0],[1,0]]]") POLYGON(
                                                      "[[[1,0],[2,0],[3,0],[2,0],[1,1],[1,0]]]"));
    ck_assert_uint_eq(json_array_size(answer_at(given, "arcs")), 3);
}
END_TEST

/* Rings of a few points, which often coincide or line up, or nearly do. */
static void write_tangle(FILE *out, random_source *random, double left, double unit, int ring_count)
{
    fputs("{\"type\":\"Polygon\",\"coordinates\":[", out);
    for (int ring = 0; ring < ring_count; ring++) {
        double x[8], y[8];
        int count = random_int(random, 3, 8);
        for (int i = 0; i < count; i++) {
            x[i] = left + random_int(random, 0, 6) * unit;
            y[i] = random_int(random, 0, 6) * unit;
        }
        for (int i = 0; i <= count; i++)
            fprintf(out, "%s[%.17g,%.17g]",
                    i      ? ","
                    : ring ? ",["
                           : "[",
                    x[i % count], y[i % count]);
        fputs("]", out);
    }
    fputs("]}", out);
}

static double area_of(const GEOSGeometry *shape)
{
    double area;
    ck_assert(GEOSArea(shape, &area));
    return area;
}

START_TEST(geos_finds_the_result_valid_and_of_the_same_area)
{
    initGEOS(NULL, NULL);
    GEOSGeoJSONReader *reader = GEOSGeoJSONReader_create();
    GEOSMakeValidParams *structure = GEOSMakeValidParams_create();
    GEOSMakeValidParams_setMethod(structure, GEOS_MAKE_VALID_STRUCTURE);
    size_t repaired = 0;
    for (unsigned seed = 0; seed < 1200; seed++) {
        char *body;
        size_t size;
        FILE *out = open_memstream(&body, &size);
        bool is_whole = seed % 2, has_holes = seed % 3 == 0;
        write_tangle(out, &(random_source){seed}, 100, is_whole ? 1 : M_PI, has_holes ? 3 : 1);
        fclose(out);
        answer *given = ask_text("repair", body);
        bool is_changed = json_array_size(answer_at(given, "repaired")) > 0;
        repaired += is_changed;
        json_t *geometry = answer_at(given, "features/0/geometry");
        char *text = json_is_null(geometry) ? strdup("{\"type\":\"Polygon\",\"coordinates\":[]}")
                                            : json_dumps(geometry, 0);
        GEOSGeometry *before = GEOSGeoJSONReader_readGeometry(reader, body);
        GEOSGeometry *after = GEOSGeoJSONReader_readGeometry(reader, text);
        ck_assert_msg(GEOSGeom_getDimensions(after) == 2, "seed %u", seed);
        ck_assert_msg(is_changed ? GEOSisValid(after) : GEOSEqualsExact(before, after, 0),
                      "seed %u", seed);
        if (is_whole)
            ck_assert_msg(is_changed == !GEOSisValid(before), "seed %u", seed);
        if (is_whole && !has_holes) {
            GEOSGeometry *peer = GEOSMakeValidWithParams(before, structure);
            ck_assert_double_eq_tol(area_of(after), area_of(peer), 1e-9);
            GEOSGeom_destroy(peer);
        }
        GEOSGeom_destroy(before);
        GEOSGeom_destroy(after);
        free(text);
        free(body);
    }
    ck_assert_uint_gt(repaired, 800);
    GEOSMakeValidParams_destroy(structure);
    GEOSGeoJSONReader_destroy(reader);
    finishGEOS();
}
END_TEST

START_TEST(a_feature_comes_out_the_same_among_others)
{
    enum { COUNT = 60 };
    char *body;
    size_t size, starts[COUNT + 1] = {0};
    FILE *out = open_memstream(&body, &size);
    for (unsigned i = 0; i < COUNT; i++) {
        write_tangle(out, &(random_source){i}, i * 2.9, 0.7, 2);
        starts[i + 1] = (size_t)ftell(out);
    }
    fclose(out);
    json_t *together = json_deep_copy(answer_at(ask_text("repair?grid=1", body), "features"));
    for (size_t i = 0; i < COUNT; i++) {
        answer *alone = ask_bytes("repair?grid=1", body + starts[i], starts[i + 1] - starts[i]);
        ck_assert(json_equal(answer_at(alone, "features/0"), json_array_get(together, i)));
    }
    json_decref(together);
    free(body);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, only_what_is_invalid_changes_and_each_by_itself);
    tcase_add_test(tests, a_collection_keeps_its_members_and_heights);
    tcase_add_test(tests, winding_turns_valid_rings_only_when_it_is_named);
    tcase_add_test(tests, a_hole_outside_its_shell_goes_with_a_warning);
    tcase_add_test(tests, neighbours_share_their_arcs_in_topojson);
    tcase_add_test(tests, a_feature_comes_out_the_same_among_others);
    tcase_add_test(tests, geos_finds_the_result_valid_and_of_the_same_area);
}
