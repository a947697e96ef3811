/* TopoJSON as input. Reading it must not need GDAL. */
#include "cli/script.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

#define ROUND "snapround round --metrics=false --output features "

static void set_up(void)
{
    scratch_make();
    setenv("SNAPROUND_GDAL", "absent", true);
}

START_TEST(every_type_comes_out_as_from_geojson)
{
    scratch_write_json(
        "a.json",
        "{'transform':{'scale':[0.5,2],'translate':[10.25,-4]},"
        "'arcs':[[[0,0],[8,0],[0,2]],[[0,0],[0,2],[8,0]],[[20,0],[4,4]]],"
        "'objects':{'land':{'type':'GeometryCollection','geometries':["
        "{'type':'Polygon','id':'a','arcs':[[0,-2]],'properties':{'n':12345678901234567890}},"
        "{'type':null,'id':2},{'type':'MultiLineString','arcs':[[-3]]},"
        "{'type':'GeometryCollection','geometries':[{'type':null},"
        "{'type':'MultiPoint','coordinates':[[40,1],[42,1]]}]}]}},'type':'Topology'}");
    scratch_write_json(
        "b.json", "{'type':'FeatureCollection','name':'land','features':["
                  "{'type':'Feature','id':'a','properties':{'n':12345678901234567890},'geometry':"
                  "{'type':'Polygon','coordinates':[[[10.25,-4],[14.25,-4],[14.25,0],[10.25,0]]]}},"
                  "{'type':'Feature','id':2,'geometry':null},{'type':'Feature','geometry':"
                  "{'type':'MultiLineString','coordinates':[[[22.25,4],[20.25,-4]]]}},"
                  "{'type':'Feature','geometry':{'type':'GeometryCollection','geometries':["
                  "{'type':'MultiPoint','coordinates':[[30.25,-2],[31.25,-2]]}]}}]}");
    ck_assert_str_eq(script_output(ROUND "a.json"), script_output(ROUND "b.json"));
    ck_assert_str_eq(script_output("gzip <a.json | " ROUND), script_output(ROUND "b.json"));
}

START_TEST(our_own_topology_is_read_back_on_its_grid)
{
    script_output("round='" ROUND "--grid 0.001 --mode stable'\n"
                  "$round \"$TOP/docs/sample.geojson\" -o a.topojson\n"
                  "$round \"$TOP/docs/sample.geojson\" -o a.geojson\n"
                  "snapround check --grid 0.001 --strict a.topojson >findings\n"
                  "graph='snapround round --grid 1e-9 --sources --metrics=false'\n"
                  "$graph a.geojson >expected; $graph a.topojson | cmp expected -");
}

START_TEST(a_translated_topology_is_read_back_exactly)
{
    scratch_write_json("a.json", "{'type':'LineString','coordinates':"
                                 "[[500000.001,4649776.223],[500010.007,4649790.001]]}");
    script_output(ROUND "--grid 0.001 a.json -o a.topojson");
    ASSERT_CONTAINS(script_output(ROUND "--grid 1e-8 a.topojson"),
                    "[[500000.001,4649776.223],[500010.007,4649790.001]]");
}

START_TEST(a_position_keeps_its_own_extras)
{
    scratch_write_json("a.json",
                       "{'type':'Topology','arcs':[[[0,0],[1,1]],[[5,0,1,2,3,4],[6,1],[7,0,8]],"
                       "[[7,0,8],[5,0,1,2,3,4]]],"
                       "'objects':{'a':{'type':'GeometryCollection','geometries':["
                       "{'type':'MultiPoint','coordinates':[[8,8],[9,9,7],[9,7,1,null,5]]},"
                       "{'type':'LineString','arcs':[0]},{'type':'LineString','arcs':[-2]},"
                       "{'type':'Polygon','arcs':[[-3,-2]]}]}}}");
    scratch_write_json("b.json",
                       "{'type':'MultiPoint','coordinates':[[8,8],[9,9,7],[9,7,1,null,5]]}"
                       "{'type':'LineString','coordinates':[[0,0],[1,1]]}"
                       "{'type':'LineString','coordinates':[[7,0,8],[6,1],[5,0,1,2,3,4]]}"
                       "{'type':'Polygon','coordinates':[[[5,0,1,2,3,4],[7,0,8],[6,1]]]}");
    const char *rows = script_output(ROUND "a.json | tail -n +2");
    ASSERT_CONTAINS(rows, "[[7,0,8],[6,1],[5,0,1,2,3,4]]");
    ck_assert_str_eq(rows, script_output(ROUND "b.json | tail -n +2"));
}

START_TEST(a_flat_line_after_a_point_with_z_stays_flat)
{
    scratch_write_json("a.json", "{'type':'Topology','arcs':[[[0,0],[1,1]]],'objects':{'a':"
                                 "{'type':'GeometryCollection','geometries':["
                                 "{'type':'Point','coordinates':[9,9,7]},"
                                 "{'type':'LineString','arcs':[0]}]}}}");
    ASSERT_CONTAINS(script_output("unset SNAPROUND_GDAL; " ROUND "a.json -o a.csv; cat a.csv"),
                    "LINESTRING (0 0,1 1)");
}

START_TEST(objects_are_layers)
{
    scratch_write_json("a.topojson",
                       "{'type':'Topology','arcs':[[[0,0,7],[2,2,9]],[[0,2],[2,0]]],\n"
                       "'objects':{'up':{'type':'LineString','arcs':[0]},\n"
                       "'down':{'type':'LineString','arcs':[1]}}}");
    script_assert_fails(ROUND "a.topojson", 2, "--layer NAME: up, down.");
    script_assert_fails(ROUND "a.topojson --layer left", 2, "no layer \"left\", only: up, down.");
    ASSERT_CONTAINS(script_output(ROUND "a.topojson --layer up"), "[[0,0,7],[2,2,9]]");
    script_assert_fails("snapround check --strict a.topojson --layer up --layer down", 1,
                        "a.topojson:2:17: feature 0\n    a.topojson:3:8: feature 1\n");
}

START_TEST(faults_are_refused_with_their_place_or_skipped)
{
    static const char *const faults[] = {
        "{'type':'LineString','arcs':[1]}",
        "{'type':'LineString','arcs':[-2]}",
        "{'type':'LineString','arcs':[0.5]}",
        "{'type':'LineString','arcs':[1e999]}",
        "{'type':'LineString','arcs':[[0]]}",
        "{'type':'LineString','arcs':[0,0]}",
        "{'type':'Polygon','arcs':[0]}",
        "{'type':'Point','coordinates':[1,2,1e999]}",
        "{'type':'Point','coordinates':[1,2,3,4,[5]]}",
        "{'type':'Point','coordinates':[1]}",
        "{'type':'Point','coordinates':['1',2]}",
        "{'type':'Circle','arcs':[0]}",
        "{'type':'MultiPolygon'}",
        "7",
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        char text[256];
        snprintf(text, sizeof text,
                 "{'type':'Topology','arcs':[[[0,0],[1,1]]],'objects':{'a':\n%s}}", faults[i]);
        scratch_write_json("a.json", text);
        script_assert_fails(ROUND "a.json", 1, "a.json:2:");
        ASSERT_CONTAINS(script_output(ROUND "--skip_bad a.json"), "\"code\":\"skipped\"");
    }
    scratch_write_json("a.json", "{'type':'Topology','arcs':[[]],'objects':{'a':{'type':null}}}");
    script_assert_fails(ROUND "a.json", 1, "at /arcs/0");
    script_assert_fails("head -c 40 a.json | " ROUND, 1, "bad_json");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, scratch_remove);
    tcase_add_test(tests, every_type_comes_out_as_from_geojson);
    tcase_add_test(tests, our_own_topology_is_read_back_on_its_grid);
    tcase_add_test(tests, a_translated_topology_is_read_back_exactly);
    tcase_add_test(tests, a_position_keeps_its_own_extras);
    tcase_add_test(tests, a_flat_line_after_a_point_with_z_stays_flat);
    tcase_add_test(tests, objects_are_layers);
    tcase_add_test(tests, faults_are_refused_with_their_place_or_skipped);
}
