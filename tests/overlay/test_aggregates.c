/* Aggregates, merged lines, clipping, shares and borders on small layers with known answers. */
#include "operations/asking.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define BOX(w, s, e, n)                                                                            \
    POLYGON("[[[" #w "," #s "],[" #e "," #s "],[" #e "," #n "],[" #w "," #n "]]]")
#define WITH(properties) FEATURE("{" properties "}", BOX(0, 0, 1, 1))
#define NAMED(id, geometry)                                                                        \
    "{'type':'Feature','id':'" id "','properties':{'p':'" id "'},'geometry':" geometry "}"
#define IN_METRES(features)                                                                        \
    "{'type':'FeatureCollection','crs':{'type':'name','properties':{'name':'EPSG:32633'}},"        \
    "'features':[" features "]}"
#define HALVES IN_METRES(NAMED("w", BOX(0, 0, 4, 4)) "," NAMED("e", BOX(4, 0, 8, 4)))
#define LONG_NAME "a name that is longer than any of ours, by far"

START_TEST(each_aggregate_skips_nulls)
{
    const char *layer =
        WITH("'k':1,'n':null") WITH("'k':1,'n':4") WITH("'k':2") WITH("'k':1,'n':-1");
    ASSERT_EACH(ask("dissolve?by=k&sum=n&mean=n&min=n&max=n&first=n", layer), "properties",
                "[{'k':1,'sr_count':3,'n_sum':3,'n_mean':1.5,'n_min':-1,'n_max':4,'n_first':4},"
                "{'k':2,'sr_count':1,'n_sum':0,'n_mean':null,'n_min':null,'n_max':null,"
                "'n_first':null}]");
}

START_TEST(sums_are_exact_or_refused)
{
    answer *given =
        ask("dissolve?sum=n&max=n", WITH("'n':9007199254740992") WITH("'n':9007199254740993"));
    ck_assert(strstr(given->text, "\"n_sum\":18014398509481985,\"n_max\":9007199254740993}"));
    ASSERT_EACH(ask("dissolve?sum=n", WITH("'n':1e30") WITH("'n':0.5") WITH("'n':-1e30")),
                "properties/n", "[0.5]");
    ASSERT_PROBLEM(ask("dissolve?sum=n", WITH("'n':9223372036854775807") WITH("'n':1")),
                   PROBLEM_OUT_OF_RANGE, "64 bits");
    ASSERT_PROBLEM(ask("dissolve?sum=n", WITH("'n':1e308") WITH("'n':1e308")), PROBLEM_OUT_OF_RANGE,
                   "a double");
}

START_TEST(text_counts_only_if_it_spells_a_number)
{
    ASSERT_EACH(ask("dissolve?sum=n&min=n&first=n",
                    WITH("'n':' 010 '") WITH("'n':'+.95e1'") WITH("'n':''") WITH("'n':'1\\u0031'")),
                "properties", "[{'sr_count':4,'n_sum':30.5,'n_min':9.5,'n_first':' 010 '}]");
    static const char *const others[] = {"'1,5'", "'0x10'", "'nan'", "'1e'", "'-'", "[1]", "1e999"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        char layer[400];
        snprintf(layer, sizeof layer, WITH("'n':1") WITH("'n':%s"), others[i]);
        ASSERT_PROBLEM(ask("dissolve?mean=n", layer), PROBLEM_BAD_OPTION, "in feature 1");
    }
    ASSERT_PROBLEM(ask("dissolve?sum=n,m", WITH("'n':1")), PROBLEM_BAD_OPTION, "names \"m\"");
}

START_TEST(names_stay_whole_and_distinct)
{
    ASSERT_EACH(ask("dissolve?by=a,b&sum=a,q\"," LONG_NAME ",sr_count,a_sum,a",
                    WITH("'a':1,'b':2,'q\\'':3,'" LONG_NAME "':4,'sr_count':5,'a_sum':6")),
                "properties",
                "[{'a':1,'b':2,'sr_count':1,'a_sum_sum':1,'q\\'':3,'" LONG_NAME
                "':4,'sr_count_sum':5,'a_sum':6}]");
    ASSERT_EACH(ask("dissolve?by=a,b", WITH("'a':1,'b':2,'a,b':3")), "properties",
                "[{'a,b':3,'sr_count':1}]");
    ASSERT_EACH(ask("dissolve?by=a,b", WITH("'a':1,'b':1") WITH("'a':1") WITH("'b':1,'a':1.0")),
                "properties", "[{'a':1,'b':1,'sr_count':2},{'a':1,'b':null,'sr_count':1}]");
}

START_TEST(lines_and_faces_aggregate_their_sources)
{
    const char *routes =
        FEATURE("{'n':1}", LINE("[[0,0],[6,0]]")) FEATURE("{'n':10}", LINE("[[4,0],[9,0]]"));
    ASSERT_EACH(ask("round?output=lines&sum=n", routes), "properties",
                "[{'n':1},{'n':11},{'n':10}]");
    ASSERT_PROBLEM(ask("round?output=split&sum=n", routes), PROBLEM_BAD_OPTION, "output=lines");
    ASSERT_EACH(ask("subdivide?sum=n",
                    FEATURE("{'n':1}", BOX(0, 0, 2, 1)) FEATURE("{'n':10}", BOX(1, 0, 3, 1))),
                "properties/n", "[1,11,10]");
}

START_TEST(lines_merge_within_their_group_and_keep_their_direction)
{
    ASSERT_EACH(ask("dissolve?by=k", FEATURE("{'k':1}", LINE("[[5,0,2],[0,0,3]]"))
                                         FEATURE("{'k':2}", LINE("[[5,0],[5,4]]"))
                                             FEATURE("{'k':1}", LINE("[[9,0,1],[5,0,2],[0,0,3]]"))),
                "geometry", "[" LINE("[[9,0,1],[5,0,2],[0,0,3]]") "," LINE("[[5,0],[5,4]]") "]");
    ASSERT_EACH(ask("dissolve", LINE("[[0,0],[1,0]]") LINE("[[3,1],[2,0],[1,0]]")), "geometry",
                "[" LINE("[[3,1],[2,0],[1,0],[0,0]]") "]");
    answer *given =
        ask("dissolve?by=@feature",
            NAMED("ring", GEOMETRY("MultiLineString", "[[[2,2],[0,0]],[[0,0],[2,0],[2,2]]]"))
                NAMED("dot", LINE("[[7,7],[7,7]]")));
    ASSERT_EACH(given, "geometry", "[" LINE("[[2,2],[0,0],[2,0],[2,2]]") ",null]");
    ASSERT_EACH(given, "properties/p", "['ring','dot']");
    ASSERT_AT(given, "collapsed", "[1]");
}

#define WELLS                                                                                      \
    COLLECTION(FEATURE("{'n':1}", POINT("[1,1]")) "," FEATURE(                                     \
        "{'n':10}", POINT("[4,2]")) "," FEATURE("{'n':100}", POINT("[9,9]")))

START_TEST(points_alone_are_joined_to_polygons)
{
    ASSERT_EACH(ask("overlay?how=union", WELLS HALVES), "properties",
                "[{'n':1,'p':'w'},{'n':10,'p':'w'},{'n':10,'p':'e'},{'n':100,'p':null}]");
}

#define MIXED                                                                                      \
    COLLECTION(NAMED("out", BOX(20, 0, 21, 1)) "," NAMED("road", LINE("[[9,1],[1,1]]")) "," NAMED( \
        "all", GROUP(POINT("[8,4]") "," POINT("[9,9]") "," BOX(6, 2, 9, 3))))

START_TEST(clip_and_erase_keep_features_whole)
{
    answer *given = ask("overlay?how=clip", MIXED HALVES);
    ASSERT_EACH(given, "id", "['road','all']");
    ASSERT_EACH(given, "properties", "[{'p':'road'},{'p':'all'}]");
    ASSERT_EACH(given, "geometry",
                "[" LINE("[[8,1],[4,1],[1,1]]") "," GROUP(
                    POINT("[8,4]") "," POLYGON("[[[6,2],[8,2],[8,3],[6,3],[6,2]]]")) "]");
    given = ask("overlay?how=erase", MIXED HALVES);
    ASSERT_EACH(given, "id", "['out','road','all']");
    ASSERT_AT(given, "features/1/geometry", LINE("[[9,1],[8,1]]"));
    ASSERT_AT(given, "features/2/geometry/geometries/0", POINT("[9,9]"));
}

#define KNIVES                                                                                     \
    COLLECTION(FEATURE("{}", LINE("[[1,-1],[1,5]]")) "," FEATURE("{}", LINE("[[6,-1],[6,2]]")))

START_TEST(only_a_line_that_divides_a_polygon_cuts_it)
{
    ASSERT_EACH(ask("overlay?how=cut", HALVES KNIVES), "properties",
                "[{'p':'w'},{'p':'w'},{'p':'e'}]");
    ASSERT_EACH(ask("overlay?how=cut", MIXED HALVES), "properties/p", "['out','all','all']");
}

static void assert_shares(const char *geometry, const char *sums)
{
    char layers[1000];
    snprintf(layers, sizeof layers, COLLECTION(FEATURE("{'n':8}", "%s")) HALVES, geometry);
    answer *given = ask("aggregate?grid=1&sum=n", layers);
    ASSERT_EACH(given, "properties/n", sums);
    ck_assert(!strstr(given->text, "not_covered"));
}

START_TEST(a_coverage_keeps_the_total_of_every_kind_of_feature)
{
    assert_shares(BOX(3, 0, 7, 1), "[2,6]");
    assert_shares(BOX(0, 0, 4, 4), "[8,0]");
    assert_shares(LINE("[[1,0],[5,0]]"), "[6,2]");
    assert_shares(LINE("[[4,0],[4,4]]"), "[4,4]");
    assert_shares(POINT("[4,2]"), "[8,0]");
    assert_shares(GEOMETRY("MultiPoint", "[[1,1],[5,1],[6,1],[8,4]]"), "[2,6]");
    assert_shares(BOX(6, 1, 6.1, 1.1), "[0,8]");
    assert_shares(GROUP(POINT("[1,1]") "," BOX(5, 1, 6, 2)), "[0,8]");
}

#define RATES                                                                                      \
    COLLECTION(FEATURE("{'p':1}", BOX(0, 0, 5, 1)) "," FEATURE("{'p':6}", BOX(0, 1, 1, 2)))

START_TEST(targets_come_back_with_counts_and_weighted_means)
{
    answer *given = ask("aggregate?mean=p", RATES HALVES);
    ASSERT_EACH(given, "id", "['w','e']");
    ASSERT_EACH(given, "properties",
                "[{'p':'w','sr_count':2,'p_mean':2},{'p':'e','sr_count':1,'p_mean':1}]");
    given = ask("aggregate?sum=n", WELLS HALVES);
    ASSERT_EACH(given, "properties/n", "[11,0]");
    ASSERT_AT(given, "warnings/0/features", "[2]");
    ASSERT_PROBLEM(ask("aggregate?sum=n", HALVES WELLS), PROBLEM_BAD_OPTION, "only in the second");
}

START_TEST(targets_do_not_take_the_name_of_the_sources)
{
    ASSERT_AT(ask("aggregate", "{'type':'FeatureCollection','name':'wells','features':[]}" HALVES),
              "name", "none");
}

START_TEST(clip_gives_a_feature_the_vertices_of_its_pieces)
{
    const char *layers = COLLECTION(FEATURE("{}", POLYGON("[[[0,0],[6,0],[6,2]]]"))) HALVES;
    ASSERT_AT(ask("overlay?grid=1", layers), "features/0/geometry",
              POLYGON("[[[0,0],[4,0],[4,1],[0,0]]]"));
    ASSERT_EACH(ask("overlay?grid=1&how=clip", layers), "geometry",
                "[" POLYGON("[[[0,0],[4,0],[6,0],[6,2],[4,1],[0,0]]]") "]");
}

START_TEST(degrees_are_measured_on_the_ground)
{
    answer *given = ask("aggregate?sum=n", COLLECTION(FEATURE("{'n':1}", BOX(0, 0, 1, 60)))
                                               COLLECTION(FEATURE("{}", BOX(0, 0, 1, 30))));
    ck_assert_double_eq_tol(json_number_value(answer_at(given, "features/0/properties/n")),
                            1 / sqrt(3), 1e-4);
    given = ask("borders", BOX(0, 59, 1, 60) BOX(0, 60, 1, 61));
    ck_assert_double_eq_tol(json_number_value(answer_at(given, "features/0/properties/sr_length")),
                            111195.0 / 2, 1);
}

#define CORNERS                                                                                    \
    IN_METRES(NAMED("a", BOX(3, 0, 6, 3)) "," NAMED("b", BOX(0, 1, 3, 2)) "," NAMED(               \
        "c", BOX(6, 3, 7, 4)))

START_TEST(borders_have_sides_and_lengths)
{
    answer *given = ask("borders", CORNERS);
    ASSERT_EACH(given, "properties", "[{'sr_left':0,'sr_right':1,'sr_length':1}]");
    ASSERT_EACH(given, "geometry", "[" LINE("[[3,2],[3,1]]") "]");
    given = ask("borders?touch=point&outline=true", CORNERS);
    ASSERT_EACH(given, "properties/sr_right", "[1,2,null,null,null]");
    ASSERT_EACH(given, "properties/sr_length", "[1,0,11,7,4]");
    ASSERT_AT(given, "features/1/geometry", POINT("[6,3]"));
    given = ask("borders?touch=point", BOX(0, 0, 2, 2) BOX(1, 1, 3, 3));
    ASSERT_AT(given, "features", "[]");
    ASSERT_AT(given, "warnings/0/code", "'overlapping'");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_aggregate_skips_nulls);
    tcase_add_test(tests, sums_are_exact_or_refused);
    tcase_add_test(tests, text_counts_only_if_it_spells_a_number);
    tcase_add_test(tests, names_stay_whole_and_distinct);
    tcase_add_test(tests, lines_and_faces_aggregate_their_sources);
    tcase_add_test(tests, lines_merge_within_their_group_and_keep_their_direction);
    tcase_add_test(tests, points_alone_are_joined_to_polygons);
    tcase_add_test(tests, clip_and_erase_keep_features_whole);
    tcase_add_test(tests, only_a_line_that_divides_a_polygon_cuts_it);
    tcase_add_test(tests, a_coverage_keeps_the_total_of_every_kind_of_feature);
    tcase_add_test(tests, targets_come_back_with_counts_and_weighted_means);
    tcase_add_test(tests, targets_do_not_take_the_name_of_the_sources);
    tcase_add_test(tests, clip_gives_a_feature_the_vertices_of_its_pieces);
    tcase_add_test(tests, degrees_are_measured_on_the_ground);
    tcase_add_test(tests, borders_have_sides_and_lengths);
}
