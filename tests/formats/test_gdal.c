/* Files of other formats, made and judged by GDAL's own programs. */
#include "cli/script.h"
#include "support/suite.h"

#include <string.h>

#define ROUND "snapround round --grid 1 --metrics=false --output features "
#define ALBERS "'+proj=aea +lat_1=29 +lat_2=44 +lat_0=21 +lon_0=-97 +datum=NAD83'"
#define FROM_CSV "ogr2ogr -oo KEEP_GEOM_COLUMNS=NO -oo EMPTY_STRING_AS_NULL=YES "
#define SHOW "ogrinfo -ro -al "

/* Whether ogrinfo says the same of two files, but for their names and dates. */
#define SAME                                                                                       \
    "same() { for f; do " SHOW "$f | sed '/^INFO/d; /DBF_DATE/d' >$f.txt; done; "                  \
    "diff $1.txt $2.txt; }\n"

/* On the grid already, so that rounding changes nothing. */
static void write_parcels(void)
{
    scratch_write(
        "parcels.csv",
        "WKT,number,name,big,ratio,single,flag,small,day,seen,a_long_field_name,unused\n"
        "\"MULTIPOLYGON ZM (((500 0 1 5,510 0 2 6,510 10 3 7,500 0 1 5)))\",7,\"Å \"\"x\"\"\","
        "9007199254740993,0.1,1.1,1,-3,2024-02-29,2024-02-29T10:11:12.345+05:45,a,\n"
        ",12,日本,-9223372036854775807,1e-300,,,,,2020-01-01T00:00:00,c,\n"
        "\"MULTIPOLYGON ZM (((520 0 1 5,530 0 2 6,530 10 3 7,520 0 1 5)))\",9000000000,,,3,,0,,,"
        "2020-01-01T00:00:00Z,,\n");
    scratch_write("parcels.csvt", "WKT,Integer64,String(20),Integer64,Real,Real(Float32),"
                                  "Integer(Boolean),Integer(Int16),Date,DateTime,String,Real\n");
    script_output(FROM_CSV "-lco FID=number -lco GEOMETRY_NAME=shape -lco DESCRIPTION=Lots "
                           "-nlt MULTIPOLYGONZM -a_srs " ALBERS " a.gpkg parcels.csv");
}

static void write_roads(void)
{
    scratch_write_json("roads.geojson",
                       "{'type':'FeatureCollection','features':["
                       "{'type':'Feature','id':5,'properties':{'name':'Öl'},"
                       "'geometry':{'type':'LineString','coordinates':[[0,0],[8,8]]}},"
                       "{'type':'Feature','id':3,'properties':{'name':'b'},"
                       "'geometry':{'type':'LineString','coordinates':[[0,8],[8,0]]}}]}");
}

START_TEST(a_geopackage_comes_back_whole)
{
    write_parcels();
    script_output(SAME
                  "for sql in 'ALTER TABLE parcels ADD raw BLOB' "
                  "\"ALTER TABLE parcels ADD kind TEXT NOT NULL DEFAULT 'lot'\" "
                  "\"UPDATE parcels SET raw = x'00ff10', unused = -9e999 WHERE number = 7\"; do\n"
                  "    ogrinfo a.gpkg -sql \"$sql\"\n"
                  "done\n" ROUND "a.gpkg -o b.gpkg; same a.gpkg b.gpkg; grep -q 00FF10 b.gpkg.txt");
    const char *text = script_output(ROUND "a.gpkg | tee b.geojson");
    ASSERT_CONTAINS(text, "\"id\":9000000000,");
    ASSERT_CONTAINS(text, "\"big\":9007199254740993,\"ratio\":0.1,\"single\":1.1,\"flag\":true,");
    ASSERT_CONTAINS(text, "\"2024-02-29T10:11:12.345+05:45\"");
    ASSERT_CONTAINS(script_output(SHOW "-so b.geojson"), "Albers Equal Area");
}

START_TEST(gdal_tells_the_units_of_any_file)
{
    write_roads();
    script_output("ogr2ogr -a_srs EPSG:2263 feet.gpkg roads.geojson\n"
                  "ogr2ogr feet.geojson feet.gpkg; ogr2ogr degrees.shp roads.geojson\n"
                  "cp degrees.shp none.shp; cp degrees.shx none.shx\n"
                  "snapround round --format topojson roads.geojson >roads.topojson");
    ASSERT_CONTAINS(script_output("snapround round --grid 1m feet.gpkg"), "\"grid\":\"3\"");
    ASSERT_CONTAINS(script_output("snapround round --grid 1m feet.geojson"), "\"grid\":\"3\"");
    ASSERT_CONTAINS(script_output("snapround round --grid 1m degrees.shp"), "\"degrees\"");
    ASSERT_CONTAINS(script_output("snapround round --grid 1m roads.topojson"), "\"degrees\"");
    script_assert_fails("snapround round --grid 1m none.shp", 2, "name no coordinate system");
}

START_TEST(a_shapefile_keeps_its_widths_and_code_page)
{
    write_roads();
    script_output(SAME "mkdir in out\n"
                       "ogr2ogr -lco ENCODING=CP1252 -a_srs " ALBERS " in/a.shp roads.geojson\n"
                       "snapround round --grid 8 --output features in/a.shp -o out/a.shp\n"
                       "cmp in/a.dbf out/a.dbf; cmp in/a.cpg out/a.cpg; cmp in/a.prj out/a.prj");
    script_result result = script_run("rm in/a.cpg; " ROUND "in/a.shp");
    ASSERT_CONTAINS(result.err, "encoding_guessed");
    ASSERT_CONTAINS(result.out, "Öl");
    script_assert_fails("truncate -s -20 in/a.shp; " ROUND "in/a.shp", 1, "id 1 cannot be read");
    ASSERT_CONTAINS(script_output(ROUND "--skip_bad in/a.shp"), "\"code\":\"skipped\"");
}

START_TEST(geojson_gets_field_types_and_comes_back_from_them)
{
    scratch_write_json(
        "a.geojson",
        "{'type':'FeatureCollection','name':'things','features':["
        "{'type':'Feature','id':4,'geometry':{'type':'Point','coordinates':[1,2]},"
        "'properties':{'n':1,'long':1,'real':1.5,'yes':true,'day':'2024-02-29',"
        "'not_day':'2023-02-29','at':'2024-01-01T01:02:03Z','list':[1,2],'words':['a',''],"
        "'nested':{'a':[null]},'fid':'x','geom':''}},"
        "{'type':'Feature','id':6,'geometry':{'type':'MultiPoint','coordinates':[[3,4]]},"
        "'properties':{'n':null,'long':-9007199254740993,'real':2.0,'yes':false,'day':null,"
        "'not_day':null,'at':null,'list':[],'words':null,'nested':[{}],'fid':'x',"
        "'geom':null}}]}");
    script_result result = script_run(ROUND "a.geojson -o a.gpkg && " SHOW "-so a.gpkg 2>said");
    ck_assert_str_eq(result.err, "");
    ASSERT_CONTAINS(result.out, "n: Integer (0.0)\nlong: Integer64 (0.0)\nreal: Real (0.0)\n"
                                "yes: Integer(Boolean) (0.0)\nday: Date");
    ASSERT_CONTAINS(result.out, "not_day: String (0.0)\nat: DateTime");
    ASSERT_CONTAINS(result.out, "WGS 84");
    ck_assert_str_eq(script_output(ROUND "a.gpkg"), script_output(ROUND "a.geojson"));
    ASSERT_CONTAINS(script_output(ROUND "a.geojson -o a.sqlite; " ROUND
                                        "a.sqlite -o b.sqlite\n" SHOW "b.sqlite"),
                    "list (IntegerList) = (2:1,2)\n  words (StringList) = (2:a,)");
}

START_TEST(awkward_geojson_is_kept_as_text_with_warnings)
{
    scratch_write_json("a.json",
                       "{'type':'Feature','id':'way/1','properties':{'a':1,'A':2,'b':1},"
                       "'geometry':{'type':'Point','coordinates':[500000,1,2,3,4]}}"
                       "{'type':'Feature','properties':{'b':'x\\u0000y'},'geometry':null}");
    script_result result = script_run(ROUND "a.json -o a.gpkg && " SHOW "a.gpkg");
    ASSERT_CONTAINS(result.err, "ids_moved: The ids are in field \"id\"");
    ASSERT_CONTAINS(result.err, "field \"A\" is \"A_2\"");
    ASSERT_CONTAINS(result.err, "values of field \"b\", so it is text");
    ASSERT_CONTAINS(result.err, "cut at a zero character");
    ASSERT_CONTAINS(result.err, "z_lost");
    ASSERT_CONTAINS(result.out, "A_2 (Integer) = 2\n  b (String) = 1\n  id (String) = way/1");
    ck_assert(!strstr(result.out, "WGS 84"));
}

START_TEST(what_a_format_cannot_hold_is_said)
{
    write_parcels();
    const char *said = script_run(ROUND "a.gpkg -o a.shp").err;
    ASSERT_CONTAINS(said, "field \"a_long_field_name\" is \"a_long_fie\"");
    ASSERT_CONTAINS(said, "field \"seen\" is String and not DateTime");
    ASSERT_CONTAINS(said, "every value of field \"ratio\" exactly.\n  1 feature: 1 (id 12)\n");
    ck_assert(!strstr(said, "geometry_changed") && !strstr(said, "z_lost") &&
              !strstr(said, "crs_lost"));
    ASSERT_CONTAINS(script_run(ROUND "a.gpkg -o a.gml").err, "z_lost");
    /* Whether FlatGeobuf keeps a row without geometry depends on the release of GDAL. */
    script_result flat = script_run(ROUND "a.gpkg -o a.fgb && " SHOW "-so a.fgb");
    ASSERT_CONTAINS(flat.out, strstr(flat.err, "rows_lost") ? "Count: 2" : "Count: 3");
    script_assert_fails(ROUND "a.gpkg -o b.kml", 1, "off the grid");
    script_assert_fails("snapround round a.gpkg -o b.shp", 1, "has Point and Line String");
    ck_assert_str_eq(script_output("find . -name 'b.*' -o -name '.snapround*'"), "");
}

START_TEST(curves_and_split_polygons_change_type_with_a_warning)
{
    scratch_write("a.csv", "WKT,n\n\"CIRCULARSTRING (0 0,50 50,100 0)\",1\n");
    scratch_write("b.csv", "WKT,n\n\"POLYGON ((0 0,8 8,8 0,0 8,0 0))\",1\n"
                           "\"POLYGON ((20 0,28 0,28 8,20 0))\",2\n");
    script_result result = script_run(ROUND "a.csv");
    ASSERT_CONTAINS(result.err, "curves_lost");
    ASSERT_CONTAINS(result.out, "[52,50]");
    result =
        script_run(FROM_CSV "-nlt POLYGON a.gpkg b.csv; " ROUND "a.gpkg -o b.gpkg; " SHOW "b.gpkg");
    ASSERT_CONTAINS(result.err, "all are now of type Multi Polygon");
    ASSERT_CONTAINS(result.out, "MULTIPOLYGON (((20 0,");
}

START_TEST(a_warning_from_reading_numbers_its_feature_across_the_files)
{
    write_roads();
    scratch_write("a.csv", "WKT,n\n\"POINT (1 1)\",1\n\"CIRCULARSTRING (0 0,5 5,10 0)\",2\n");
    ASSERT_CONTAINS(script_run(ROUND "roads.geojson a.csv").err,
                    "straight segments.\n  1 feature: 3 (id 2)\n");
}

START_TEST(columns_and_records_become_fields)
{
    write_roads();
    const char *shown =
        script_output("snapround check roads.geojson -o a.gpkg || test $? = 1\n" SHOW "a.gpkg");
    ASSERT_CONTAINS(shown, "kind (String) = crossing\n  features (String(JSON)) = [0,1]\n"
                           "  ids (String(JSON)) = [5,3]\n  POINT (4 4)");
    scratch_write_json("points.json", "{'type':'Feature','properties':{'sr_on':7,'n':1},"
                                      "'geometry':{'type':'Point','coordinates':[1,1]}}"
                                      "{'type':'MultiPoint','coordinates':[[4,4],[9,0]]}"
                                      "{'type':'Feature','geometry':null}");
    shown = script_output("snapround locate roads.geojson points.json -o b.gpkg; " SHOW "b.gpkg");
    ASSERT_CONTAINS(shown, "  n (Integer) = 1\n  sr_on (String) = edge\n");
    ASSERT_CONTAINS(shown, "sr_on (String) = [\"node\",\"outside\"]\n");
    ASSERT_CONTAINS(shown, "sr_on (String) = (null)\n");
}

START_TEST(rows_of_two_layers_keep_the_types_of_both)
{
    scratch_write("a.csv", "WKT,name,n,day\n\"POLYGON ((0 0,8 0,8 8,0 8,0 0))\",a,1,\n");
    scratch_write("a.csvt", "WKT,String(5),Integer64,Date\n");
    scratch_write_json("b.json", "{'type':'Feature','properties':{'name':2.5,'fid':1},'geometry':"
                                 "{'type':'Polygon','coordinates':[[[4,4],[12,4],[12,12]]]}}");
    const char *shown =
        script_output("snapround overlay --how union a.csv b.json -o a.gpkg\n" SHOW "a.gpkg");
    ASSERT_CONTAINS(shown, "name_1: String (5.0)\nn: Integer64 (0.0)\nday: Date");
    ASSERT_CONTAINS(shown, "name_1 (String) = (null)\n  n (Integer64) = (null)\n"
                           "  day (Date) = (null)\n  name_2 (Real) = 2.5\n  fid (Integer) = 1\n");
    shown = script_output("snapround dissolve --by n a.csv -o b.gpkg; " SHOW "b.gpkg");
    ASSERT_CONTAINS(shown, ":0\n  n (Integer64) = 1\n  sr_count (Integer) = 1\n");
}

START_TEST(aggregates_keep_the_types_of_their_fields)
{
    const char *shown = script_output(
        "printf 'WKT,n,x,day,code\\nPOINT(1 1),3,2,,7\\nPOINT(2 1),4,5,2020-02-03,9\\n' >a.csv\n"
        "echo 'WKT,Integer(Int16),Real,Date,String(4)' >a.csvt\n"
        "printf 'WKT,x\\n\"POLYGON((0 0,9 0,0 9,0 0))\",own\\n' >b.csv\n"
        "snapround aggregate --sum n,x,code --max n --first day,code a.csv b.csv -o c.gpkg\n" SHOW
        "c.gpkg");
    ASSERT_CONTAINS(shown, "  x (String) = own\n  sr_count (Integer) = 2\n"
                           "  n_sum (Integer64) = 7\n  x_sum (Real) = 7\n"
                           "  code_sum (Integer64) = 16\n  n_max (Integer(Int16)) = 4\n"
                           "  day (Date) = 2020/02/03\n  code_first (String) = 7\n");
    ASSERT_CONTAINS(shown, "code_first: String (4.0)");
}

START_TEST(systems_agree_by_meaning_and_not_by_name)
{
    write_parcels();
    write_roads();
    script_output("ogr2ogr -a_srs " ALBERS " same.shp roads.geojson\n"
                  "ogr2ogr -a_srs EPSG:5070 other.shp roads.geojson\n" ROUND
                  "same.shp -o same.geojson\n" ROUND "a.gpkg same.shp same.geojson");
    script_assert_fails(ROUND "a.gpkg other.shp", 1, "\n  other.shp: urn:ogc:def:crs:EPSG::5070");
    scratch_write_json("file.json", "{'type':'Point','coordinates':[1,2],"
                                    "'crs':{'type':'name','properties':{'name':'./same.prj'}}}");
    ASSERT_CONTAINS(script_run(ROUND "file.json -o b.gpkg").err, "crs_lost");
}

START_TEST(a_database_keeps_its_other_layers)
{
    write_parcels();
    write_roads();
    ASSERT_CONTAINS(script_run(ROUND "roads.geojson -o a.gpkg --output-layer roads").err,
                    "layers_kept");
    script_assert_fails(ROUND "a.gpkg", 2, "--layer NAME: parcels, roads.");
    script_assert_fails("snapround check --strict --grid 3 a.gpkg --layer roads", 1,
                        "[8,8]: kind \"off_grid\"\n    a.gpkg: feature 1 (id 5)\n");
    script_assert_fails("snapround check a.gpkg --layer roads -o a.gpkg", 2, "--output-layer");
    const char *shown = script_output("snapround round --grid 5 --output features --layer roads "
                                      "a.gpkg -o a.gpkg; " SHOW "a.gpkg");
    ASSERT_CONTAINS(shown, "LINESTRING (0 0,5 5,10 10)");
    ASSERT_CONTAINS(shown, "OGRFeature(parcels):9000000000");
    script_assert_fails("cp a.gpkg old; ulimit -f 20; " ROUND "roads.geojson -o a.gpkg", 1,
                        "large");
    script_assert_fails("touch a.gpkg-wal; " ROUND "roads.geojson -o a.gpkg", 1, "has it open");
    script_output("cmp old a.gpkg");
}

START_TEST(a_shapefile_is_replaced_with_all_its_parts_or_none)
{
    scratch_write_json("a.json", "{'type':'Point','coordinates':[500000,1]}");
    script_output("mkdir out out/a.shx; for e in shp dbf prj qix txt; do echo old >out/a.$e; done");
    script_assert_fails(ROUND "a.json -o out/a.shp", 1, "Is a directory");
    ck_assert_str_eq(script_output("rmdir out/a.shx; cat out/*"), "old\nold\nold\nold\nold\n");
    ck_assert_str_eq(script_output(ROUND "a.json -o out/a.shp; " ROUND "a.json -o out/B.SHP\n"
                                         "echo $(ls -A out)"),
                     "B.CPG B.DBF B.SHP B.SHX a.cpg a.dbf a.shp a.shx a.txt\n");
}

START_TEST(an_empty_result_is_a_file_that_opens)
{
    write_roads();
    ASSERT_CONTAINS(script_output("snapround subdivide roads.geojson -o a.fgb; " SHOW "a.fgb"),
                    "sources: String");
}

START_TEST(gpx_takes_lines_and_gives_them_back)
{
    write_roads();
    ASSERT_CONTAINS(script_output("for again in 1 2; do " ROUND "roads.geojson -o a.gpx; done\n"
                                  "" ROUND "a.gpx --layer route_points; " ROUND "a.gpx"),
                    "[[0,8],[4,4],[8,0]]");
}

START_TEST(a_csv_is_read_as_other_programs_write_it)
{
    scratch_write("a.csv", "shape,Geometry\nround,POINT (1 2)\n,\n\nflat,\n"
                           "hex,0101000020E6100000000000000000F03F0000000000000840\n,\n");
    ASSERT_CONTAINS(script_output(ROUND "a.csv | sed 's/.type.:.Feature.,//' | tr -d '\"'"),
                    "[\n{id:1,geometry:{type:Point,coordinates:[1,2]},properties:{shape:round}},\n"
                    "{id:3,geometry:null,properties:{shape:flat}},\n"
                    "{id:4,geometry:{type:Point,coordinates:[1,3]},properties:{shape:hex}}\n]");
    script_assert_fails("(echo Roads,; echo; cat a.csv) >b.csv; " ROUND "b.csv", 1, "on line 3");
    script_assert_fails("(echo sep=,; cat a.csv) >b.csv; " ROUND "b.csv", 1, "sep=");
    script_assert_fails("iconv -t UTF-16 a.csv >b.csv; " ROUND "b.csv", 1, "UTF-16");
    script_assert_fails("tr f '\\0' <a.csv >b.csv; " ROUND "b.csv", 1, "zero bytes");
    script_assert_fails("echo x,y >b.csv; " ROUND "b.csv", 1, "No column is named");
    script_assert_fails("echo 'cut,POINT (1' >>a.csv; " ROUND "a.csv", 1, "\"POINT (1\"");
    ASSERT_CONTAINS(script_run(ROUND "--skip-bad a.csv").err, "skipped");
}

START_TEST(gdal_is_only_for_files_of_its_extensions)
{
    write_roads();
    scratch_write("a.gpkg", "<OGRVRTDataSource><OGRVRTLayer name='roads'><SrcDataSource>"
                            "roads.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>");
    script_assert_fails(ROUND "a.gpkg", 1, "cannot be opened as GPKG");
    script_assert_fails("cp a.gpkg a.json; " ROUND "a.json", 1, "seems to be XML");
    script_assert_fails("SNAPROUND_GDAL=absent " ROUND "a.gpkg", 1, "gdal-bin");
    script_assert_fails("SNAPROUND_GDAL=libz.so.1 " ROUND "-o b.fgb", 1, "gdal-bin");
    ck_assert_str_eq(script_output("cp roads.geojson roads.txt; cp a.gpkg a.vrt\n"
                                   "for name in roads.txt a.vrt; do\n"
                                   "    LD_DEBUG=files " ROUND "$name -o b.json 2>log\n"
                                   "    ! grep -q libgdal log || echo $name\n"
                                   "done"),
                     "a.vrt\n");
}

START_TEST(nothing_but_the_command_line_calls_gdal)
{
    ck_assert_str_eq(script_output("cd \"$TOP\"; grep -rlE 'include \"formats/gdal|dlopen' core "
                                   "server | xargs dirname | sort -u"),
                     "server/cli\nserver/formats/gdal\n");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, scratch_make, scratch_remove);
    tcase_add_test(tests, a_geopackage_comes_back_whole);
    tcase_add_test(tests, a_shapefile_keeps_its_widths_and_code_page);
    tcase_add_test(tests, geojson_gets_field_types_and_comes_back_from_them);
    tcase_add_test(tests, awkward_geojson_is_kept_as_text_with_warnings);
    tcase_add_test(tests, what_a_format_cannot_hold_is_said);
    tcase_add_test(tests, curves_and_split_polygons_change_type_with_a_warning);
    tcase_add_test(tests, a_warning_from_reading_numbers_its_feature_across_the_files);
    tcase_add_test(tests, columns_and_records_become_fields);
    tcase_add_test(tests, rows_of_two_layers_keep_the_types_of_both);
    tcase_add_test(tests, aggregates_keep_the_types_of_their_fields);
    tcase_add_test(tests, systems_agree_by_meaning_and_not_by_name);
    tcase_add_test(tests, a_database_keeps_its_other_layers);
    tcase_add_test(tests, a_shapefile_is_replaced_with_all_its_parts_or_none);
    tcase_add_test(tests, gdal_tells_the_units_of_any_file);
    tcase_add_test(tests, an_empty_result_is_a_file_that_opens);
    tcase_add_test(tests, gpx_takes_lines_and_gives_them_back);
    tcase_add_test(tests, a_csv_is_read_as_other_programs_write_it);
    tcase_add_test(tests, gdal_is_only_for_files_of_its_extensions);
    tcase_add_test(tests, nothing_but_the_command_line_calls_gdal);
}
