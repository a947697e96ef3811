/* What follows the filling of gaps: min_area, simplify, and the list of the widest gaps. */
#include "operations/asking.h"
#include "support/suite.h"

#define RING(l, b, r, t)                                                                           \
    "[[" #l "," #b "],[" #r "," #b "],[" #r "," #t "],[" #l "," #t "],[" #l "," #b "]]"
#define BOX(...) POLYGON("[" RING(__VA_ARGS__) "]")
#define PLAIN(...) FEATURE("{}", BOX(__VA_ARGS__))
#define PARTS(properties, a, b) FEATURE(properties, GEOMETRY("MultiPolygon", "[[" a "],[" b "]]"))
#define OUTLINE(feature) "features/" #feature "/geometry/coordinates/0"
#define PART_COUNT(given, feature)                                                                 \
    json_array_size(answer_at(given, "features/" #feature "/geometry/coordinates"))

/* The third has a part of 20 that borders the first for 10, and the second for 2. */
#define STRAY(first, third)                                                                        \
    COLLECTION(FEATURE(first, BOX(0, 0, 10, 10)) "," PLAIN(10, 10, 20, 20) "," PARTS(              \
        third, RING(10, 0, 12, 10), RING(30, 0, 33, 9)))

START_TEST(a_small_part_goes_over_its_longest_border)
{
    answer *given = ask("clean?grid=1&min_area=1000", STRAY("{}", "{}"));
    ASSERT_AT(given, OUTLINE(0), "[[0,0],[10,0],[12,0],[12,10],[10,10],[0,10],[0,0]]");
    ASSERT_AT(given, "features/2/geometry/coordinates", "[[" RING(30, 0, 33, 9) "]]");
    ASSERT_AT(given, "metrics/parts_merged", "1");
    ASSERT_AT(ask("clean?grid=0.1&min_area=20", STRAY("{}", "{}")), "metrics/parts_merged", "0");
    ASSERT_AT(ask("clean?grid=0.1&min_area=20.01", STRAY("{}", "{}")), "metrics/parts_merged", "1");
    given = ask("clean?grid=1&min_area=99", PARTS("{}", RING(0, 0, 1, 1), RING(5, 0, 9, 9)));
    ck_assert_uint_eq(PART_COUNT(given, 0), 2);
}

START_TEST(a_fixed_feature_neither_gives_nor_takes)
{
    const char *request = "clean?grid=1&min_area=21&fixed=keep";
    ASSERT_AT(ask(request, STRAY("{'keep':false}", "{'keep':true}")), "metrics/parts_merged", "0");
    answer *given = ask(request, STRAY("{'keep':true}", "{'keep':false}"));
    ASSERT_AT(given, OUTLINE(0), RING(0, 0, 10, 10));
    ASSERT_AT(given, "metrics/parts_merged", "1");
    given = ask("clean?grid=1&gap=9&fixed=keep",
                FEATURE("{'keep':true}", POLYGON("[" RING(0, 0, 9, 9) "," RING(2, 2, 4, 4) "]")));
    ck_assert_ptr_nonnull(strstr(given->text, "only fixed features around it"));
    ASSERT_PROBLEM(ask(request, STRAY("{'keep':'yes'}", "{}")), PROBLEM_BAD_OPTION, "true, false");
    ASSERT_PROBLEM(ask("clean?priority=keep", STRAY("{'keep':true}", "{}")), PROBLEM_BAD_OPTION,
                   "needs numbers");
}

/* With a corner off the grid, the layer does not count as fitted already. */
START_TEST(a_part_stays_in_its_reference_polygon)
{
#define REFERENCE COLLECTION(PLAIN(0, 0, 10, 10) "," PLAIN(10, 0, 40, 20))
#define FAR(top) FEATURE("{}", BOX(90, 0, 99, top))
#define LAYER(top)                                                                                 \
    COLLECTION(PLAIN(0, 0, 10, 10) "," PLAIN(10, 10, 20, 20) "," PARTS(                            \
        "{}", RING(10, 0, 12, 10), RING(30, 0, 33, 9)) "," FAR(top))
    answer *given =
        ask("clean?grid=1&min_area=21&fit=last", _i ? LAYER(9) REFERENCE : LAYER(9.1) REFERENCE);
    ASSERT_AT(given, OUTLINE(0), RING(0, 0, 10, 10));
    ck_assert_uint_eq(PART_COUNT(given, 2), 1);
    ck_assert_ptr_nonnull(strstr(given->text, "\"not_fitted\",\"count\":1,\"features\":[3]"));
}

/* A strip 0.001 by 0.01 degrees at 60 north, which is 6.2 ha. */
START_TEST(an_area_with_a_unit_is_on_the_ground)
{
    const char *layer = COLLECTION(
        PLAIN(0, 60, 1, 61) "," PARTS("{}", RING(1, 60, 1.001, 60.01), RING(2, 60, 3, 61)));
    ASSERT_AT(ask("clean?min_area=6.1ha", layer), "metrics/parts_merged", "0");
    ASSERT_AT(ask("clean?min_area=6.3ha", layer), "metrics/parts_merged", "1");
}

#define SOUTH(properties)                                                                          \
    FEATURE(properties, POLYGON("[[[40,7,1],[0,0,2],[0,-60,3],[90,-60,4],[90,0,5],[40,7,1]]]"))
#define NORTH FEATURE("{}", POLYGON("[[[0,0,6],[40,9,7],[90,0,8],[90,60,9],[0,60,10],[0,0,6]]]"))

START_TEST(simplifying_follows_the_cleaning)
{
    const char *layer = COLLECTION(SOUTH("{'keep':true}") "," NORTH);
    answer *given = ask("clean?grid=1&gap=3&simplify=8", layer);
    ASSERT_AT(given, "warnings", "none");
    ASSERT_AT(given, OUTLINE(0), "[[0,0,2],[0,-60,3],[90,-60,4],[90,0,5],[0,0,2]]");
    ASSERT_AT(given, OUTLINE(1), "[[90,0,8],[90,60,9],[0,60,10],[0,0,6],[90,0,8]]");
    ASSERT_AT(given, "metrics/nodes", "6");
    ASSERT_AT(given, "metrics/edges", "7");
    ck_assert_str_eq(ask("clean?grid=1&gap=3&simplify=8&output=changes&metrics=false", layer)->text,
                     ask("clean?grid=1&gap=3&output=changes&metrics=false", layer)->text);
    ASSERT_AT(ask("clean?grid=1&gap=3&simplify=8&fixed=keep", layer), OUTLINE(1),
              "[[90,0,8],[90,60,9],[0,60,10],[0,0,6],[40,7,1],[90,0,8]]");
}

START_TEST(a_reference_border_is_not_simplified)
{
    const char *bent = "[[0,0],[50,1],[99,0],[99,99],[0,99],[0,0]]";
    ASSERT_AT(ask("clean?grid=1&fit=last&simplify=9",
                  COLLECTION(PLAIN(-5, -5, 200, 200)) COLLECTION(
                      FEATURE("{}", POLYGON("[[[0,0],[50,1],[99,0],[99,99],[0,99],[0,0]]]")))),
              OUTLINE(0), bent);
}

/* The peak is 6 from the straight line, and the islet's corner would be 1 from that. */
START_TEST(simplifying_keeps_the_room_that_snapping_made)
{
    const char *layer = POLYGON("[[[0,0],[100,6],[200,0],[200,90],[0,90],[0,0]]]")
        POLYGON("[[[100,-1],[70,-60],[130,-60],[100,-1]]]");
    ck_assert_ptr_null(strstr(ask("clean?grid=0.1&simplify=8", layer)->text, "[100,6]"));
    ck_assert_ptr_nonnull(strstr(ask("clean?grid=0.1&simplify=8&snap=6", layer)->text, "[100,6]"));
}

START_TEST(the_widest_gaps_are_listed_with_their_places)
{
    answer *given =
        ask("clean?grid=1&gap=5", POLYGON("[" RING(0, 0, 99, 99) "," RING(2, 2, 4, 4) "," RING(
                                      10, 10, 14, 14) "," RING(20, 30, 30, 40) "]"));
    ASSERT_AT(given, "metrics/widest_gaps_filled/0/at", "[12,12]");
    ASSERT_AT(given, "metrics/widest_gaps_filled/1/at", "[3,3]");
    ASSERT_AT(given, "metrics/widest_gaps_left", "[{'width':10,'at':[25,35]}]");
    ASSERT_AT(ask("clean", BOX(0, 0, 1, 1)), "metrics/widest_gaps_left", "none");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_small_part_goes_over_its_longest_border);
    tcase_add_test(tests, a_fixed_feature_neither_gives_nor_takes);
    tcase_add_loop_test(tests, a_part_stays_in_its_reference_polygon, 0, 2);
    tcase_add_test(tests, an_area_with_a_unit_is_on_the_ground);
    tcase_add_test(tests, simplifying_follows_the_cleaning);
    tcase_add_test(tests, a_reference_border_is_not_simplified);
    tcase_add_test(tests, simplifying_keeps_the_room_that_snapping_made);
    tcase_add_test(tests, the_widest_gaps_are_listed_with_their_places);
}
