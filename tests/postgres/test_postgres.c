/* The extension in a real PostgreSQL with PostGIS. */
#include "cli/script.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define PSQL "psql -XAtq -v ON_ERROR_STOP=1 -v VERBOSITY=verbose"
#define SQL_IS(query, expected) ck_assert_str_eq(sql(query).out, expected "\n")

/* Prints the Nth block of a language in the manual, or all after it too. */
#define MANUAL(language, comparison)                                                               \
    "awk '/^```/ { on = $0 == \"```" language "\" && ++seen " comparison "; next } on' "           \
    "\"$TOP/docs/postgres.md\""

/* 900 quadrilaterals whose corners are a little off, and so overlap and leave gaps. */
#define TABLES                                                                                     \
    "SELECT setseed(0.5);"                                                                         \
    "CREATE FUNCTION near(x float8, y float8) RETURNS geometry"                                    \
    "  RETURN ST_Point(10 * x + random() / 4, 10 * y + random() / 4, 25831);"                      \
    "CREATE TABLE dirty AS SELECT 30 * x + y AS id, (x * y) % 7 AS year, ST_MakePolygon("          \
    "  ST_MakeLine(ARRAY[ST_Point(10 * x, 10 * y, 25831), near(x + 1, y), near(x + 1, y + 1),"     \
    "                    near(x, y + 1), ST_Point(10 * x, 10 * y, 25831)])) AS geom"               \
    "  FROM generate_series(0, 29) AS x, generate_series(0, 29) AS y;"                             \
    "CREATE TABLE roads AS SELECT id, 'level ' || id % 3 AS level,"                                \
    "  ST_MakeLine(ST_Force3D(near(id, 0), id), ST_Force3D(near(random() * 30, 30))) AS geom"      \
    "  FROM generate_series(0, 29) AS id;"                                                         \
    "CREATE TABLE tangle AS SELECT ST_MakeLine(near(0, random()), near(1, random())) AS geom"      \
    "  FROM generate_series(1, 40000);"

static script_server server;

static script_result try_sql(const char *query)
{
    scratch_write("query.sql", query);
    return script_run(PSQL " -f query.sql");
}

static script_result sql(const char *query)
{
    script_result result = try_sql(query);
    ck_assert_msg(result.status == 0, "%.1000s: %.1000s", query, result.err);
    return result;
}

static void start(void)
{
    scratch_make();
    server =
        script_serve("exec \"$TOP/tests/postgres/server.sh\" \"$BUILT/postgres/stage\"", "PGHOST=");
    char host[100];
    ck_assert_int_eq(sscanf(strstr(server.out, "PGHOST="), "PGHOST=%99s", host), 1);
    /* Nothing in the environment may lead to another server. */
    for (size_t i = 0; environ[i];) {
        char name[100];
        if (sscanf(environ[i], "%99[^=]", name) == 1 && !strncmp(name, "PG", 2) && name[2] != '_')
            unsetenv(name);
        else
            i++;
    }
    setenv("PATH", script_output("printf %%s \"$(\"${PG_CONFIG:-pg_config}\" --bindir):$PATH\""),
           true);
    setenv("PGHOST", host, true);
    setenv("PGUSER", "postgres", true);
    setenv("PGCLIENTENCODING", "UTF8", true);
    sql("CREATE EXTENSION snapround CASCADE;" TABLES);
}

static void stop(void)
{
    script_stop(&server);
    scratch_remove();
}

/* ---- Results ---- */

START_TEST(keeps_srid_measures_and_null_rows)
{
    SQL_IS("SELECT ST_AsEWKT(snap_round(geom, 0.5) OVER ()) FROM unnest(ARRAY["
           "'SRID=3857;LINESTRING Z (0.1 0 10, 4 3.9 30)', NULL, 'SRID=3857;POINT M (7.3 7.2 5)',"
           "'SRID=3857;LINESTRING (0 4, 4 0.1)', 'SRID=3857;GEOMETRYCOLLECTION (POINT (9.1 9))'"
           "]::geometry[]) AS geom",
           "SRID=3857;LINESTRING(0 0 10,2 2 20,4 4 30)\n"
           "\n"
           "SRID=3857;POINTM(7.5 7 5)\n"
           "SRID=3857;LINESTRING(0 4,2 2,4 0)\n"
           "SRID=3857;GEOMETRYCOLLECTION(POINT(9 9))");
    SQL_IS("SELECT ST_AsText(snap_round('POLYGON Z EMPTY', 1) OVER ())", "POLYGON Z EMPTY");
    SQL_IS("SELECT snap_round(NULL, 1) OVER () IS NULL", "t");
    SQL_IS("SELECT count(*) FROM snap_table('round', 'grid=1', NULL)", "0");
}

START_TEST(a_dropped_feature_leaves_the_others_in_their_rows)
{
    SQL_IS("SELECT ST_XMax(snap_round(ST_MakeEnvelope(0, 0, size, size), 1, 'collapsed=drop')"
           "  OVER ()) FROM unnest(ARRAY[0.1, 2, 0.1, 0.1, 3, 0.1]) AS size",
           "\n2\n\n\n3\n");
}

START_TEST(repairs_a_row_by_itself)
{
    SQL_IS("SELECT ST_AsEWKT(snap_repair(geom)) FROM unnest(ARRAY["
           "'SRID=3857;POLYGON ((0 0, 4 2, 4 0, 0 2, 0 0))', NULL, 'LINESTRING (1 1, 1 1)',"
           "'POLYGON ((0.125 0, 0 1, 1 1, 0.125 0))']::geometry[]) AS geom",
           "SRID=3857;MULTIPOLYGON(((0 0,2 1,0 2,0 0)),((4 2,2 1,4 0,4 2)))\n\n\n"
           "POLYGON((0.125 0,0 1,1 1,0.125 0))");
    SQL_IS("SELECT snap_repair('LINESTRING (1 1, 1 1)', 'collapsed=drop') IS NULL", "t");
}

START_TEST(takes_a_grid_of_any_type)
{
    SQL_IS("SELECT ST_X(snap_round(p, 0.1) OVER ()), ST_X(snap_round(p, 0.1::float8) OVER ()),"
           "  ST_X(snap_round(p, 2) OVER ()), ST_X(snap_round(p, '1/3') OVER ()),"
           "  ST_X(snap_round(p, options => 'mode=stable', grid => 1e-2) OVER ())"
           "FROM ST_Point(1.2949, 0) AS p",
           "1.3|1.3|2|1.3333333333333333|1.29");
}

START_TEST(units_come_from_spatial_ref_sys)
{
    SQL_IS("SET search_path = '';"
           "SELECT public.ST_X(public.snap_round(public.ST_Point(10.123456789, 50, srid), '1m')"
           "  OVER (PARTITION BY srid)) FROM unnest(ARRAY[2100, 2263, 4326]) AS srid ORDER BY srid",
           "10\n9\n10.123456");
    SQL_IS(
        "SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;"
        "SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off;"
        "SELECT count(*) FROM dirty, snap_table('round', 'grid=1cm output=features', ARRAY[geom])",
        "900");
    ASSERT_CONTAINS(try_sql("SELECT snap_round(ST_Point(1, 2), '1m') OVER ()").err,
                    "name no coordinate system");
    ASSERT_CONTAINS(try_sql("SELECT snap_round(ST_Point(1, 2, 99999), '1m') OVER ()").err,
                    "SRID 99999 cannot be looked up");
}

START_TEST(rounds_each_partition_apart_on_its_own_grid)
{
    SQL_IS("SELECT ST_AsText(snap_round(geom::geometry, grid) OVER (PARTITION BY grid ORDER BY n))"
           "FROM (VALUES (1, 1, 'LINESTRING(0 0,4 4)'), (2, 2, 'LINESTRING(0 2.9,4 2.9)'),"
           "             (3, 1, 'LINESTRING(0 4,4 0)')) AS lines (n, grid, geom) ORDER BY n",
           "LINESTRING(0 0,2 2,4 4)\nLINESTRING(0 2,4 2)\nLINESTRING(0 4,2 2,4 0)");
}

/* Each query gives `place` and `geom`. */
#define WINDOW(call, table) "SELECT id AS place, " call " OVER (ORDER BY id) AS geom FROM " table
#define TABLE(arguments)                                                                           \
    "SELECT ordinality AS place, geom FROM snap_table(" arguments ") WITH ORDINALITY"
#define ALL(column, table) "ARRAY(SELECT " column " FROM " table " ORDER BY id)"

static const struct {
    const char *command, *query;
} agreements[] = {
    {"round --grid 0.1 --output features dirty", WINDOW("snap_round(geom, 0.1)", "dirty")},
    {"round --grid 1/3 --mode iterated --output features roads",
     WINDOW("snap_round(geom, '1/3', 'mode=iterated')", "roads")},
    {"round --grid 0.1 --output features --within level roads",
     WINDOW("snap_round(geom, 0.1, 'within=level', level)", "roads")},
    {"clean --grid 0.01 --gap 0.5 --priority year dirty",
     WINDOW("snap_clean(geom, 0.01, 'gap=0.5&priority=year', year::numeric)", "dirty")},
    {"simplify --keep 90 --fixed year dirty",
     WINDOW("snap_simplify(geom, 90, 'fixed=year', year <> 0)", "dirty")},
    {"simplify --detail 1 roads", WINDOW("snap_simplify(geom, NULL, 'detail=1')", "roads")},
    {"round --grid 0.1 --output split --within level roads",
     TABLE("'round', 'grid=0.1 output=split within=level'," ALL(
         "geom", "roads") ", property =>" ALL("level", "roads"))},
    {"overlay --grid 0.1 roads dirty",
     TABLE("'overlay', 'grid=0.1'," ALL("geom", "roads") "," ALL("geom", "dirty"))},
    {"dissolve --grid 0.1 --by year dirty",
     TABLE("'dissolve', 'grid=0.1 by=year'," ALL("geom", "dirty") ", NULL," ALL("year", "dirty"))},
    {"subdivide --grid 1 --into triangles roads",
     TABLE("'subdivide', 'grid=1 into=triangles'," ALL("geom", "roads"))},
};

START_TEST(gives_the_geometry_of_the_command_line)
{
    ck_assert_str_eq(
        script_output("for table in dirty roads; do " PSQL
                      " -o $table -c \"SELECT json_build_object("
                      "  'type', 'Feature', 'geometry', ST_AsGeoJSON(geom, 30, 0)::json,"
                      "  'properties', to_jsonb(t) - 'geom') FROM $table AS t ORDER BY id\"; done\n"
                      "snapround %s >expected\n" PSQL " <<'END'\n"
                      "\\set expected `cat expected`\n"
                      "SELECT count(*) >= 7, array_agg(ST_AsBinary(geom) ORDER BY place) = ARRAY("
                      "  SELECT ST_AsBinary(ST_GeomFromGeoJSON(feature->>'geometry'))"
                      "  FROM json_array_elements(:'expected'::json->'features') AS feature)"
                      "FROM (%s) AS result;\nEND\n",
                      agreements[_i].command, agreements[_i].query),
        "t|t\n");
}

START_TEST(a_table_names_its_features_and_holds_its_columns)
{
    SQL_IS("SELECT subscript, other_subscript, ST_Area(geom) FROM snap_table('overlay',"
           "  'grid=1 how=union', ARRAY[NULL, ST_MakeEnvelope(0, 0, 2, 2)],"
           "  ARRAY[ST_MakeEnvelope(1, 1, 4, 4)]) ORDER BY 3",
           "2|1|1\n2||3\n|1|8");
    script_result found =
        sql("SELECT ST_AsText(geom), properties->'kind', properties->'features' FROM snap_table("
            "'check', 'limit=1', '{LINESTRING(0 0,2 2):LINESTRING(0 2,2 0,2 3,1 0)}')");
    ck_assert_str_eq(found.out, "POINT(1 1)|\"crossing\"|[0, 1]\n");
    ASSERT_CONTAINS(found.err, "truncated=true");
    SQL_IS("SELECT properties FROM snap_table('round', 'grid=1', '{LINESTRING(0 0,2 2)}')",
           "{\"degree\": 1}\n{\"degree\": 1}\n{\"to\": 1, \"from\": 0}");
    SQL_IS("SELECT other_subscript, jsonb_path_query_array(properties, '$.*.on') FROM snap_table("
           "  'locate', 'grid=1 queries=last', ARRAY[ST_MakeEnvelope(0, 0, 2, 2)],"
           "  '{POINT(1 1):MULTIPOINT(0 0,5 5):LINESTRING(0 0,1 1)}')",
           "1|[\"face\"]\n2|[\"node\", \"outside\"]\n3|[]");
}

#define SQUARES "ARRAY[ST_MakeEnvelope(0, 0, 2, 2), ST_MakeEnvelope(2, 0, 4, 2)]"

START_TEST(options_find_properties_by_name_in_objects)
{
    SQL_IS("SELECT subscript, properties FROM snap_table_with('dissolve',"
           "  'grid=1 by=a,b,c sum=n first=t max=x'," SQUARES ", ARRAY["
           "  jsonb_build_object('a', 1, 'b,c', 'x', 'n', 9007199254740993, 't', NULL, 'x', NULL),"
           "  jsonb_build_object('a', 1.0, 'b,c', 'x', 'n', '2', 't', ARRAY['é'])])",
           "1|{\"n\": 9007199254740995, \"t\": [\"é\"], \"x\": null, \"sr_count\": 2}");
    SQL_IS("SELECT other_subscript, properties['n'] FROM snap_table_with('aggregate', 'sum=n',"
           "  ARRAY[ST_MakeEnvelope(1, 0, 5, 1)], ARRAY[jsonb_build_object('n', 8)]," SQUARES ")",
           "1|2\n2|4");
    SQL_IS("SELECT properties FROM snap_table('borders', ''," SQUARES ")",
           "{\"sr_left\": 0, \"sr_right\": 1, \"sr_length\": 2}");
}

START_TEST(values_that_are_equal_in_sql_are_one_group)
{
    SQL_IS("SELECT ST_NPoints(snap_round(ST_MakeLine(ST_Point(0, n), ST_Point(900, -n * n)), 1,"
           "  'within=x', value) OVER (ORDER BY n)) FROM unnest(ARRAY[1.0, 2, 1.00, NULL, NULL])"
           "  WITH ORDINALITY AS lines (value, n)",
           "3\n2\n3\n3\n3");
}

START_TEST(a_priority_does_not_depend_on_how_numbers_are_printed)
{
    SQL_IS("SET extra_float_digits = -15; CREATE DOMAIN pg_temp.score AS float8;"
           "SELECT ST_Area(snap_clean(geom, 1, 'priority=x', rank::float8) OVER by_x),"
           "  ST_Area(snap_clean(geom, 1, 'priority=x', rank::float4) OVER by_x),"
           "  ST_Area(snap_clean(geom, 1, 'priority=x', rank::pg_temp.score) OVER by_x)"
           "FROM (VALUES (0, 1.01), (2, 1.02), (10, 1.02), (12, 1.01)) AS squares (x, rank),"
           "  ST_MakeEnvelope(x, 0, x + 3, 1) AS geom WINDOW by_x AS (ORDER BY x)",
           "2|2|2\n3|3|3\n3|3|3\n2|2|2");
}

START_TEST(a_boolean_fixes_a_row_and_a_reference_is_not_returned)
{
    SQL_IS("SELECT ST_Area(snap_clean(geom, 1, 'fixed=x', x > 0) OVER (ORDER BY x))"
           "FROM unnest(ARRAY[0, 2]) AS x, ST_MakeEnvelope(x, 0, x + 3, 1) AS geom",
           "2\n3");
    SQL_IS("SELECT subscript, other_subscript, ST_Area(geom), properties"
           "  FROM snap_table('clean', 'grid=1 gap=3 fit=last fixed=x',"
           "  ARRAY[ST_MakeEnvelope(1, 0, 20, 20), ST_MakeEnvelope(20, 0, 31, 20)],"
           "  ARRAY[ST_MakeEnvelope(0, 0, 30, 20)], ARRAY[false, true, NULL])",
           "1||400|{}\n2||220|{}");
}

START_TEST(an_aggregate_of_no_rows_is_an_empty_layer)
{
    SQL_IS("SELECT (SELECT sum(ST_Area(geom)) FROM snap_table('overlay', 'grid=1 how=union',"
           "    ARRAY[ST_MakeEnvelope(0, 0, 2, 2)], geoms)),"
           "  (SELECT count(*) FROM snap_table('locate', 'queries=last', '{POINT(0 0)}', geoms)),"
           "  (SELECT count(*) FROM snap_table('dissolve', 'by=year', geoms, NULL, years))"
           "FROM (SELECT array_agg(geom) AS geoms, array_agg(year) AS years"
           "      FROM dirty WHERE id < 0) AS nothing",
           "4|0|0");
}

/* ---- Errors, warnings and limits ---- */

static const struct {
    const char *query, *error;
} refusals[] = {
    {"snap_round(geom, 1, 'mode=fast') OVER () FROM roads", "22023: snapround bad_option: Option"},
    {"snap_round(geom, 1, 'colour=red') OVER () FROM roads", "\"colour\" is not an option"},
    {"snap_round(geom, 1, 'a' || repeat('é', 99)) OVER () FROM roads", "éé?\" is not an option"},
    {"snap_round(geom, 1, 'grid=2') OVER () FROM roads", "more than once"},
    {"snap_round(geom, 1, 'output=lines') OVER () FROM roads", "use snap_table"},
    {"snap_table('dissolve', 'sum=n', '{}')", "Use snap_table_with"},
    {"snap_table_with('dissolve', 'sum=n', '{POINT(0 0)}', '{1}')", "not an object"},
    {"snap_table_with('dissolve', 'sum=n', '{POINT(0 0)}', '{}')", "as long as the first"},
    {"snap_table_with('dissolve', 'sum=n', '{POINT(0 0)}', '{NULL}')", "no feature has"},
    {"snap_round(geom, NULL) OVER () FROM roads", "grid needs a value"},
    {"snap_round(geom, 'NaN'::float8) OVER () FROM roads", "grid cannot be \"NaN\""},
    {"snap_round(geom, id + 1) OVER () FROM roads", "the same in all rows"},
    {"snap_round(geom, 1, 'within=level') OVER () FROM roads", "needs the property argument"},
    {"snap_round(geom, 1, '', level) OVER () FROM roads", "no option names a property"},
    {"snap_round(geom, 1, 'within=x', to_json(id)) OVER () FROM roads", "cannot be compared"},
    {"snap_clean(geom, 1, 'priority=x', level) OVER () FROM roads", "\"level 0\""},
    {"snap_clean(geom, 1, 'priority=x', true) OVER () FROM roads", "\"t\""},
    {"snap_round(ST_SetSRID(geom, 4326 * (id % 2)), 1) OVER () FROM roads", "crs_mismatch"},
    {"snap_round(ST_SetSRID(geom, 4326 + id % 2), 1) OVER () FROM roads", "crs_mismatch"},
    {"snap_round('CIRCULARSTRING(0 0,1 1,2 0)', 1) OVER ()", "22000: snapround bad_geometry"},
    {"snap_round(ST_Point(1e20, 0), 1) OVER ()", "22003: snapround out_of_range"},
    {"snap_table('smooth', '', '{}')", "Use one of round,"},
    {"snap_table('check', 'strict', ARRAY(SELECT geom FROM roads))", "23514"},
    {"snap_table('check', 'between=x', '{POINT(0 0)}', NULL, ARRAY[1, 2])", "as long as"},
    {"snap_table('check', 'between=x within=y', '{POINT(0 0)}', NULL, ARRAY[1])", "Two options"},
    {"snap_table('overlay', '', '{POINT(0 0)}')", "has 1. Pass other_layer"},
    {"snap_table('locate', 'queries=last', '{POINT(0 0)}')", "one. Pass other_layer"},
    {"snap_table('check', '', '[0:0]={POINT(0 0)}')", "start at subscript 1"},
};

START_TEST(refuses_with_a_sql_error)
{
    ASSERT_CONTAINS(script_run(PSQL " <<'END'\nSELECT %s\nEND\n", refusals[_i].query).err,
                    refusals[_i].error);
}

START_TEST(warns_of_what_is_lost)
{
    script_result result =
        sql("SELECT snap_round(geom, 1, 'skip_bad') OVER () IS NULL FROM unnest(ARRAY["
            "ST_Point(0, 0), ST_MakeEnvelope(0, 0, 0.1, 0.1), ST_Point(1e20, 0)]) AS geom");
    ck_assert_str_eq(result.out, "f\nt\nt\n");
    ASSERT_CONTAINS(result.err, "WARNING:  01000: snapround collapsed (1)");
    ASSERT_CONTAINS(result.err, "counted from 0: 1\n");
    ASSERT_CONTAINS(result.err, "WARNING:  01000: snapround skipped (1)");
    ASSERT_CONTAINS(result.err, "counted from 0: 2\n");
}

/* What the server's process holds, by the name of a line in its /proc status. */
#define STATUS(name)                                                                               \
    "substring(pg_read_file('/proc/self/status') FROM '" name ":\\s*(\\d+)')::integer"

START_TEST(memory_has_a_limit_and_comes_back_after_errors)
{
    const char *error = try_sql("SET snapround.max_memory = '100kB';"
                                "SELECT snap_round(geom, 0.01) OVER () FROM dirty")
                            .err;
    ASSERT_CONTAINS(error, "53400: snapround memory_limit");
    ASSERT_CONTAINS(error, "snapround.max_memory is 100 kB");
    /* Each failure holds 2 MB when it happens, and each of the many partitions 10 kB or so. */
    SQL_IS(
        "SET snapround.max_memory = '2MB'; SELECT count(geom) AS n FROM tangle \\gset\n"
        "SELECT " STATUS(
            "RssAnon") " AS before \\gset\n"
                       "DO $$ BEGIN FOR i IN 1..20 LOOP BEGIN"
                       "  PERFORM snap_round(geom, 1) OVER () FROM tangle; RAISE 'it fitted';"
                       "  EXCEPTION WHEN configuration_limit_exceeded THEN END; END LOOP; END $$;"
                       "SELECT max(" STATUS("RssAnon") ") - :before < 20000 FROM ("
                                                       "  SELECT n, snap_round(ST_Point(n, n), 1) "
                                                       "OVER (PARTITION BY n) AS geom"
                                                       "  FROM generate_series(1, 20000) AS n) AS "
                                                       "many WHERE n = 20000 AND geom IS NOT NULL",
        "t");
}

/* Left alone, the tangle's 400 million crossings would outlast the test, or its memory. */
START_TEST(a_cancelled_query_stops_and_leaves_no_thread)
{
    setenv("PGOPTIONS", _i ? "" : "-c snapround.max_threads=1", true);
    script_result result = try_sql("\\unset ON_ERROR_STOP\n"
                                   "SET statement_timeout = 500;"
                                   "SELECT snap_round(geom, 1e-9) OVER () FROM tangle;\n"
                                   "SELECT " STATUS("Threads"));
    ASSERT_CONTAINS(result.err, "canceling statement due to statement timeout");
    ck_assert_str_eq(result.out, "1\n");
}

/* Repeats a query until it gives true. */
static void await(const char *query)
{
    for (time_t start = time(NULL); strcmp(sql(query).out, "t\n") != 0;) {
        ck_assert_msg(time(NULL) - start < 20, "never true: %s", query);
        usleep(50000);
    }
}

#define BUSY "FROM pg_stat_activity WHERE application_name = 'busy'"

/* Starts a call that takes minutes and little memory. Its client's process id is in `busy`. */
static void start_long_call(int threads)
{
    script_output("PGAPPNAME=busy " PSQL " -c 'SET snapround.max_threads = %d;"
                  "  SET client_connection_check_interval = 100; SET statement_timeout = 60000'"
                  "  -c \"SELECT snap_round(geom, 0.01, 'algorithm=sweep') OVER () FROM tangle\""
                  "  >/dev/null 2>&1 & echo $! >busy",
                  threads);
    await("SELECT count(*) = 1 " BUSY " AND query LIKE '%tangle'"
          "  AND query_start < now() - interval '0.5 s'");
}

/* DROP DATABASE waits until every session has answered a signal. */
START_TEST(a_running_call_holds_up_no_other_session)
{
    sql("CREATE DATABASE other");
    start_long_call(_i);
    sql("SET statement_timeout = '10s'; DROP DATABASE other");
    SQL_IS("SELECT state, pg_terminate_backend(pid, 10000) " BUSY "; SELECT 'no crash'",
           "active|t\nno crash");
}

/* Like transaction_timeout in PostgreSQL 17, this is an interrupt that is not a cancel request. */
START_TEST(a_running_call_notices_that_its_client_has_gone)
{
    start_long_call(_i);
    script_output("kill -KILL $(cat busy)");
    await("SELECT count(*) = 0 " BUSY);
}

/* ---- Versions ---- */

static void use_new_database(const char *name)
{
    script_output(PSQL " -d postgres -c 'CREATE DATABASE %s'", name);
    setenv("PGDATABASE", name, true);
}

#define DEFINITIONS                                                                                \
    "SELECT pg_get_functiondef(objid) FROM pg_depend JOIN pg_extension ON refobjid = oid "         \
    "WHERE extname = 'snapround' AND deptype = 'e' AND classid = 'pg_proc'::regclass ORDER BY 1"

static void assert_views_work(void)
{
    SQL_IS("SELECT * FROM rounded, cleaned, dissolved", "1.5|1|4|4|4");
}

START_TEST(version_1_0_works_upgrades_and_restores)
{
    const char *fresh = sql(DEFINITIONS).out;
    use_new_database("old");
    sql("CREATE EXTENSION snapround VERSION '1.0' CASCADE;"
        "CREATE VIEW rounded AS SELECT ST_X(snap_round(p, 0.5) OVER ()) AS by_number,"
        "  ST_X(snap_round(p, '1/1') OVER ()) AS by_text FROM ST_Point(1.4, 0) AS p;"
        "CREATE VIEW cleaned AS SELECT ST_Area(snap_clean(p, 1) OVER ()) AS by_number,"
        "  ST_Area(snap_clean(p, '1', 'priority=x', 1) OVER ()) AS by_text"
        "  FROM ST_MakeEnvelope(0, 0, 2.1, 2) AS p;"
        "CREATE MATERIALIZED VIEW dissolved AS SELECT ST_Area(geom)"
        "  FROM snap_table('dissolve', 'grid=1', ARRAY[ST_MakeEnvelope(0, 0, 2.1, 2)])");
    assert_views_work();
    script_output("pg_dump -f before.sql");
    SQL_IS("ALTER EXTENSION snapround UPDATE; REFRESH MATERIALIZED VIEW dissolved;"
           "SELECT extversion FROM pg_extension WHERE extname = 'snapround'",
           "1.1");
    ck_assert(strcmp(sql(DEFINITIONS).out, fresh) == 0);
    assert_views_work();
    script_output("pg_dump -f after.sql");
    static const char *const dumps[] = {"before", "after"};
    for (size_t i = 0; i < 2; i++) {
        use_new_database(dumps[i]);
        script_output(PSQL " -f %s.sql", dumps[i]);
        assert_views_work();
    }
}

START_TEST(a_table_named_geometry_is_not_taken_for_the_type)
{
    static const char *const ways[] = {"", "VERSION '1.0'; ALTER EXTENSION snapround UPDATE"};
    use_new_database("shadowed");
    sql("CREATE SCHEMA \"G I S\"; CREATE EXTENSION postgis SCHEMA \"G I S\";"
        "CREATE TABLE geometry (id integer); CREATE SCHEMA elsewhere");
    for (size_t i = 0; i < 2; i++)
        ck_assert_str_eq(
            script_output(PSQL
                          " <<'END'\nCREATE EXTENSION snapround %s;"
                          "ALTER EXTENSION snapround SET SCHEMA elsewhere;"
                          "DROP TABLE geometry; SET search_path = elsewhere, \"G I S\";"
                          "SELECT ST_X(snap_round(ST_Point(1.4, 0), 1) OVER ()), ST_X(geom)"
                          "  FROM snap_table('round', 'grid=1 output=features', '{POINT(2.1 0)}');"
                          "DROP EXTENSION snapround; CREATE TABLE public.geometry ()\nEND\n",
                          ways[i]),
            "1|2\n");
}

/* ---- The manual, and packaging ---- */

static const char *const keys[] = {"id", "'it''s \"\\' || id", "md5(id::text)::uuid"};

static void make_parcels(const char *key)
{
    script_output(PSQL " <<'END'\nDROP TABLE IF EXISTS parcels;"
                       "CREATE TABLE parcels AS SELECT %s AS id, year, geom AS original,"
                       "  ST_Multi(geom)::geometry(MultiPolygon, 25831) AS geom FROM dirty\nEND\n",
                  key);
}

static void assert_parcels_are_rounded(void)
{
    SQL_IS("SELECT count(*) FROM (SELECT geom, snap_round(original, 0.01, 'mode=stable') OVER ()"
           "  FROM parcels) AS both_ways WHERE geom = ST_Multi(snap_round)",
           "900");
}

START_TEST(the_manuals_sql_works_with_any_key)
{
    make_parcels(keys[_i]);
    script_output(MANUAL("sql", "> 0") " | grep -v '^CREATE EXT' | " PSQL " >/dev/null");
    assert_parcels_are_rounded();
}

START_TEST(the_recipe_without_the_extension_works_with_any_key)
{
    make_parcels(keys[_i]);
    ck_assert_int_ne(
        script_run(MANUAL("sh", "== 1") " | sed 's/--grid 0.01/--grid 1e-20/' | sh").status, 0);
    SQL_IS("SELECT count(*) FROM parcels WHERE geom = ST_Multi(original)", "900");
    script_output(MANUAL("sh", "== 1") " | sh");
    assert_parcels_are_rounded();
}

/* Another session moves a parcel, and commits only once the recipe is waiting for it. */
START_TEST(the_recipes_keep_a_concurrent_edit)
{
    static const char *const recipes[] = {MANUAL("sql", "== 2") " | " PSQL,
                                          MANUAL("sh", "== 1") " | sh"};
    make_parcels("id");
    script_output(PSQL
                  " <<'END'\n"
                  "BEGIN; UPDATE parcels SET geom = ST_Translate(geom, -1000, 0) WHERE id = 0;\n"
                  "\\! (%s; touch done%d) >/dev/null 2>&1 &\n"
                  "SET statement_timeout = '30s'; DO $$ BEGIN"
                  "  WHILE NOT EXISTS (SELECT FROM pg_locks WHERE NOT granted)"
                  "  LOOP PERFORM pg_sleep(0.02); END LOOP; END $$; COMMIT;\nEND\n"
                  "until [ -e done%d ]; do sleep 0.02; done",
                  recipes[_i], _i, _i);
    SQL_IS("SELECT ST_XMin(geom), ST_XMax(geom) = round(ST_XMax(geom)::numeric, 2)::float8 "
           "FROM parcels WHERE id = 0",
           "-1000|t");
}

START_TEST(the_deb_holds_the_extension)
{
    if (access("/etc/debian_version", F_OK) != 0) {
        puts("Skipped the deb: this is not Debian.");
        return;
    }
    const char *listing =
        script_output("\"$TOP/bindings/postgres/make-deb.sh\" \"$BUILT/postgres/stage\" 1.0 me .\n"
                      "dpkg-deb -f *.deb Depends; dpkg-deb -c *.deb");
    ASSERT_CONTAINS(listing, "libgmp10");
    ASSERT_CONTAINS(listing, "/lib/snapround.so\n");
    ASSERT_CONTAINS(listing, "/extension/snapround.control\n");
    ck_assert_str_eq(script_output("dpkg-deb -c *.deb | grep -o 'snapround--.*' | sort"),
                     script_output("cd \"$TOP/bindings/postgres\"; ls *.sql | sort"));
}

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, start, stop);
    tcase_add_test(tests, keeps_srid_measures_and_null_rows);
    tcase_add_test(tests, a_dropped_feature_leaves_the_others_in_their_rows);
    tcase_add_test(tests, repairs_a_row_by_itself);
    tcase_add_test(tests, takes_a_grid_of_any_type);
    tcase_add_test(tests, units_come_from_spatial_ref_sys);
    tcase_add_test(tests, rounds_each_partition_apart_on_its_own_grid);
    tcase_add_loop_test(tests, gives_the_geometry_of_the_command_line, 0, COUNT(agreements));
    tcase_add_test(tests, a_table_names_its_features_and_holds_its_columns);
    tcase_add_test(tests, options_find_properties_by_name_in_objects);
    tcase_add_test(tests, values_that_are_equal_in_sql_are_one_group);
    tcase_add_test(tests, a_priority_does_not_depend_on_how_numbers_are_printed);
    tcase_add_test(tests, a_boolean_fixes_a_row_and_a_reference_is_not_returned);
    tcase_add_test(tests, an_aggregate_of_no_rows_is_an_empty_layer);
    tcase_add_loop_test(tests, refuses_with_a_sql_error, 0, COUNT(refusals));
    tcase_add_test(tests, warns_of_what_is_lost);
    tcase_add_test(tests, memory_has_a_limit_and_comes_back_after_errors);
    tcase_add_loop_test(tests, a_cancelled_query_stops_and_leaves_no_thread, 0, 2);
    tcase_add_loop_test(tests, a_running_call_holds_up_no_other_session, 1, 3);
    tcase_add_loop_test(tests, a_running_call_notices_that_its_client_has_gone, 1, 3);
    tcase_add_test(tests, version_1_0_works_upgrades_and_restores);
    tcase_add_test(tests, a_table_named_geometry_is_not_taken_for_the_type);
    tcase_add_loop_test(tests, the_manuals_sql_works_with_any_key, 0, COUNT(keys));
    tcase_add_loop_test(tests, the_recipe_without_the_extension_works_with_any_key, 0, COUNT(keys));
    tcase_add_loop_test(tests, the_recipes_keep_a_concurrent_edit, 0, 2);
    tcase_add_test(tests, the_deb_holds_the_extension);
}
