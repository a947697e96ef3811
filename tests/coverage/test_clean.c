/* The operation clean, from request to reply. */
#include "operations/asking.h"
#include "support/suite.h"

#include <stdio.h>

#define RING(left, bottom, right, top)                                                             \
    "[[" #left "," #bottom "],[" #right "," #bottom "],[" #right "," #top "],[" #left "," #top     \
    "],[" #left "," #bottom "]]"
#define BOX(...) POLYGON("[" RING(__VA_ARGS__) "]")
#define RANKED(rank, ...) FEATURE("{'rank':" #rank "}", BOX(__VA_ARGS__))

/* The second has the longest border with the overlap, and the first is larger. */
static const char *const TWO = COLLECTION(RANKED(1, 0, 4, 90, 6) "," RANKED(2, 80, 0, 92, 10));

static const struct {
    const char *options, *given_to;
} rules[] = {{"overlap=longest_border", "[[1]]"}, {"overlap=largest", "[[0]]"},
             {"overlap=smallest", "[[1]]"},       {"overlap=first", "[[0]]"},
             {"overlap=last", "[[1]]"},           {"overlap=first&priority=rank", "[[1]]"}};

START_TEST(each_rule_chooses_its_winner)
{
    char request[128];
    ck_assert(
        snprintf(request, sizeof request, "clean?grid=1&output=changes&%s", rules[_i].options) > 0);
    ASSERT_EACH(ask(request, TWO), "properties/given_to", rules[_i].given_to);
}
END_TEST

START_TEST(ties_go_to_the_first_and_no_priority_is_the_lowest)
{
    ASSERT_EACH(ask("clean?grid=1&output=changes",
                    COLLECTION(RANKED(1, 2, 0, 6, 4) "," RANKED(1, 0, 0, 4, 4))),
                "properties/given_to", "[[0]]");
    ASSERT_EACH(ask("clean?grid=1&output=changes&priority=rank",
                    COLLECTION(RANKED(null, 2, 0, 6, 4) "," RANKED(-5, 0, 0, 4, 4))),
                "properties/given_to", "[[1]]");
    ASSERT_PROBLEM(ask("clean?priority=size", TWO), PROBLEM_BAD_OPTION, "size");
}
END_TEST

START_TEST(equal_areas_are_a_tie)
{
    const char *twins = COLLECTION(RANKED(1, 2, 0, 6, 4) "," RANKED(1, 0, 0, 4, 4));
    ASSERT_EACH(ask("clean?grid=1&output=changes&overlap=largest", twins), "properties/given_to",
                "[[0]]");
    ASSERT_EACH(ask("clean?grid=1&output=changes&overlap=smallest", twins), "properties/given_to",
                "[[0]]");
}
END_TEST

/* It is 10^11 pixels long and 4 wide. */
START_TEST(a_long_sliver_is_measured_in_little_memory)
{
    const char *sliver =
        POLYGON("[" RING(-1, -1, 200000, 1) ",[[0,0],[20000,4e-6],[35000,4e-6],[100000,0],[0,0]]]");
    sr_context *context = sr_context_new(NULL, NULL);
    sr_context_set_budget(context, 4 << 20);
    char *text = with_double_quotes(sliver);
    ASSERT_EACH(ask_on(context, "clean?gap=0.01&output=changes", text, strlen(text)),
                "properties/width", "[4e-6]");
    free(text);
    sr_free(context);
}
END_TEST

START_TEST(features_come_back_with_their_attributes)
{
    answer *given = ask("clean?grid=1", TWO);
    ASSERT_EACH(given, "properties", "[{'rank':1},{'rank':2}]");
    ASSERT_AT(given, "features/0/geometry", BOX(0, 4, 80, 6));
    ASSERT_AT(given, "features/1/geometry",
              POLYGON("[[[80,0],[92,0],[92,10],[80,10],[80,6],[80,4],[80,0]]]"));
    ASSERT_AT(given, "collapsed", "[]");
    ASSERT_AT(given, "warnings", "none");
    ASSERT_AT(given, "metrics/mode", "'stable'");
}
END_TEST

START_TEST(an_enclave_survives_unless_priority_says_otherwise)
{
    const char *nested = COLLECTION(RANKED(3, 0, 0, 9, 9) "," RANKED(1, 3, 3, 4, 4) "," RANKED(
        2, 2, 2, 6, 6) "," RANKED(0, 3, 3, 4, 4));
    answer *given = ask("clean?grid=1", nested);
    ASSERT_AT(given, "features/1/geometry", BOX(3, 3, 4, 4));
    ASSERT_AT(given, "features/2/geometry",
              POLYGON("[" RING(2, 2, 6, 6) ",[[3,3],[3,4],[4,4],[4,3],[3,3]]]"));
    ASSERT_AT(given, "features/3/geometry", "null");
    ASSERT_AT(given, "collapsed", "[3]");
    ASSERT_AT(ask("clean?grid=1&overlap=last", nested), "collapsed", "[1]");
    given = ask("clean?grid=1&priority=rank&collapsed=drop", nested);
    ASSERT_AT(given, "collapsed", "[1,2,3]");
    ASSERT_EACH(given, "geometry", "[" BOX(0, 0, 9, 9) "]");
}
END_TEST

START_TEST(a_whole_gives_way_to_its_parts)
{
    ASSERT_AT(ask("clean?grid=1", COLLECTION(RANKED(0, 0, 0, 4, 2) "," RANKED(
                                      0, 0, 0, 1, 2) "," RANKED(0, 1, 0, 4, 2))),
              "collapsed", "[0]");
}
END_TEST

/* A gap of 0.2 by 8 between two features, and a hole of 3 by 3 in the second. */
static const char *const GAPPED = COLLECTION(FEATURE("{}", BOX(0, 0, 10, 1)) "," FEATURE(
    "{}", POLYGON("[[[0,1],[1,1],[1,1.2],[9,1.2],[9,1],[10,1],[10,9],[0,9],[0,1]]," RING(2, 2, 5,
                                                                                         5) "]")));

START_TEST(gaps_are_filled_only_when_asked)
{
    answer *given = ask("clean?grid=0.1", GAPPED);
    ASSERT_AT(given, "warnings/0/code", "'gaps_left'");
    ASSERT_AT(given, "warnings/0/count", "2");
    ck_assert_ptr_nonnull(
        strstr(given->text, "median width of 0.2 (22200 m) and a largest of 3 (334000 m)."));
    given = ask("clean?grid=0.1&gap=0.2&output=changes", GAPPED);
    ASSERT_EACH(given, "properties",
                "[{'kind':'gap','area':1.6,'width':0.2,'features':[0,1],'given_to':[1]},"
                "{'kind':'gap','area':9,'width':3,'features':[1],'given_to':[]}]");
    ASSERT_AT(given, "features/0/geometry", BOX(1, 1, 9, 1.2));
    given = ask("clean?grid=0.1&gap=3", GAPPED);
    ASSERT_AT(given, "features/1/geometry",
              POLYGON("[[[0,1],[1,1],[9,1],[10,1],[10,9],[0,9],[0,1]]]"));
    ASSERT_AT(given, "warnings", "none");
    ASSERT_AT(given, "metrics/gaps_filled", "2");
}
END_TEST

START_TEST(a_wide_junction_gets_a_new_node)
{
    answer *given = ask("clean?grid=1&gap=58", GROUP(POLYGON("[[[0,0],[50,-20],[100,0],[0,0]]]"))
                                                   POLYGON("[[[100,0],[99,70],[50,87],[100,0]]]")
                                                       POLYGON("[[[50,87],[0,70],[0,0],[50,87]]]"));
    ASSERT_AT(given, "features/1/geometry", POLYGON("[[[100,0],[99,70],[50,87],[50,29],[100,0]]]"));
    ASSERT_AT(given, "metrics/reach", "59");
}
END_TEST

START_TEST(snapping_closes_a_crack_that_is_open_to_the_outside)
{
    const char *cracked = BOX(0, 0, 50, 50) BOX(52, 0, 99, 50);
    ASSERT_AT(ask("clean?grid=1&gap=9", cracked), "features/1/geometry", BOX(52, 0, 99, 50));
    ASSERT_AT(ask("clean?grid=1&snap=9", cracked), "metrics/edges", "7");
}
END_TEST

START_TEST(other_geometry_is_left_out_with_a_warning)
{
    answer *given =
        ask("clean?grid=1",
            COLLECTION(FEATURE("{}", LINE("[[1,-1],[1,9]]")) "," FEATURE("{}", "null") "," FEATURE(
                "{}", BOX(0, 0, 2, 2)) "," FEATURE("{}", BOX(5, 5, 5.1, 9))));
    ASSERT_EACH(given, "geometry", "[null,null," BOX(0, 0, 2, 2) ",null]");
    ASSERT_AT(given, "collapsed", "[3]");
    ASSERT_AT(given, "warnings/0/code", "'ignored'");
    ASSERT_AT(given, "warnings/0/features", "[0]");
    ASSERT_AT(given, "warnings/1", "none");
    ASSERT_AT(ask("clean?gap=1", COLLECTION("")), "features", "[]");
    ASSERT_AT(ask("clean?gap=1&output=changes", POINT("[1,2]")), "features", "[]");
}
END_TEST

START_TEST(a_collection_has_its_area_in_its_first_polygon)
{
    ASSERT_AT(ask("clean?grid=1", GROUP(BOX(0, 0, 2, 2) "," BOX(4, 0, 6, 2))),
              "features/0/geometry/geometries/0",
              GEOMETRY("MultiPolygon", "[[" RING(0, 0, 2, 2) "],[" RING(4, 0, 6, 2) "]]"));
}
END_TEST

START_TEST(fill_and_lost_parts_are_warned_of)
{
    const char *stray = POLYGON("[" RING(0, 0, 2, 2) "," RING(4, 0, 6, 2) "]");
    answer *given = ask("clean?grid=1", stray);
    ASSERT_AT(given, "features/0/geometry", BOX(0, 0, 2, 2));
    ASSERT_AT(given, "warnings/0/code", "'ambiguous_fill'");
    ASSERT_AT(ask("clean?grid=1&fill=odd", stray), "features/0/geometry/type", "'MultiPolygon'");
    ASSERT_AT(ask("clean?grid=1", POLYGON("[" RING(0, 0, 4, 4) "," RING(1, 1, 1.1, 3) "]")),
              "warnings/0/code", "'parts_lost'");
}
END_TEST

#define RAISED POLYGON("[[[0,0,1],[4,0,2],[4,4,3],[0,4,4],[0,0,1]]]")

START_TEST(z_is_kept_and_does_not_spread_to_flat_features)
{
    answer *given = ask("clean?grid=1&overlap=first", RAISED BOX(2, 2, 6, 6));
    ASSERT_EACH(given, "geometry/coordinates/0",
                "[[[0,0,1],[4,0,2],[4,2,2.5],[4,4,3],[2,4,3.5],[0,4,4],[0,0,1]],"
                "[[4,2],[6,2],[6,6],[2,6],[2,4],[4,4],[4,2]]]");
    ASSERT_AT(ask("clean?grid=1&overlap=last", RAISED BOX(2, 2, 6, 6)),
              "features/0/geometry/coordinates/0/3", "[2,2,2.5]");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_rule_chooses_its_winner, 0, sizeof rules / sizeof *rules);
    tcase_add_test(tests, ties_go_to_the_first_and_no_priority_is_the_lowest);
    tcase_add_test(tests, equal_areas_are_a_tie);
    tcase_add_test(tests, a_long_sliver_is_measured_in_little_memory);
    tcase_add_test(tests, features_come_back_with_their_attributes);
    tcase_add_test(tests, an_enclave_survives_unless_priority_says_otherwise);
    tcase_add_test(tests, a_whole_gives_way_to_its_parts);
    tcase_add_test(tests, gaps_are_filled_only_when_asked);
    tcase_add_test(tests, a_wide_junction_gets_a_new_node);
    tcase_add_test(tests, snapping_closes_a_crack_that_is_open_to_the_outside);
    tcase_add_test(tests, other_geometry_is_left_out_with_a_warning);
    tcase_add_test(tests, a_collection_has_its_area_in_its_first_polygon);
    tcase_add_test(tests, fill_and_lost_parts_are_warned_of);
    tcase_add_test(tests, z_is_kept_and_does_not_spread_to_flat_features);
}
