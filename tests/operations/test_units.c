/* Sizes with units, and grid=auto. */
#include "exact/ground.h"
#include "job/units.h"
#include "operations/asking.h"
#include "support/suite.h"

#include <math.h>

#define IN(crs, geometry)                                                                          \
    "{'type':'FeatureCollection','crs':" crs ",'features':[" FEATURE("{}", geometry) "]}"
#define NAMED(name) "{'type':'name','properties':{'name':'" name "'}}"
#define SMALL LINE("[[10.123456789,50],[11,51]]")
#define LARGE LINE("[[500000.123,4000000],[500100,4000100]]")
#define UTM IN(NAMED("urn:ogc:def:crs:EPSG::32618"), LARGE)
#define US_FEET                                                                                    \
    IN(NAMED("PROJCS[\\'a], UNIT[\\',GEOGCS[\\'b\\',UNIT[\\'degree\\',0.0174532925199433]],"       \
             "UNIT[\\'US survey foot\\',0.304800609601219]]"),                                     \
       LARGE)

static const struct {
    const char *request, *body, *metric, *expected;
} conversions[] = {
    {"round?grid=1cm", UTM, "metrics/grid", "'0.01'"},
    {"round?grid=2.5 m", UTM, "metrics/grid", "'2.5'"},
    {"round?grid=1/3km", UTM, "metrics/grid", "'1000/3'"},
    {"round?grid=1e 1m", UTM, "metrics/grid", "'10'"},
    {"round?grid=1ft", UTM, "metrics/grid", "'0.3'"},
    {"round?simplify=1ft", UTM, "metrics/simplify", "0.3048"},
    {"round?grid=1m", UTM, "metrics/units", "'metres'"},
    {"round?grid=1", UTM, "metrics/units", "none"},
    {"round?snap=1", UTM, "metrics/snap", "none"},
    {"round?grid=1ft", US_FEET, "metrics/grid", "'1'"},
    {"round?grid=1cm", US_FEET, "metrics/grid", "'0.03'"},
    {"round?snap=1m", US_FEET, "metrics/snap", "3.28083"},
    {"round?grid=1m", SMALL, "metrics/grid", "'0.000008'"},
    {"round?grid=1m", SMALL, "metrics/units", "'degrees'"},
    {"round?grid=1m&snap=2m", SMALL, "metrics/snap", "0.000017906"},
    {"check?distance=111.694km", SMALL, "metrics/distance", "1"},
    {"clean?gap=111195m", SMALL, "metrics/gap", "1"},
    {"round?grid=1m", IN(NAMED("urn:ogc:def:crs:OGC:1.3:CRS84"), SMALL), "metrics/units",
     "'degrees'"},
    {"round?grid=1m", IN(NAMED("EPSG:27700"), SMALL), "metrics/units", "'metres'"},
    {"round?grid=1m", COLLECTION(FEATURE("{}", SMALL)) UTM, "metrics/units", "'metres'"},
    {"clean?gap=1m", IN(NAMED("EPSG:3857"), "null"), "warnings/0/code", "'map_units'"},
    {"clean?grid=1m", IN(NAMED("EPSG:3857"), "null"), "warnings", "none"},
    {"round?grid=auto", SMALL, "metrics/grid", "'1e-13'"},
    {"round?grid=auto", UTM, "metrics/grid", "'0.00000001'"},
    {"round?grid=auto", POINT("[-1000,0]"), "metrics/grid", "'1e-11'"},
    {"round?grid=auto", POINT("[999.999,0]"), "metrics/grid", "'1e-12'"},
    {"round?grid=auto&output=lines", SMALL, "features/0/geometry/coordinates",
     "[[10.123456789,50],[11,51]]"},
    {"round?grid=auto&skip_bad", SMALL POINT("[1e300,0]"), "metrics/grid", "'1e-13'"},
    {"round?grid=1m&skip_bad", SMALL POINT("[-3.4e38,0]"), "metrics/grid", "'0.000008'"},
};

START_TEST(sizes_come_to_the_datas_units)
{
    ASSERT_AT(ask(conversions[_i].request, conversions[_i].body), conversions[_i].metric,
              conversions[_i].expected);
}
END_TEST

static const struct {
    const char *request, *body, *words;
} refusals[] = {
    {"round?grid=1m", LARGE, "too large to be degrees. Leave out \"m\""},
    {"round?grid=1m", IN(NAMED("EPSG:4326"), LARGE), "too large to be degrees"},
    {"round?snap=1ft", IN(NAMED("EPSG:2263"), SMALL), "EPSG:2263 cannot be looked up"},
    {"round?grid=1m", IN("null", SMALL), "name no coordinate system"},
    {"round?grid=1m", IN(NAMED("GEOGCS[\\'a\\',UNIT[\\'grad\\',0.0157079632679]]"), SMALL),
     "not known"},
    {"round?grid=1m", IN(NAMED("PROJCS[\\'a\\',UNIT[\\'metre"), SMALL), "not known"},
    {"round?grid=1ha", UTM, "cm, m, km or ft, or be auto"},
    {"round?grid=1mm", UTM, "cm, m, km or ft"},
    {"round?grid=m", UTM, "cm, m, km or ft"},
    {"round?snap=auto", UTM, "cm, m, km or ft."},
    {"round?grid=1e60km", UTM, "between 1e-60 and 1e60"},
    {"round?grid=1m&snap=150cm", UTM, "twice the grid of 1."},
    {"round?grid=auto&snap=1e-9", UTM, "twice the grid of 0.00000001"},
    {"round?grid=auto&decimals=2", UTM, "only one"},
};

START_TEST(what_cannot_be_converted_is_refused)
{
    ASSERT_PROBLEM(ask(refusals[_i].request, refusals[_i].body), PROBLEM_BAD_OPTION,
                   refusals[_i].words);
}
END_TEST

START_TEST(a_converted_grid_has_its_own_range)
{
    ASSERT_PROBLEM(ask("round?grid=1e-10m", UTM), PROBLEM_OUT_OF_RANGE, "Use grid=0.00000001");
    ASSERT_PROBLEM(ask("round?grid=auto", POINT("[1e300,0]")), PROBLEM_OUT_OF_RANGE, "No grid");
}
END_TEST

START_TEST(jobs_that_share_a_plan_each_have_their_own_units)
{
    sr_context *context = sr_context_new(NULL, NULL);
    sr_problem cause;
    const sr_plan *plan =
        sr_plan_new(context, sr_operation_named("round"), &(sr_option){"grid", "1km"}, 1, &cause);
    ck_assert(sr_plan_needs_units(plan));
    const sr_features *features = sr_wkb_read(plan, NULL, 0, &cause);
    static const struct {
        sr_units units;
        double metres;
        const char *grid;
    } layers[] = {
        {SR_UNITS_LENGTH, 1, "1000"}, {SR_UNITS_DEGREES, 0, "0.008"}, {SR_UNITS_LENGTH, 1000, "1"}};
    for (size_t i = 0; i < sizeof layers / sizeof *layers; i++) {
        sr_job *job = sr_job_new(plan, features, &cause);
        const sr_table *table;
        ck_assert(!sr_job_set_units(job, SR_UNITS_LENGTH, NAN, &cause));
        ck_assert(sr_job_set_units(job, layers[i].units, layers[i].metres, &cause));
        ck_assert(sr_job_run(job, &table, &cause));
        ck_assert_str_eq(table->metrics[0].text, layers[i].grid);
    }
    ck_assert_str_eq(sr_plan_value(plan, "grid"), "1km");
    sr_free(context);
}
END_TEST

static double area_in(const char *text, double metres)
{
    sr_grid size;
    const unit *written_in;
    ck_assert(size_parse(text, 2, &size, &written_in) &&
              size_convert(&size, written_in, metres, 6));
    return sr_grid_centre(&size, 1);
}

START_TEST(areas_convert_by_the_square)
{
    ck_assert_double_eq(area_in("2.5ha", 1), 25000);
    ck_assert_double_eq(area_in("3km2", 1), 3e6);
    ck_assert_double_eq(area_in("1m2", 0.3048), 10.7639);
    ck_assert_double_eq(area_in("1km2", METRES_PER_DEGREE), 8.08778e-5);
}
END_TEST

START_TEST(a_length_is_told_in_metres_too)
{
    char text[LENGTH_TEXT_SIZE];
    describe_length(DEGREES, 0.0001, text);
    ck_assert_str_eq(text, "0.0001 (11.1 m)");
    describe_length((ground_units){.metres = 1}, 2.5, text);
    ck_assert_str_eq(text, "2.5");
    describe_length((ground_units){0}, 2.5, text);
    ck_assert_str_eq(text, "2.5");
}
END_TEST

START_TEST(the_scale_is_the_cosine_and_never_zero)
{
    for (int tenths = -899; tenths <= 899; tenths++)
        ck_assert_double_eq_tol(east_west_scale(tenths / 10.0), cos(tenths * M_PI / 1800), 1e-12);
    ck_assert_double_eq(east_west_scale(0), 1);
    ck_assert_double_eq(east_west_scale(89.99), 0.001);
    ck_assert_double_eq(east_west_scale(-1e300), 0.001);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sizes_come_to_the_datas_units, 0,
                        sizeof conversions / sizeof *conversions);
    tcase_add_loop_test(tests, what_cannot_be_converted_is_refused, 0,
                        sizeof refusals / sizeof *refusals);
    tcase_add_test(tests, a_converted_grid_has_its_own_range);
    tcase_add_test(tests, jobs_that_share_a_plan_each_have_their_own_units);
    tcase_add_test(tests, areas_convert_by_the_square);
    tcase_add_test(tests, a_length_is_told_in_metres_too);
    tcase_add_test(tests, the_scale_is_the_cosine_and_never_zero);
}
