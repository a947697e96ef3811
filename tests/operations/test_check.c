/* The replies of check. */
#include "operations/asking.h"
#include "support/suite.h"

#include <stdio.h>

#define RISING LINE("[[0,0],[0.2,0.2]]")
#define FALLING LINE("[[0,0.2],[0.2,0]]")
#define FAULTY RISING FALLING LINE("[[5,0],[7,0]]") POINT("[6,0]") POINT("[6.5,0.01]")

START_TEST(clean_linework_is_ok)
{
    answer *given = ask("check?strict=true&metrics=false", RISING);
    ck_assert_str_eq(given->text, "{\"type\":\"FeatureCollection\",\"ok\":true,\"counts\":{"
                                  "\"crossing\":0,\"touch\":0},\"truncated\":false,"
                                  "\"features\":[\n]}\n");
    ck_assert(!json_is_false(answer_at(given, "ok")));
}
END_TEST

START_TEST(findings_have_a_kind_and_features)
{
    answer *given = ask("check", FAULTY);
    ck_assert(json_is_false(answer_at(given, "ok")));
    ASSERT_AT(given, "ok", "false");
    ASSERT_EACH(given, "geometry", "[" POINT("[0.1,0.1]") "," POINT("[6,0]") "]");
    ASSERT_EACH(given, "properties",
                "[{'kind':'crossing','features':[0,1]},{'kind':'touch','features':[2,3]}]");
    json_object_del(answer_at(given, "metrics"), "timing_ms");
    ASSERT_AT(given, "metrics", "{'features':5,'segments':3}");
}
END_TEST

START_TEST(the_default_kinds_are_those_with_their_needs)
{
    ASSERT_AT(ask("check?decimals=1", FAULTY), "counts", "{'crossing':1,'touch':1,'off_grid':1}");
    ASSERT_AT(ask("check?distance=0.1", FAULTY), "counts",
              "{'crossing':1,'touch':1,'near_vertex':0,'near_edge':1}");
    ASSERT_AT(ask("check?distance=0.21&grid=1&kinds=near_vertex,touch", FAULTY), "counts",
              "{'touch':1,'near_vertex':4}");
}
END_TEST

START_TEST(the_limit_truncates)
{
    answer *given = ask("check?limit=1", FAULTY);
    ASSERT_AT(given, "truncated", "true");
    ck_assert_uint_eq(json_array_size(answer_at(given, "features")), 1);
    ASSERT_AT(ask("check?limit=3", FAULTY), "truncated", "false");
}
END_TEST

START_TEST(strict_fails_with_the_first_findings)
{
    answer *given = ask("check?strict=true", FAULTY);
    ASSERT_PROBLEM(given, PROBLEM_CHECK_FAILED,
                   "2 faults, the first of kind crossing at [0.1,0.1]");
    ASSERT_AT(given, "counts", "{'crossing':1,'touch':1}");
    ASSERT_AT(given, "findings/1/properties", "{'kind':'touch','features':[2,3]}");
    ck_assert_ptr_nonnull(strstr(given->text, "\"coordinates\":[0.1,0.1]"));

    given = ask("check?strict=true&distance=100&kinds=near_vertex", FAULTY);
    ASSERT_AT(given, "counts", "{'near_vertex':28}");
    ck_assert_uint_eq(json_array_size(answer_at(given, "findings")), 10);
}
END_TEST

START_TEST(between_compares_json_values)
{
    static const struct {
        const char *a, *b;
        bool differ;
    } cases[] = {
        {"{'k':'road'}", "{'k':'river'}", true},
        {"{'k':'road','j':1}", "{'j':2, '\\u006b' : 'r\\u006fad'}", false},
        {"{'k':'\U0001f600\\n'}", "{'k':'\\ud83d\\ude00\\u000a'}", false},
        {"{'k':1}", "{'k':'1'}", true},
        {"{'k':1}", "{'k':true}", true},
        {"{'k':false}", "{'k':true}", true},
        {"{'k':1}", "{'k':-1}", true},
        {"{'k':1}", "{'k':10}", true},
        {"{'k':100}", "{'k':0.01000E+4}", false},
        {"{'k':0}", "{'k':-0.0e5}", false},
        {"{'k':12345678901234567890123}", "{'k':12345678901234567890124}", true},
        {"{'k':null}", "{}", false},
        {"{'k':NaN}", "null", false},
        {"{'k':''}", "{'j':{'k':''}}", true},
        {"{'k':[1,2]}", "{'k':[2,1]}", true},
        {"{'k':[]}", "{'k':{}}", true},
        {"{'k':[[1],2]}", "{'k':[[1,2]]}", true},
        {"{'k':{'a':[1],'b':2}}", "{'k':{ 'b':2.0, 'a':[ 1 ] }}", false},
        {"{'k':{'a':1,'b':2}}", "{'k':{'a':2,'b':1}}", true},
        {"{'k':1,'k':2}", "{'k':2}", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char body[400];
        snprintf(body, sizeof body, FEATURE("%s", RISING) FEATURE("%s", FALLING), cases[i].a,
                 cases[i].b);
        answer *given = ask("check?between=k", body);
        ck_assert_msg(given->code == PROBLEM_NONE &&
                          json_is_false(answer_at(given, "ok")) == cases[i].differ,
                      "%s against %s", cases[i].a, cases[i].b);
    }
}
END_TEST

START_TEST(between_tells_many_values_apart)
{
    enum { PAIRS = 100 };
    char body[PAIRS * 300], *at = body;
    /* Pair i crosses at x = i. The odd pairs differ. */
    for (int i = 0; i < 2 * PAIRS; i++) {
        int pair = i % PAIRS, slope = i < PAIRS ? 1 : -1;
        at += sprintf(at, FEATURE("{'k':%d}", LINE("[[%d.1,%d],[%d.9,%d]]")), pair % 2 ? i : pair,
                      pair, slope, pair, -slope);
    }
    ASSERT_AT(ask("check?between=k", body), "counts/crossing", "50");
}
END_TEST

START_TEST(between_refuses_a_property_that_nothing_has)
{
    ASSERT_PROBLEM(ask("check?between=K", FEATURE("{'k':1}", RISING) FALLING), PROBLEM_BAD_OPTION,
                   "no feature has");
    ASSERT_AT(ask("check?between=K", COLLECTION("")), "ok", "true");
}
END_TEST

#define BOX(left, bottom, right, top)                                                              \
    POLYGON("[[[" #left "," #bottom "],[" #right "," #bottom "],[" #right "," #top "],[" #left     \
            "," #top "],[" #left "," #bottom "]]]")
#define BOW_TIE POLYGON("[[[20,0],[22,2],[22,0],[20,2]]]")
/* The first two leave a sliver between them, the third lies in the first, and the fourth touches.
 */
#define PATCHY                                                                                     \
    FEATURE("{'k':1}", POLYGON("[[[0,0],[4,0],[3.9,2],[4,4],[0,4],[0,0]]]"))                       \
    FEATURE("{'k':2}", BOX(4, 0, 8, 4))                                                            \
    FEATURE("{'k':1}", BOX(1, 1, 2, 2)) FEATURE("{'k':2}", BOX(8, 2, 9, 4)) BOW_TIE

START_TEST(polygon_kinds_are_found_only_when_named)
{
    ASSERT_AT(ask("check", PATCHY), "counts", "{'crossing':1,'touch':1}");
    ASSERT_AT(ask("check?kinds=coverage", PATCHY), "counts", "{'touch':1,'invalid':1,'overlap':1}");
    answer *given = ask("check?kinds=coverage&gap=0.2&grid=0.01", PATCHY);
    ASSERT_EACH(given, "properties/kind", "['invalid','overlap','touch','gap']");
    ASSERT_EACH(given, "properties/features", "[[4],[0,2],[1,3],[0,1]]");
    ASSERT_EACH(given, "properties/reason", "['self_intersection','none','none','none']");
    ASSERT_AT(given, "features/0/geometry", POINT("[21,1]"));
    ASSERT_AT(given, "features/1/geometry", POINT("[1,1]"));
    ASSERT_AT(given, "features/2/properties/width", "none");
    ck_assert_double_eq_tol(json_real_value(answer_at(given, "features/3/properties/width")), 0.1,
                            0.01);
    ASSERT_AT(ask("check?kinds=gap&gap=0.09", PATCHY), "counts", "{'gap':0}");
    ASSERT_AT(ask("check?kinds=gap&gap=0.11", PATCHY LINE("[[0,2],[8,2]]")), "counts", "{'gap':1}");
}
END_TEST

START_TEST(a_gap_and_its_width_go_together)
{
    ASSERT_PROBLEM(ask("check?kinds=gap", PATCHY), PROBLEM_BAD_OPTION, "needs gap=WIDTH");
    ASSERT_PROBLEM(ask("check?gap=1", PATCHY), PROBLEM_BAD_OPTION, "Add kinds=gap");
    ASSERT_PROBLEM(ask("check?kinds=gap&gap=1", BOX(0, 0, 1e12, 1)), PROBLEM_OUT_OF_RANGE,
                   "grid=0.01");
}
END_TEST

START_TEST(a_coverage_may_have_a_hole_that_touches_its_shell)
{
    const char *holed = POLYGON("[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[2,0],[3,1],[1,1],[2,0]]]");
    ASSERT_AT(ask("check?kinds=coverage", holed), "ok", "true");
    ASSERT_AT(ask("check?kinds=coverage,touch", holed), "counts/touch", "1");
    ASSERT_AT(ask("check?kinds=coverage", BOX(0, 0, 2, 2) POINT("[1,0]")), "counts/touch", "1");
    ASSERT_AT(ask("check?kinds=coverage,crossing", BOW_TIE), "counts/crossing", "1");
}
END_TEST

START_TEST(the_members_of_a_collection_are_valid_apart_and_make_one_finding)
{
    ASSERT_AT(ask("check?kinds=coverage", GROUP(BOX(0, 0, 2, 2) "," BOX(1, 1, 3, 3))), "ok",
              "true");
    ASSERT_EACH(ask("check?kinds=invalid", GROUP(LINE("[[1,1]]") "," BOW_TIE)), "properties/reason",
                "['too_few_points']");
}
END_TEST

START_TEST(polygon_kinds_obey_between_limit_strict_and_fill)
{
    ASSERT_AT(ask("check?kinds=coverage&gap=1&between=k", PATCHY), "counts",
              "{'touch':0,'invalid':1,'overlap':0,'gap':1}");
    ASSERT_AT(ask("check?kinds=gap&gap=9&between=k",
                  FEATURE("{'k':1}", POLYGON("[[[0,0],[9,0],[0,9]],[[1,1],[2,1],[1,2]]]"))),
              "ok", "true");
    for (size_t limit = 1; limit <= 5; limit++) {
        char request[80];
        snprintf(request, sizeof request, "check?kinds=coverage&gap=1&limit=%zu", limit);
        answer *given = ask(request, PATCHY);
        ck_assert_uint_eq(json_array_size(answer_at(given, "features")), limit < 5 ? limit : 4);
        ck_assert(json_is_true(answer_at(given, "truncated")) == (limit < 5));
    }
    answer *given = ask("check?kinds=coverage&strict=true", PATCHY);
    ASSERT_PROBLEM(given, PROBLEM_CHECK_FAILED, "3 faults, the first of kind invalid at [21,1]");
    ASSERT_AT(given, "findings/0/properties/reason", "'self_intersection'");
    const char *wound_twice = POLYGON("[[[0,0],[9,0],[0,9],[0,0],[9,0],[0,9]]]") BOX(1, 1, 2, 2);
    ASSERT_AT(ask("check?kinds=overlap", wound_twice), "counts/overlap", "1");
    ASSERT_AT(ask("check?kinds=overlap&fill=odd", wound_twice), "counts/overlap", "0");
}
END_TEST

START_TEST(within_checks_each_value_apart)
{
    const char *roads = FEATURE("{'level':1}", RISING) FEATURE("{'level':0}", FALLING)
        FEATURE("{'level':1}", LINE("[[0,0.15],[0.2,0.15]]")) FEATURE("{'level':2}", "null");
    ASSERT_AT(ask("check", roads), "counts/crossing", "3");
    ASSERT_EACH(ask("check?within=level", roads), "properties/features", "[[0,2]]");
    ASSERT_EACH(ask("check?within=@feature", FAULTY BOW_TIE), "properties/features", "[[5]]");
    ASSERT_AT(ask("check?kinds=coverage&gap=1&within=k", PATCHY), "counts",
              "{'touch':1,'invalid':1,'overlap':1,'gap':0}");
    ASSERT_PROBLEM(ask("check?within=Level", roads), PROBLEM_BAD_OPTION, "no feature has");
}
END_TEST

START_TEST(within_keeps_the_order_and_the_limit_over_many_groups)
{
    enum { COUNT = 9000, LIMIT = 8500 };
    static char body[COUNT * sizeof BOW_TIE];
    for (size_t i = 0; i < COUNT; i++)
        memcpy(body + i * strlen(BOW_TIE), BOW_TIE, sizeof BOW_TIE);
    json_t *found =
        answer_each(ask("check?within=@feature&limit=8500", body), "properties/features/0");
    ck_assert_uint_eq(json_array_size(found), LIMIT);
    size_t in_order = 0;
    while (json_real_value(json_array_get(found, in_order)) == (double)in_order)
        in_order++;
    ck_assert_uint_eq(in_order, LIMIT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, clean_linework_is_ok);
    tcase_add_test(tests, findings_have_a_kind_and_features);
    tcase_add_test(tests, the_default_kinds_are_those_with_their_needs);
    tcase_add_test(tests, the_limit_truncates);
    tcase_add_test(tests, strict_fails_with_the_first_findings);
    tcase_add_test(tests, between_compares_json_values);
    tcase_add_test(tests, between_tells_many_values_apart);
    tcase_add_test(tests, between_refuses_a_property_that_nothing_has);
    tcase_add_test(tests, polygon_kinds_are_found_only_when_named);
    tcase_add_test(tests, a_gap_and_its_width_go_together);
    tcase_add_test(tests, a_coverage_may_have_a_hole_that_touches_its_shell);
    tcase_add_test(tests, the_members_of_a_collection_are_valid_apart_and_make_one_finding);
    tcase_add_test(tests, polygon_kinds_obey_between_limit_strict_and_fill);
    tcase_add_test(tests, within_checks_each_value_apart);
    tcase_add_test(tests, within_keeps_the_order_and_the_limit_over_many_groups);
}
