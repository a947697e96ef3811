/* The replies of overlay and dissolve on small layers with known answers. */
#include "operations/asking.h"
#include "support/suite.h"

#include <stdio.h>

#define BOX(left, right) POLYGON("[[[" #left ",0],[" #right ",0],[" #right ",2],[" #left ",2]]]")
#define RING(points) "[[" points "]]"

#define PARCELS                                                                                    \
    COLLECTION(                                                                                    \
        FEATURE("{'name':'a','use':1}", BOX(0, 4)) "," FEATURE("{'name':'b','use':2}", BOX(6, 8)))
#define ZONES COLLECTION(FEATURE("{'name':'x','tax':5}", BOX(2, 6)))

#define A_IN_X "{'name_1':'a','use':1,'name_2':'x','tax':5}"
#define A_ALONE "{'name_1':'a','use':1,'name_2':null,'tax':null}"
#define B_ALONE "{'name_1':'b','use':2,'name_2':null,'tax':null}"
#define X_ALONE "{'name_1':null,'use':null,'name_2':'x','tax':5}"

START_TEST(each_how_keeps_its_rows_with_their_attributes)
{
    answer *given = ask("overlay?grid=1", PARCELS ZONES);
    ASSERT_EACH(given, "properties", "[" A_IN_X "]");
    ASSERT_AT(given, "features/0/geometry", POLYGON(RING("[2,0],[4,0],[4,2],[2,2],[2,0]")));
    ASSERT_AT(given, "warnings", "none");
    ASSERT_EACH(ask("overlay?how=union", PARCELS ZONES), "properties",
                "[" A_IN_X "," A_ALONE "," B_ALONE "," X_ALONE "]");
    ASSERT_EACH(ask("overlay?how=identity", PARCELS ZONES), "properties",
                "[" A_IN_X "," A_ALONE "," B_ALONE "]");
    ASSERT_EACH(ask("overlay?how=symmetric_difference", PARCELS ZONES), "properties",
                "[" A_ALONE "," B_ALONE "," X_ALONE "]");
    ASSERT_EACH(ask("overlay?how=difference", PARCELS ZONES), "properties",
                "[{'name':'a','use':1},{'name':'b','use':2}]");
}

START_TEST(a_small_row_is_merged_within_its_first_feature)
{
    const char *layers =
        COLLECTION(FEATURE("{'lot':1}", BOX(0, 9)) "," FEATURE("{'lot':2}", BOX(9, 10)))
            COLLECTION(FEATURE("{'zone':1}", BOX(1, 8)) "," FEATURE("{'zone':2}", BOX(8, 11)));
    answer *given = ask("overlay?grid=1&how=union&min_area=3", layers);
    ASSERT_EACH(given, "properties",
                "[{'lot':1,'zone':1},{'lot':2,'zone':2},{'lot':null,'zone':2}]");
    ASSERT_AT(given, "features/0/geometry",
              POLYGON(RING("[0,0],[1,0],[8,0],[9,0],[9,2],[8,2],[1,2],[0,2],[0,0]")));
    ASSERT_AT(given, "metrics/parts_merged", "2");
    ASSERT_AT(ask("overlay?grid=1&how=union&min_area=2", layers), "metrics/parts_merged", "0");
}

START_TEST(an_overlay_needs_two_layers_which_may_be_empty)
{
    ASSERT_PROBLEM(ask("overlay", PARCELS), PROBLEM_BAD_OPTION, "this input has 1");
    ASSERT_PROBLEM(ask("overlay", PARCELS ZONES ZONES), PROBLEM_BAD_OPTION, "this input has 3");
    ASSERT_AT(ask("overlay?how=union", COLLECTION("") COLLECTION("")), "features", "[]");
    ASSERT_EACH(ask("overlay?how=union", COLLECTION("") ZONES), "properties/name", "['x']");
    ASSERT_EACH(ask("overlay?how=union", ZONES COLLECTION("")), "properties/name", "['x']");
}

START_TEST(a_missing_feature_has_a_null_for_each_name_of_its_layer)
{
    answer *given =
        ask("overlay?how=union",
            COLLECTION(FEATURE("{'a':1}", BOX(0, 1)) "," FEATURE("{'c':1}", BOX(7, 8))) ZONES);
    ASSERT_AT(given, "features/2/properties", "{'a':null,'c':null,'name':'x','tax':5}");
}

START_TEST(rare_names_do_not_multiply_the_reply)
{
    char body[8192] = "{'type':'FeatureCollection','features':[{'type':'Feature','properties':{";
    for (int i = 0; i < 300; i++)
        sprintf(strchr(body, '\0'), "'tag%d':1,", i);
    stpcpy(strchr(body, '\0'),
           "'all':1},'geometry':" BOX(0, 1) "}," FEATURE("{'all':2}", BOX(7, 8)) "]}" ZONES);
    answer *given = ask("overlay?how=union", body);
    ASSERT_AT(given, "features/2/properties/tag255", "null");
    ASSERT_AT(given, "features/2/properties/tag256", "none");
    ASSERT_AT(given, "features/2/properties/all", "null");
}

START_TEST(no_two_columns_come_to_share_a_name)
{
    ASSERT_EACH(ask("overlay", COLLECTION(FEATURE("{'a':1,'a_1':2}", BOX(0, 1)))
                                   COLLECTION(FEATURE("{'a':3,'a_1':4}", BOX(0, 1)))),
                "properties", "[{'a_1_1':1,'a_1_1_1':2,'a_2_2':3,'a_1_2_2':4}]");
    ASSERT_EACH(ask("dissolve?by=sr_count",
                    FEATURE("{'sr_count':7,'sr_count_1':8}", BOX(0, 1)) FEATURE("{}", BOX(2, 3))),
                "properties", "[{'sr_count_1':7,'sr_count':1},{'sr_count_1':null,'sr_count':1}]");
}

#define ROAD COLLECTION(FEATURE("{'road':1}", LINE("[[9,1,90],[3,1,30],[3,1,30],[0,1,0]]")))

START_TEST(lines_are_cut_and_keep_their_direction_and_z)
{
    answer *given = ask("overlay?how=union", ROAD ZONES);
    ASSERT_EACH(given, "properties/name", "['x',null]");
    ASSERT_EACH(given, "geometry",
                "[" LINE("[[6,1,60],[3,1,30],[2,1,20]]") "," GEOMETRY(
                    "MultiLineString", "[[[9,1,90],[6,1,60]],[[2,1,20],[0,1,0]]]") "]");
}

START_TEST(a_line_on_a_border_is_in_both_polygons)
{
    answer *given =
        ask("overlay?how=identity",
            COLLECTION(FEATURE("{}", LINE("[[2,1],[2,3]]")))
                COLLECTION(FEATURE("{'k':1}", BOX(0, 2)) "," FEATURE("{'k':2}", BOX(2, 4))));
    ASSERT_EACH(given, "properties/k", "[1,2,null]");
    ASSERT_EACH(given, "geometry/coordinates", "[[[2,1],[2,2]],[[2,1],[2,2]],[[2,2],[2,3]]]");
}

START_TEST(a_collection_gives_a_row_for_each_dimension)
{
    answer *given =
        ask("overlay", COLLECTION(FEATURE("{}", GROUP(LINE("[[5,1],[7,1]]") "," BOX(0, 4)))) ZONES);
    ASSERT_EACH(given, "geometry/type", "['Polygon','LineString']");
}

#define SLOPE(z) POLYGON("[[[0,0,0],[4,0," #z "],[4,2," #z "],[0,2,0]]]")

START_TEST(polygons_keep_z)
{
    ASSERT_AT(ask("overlay", COLLECTION(FEATURE("{}", SLOPE(8)))
                                 COLLECTION(FEATURE("{}", POLYGON(RING("[1,1],[3,-1],[3,1]"))))),
              "features/0/geometry/coordinates", RING("[1,1,2],[2,0,4],[3,0,6],[3,1,6],[1,1,2]"));
    ASSERT_AT(ask("overlay", COLLECTION(FEATURE("{}", SLOPE(8))) COLLECTION(
                                 FEATURE("{}", POLYGON(RING("[2,-1],[9,-1],[9,3],[2,3]"))))),
              "features/0/geometry/coordinates", RING("[2,0,4],[4,0,8],[4,2,8],[2,2,4],[2,0,4]"));
    ASSERT_AT(ask("dissolve", POINT("[1,1,7]") SLOPE(8)), "features/0/geometry/coordinates",
              RING("[0,0,0],[4,0,8],[4,2,8],[0,2,0],[0,0,0]"));
    ASSERT_AT(ask("dissolve?z=drop", SLOPE(8)), "warnings/0/code", "'z_lost'");
}

START_TEST(what_is_left_out_or_lost_is_told)
{
    answer *given = ask("overlay?grid=1&how=union",
                        COLLECTION(FEATURE("{}", POINT("[3,1]")) "," FEATURE(
                            "{}", BOX(0, 0.1)) "," FEATURE("{}", LINE("[[0,0],[0,0.1]]")))
                            COLLECTION(FEATURE("{}", LINE("[[0,1],[9,1]]")) "," FEATURE(
                                "{}", GROUP(BOX(2, 6) "," BOX(7, 7.1)))));
    ASSERT_EACH(given, "geometry", "[" POLYGON(RING("[2,0],[6,0],[6,2],[2,2],[2,0]")) "]");
    ASSERT_AT(given, "collapsed", "[1,2]");
    ASSERT_AT(given, "warnings/0/code", "'ignored'");
    ASSERT_AT(given, "warnings/0/features", "[0,3]");
    ASSERT_AT(given, "warnings/1/code", "'parts_lost'");
    ASSERT_AT(given, "warnings/1/features", "[4]");
}

#define COUNTIES                                                                                   \
    FEATURE("{'state':'b','n':1}", BOX(0, 2))                                                      \
    FEATURE("{'state':'a','n':2}", BOX(1, 3))                                                      \
    FEATURE("{'state':'c'}", LINE("[[0,1],[9,1]]"))                                                \
    FEATURE("{'state':'b'}", BOX(5, 6)) FEATURE("{}", BOX(3, 5))

START_TEST(dissolve_has_a_row_for_each_value_in_order_of_appearance)
{
    answer *given = ask("dissolve?by=state", COUNTIES);
    ASSERT_EACH(given, "properties",
                "[{'state':'b','sr_count':2},{'state':'a','sr_count':1},{'state':'c','sr_count':1},"
                "{'state':null,'sr_count':1}]");
    ASSERT_EACH(given, "geometry/type", "['MultiPolygon','Polygon','none','Polygon']");
    ASSERT_AT(given, "warnings/0/features", "[2]");

    given = ask("dissolve", COUNTIES);
    ASSERT_EACH(given, "properties", "[{'sr_count':5}]");
    ASSERT_EACH(given, "geometry/type", "['Polygon']");
    ASSERT_AT(ask("dissolve", COLLECTION("")), "features", "[]");
    ASSERT_PROBLEM(ask("dissolve?by=State", COUNTIES), PROBLEM_BAD_OPTION, "no feature has");
}

#define WOUND_TWICE POLYGON(RING("[0,0],[2,0],[0,2],[0,0],[2,0],[0,2]"))

START_TEST(the_fill_is_nonzero_unless_asked)
{
    answer *given = ask("dissolve", BOX(5, 6) WOUND_TWICE);
    ASSERT_EACH(given, "geometry/type", "['MultiPolygon']");
    ASSERT_AT(given, "warnings/0/code", "'ambiguous_fill'");
    ASSERT_AT(given, "warnings/0/features", "[1]");
    given = ask("dissolve?fill=odd", BOX(5, 6) WOUND_TWICE);
    ASSERT_EACH(given, "geometry/type", "['Polygon']");
    ASSERT_AT(given, "collapsed", "[1]");
}

#define INSIDE_OUT POLYGON("[[[4,4],[6,4],[6,6],[4,6],[4,4]],[[0,0],[9,0],[9,9],[0,9],[0,0]]]")

START_TEST(a_hole_that_encloses_its_shell_is_the_shell)
{
    static const char *const requests[] = {"clean", "dissolve",
                                           "round?output=features&fill=nonzero"};
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        answer *given = ask(requests[i], INSIDE_OUT);
        ASSERT_AT(given, "features/0/geometry/coordinates",
                  "[[[0,0],[9,0],[9,9],[0,9],[0,0]],[[4,4],[4,6],[6,6],[6,4],[4,4]]]");
        ck_assert_ptr_null(strstr(given->text, "ambiguous_fill"));
    }
    answer *given = ask("locate?fill=nonzero", INSIDE_OUT POINT("[1,1]") POINT("[5,5]"));
    ASSERT_EACH(given, "location/sources", "[[0],[]]");
    ASSERT_EACH(given, "location/covered_by", "[[0],[]]");
    ASSERT_AT(ask("check?kinds=overlap", INSIDE_OUT BOX(1, 2)), "counts/overlap", "1");
    ASSERT_AT(ask("check?kinds=invalid", INSIDE_OUT), "counts/invalid", "1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_how_keeps_its_rows_with_their_attributes);
    tcase_add_test(tests, a_small_row_is_merged_within_its_first_feature);
    tcase_add_test(tests, an_overlay_needs_two_layers_which_may_be_empty);
    tcase_add_test(tests, a_missing_feature_has_a_null_for_each_name_of_its_layer);
    tcase_add_test(tests, rare_names_do_not_multiply_the_reply);
    tcase_add_test(tests, no_two_columns_come_to_share_a_name);
    tcase_add_test(tests, lines_are_cut_and_keep_their_direction_and_z);
    tcase_add_test(tests, a_line_on_a_border_is_in_both_polygons);
    tcase_add_test(tests, a_collection_gives_a_row_for_each_dimension);
    tcase_add_test(tests, polygons_keep_z);
    tcase_add_test(tests, what_is_left_out_or_lost_is_told);
    tcase_add_test(tests, dissolve_has_a_row_for_each_value_in_order_of_appearance);
    tcase_add_test(tests, the_fill_is_nonzero_unless_asked);
    tcase_add_test(tests, a_hole_that_encloses_its_shell_is_the_shell);
}
