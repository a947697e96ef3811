/* Every refusal says what is wrong, and where. */
#include "operations/asking.h"
#include "operations/packing.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

START_TEST(bad_json_has_its_line_and_column)
{
    static const struct {
        const char *body, *words, *line, *column;
    } cases[] = {
        {"", "is empty", "1", "1"},
        {" \n", "is empty", "2", "1"},
        {"{'type':'Point','coordinates':[1,", "the input ends", "1", "34"},
        {"{'type':'Poi", "closing quote", "1", "13"},
        {"{\r\n'\u00e4\u20ac':1,\r\n'\u00e4\u20ac' 2}", "Expected ':'", "3", "6"},
        {"\ufeff{'a':1,}", "another member", "1", "8"},
        {"{\r'a':[1,]}", "another value", "2", "8"},
        {"{type:1}", "double quotes", "1", "2"},
        {"{'a':1 // note\n}", "no comments", "1", "8"},
        {"{'a':\u201cb\u201d}", "curly quotes", "1", "6"},
        {"{'a':'b\tc'}", "U+0009", "1", "8"},
        {"{'a':'C:\\data'}", "an escape", "1", "10"},
        {"{'a':'\\u12g4'}", "hexadecimal", "1", "11"},
        {"{'a':None}", "a value", "1", "6"},
        {POINT("[01,2]"), "leading zero", "1", "32"},
        {POINT("[1,.5]"), "malformed", "1", "34"},
        {POINT("[1 2]"), "',' or ']'", "1", "34"},
        {POINT("[1,2]") ",,\n" POINT("[1,2]"), "found ','", "1", "38"},
        {POINT("[1,2]") "}", "found '}'", "1", "37"},
        {POINT("[1]") "\n{", "the input ends", "2", "2"},
        {"```json\n{}\n```", "Markdown fence", "1", "1"},
        {"hello", "found 'h'", "1", "1"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        answer *given = ask("round", cases[i].body);
        ASSERT_PROBLEM(given, PROBLEM_BAD_JSON, cases[i].words);
        ASSERT_AT(given, "line", cases[i].line);
        ASSERT_AT(given, "column", cases[i].column);
    }
    static const char with_zero[] = "{\"type\":\"Point\",\"coordinates\":[1,2]}\0 ";
    ASSERT_PROBLEM(ask_bytes("round", with_zero, sizeof with_zero - 1), PROBLEM_BAD_JSON, "U+0000");
    ASSERT_PROBLEM(ask_text("round", "{'type':'Point'}"), PROBLEM_BAD_JSON, "take double quotes");
}
END_TEST

#define SECOND(geometry)                                                                           \
    COLLECTION(FEATURE("{'a':['],{:']}", POINT("[0,0]")) "," FEATURE("{}", geometry))
#define THERE "'/features/1/geometry"

START_TEST(bad_geojson_has_its_pointer)
{
    static const struct {
        const char *body, *words, *pointer;
    } cases[] = {
        {"[" POINT("[1,2]") ",[1,2]]", "a GeoJSON object", "'/1'"},
        {"'{}'", "this is a string", "none"},
        {"null", "a GeoJSON object", "none"},
        {"{}", "no \"type\"", "none"},
        {"{'type':'Circle'}", "\"Circle\" is not a GeoJSON type", "'/type'"},
        {"{'a':{'type':'Point'},'type':7}", "This is not a GeoJSON type", "'/type'"},
        {"{'type':'FeatureCollection'}", "no \"features\"", "none"},
        {"{'type':'FeatureCollection','features':{}}", "an array of features", "'/features'"},
        {COLLECTION("null"), "a Feature object", "'/features/0'"},
        {COLLECTION(POINT("[1,2]")), "this is a Point", "'/features/0'"},
        {COLLECTION(COLLECTION("1")), "a Feature object", "'/features/0/features/0'"},
        {COLLECTION("{'type':'Feature','Geometry':null}"), "no \"geometry\"", "'/features/0'"},
        {SECOND("'POINT (1 2)'"), "a geometry object", THERE "'"},
        {SECOND(FEATURE("{}", "null")), "this is a Feature", THERE "'"},
        {SECOND("{'coordinates':[1,2]}"), "no \"type\"", THERE "'"},
        {SECOND("{'type':'Point'}"), "no \"coordinates\"", THERE "'"},
        {SECOND(POINT("[1,2],'coordinates':[3,4]")), "two \"coordinates\"", THERE "/coordinates'"},
        {SECOND(POINT("[1]")), "at least two", THERE "/coordinates'"},
        {SECOND(POINT("[[1,2]]")), "the form [x, y]", THERE "/coordinates/0'"},
        {SECOND(POINT("[1,NaN]")), "a finite number", THERE "/coordinates/1'"},
        {SECOND(POINT("[null,1]")), "a finite number", THERE "/coordinates/0'"},
        {SECOND(POINT("[1,2,true]")), "a number", THERE "/coordinates/2'"},
        {SECOND(POINT("['1,5',2]")), "a point for decimals", THERE "/coordinates/0'"},
        {SECOND(LINE("[[0,0],[]]")), "at least two", THERE "/coordinates/1'"},
        {SECOND(LINE("[0,0]")), "a position", THERE "/coordinates/0'"},
        {SECOND(POLYGON("[[0,0],[1,1]]")), "Polygon have the form", THERE "/coordinates/0/0'"},
        {SECOND(GEOMETRY("MultiPolygon", "[[],7]")), "rings", THERE "/coordinates/1'"},
        {"{'type':'GeometryCollection','geometrie\\u0073':[null,1]}", "geometry",
         "'/geometries/1'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        answer *given = ask("round", cases[i].body);
        ASSERT_PROBLEM(given, PROBLEM_BAD_GEOJSON, cases[i].words);
        ASSERT_AT(given, "pointer", cases[i].pointer);
    }
    answer *given = ask("round", POINT("[0,0]") "\n" POINT("[0,{}]"));
    ASSERT_AT(given, "pointer", "'/coordinates/1'");
    ASSERT_AT(given, "line", "2");
    ASSERT_AT(given, "column", "34");
    ASSERT_PROBLEM(ask("round?output=features", POINT("[1,2,3,4,[5]]")), PROBLEM_BAD_GEOJSON,
                   "a number");
}
END_TEST

START_TEST(out_of_range_names_the_finest_grid_that_fits)
{
    const char *body = SECOND(LINE("[[2e9,0],[1,-4662874472.5],[3e9,0]]"));
    answer *given = ask("round", body);
    ASSERT_PROBLEM(given, PROBLEM_OUT_OF_RANGE, "size 4662874472.5 ");
    ASSERT_PROBLEM(given, PROBLEM_OUT_OF_RANGE, "grid=0.00001");
    ASSERT_AT(given, "pointer", THERE "/coordinates/1/1'");
    ck_assert_int_eq(ask("round?grid=0.00001", body)->code, PROBLEM_NONE);
    ck_assert_int_eq(ask("round?grid=1", POINT("[999999999999999,0]"))->code, PROBLEM_NONE);
    ASSERT_PROBLEM(ask("round?grid=1", POINT("[1e15,0]")), PROBLEM_OUT_OF_RANGE, "grid=10 ");
    ASSERT_PROBLEM(ask("check?grid=1", POINT("[0,'1e15',3]")), PROBLEM_OUT_OF_RANGE, "grid=10 ");
    ASSERT_PROBLEM(ask("round", POINT("[1e300,0]")), PROBLEM_OUT_OF_RANGE, "No grid fits");
    ASSERT_PROBLEM(ask("check", POINT("[0,-1e999]")), PROBLEM_OUT_OF_RANGE, "no grid fits");
}
END_TEST

static answer *ask_nested(const char *before, const char *open, int count, const char *inner,
                          const char *close)
{
    char *body = NULL;
    size_t size;
    FILE *out = open_memstream(&body, &size);
    fputs(before, out);
    for (int i = 0; i <= 2 * count; i++)
        fputs(i < count ? open : i == count ? inner : close, out);
    fputs(*before ? "}" : "", out);
    fclose(out);
    answer *given = ask("round?output=features", body);
    free(body);
    return given;
}

START_TEST(nesting_stops_at_256_levels)
{
    const char *feature = "{'type':'Feature','geometry':null,'properties':";
    const char *group = "{'type':'GeometryCollection','geometries':[";
    ck_assert_int_eq(ask_nested(feature, "[", 255, "", "]")->code, PROBLEM_NONE);
    ASSERT_PROBLEM(ask_nested(feature, "[", 256, "", "]"), PROBLEM_TOO_DEEP, "256");
    ASSERT_PROBLEM(ask_nested("", "[", 100000, "", ""), PROBLEM_TOO_DEEP, "256");
    ck_assert_int_eq(ask_nested("", group, 127, POINT("[1,2]"), "]}")->code, PROBLEM_NONE);
    ASSERT_PROBLEM(ask_nested("", group, 127, LINE("[[1,2]]"), "]}"), PROBLEM_TOO_DEEP, "256");
    ASSERT_PROBLEM(ask_nested("", group, 10000, "", "]}"), PROBLEM_TOO_DEEP, "256");
    ASSERT_AT(ask_nested("", group, 100, "1", "]}"), "pointer", "none");
}
END_TEST

#define BYTES(literal) literal, sizeof(literal) - 1

START_TEST(other_formats_are_named)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *words;
    } cases[] = {
        {BYTES("[{\"arcs\":[],\"type\":\"Topology\"}]"), "TopoJSON"},
        {BYTES("{\"geometryType\":\"esriGeometryPoint\",\"features\":[]}"), "Esri JSON"},
        {BYTES("{\"features\":[{\"attributes\":{},\"geometry\":{\"x\":1}}]}"), "Esri JSON"},
        {BYTES("{\"rings\":[[[0,0]]]}"), "Esri JSON"},
        {BYTES("LINESTRING (0 0, 1 1)"), "WKT"},
        {BYTES("\xef\xbb\xbf multipolygon(((0 0)))"), "WKT"},
        {BYTES("SRID=4326;POINT(0 0)"), "WKT"},
        {BYTES("PK\3\4\x14\0"), "a zip file"},
        {BYTES("--------x\r\nContent-Disposition: form-data"), "multipart form"},
        {BYTES("<?xml version=\"1.0\"?><kml>"), "KML"},
        {BYTES("\0\0\x27\x0a\0\0"), "shapefile"},
        {BYTES("PAR1\x15\4"), "python -m snapround"},
        {BYTES("SQLite format 3\0"), "GeoPackage"},
        {BYTES("\1\2\3\4\5"), "binary data"},
        {BYTES("data=%7B%22type%22"), "URL-encoded"},
        {BYTES("roads.geojson"), "@FILE"},
        {BYTES("\xff\xfe\0\0{\0\0\0"), "UTF-32"},
        {BYTES("{\0\"\0\0\xd8\"\0"), "half a character at byte 4"},
        {BYTES("{\0}\0\n"), "half a character at byte 4"},
        {BYTES("{\"name\":\"\xc4usseren\"}"), "0xC4 is not UTF-8"},
        {BYTES("{\"name\":\"\xc0\xaf\"}"), "not UTF-8"},
        {BYTES("{\"name\":\"\xed\xa0\x80\"}"), "not UTF-8"},
        {BYTES("{\"name\":\"\xf4\x90\x80\x80\"}"), "not UTF-8"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        ASSERT_PROBLEM(ask_bytes("round", cases[i].bytes, cases[i].size),
                       PROBLEM_UNSUPPORTED_FORMAT, cases[i].words);
}
END_TEST

START_TEST(damaged_gzip_gives_no_partial_result)
{
    packed body = {0};
    pack_gzip(&body, BYTES("{\"type\":\"Point\",\"coordinates\":[1,2]}"));
    for (size_t size = 2; size < body.size; size++)
        ASSERT_PROBLEM(ask_bytes("round", body.bytes, size), PROBLEM_BAD_JSON, "ends early");
    body.bytes[body.size - 5] ^= 1;
    ASSERT_PROBLEM(ask_bytes("round", body.bytes, body.size), PROBLEM_BAD_JSON, "damaged");
    free(body.bytes);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, bad_json_has_its_line_and_column);
    tcase_add_test(tests, bad_geojson_has_its_pointer);
    tcase_add_test(tests, out_of_range_names_the_finest_grid_that_fits);
    tcase_add_test(tests, nesting_stops_at_256_levels);
    tcase_add_test(tests, other_formats_are_named);
    tcase_add_test(tests, damaged_gzip_gives_no_partial_result);
}
