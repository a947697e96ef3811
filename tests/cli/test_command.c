/* The real program, run from a shell. */
#include "cli/script.h"
#include "daemon/bodies.h"
#include "daemon/live.h"
#include "job/pipeline.h"
#include "support/suite.h"

#include <pty.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void set_up(void)
{
    scratch_make();
    scratch_write("cross.json", TWO_CROSSING_LINES);
    script_output("cp \"$TOP/docs/sample.geojson\" sample.json");
}

static void write_long_segments(const char *name, size_t count)
{
    char *body = body_of_long_segments(count, 1);
    scratch_write(name, body);
    free(body);
}

START_TEST(writes_the_same_bytes_as_http)
{
    static const struct {
        const char *command, *path;
    } pairs[] = {
        {"round", "/round?"},
        {"round --grid 0.05 --mode=stable --output features",
         "/round?grid=0.05&mode=stable&output=features&"},
        {"round --sources --output lines --decimals 1 --workers 3",
         "/round?sources=true&output=lines&decimals=1&"},
        {"check --distance 0.01 --limit 7", "/check?distance=0.01&limit=7&"},
        {"subdivide --grid 1/8 --into triangles", "/subdivide?grid=1/8&into=triangles&"},
        {"locate --grid 0.1", "/locate?grid=0.1&"},
    };
    const char *body =
        script_output("echo '{\"type\":\"Point\",\"coordinates\":[5,51]}' >>sample.json\n"
                      "cat sample.json");
    live_daemon daemon = daemon_start("");
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        char path[200];
        snprintf(path, sizeof path, "%smetrics=false", pairs[i].path);
        http_reply reply = HTTP(&daemon, path, .body = body);
        script_result result =
            script_run("snapround %s --metrics=false sample.json", pairs[i].command);
        ck_assert_msg(strcmp(result.out, reply.body) == 0, "%s differs: %s", path, result.err);
        assert_status(reply, 200);
    }
    daemon_stop(&daemon);
}

START_TEST(reads_files_pipes_and_gzip_alike)
{
    char *body = body_of_short_segments(20000, 1);
    scratch_write("-walk", body);
    free(body);
    script_output("round='snapround round --metrics false --grid 1'\n"
                  "$round -- -walk >expected; grep -q LineString expected\n"
                  "$round <./-walk | cmp expected -\n"
                  "cat ./-walk | $round - -o - | cmp expected -\n"
                  "gzip <./-walk | $round | cmp expected -");
}

START_TEST(findings_give_status_1)
{
    script_result result = script_run("snapround check cross.json");
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.out, "\"kind\":\"crossing\"");
    ck_assert_str_eq(result.err, "");
    script_assert_fails("snapround check --strict cross.json", 1, "check_failed");
    script_output("snapround round --grid 1 cross.json | snapround check --grid 1 --strict");
}

START_TEST(bad_input_gives_status_1_and_its_place)
{
    script_assert_fails("printf '{\\n\"type\": ?' >bad.json; snapround round bad.json", 1,
                        "bad.json:2:9: bad_json: ");
    script_assert_fails("echo '{\"type\":\"Point\",\"coordinates\":[1,[]]}' | snapround round", 1,
                        "\n  at /coordinates");
    script_assert_fails("snapround round", 1, "standard input");
    script_assert_fails("snapround round absent.json", 1, "cannot read absent.json: No such file");
    script_assert_fails("snapround round .", 1, "Is a directory");
    script_assert_fails("snapround round \"$(printf 'a\\033[2J\\302\\233b')\"", 1,
                        "cannot read a?[2J?b:");
}

START_TEST(the_memory_limit_is_named)
{
    write_long_segments("long.json", 1500);
    script_assert_fails("snapround round --max-memory 2M long.json", 1,
                        "2M of memory. Raise --max-memory");
    script_assert_fails("snapround round --max-memory 1M /dev/zero", 1, "Raise --max-memory");
    script_assert_fails("snapround round --max-memory 1 cross.json", 1, "Raise --max-memory");
}

START_TEST(bad_usage_gives_status_2)
{
    script_assert_fails("snapround", 2, "Usage:");
    script_assert_fails("snapround polish", 2, "polish is not a command");
    script_assert_fails("snapround round --gri 1", 2, "--gri is not a flag");
    script_assert_fails("snapround round -grid 1", 2, "-grid is not a flag");
    script_assert_fails("snapround round --into faces", 2, "--into is not a flag");
    script_assert_fails("snapround round --grid", 2, "--grid needs a value");
    script_assert_fails("snapround round -o ''", 2, "-o needs a value");
    script_assert_fails("snapround round --mode fast absent.json", 2, "simplified");
    script_assert_fails("snapround round --grid 1 --grid 2", 2, "grid");
    script_assert_fails("snapround round -o a -o b", 2, "-o is given twice");
    script_assert_fails("snapround round --workers 0", 2, "from 1 to");
    script_assert_fails("snapround round --max-memory lots", 2, "512M");
    script_assert_fails("snapround round - -", 2, "only once");
    script_assert_fails("snapround round cross.json --layer a", 2, "--layer a is left over");
}

START_TEST(help_and_a_fresh_manual_name_every_flag)
{
    ck_assert_str_eq(script_output("snapround --version"), "snapround " SR_VERSION "\n");
    const char *manual = script_output("\"$TOP/packaging/make-manual.sh\" snapround "
                                       "\"$TOP/packaging/snapround.1.in\" | sed 's/\\\\-/-/g'");
    ASSERT_CONTAINS(manual, "--token-file");
    const sr_operation *kind;
    for (size_t i = 0; (kind = sr_operation_at(i)); i++) {
        const char *help = script_output("snapround %s --help", sr_operation_name(kind));
        ASSERT_CONTAINS(manual, sr_operation_summary(kind));
        const sr_option_info *option;
        for (size_t j = 0; (option = operation_option_at(kind, j)); j++) {
            char flag[64];
            snprintf(flag, sizeof flag, "--%s", option->name);
            ASSERT_CONTAINS(help, flag);
            ASSERT_CONTAINS(manual, flag);
            ASSERT_CONTAINS(manual, option->help);
        }
    }
}

START_TEST(a_graph_that_was_not_asked_for_gets_a_hint)
{
    ASSERT_CONTAINS(script_run("snapround round sample.json -o a.json").err, "--output features");
    scratch_write_json("bare.json", "{'type':'Feature','properties':{ },'geometry':null}");
    ck_assert_str_eq(script_run("snapround round sample.json --output graph -o a.json\n"
                                "snapround round bare.json -o a.json\n"
                                "snapround round sample.json | cat")
                         .err,
                     "");
}

START_TEST(losses_are_warnings_and_not_failures)
{
    script_result result = script_run("snapround round --grid 100 --output features sample.json");
    ck_assert_int_eq(result.status, 0);
    ASSERT_CONTAINS(result.err, "warning: collapsed: Every feature collapsed");
    scratch_write("bad.json", "{\"type\":\"Feature\",\"id\":\"a\\u001b\",\"geometry\":"
                              "{\"type\":\"Point\",\"coordinates\":[1]}}");
    result = script_run("snapround round --skip-bad --output features cross.json bad.json");
    ck_assert_int_eq(result.status, 0);
    ASSERT_CONTAINS(result.err, "warning: skipped: ");
    ASSERT_CONTAINS(result.err, " (id \"a\\u001b\")\n");
    ck_assert_str_eq(script_run("snapround round cross.json").err, "");
}

#define LINE_FEATURE(id, coordinates)                                                              \
    "{\"type\":\"Feature\",\"id\":" id ",\"geometry\":{\"type\":\"LineString\","                   \
    "\"coordinates\":" coordinates "}}"

START_TEST(a_failed_strict_check_gives_counts_and_places)
{
    scratch_write("a.json", "\n" LINE_FEATURE("\"é\"", "[[0,0],[4,4]]") " " LINE_FEATURE(
                                "8", "[[0,1],[4,5]]"));
    scratch_write("b.json", "\n\n  " LINE_FEATURE("9", "[[0,4],[4,0]]"));
    script_result result = script_run("snapround check --strict a.json b.json");
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "\n  counts: crossing 2, touch 0\n");
    ASSERT_CONTAINS(result.err, "\n  at [2,2]: kind \"crossing\"\n"
                                "    a.json:2:1: feature 0 (id \"é\")\n"
                                "    b.json:3:3: feature 2 (id 9)\n");
    ASSERT_CONTAINS(result.err, "a.json:2:90: feature 1 (id 8)\n");
}

START_TEST(several_files_are_several_layers)
{
    script_output("round='snapround round --metrics=false --grid 1 --sources'\n"
                  "cat cross.json cross.json | $round >expected\n"
                  "$round cross.json - <cross.json | cmp expected -");
    script_assert_fails(
        "echo '{\"type\": ?' >bad.json; snapround round cross.json bad.json sample.json", 1,
        "round: bad.json:1:10: ");
    script_assert_fails(
        "for code in 32618 4326; do printf '{\"type\":\"FeatureCollection\",\"features\":"
        "[],\"crs\":{\"properties\":{\"name\":\"EPSG:%s\"}}}' $code >$code; done\n"
        "snapround round 32618 4326",
        1, "\n  32618: EPSG:32618\n  4326: EPSG:4326\n");
    const char *located = script_output("snapround locate sample.json cross.json");
    ASSERT_CONTAINS(located, "\"location\":null");
}

START_TEST(the_extension_chooses_the_format)
{
    script_output("round='snapround round --metrics=false --grid 1 cross.json'; $round >expected\n"
                  "for name in a a.json a.GeoJSON .hidden $(mktemp -p .) a.txt a.xml \\\n"
                  "    a.geojson.tmp a.gpkg.bak; do\n"
                  "    $round -o $name; cmp expected $name\n"
                  "done\n"
                  "$round -o a.geojson.gz; gunzip <a.geojson.gz | cmp expected -\n"
                  "SNAPROUND_GDAL=absent $round -o a.parcels; cmp expected a.parcels\n"
                  "$round --format topojson >expected; grep -q Topology expected\n"
                  "$round -o a.topojson; cmp expected a.topojson\n"
                  "$round -o a.topojson.gz; gunzip <a.topojson.gz | cmp expected -\n"
                  "$round --format topojson -o a.out; cmp expected a.out\n"
                  "$round --format topojson -o a.json; cmp expected a.json");
    script_assert_fails("snapround round --format topojson -o b.geojson", 2, "does not go with");
    script_assert_fails("snapround round --format geojson -o b.gpkg", 2, "does not go with");
    script_assert_fails("snapround round cross.json -o b.dwg", 2, "No format with this extension");
    script_assert_fails("snapround round cross.json -o b.parquet", 2, "python -m snapround");
    script_output("printf PAR1 | tee a.parquet >a.pq");
    script_assert_fails("snapround round a.parquet", 1, "python -m snapround");
    script_assert_fails("snapround round a.pq", 1, "python -m snapround");
    script_assert_fails("snapround round <a.pq", 1, "python -m snapround");
    script_assert_fails("snapround round cross.json -o b.shp.gz", 2, "No format with this");
    ck_assert_str_eq(script_output("find . -name 'b.*'"), "");
}

START_TEST(an_interrupt_while_writing_leaves_the_old_files)
{
    static const char *const names[] = {"a.geojson.gz", "a.shp"};
    write_long_segments("long.json", 1200);
    ck_assert_str_eq(
        script_output("mkdir out; echo old | tee out/%1$s >out/a.prj\n"
                      "env --default-signal=INT snapround round --grid 0.001 --output lines "
                      "long.json -o out/%1$s &\n"
                      "until test -e out/.snapround-*/%1$s; do kill -0 $!; sleep 0.01; done\n"
                      "kill -INT $!; wait $! || echo $?; ls -A out | wc -l; cat out/*",
                      names[_i]),
        "130\n2\nold\nold\n");
}

START_TEST(output_replaces_a_file_and_keeps_its_mode_and_links)
{
    ck_assert_str_eq(script_output("round='snapround round --metrics=false --grid 1'; umask 027\n"
                                   "$round cross.json -o new.json; stat -c %%a new.json\n"
                                   "chmod 604 cross.json; ln -s cross.json link\n"
                                   "$round link -o link; cmp new.json cross.json\n"
                                   "stat -c '%%a %%F' cross.json link"),
                     "640\n604 regular file\n777 symbolic link\n");
}

START_TEST(output_goes_straight_into_pipes_and_streams)
{
    script_output("mkfifo pipe; snapround round cross.json -o pipe & grep -q Point pipe; wait\n"
                  "test -p pipe; echo first >log\n"
                  "snapround round cross.json -o /dev/stdout >>log\n"
                  "grep -q first log; grep -q Point log");
}

START_TEST(a_failure_leaves_the_old_output_alone)
{
    script_output("mkdir out; echo old >out/file");
    script_assert_fails("echo nonsense | snapround round -o out/file", 1, "standard input");
    script_assert_fails("ulimit -f 8; snapround round sample.json -o out/file", 1,
                        "cannot write out/file: File too large");
    ck_assert_str_eq(script_output("ls -A out; cat out/file"), "file\nold\n");
    script_assert_fails("snapround round absent.json -o nowhere/file", 1,
                        "cannot write nowhere/file");
    script_assert_fails("snapround round cross.json -o out", 1, "Is a directory");
    script_assert_fails("snapround round cross.json >/dev/full", 1, "No space left");
}

START_TEST(a_long_job_shows_progress_on_a_terminal_and_can_be_interrupted)
{
    write_long_segments("long.json", 20000);
    script_output("mkdir out; echo old >out/file");
    const char *input = scratch_path("long.json"), *output = scratch_path("out/file");
    int terminal, status;
    pid_t child = forkpty(&terminal, NULL, NULL, NULL);
    if (child == 0) {
        setenv("TERM", "xterm", true);
        signal(SIGINT, SIG_DFL); /* a shell ignores it in background jobs */
        execl(BUILD_DIRECTORY "/snapround", "snapround", "round", "--algorithm=sweep", "--grid=0.1",
              input, "-o", output, NULL);
        _exit(EXIT_FAILURE);
    }
    ck_assert_int_gt(child, 0);
    char screen[1 << 16] = "";
    for (size_t size = 0; !strstr(screen, "snapround round: computing, ");) {
        ssize_t count = read(terminal, screen + size, sizeof screen - 1 - size);
        ck_assert_msg(count > 0, "no progress in: %.500s", screen);
        size += (size_t)count;
    }
    ck_assert_int_eq(write(terminal, "\003", 1), 1);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
    ck_assert_str_eq(script_output("ls -A out; cat out/file"), "file\nold\n");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, scratch_remove);
    tcase_add_test(tests, writes_the_same_bytes_as_http);
    tcase_add_test(tests, reads_files_pipes_and_gzip_alike);
    tcase_add_test(tests, findings_give_status_1);
    tcase_add_test(tests, bad_input_gives_status_1_and_its_place);
    tcase_add_test(tests, the_memory_limit_is_named);
    tcase_add_test(tests, bad_usage_gives_status_2);
    tcase_add_test(tests, help_and_a_fresh_manual_name_every_flag);
    tcase_add_test(tests, a_graph_that_was_not_asked_for_gets_a_hint);
    tcase_add_test(tests, losses_are_warnings_and_not_failures);
    tcase_add_test(tests, a_failed_strict_check_gives_counts_and_places);
    tcase_add_test(tests, several_files_are_several_layers);
    tcase_add_test(tests, the_extension_chooses_the_format);
    tcase_add_loop_test(tests, an_interrupt_while_writing_leaves_the_old_files, 0, 2);
    tcase_add_test(tests, output_replaces_a_file_and_keeps_its_mode_and_links);
    tcase_add_test(tests, output_goes_straight_into_pipes_and_streams);
    tcase_add_test(tests, a_failure_leaves_the_old_output_alone);
    tcase_add_test(tests, a_long_job_shows_progress_on_a_terminal_and_can_be_interrupted);
}
