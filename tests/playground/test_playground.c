/* The playground in a real browser, against the real daemon. */
#include "cli/script.h"
#include "daemon/bodies.h"
#include "playground/browser.h"
#include "snapround_operations.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

#define MARKUP "<img src=x onerror=alert(1)><b>it's $(bold)</b>"

static live_daemon daemon;

static void start(void)
{
    scratch_make();
    daemon = daemon_start("--workers 1");
    browser_start();
}

static void stop(void)
{
    browser_stop();
    daemon_stop(&daemon);
    scratch_remove();
}

/* Waits for the job to end and the map to show its result. */
static void settle(void)
{
    browser_await("$('#working').hidden && $('#map').ariaBusy === 'false'");
}

static void open_page(void)
{
    browser_open(daemon.url, 1100, 800);
    settle();
}

static void choose(const char *menu, const char *value)
{
    char selector[100];
    snprintf(selector, sizeof selector, "#%s [value='%s']", menu, value);
    browser_click(selector);
    settle();
}

static void paste(const char *text)
{
    char script[1000];
    snprintf(script, sizeof script, "$('#pasted').value = String.raw`%s`", text);
    browser_click("#paste");
    browser_value(script);
    browser_click("#use-pasted");
    browser_await("text('#about').startsWith('Pasted')");
    settle();
}

static void enter(const char *field, const char *value)
{
    char keys[100];
    snprintf(keys, sizeof keys, KEY_SELECT_ALL "%s" KEY_ENTER, value);
    browser_type(field, keys);
    settle();
}

/* What the inspector says of the middle of the map. */
static const char *inspect(void)
{
    browser_type("#map", KEY_ENTER);
    browser_await("$('#inspector h2')");
    return browser_value("$('#inspector').textContent");
}

static long count_of(const char *name)
{
    const char *found = strstr(browser_value("$('#counts').textContent.replaceAll(',', '')"), name);
    ck_assert_msg(found, "no count of %s", name);
    return strtol(found + strlen(name), NULL, 10);
}

/* How many of the map's pixels have exactly the colour of a layer. */
static long painted(const char *layer)
{
    char script[600];
    snprintf(script, sizeof script,
             "(() => { const map = $('#map'), pen = new OffscreenCanvas(1, 1).getContext('2d');"
             "const pixels = (from, { width, height }) =>"
             "    new Uint32Array(from.getImageData(0, 0, width, height).data.buffer);"
             "pen.fillStyle = getComputedStyle(map).getPropertyValue('--%s');"
             "pen.fillRect(0, 0, 1, 1); const [colour] = pixels(pen, pen.canvas);"
             "return pixels(map.getContext('2d'), map).filter((p) => p === colour).length; })()",
             layer);
    settle();
    return strtol(browser_value(script), NULL, 10);
}

static void assert_same_but_for_metrics(const char *one, const char *other)
{
    json_t *first = json_load_file(scratch_path(one), 0, NULL);
    json_t *second = json_load_file(scratch_path(other), 0, NULL);
    ck_assert(json_object_del(first, "metrics") == 0 && json_object_del(second, "metrics") == 0);
    ck_assert(json_equal(first, second));
    json_decref(first);
    json_decref(second);
}

START_TEST(opens_on_the_rounded_sample)
{
    http_reply page = HTTP(&daemon, "/");
    ASSERT_CONTAINS(http_header(&page, "Content-Security-Policy"), "default-src 'none'");
    http_free(&page);
    ck_assert_str_eq(browser_value("text('#error')"), "");
    ck_assert_int_eq(count_of("features"), 3);
    ASSERT_CONTAINS(browser_value("text('#timings')"), "total");
    ck_assert(painted("result") > 500 && painted("hot") > 500 && painted("grid") > 500);
    browser_click("#legend [name=result]");
    ck_assert_int_eq(painted("result"), 0);
    browser_type("#map", "---");
    ck_assert(painted("hot") == 0 && painted("grid") == 0);
}

START_TEST(each_example_shows_what_it_says)
{
    choose("example", "redundant");
    long nodes = count_of("nodes"), hot = painted("hot");
    choose("option-mode", "simplified");
    ck_assert_int_eq(count_of("nodes"), nodes - 2);
    ck_assert_int_ge(painted("hot"), hot * 95 / 100);
    choose("option-mode", "");
    choose("example", "cubic");
    ck_assert_int_eq(count_of("nodes"), 5 * 4 / 2 + 2);
    ck_assert_int_eq(count_of("edges"), 5 * 4 / 2 + 1);
    choose("example", "sliver");
    ck_assert_int_eq(count_of("collapsed"), 1);
}

START_TEST(finds_faults_in_the_input_and_none_in_the_result)
{
    paste(TWO_CROSSING_LINES);
    ck_assert_str_eq(browser_value("$('#kinds').textContent"), "crossing1");
    browser_click("#places button");
    ck_assert_int_gt(painted("findings"), 0);
    choose("subject", "result");
    ck_assert_str_eq(browser_value("text('#verdict')"), "None of crossing, touch, off_grid.");
    ck_assert_int_eq(painted("findings"), 0);
}

START_TEST(every_option_of_every_operation_has_a_control)
{
    const sr_operation *kind;
    const sr_option_info *info;
    for (size_t i = 0; (kind = sr_operation_at(i)); i++) {
        const char *name = sr_operation_name(kind);
        choose("operation", name);
        const char *titles = browser_value(
            strcmp(name, "check") == 0
                ? "[...document.querySelectorAll('#check [id]')].map((c) => c.id + c.title)"
                : "[...document.querySelectorAll('#option [id]')].map((c) => c.id + c.title)");
        ASSERT_CONTAINS(titles, "-format");
        for (size_t j = 0; (info = sr_operation_option_at(kind, j)); j++) {
            char expected[400];
            snprintf(expected, sizeof expected, "-%s%s", info->name, info->help);
            ASSERT_CONTAINS(titles, expected);
        }
    }
}

START_TEST(every_operation_has_an_example_that_runs)
{
    char operations[1000] = "", example[100];
    long count = strtol(browser_value("$('#example').length - 1"), NULL, 10);
    for (long i = 0; i < count; i++) {
        snprintf(example, sizeof example, "#example :nth-child(%ld)", i + 1);
        browser_click(example);
        settle();
        ck_assert_str_eq(browser_value("text('#error') + $('#download').disabled"), "false");
        size_t used = strlen(operations);
        snprintf(operations + used, sizeof operations - used, " %s",
                 browser_value("$('#operation').value"));
    }
    for (size_t i = 0; sr_operation_at(i); i++)
        ASSERT_CONTAINS(operations, sr_operation_name(sr_operation_at(i)));
}

START_TEST(shows_what_became_of_gaps_and_overlaps)
{
    choose("example", "clean");
    ck_assert(painted("overlap") > 500 && painted("filled") > 500 && painted("gap") > 500);
    ASSERT_CONTAINS(browser_value("$('#change-counts').textContent"), "gaps left1");
    ASSERT_CONTAINS(browser_value("text('#warnings')"), "gaps_left");
    ASSERT_CONTAINS(browser_value("text('#change-places')"), "wide, given to feature");
    ASSERT_CONTAINS(browser_value("text('#verdict')"), "None of");
    browser_click("#change-places button");
    ASSERT_CONTAINS(inspect(), "Gaps leftkindgap");
    browser_click("#fit");
    enter("#option-gap", "10");
    ASSERT_CONTAINS(browser_value("$('#change-counts').textContent"), "gaps left0");
    ck_assert(painted("gap") == 0 && *browser_value("text('#warnings')") == '\0');
    choose("operation", "round");
    ck_assert(painted("overlap") == 0 && painted("filled") == 0);
}

START_TEST(a_slider_redraws_the_map_and_shows_the_size_of_its_file)
{
    choose("example", "simplify");
    long vertices = count_of("vertices"), drawn = painted("result");
    double size = strtod(browser_value("text('#file-size')"), NULL);
    browser_type("#slider", KEY_PAGE_DOWN);
    settle();
    ck_assert_int_lt(count_of("vertices"), vertices);
    ck_assert_int_ne(painted("result"), drawn);
    ck_assert_double_lt(strtod(browser_value("text('#file-size')"), NULL), size);
    browser_click("#option summary");
    choose("option-format", "topojson");
    enter("#option-size", "3K");
    ck_assert_str_eq(browser_value("text('#error') + $('#option-keep').value"), "");
    ck_assert_double_eq_tol(strtod(browser_value("text('#file-size')"), NULL), 2.85, 0.15);
}

START_TEST(changing_the_operation_keeps_the_output_and_the_grid)
{
    choose("option-output", "lines");
    choose("operation", "simplify");
    ck_assert_str_eq(browser_value("text('#error') + $('#option-grid').value"), "");
    choose("operation", "clean");
    choose("operation", "round");
    ck_assert_str_eq(browser_value("$('#option-output').value + $('#option-grid').value"),
                     "lines0.05");
    choose("example", "clean");
    choose("operation", "round");
    ck_assert_str_eq(browser_value("$('#option-output').value"), "features");
}

START_TEST(shows_a_fitted_layer_before_and_after)
{
    choose("example", "fit");
    browser_click("#before");
    ck_assert(painted("result") == 0 && painted("filled") > 500);
    browser_click("#after");
    ck_assert(painted("result") > 0 && painted("filled") == 0 && painted("overlap") == 0);
    ck_assert_int_eq(count_of("gaps_left"), 0);
    choose("example", "clean");
    ck_assert(painted("overlap") > 500);
    browser_click("#after");
    browser_click("#after");
    ck_assert(painted("overlap") > 500);
}

START_TEST(offers_the_suggested_width_and_fits_to_a_second_file)
{
    choose("example", "clean");
    paste("{\"type\":\"Polygon\",\"coordinates\":[[[1000,0],[1100,0],[1100,100],[1000,100]]]}"
          "{\"type\":\"Polygon\",\"coordinates\":[[[1102,0],[1200,0],[1200,100],[1102,100]]]}");
    enter("#option-grid", "1");
    ASSERT_CONTAINS(browser_value("text('#suggestion')"), " and gaps=open");
    browser_click("#suggestion");
    settle();
    ck_assert_int_eq(count_of("gaps_filled"), 1);
    ck_assert_str_eq(browser_value("String($('#suggestion').hidden)"), "true");
    scratch_write_json(
        "town.json", "{'type':'Polygon','coordinates':[[[1000,0],[1120,0],[1120,99],[1000,99]]]}");
    browser_type("#second-file", scratch_path("town.json"));
    browser_await("text('#about').includes('town.json')");
    settle();
    ck_assert_str_eq(browser_value("$('#option-fit').value"), "last");
    ASSERT_CONTAINS(browser_value("text('#warnings')"), "area_lost");
}

START_TEST(a_grid_may_be_typed_with_a_unit_or_as_auto)
{
    enter("#option-grid", "1km");
    ASSERT_CONTAINS(browser_value("$('#counts').textContent"), "grid0.008 degrees");
    enter("#option-grid", "auto");
    ASSERT_CONTAINS(browser_value("$('#counts').textContent"), "grid1e-1");
}

START_TEST(says_when_findings_are_cut_short)
{
    const char *looks = "$('#map').getContext('2d').getImageData(0, 0, 40, 40).data.some(Boolean)";
    choose("example", "faults");
    ASSERT_CONTAINS(browser_value("text('#places')"), "invalid (");
    ck_assert_str_eq(browser_value("$('#cut-short').hidden"), "true");
    browser_click("#check summary");
    enter("#check-grid", "0.001"); /* too fine to be drawn */
    ck_assert_str_eq(browser_value(looks), "false");
    enter("#check-limit", "2");
    ASSERT_CONTAINS(browser_value("text('#cut-short')"), "stopped after 2 findings");
    ASSERT_CONTAINS(browser_value("$('#kinds').textContent"), "unknown");
    ck_assert_str_eq(browser_value(looks), "true");
    browser_click("#find-more");
    settle();
    ck_assert_str_eq(browser_value("$('#cut-short').hidden + $('#check-limit').value"), "true20");
    ck_assert_str_eq(browser_value(looks), "false");
}

/* Neither is a FeatureCollection, so end to end they would be one layer. */
START_TEST(overlays_two_files_of_any_form)
{
    scratch_write("a.json", "{\"type\":\"Feature\",\"properties\":{\"name\":\"plot\"},\"geometry\":"
                            "{\"type\":\"Polygon\",\"coordinates\":[[[0,0],[6,0],[6,6],[0,6]]]}}");
    scratch_write("b.json", "{\"type\":\"Polygon\",\"coordinates\":[[[2,2],[8,2],[8,8],[2,8]]]}");
    script_output("gzip b.json");
    browser_type("#file", scratch_path("a.json"));
    browser_type("#second-file", scratch_path("b.json.gz"));
    choose("operation", "overlay");
    ck_assert_str_eq(browser_value("text('#error')"), "");
    const char *picked = inspect();
    ASSERT_CONTAINS(picked, "Second layer: feature 1");
    ASSERT_CONTAINS(picked, "Result: feature 0nameplot");
}

START_TEST(draws_and_overlays_the_objects_of_a_topology)
{
    paste("{\"type\":\"Topology\",\"transform\":{\"scale\":[2,2],\"translate\":[10,10]},\"arcs\":"
          "[[[0,0],[3,0],[0,3]],[[0,0],[0,3],[3,0]],[[1,1],[3,0],[0,3],[-3,0],[0,-3]]],"
          "\"objects\":{\"2020\":{\"type\":\"GeometryCollection\",\"geometries\":[{\"type\":null},"
          "{\"type\":\"MultiPolygon\",\"arcs\":[[[2]]]}]},\"2010\":"
          "{\"type\":\"Polygon\",\"arcs\":[[0,-2]],\"properties\":{\"name\":\"plot\"}}}}");
    choose("operation", "overlay");
    ck_assert_str_eq(browser_value("text('#error')"), "");
    const char *picked = inspect();
    ASSERT_CONTAINS(picked, "Input: feature 2nameplot");
    ASSERT_CONTAINS(picked, "Result: feature 0nameplot");
}

START_TEST(draws_geojson_and_downloads_topojson)
{
    browser_click("#option summary");
    choose("option-format", "topojson");
    choose("option-metrics", "false");
    ck_assert_int_gt(painted("result"), 500);
    browser_click("#download");
    script_output("until [ -s sample-round.topojson ]; do sleep 0.02; done\n"
                  "snapround round --grid 0.05 --output features --format topojson --metrics=false "
                  "\"$TOP/docs/sample.geojson\" | cmp - sample-round.topojson");
}

START_TEST(draws_by_mouse_and_by_keyboard)
{
    choose("example", "blank");
    browser_drag("#map", -200, 30, 200, -20);
    settle();
    ck_assert_int_eq(count_of("segments"), 1);
    browser_type("#map", KEY_ENTER KEY_RIGHT KEY_RIGHT KEY_RIGHT KEY_ENTER);
    settle();
    ck_assert_int_eq(count_of("segments"), 2);
    browser_click("#undo");
    settle();
    ck_assert_int_eq(count_of("segments"), 1);
}

START_TEST(pans_and_zooms)
{
    browser_drag("#map", 0, 0, 0, 0);
    double middle = strtod(browser_value("text('#position')"), NULL);
    browser_drag("#map", 0, 0, 100, 0);
    browser_drag("#map", 0, 0, 0, 0);
    double moved = middle - strtod(browser_value("text('#position')"), NULL);
    ck_assert_double_gt(moved, 0.5);
    browser_type("#map", "0+" KEY_RIGHT KEY_RIGHT KEY_RIGHT KEY_RIGHT KEY_RIGHT);
    ck_assert_double_eq_tol(strtod(browser_value("text('#position')"), NULL), middle + moved, 0.02);
}

START_TEST(properties_stay_text_on_the_page_and_in_the_curl_command)
{
    paste("{\"type\":\"Feature\",\"properties\":{\"" MARKUP "\":\"" MARKUP "\"},"
          "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[0,0],[4,4]]}}");
    browser_type("#map", KEY_ENTER);
    browser_await("$('#inspector dd')");
    ck_assert_str_eq(browser_value("text('#inspector dt') + text('#inspector dd')"), MARKUP MARKUP);
    ck_assert_str_eq(browser_value("$('#inspector img, #inspector b')"), "null");

    browser_click("#download");
    browser_click("#copy");
    browser_await("!$('#command').hidden");
    script_output("export no_proxy='*'; %s >curled.json\n"
                  "until [ -s input-round.geojson ]; do sleep 0.02; done",
                  browser_value("$('#command').value"));
    ASSERT_CONTAINS(script_output("cat curled.json"), MARKUP);
    assert_same_but_for_metrics("curled.json", "input-round.geojson");
}

START_TEST(shows_the_servers_own_error)
{
    browser_type("#option-grid", KEY_SELECT_ALL "<b>1" KEY_ENTER);
    settle();
    http_reply refusal = HTTP(&daemon, "/round?grid=%3Cb%3E1", .body = TWO_CROSSING_LINES);
    json_t *problem = http_json(&refusal);
    ASSERT_CONTAINS(browser_value("text('#error')"),
                    json_string_value(json_object_get(problem, "detail")));
    json_decref(problem);
    http_free(&refusal);
    ck_assert_str_eq(browser_value("$('#download').disabled && $('#report').hidden"), "true");
    ck_assert_int_eq(painted("result"), 0);
    browser_click("#finer");
    paste("{\"type\":\n nonsense}");
    ASSERT_CONTAINS(browser_value("text('#error')"), "bad_json; line 2");
}

START_TEST(takes_a_dropped_file)
{
    browser_value("(() => { const dataTransfer = new DataTransfer();"
                  "dataTransfer.items.add(new File(['" TWO_CROSSING_LINES "'], 'two.json'));"
                  "$('#map').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));"
                  "})()");
    settle();
    ASSERT_CONTAINS(browser_value("text('#about')"), "two.json");
    ck_assert_int_eq(count_of("nodes"), 5);
}

/* Megabytes of features whose strings look like structure, so that pieces end anywhere in them. */
START_TEST(the_reader_gives_one_drawing_for_every_form_of_a_file)
{
    ck_assert_str_eq(
        browser_value(
            "(async () => { const { read } = await import('./playground/jobs.js');"
            "const job = { signal: new AbortController().signal, report() {} };"
            "const features = Array.from({ length: 9000 }, (_, i) => ({ type: 'Feature',"
            "  properties: { features: [i], note: '\\\\\"],}{[ é NaN'.repeat(i % 23), gap: null },"
            "  geometry: { type: 'LineString', coordinates: [[i, 0], [i, 1]] } }));"
            "const whole = JSON.stringify({ bbox: [0, 0, 1, 1], features, type: 'x' }, null, 1);"
            "const gzip = new Blob([whole]).stream().pipeThrough(new CompressionStream('gzip'));"
            "const forms = [whole, '\\ufeff' + whole.replaceAll('null', 'NaN'),"
            "  features.map((feature) => '\\x1e' + JSON.stringify(feature)).join('\\n'),"
            "  JSON.stringify(features), '{\"made\": 1},' + JSON.stringify({ features: [{ features "
            "}] }),"
            "  Uint16Array.from(whole, (letter) => letter.charCodeAt(0)),"
            "  await new Response(gzip).blob()];"
            "const xy = String(features.map((feature) => feature.geometry.coordinates));"
            "const properties = features.map((one) => JSON.stringify(one.properties)).join('');"
            "return Promise.all(forms.map(async (form) => {"
            "  const { drawing } = await read(job, { blob: new Blob([form]), keepProperties: true "
            "});"
            "  return String(drawing.xy) === xy && drawing.properties === properties; })); })()"),
        "true,true,true,true,true,true,true");
}

START_TEST(cancelling_stops_the_servers_work)
{
    char *body = body_of_long_segments(20000, 1);
    scratch_write("long.json", body);
    free(body);
    browser_type("#option-grid", KEY_SELECT_ALL "0.1" KEY_TAB);
    settle();
    browser_type("#file", scratch_path("long.json"));
    browser_await("text('#step') === 'Running round'");
    daemon_await_metric(&daemon, "snapround_workers_busy", 1);
    browser_click("#cancel");
    browser_await("text('#status') === 'Cancelled.' && $('#working').hidden");
    json_decref(daemon_await_log(&daemon, "\"status\":499"));
    daemon_await_metric(&daemon, "snapround_workers_busy", 0);
}

START_TEST(asks_for_the_token)
{
    scratch_write("token", "open-sesame");
    live_daemon guarded = daemon_start("--token-file \"$SCRATCH/token\"");
    browser_open(guarded.url, 1100, 800);
    browser_await("$('#token-dialog').open");
    browser_type("#token", "wrong" KEY_ENTER);
    browser_await("$('#token-dialog').open");
    browser_type("#token", KEY_SELECT_ALL "open-sesame" KEY_ENTER);
    browser_await("!$('#findings').hidden");
    browser_click("#copy");
    browser_await("!$('#command').hidden");
    ASSERT_CONTAINS(browser_value("$('#command').value"), "Bearer $TOKEN\"");
    daemon_stop(&guarded);
}

START_TEST(fits_a_narrow_screen)
{
    browser_open(daemon.url, 320, 640);
    settle();
    ck_assert_str_eq(browser_value("[...document.querySelectorAll('body *')].filter((element) =>"
                                   "  element.getBoundingClientRect().right > innerWidth).length"),
                     "0");
    ck_assert_str_eq(browser_value("$('#map').clientWidth >= 300"), "true");
    ck_assert_int_eq(painted("grid"), 0);
    browser_click("#legend [name=result]"); /* whose fill tints the grid */
    browser_click("#zoom-pixels");
    while (painted("grid") == 0)
        continue;
    ck_assert_int_gt(painted("hot"), 0);
}

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, start, stop);
    tcase_add_checked_fixture(tests, open_page, browser_assert_no_errors);
    tcase_add_test(tests, opens_on_the_rounded_sample);
    tcase_add_test(tests, each_example_shows_what_it_says);
    tcase_add_test(tests, finds_faults_in_the_input_and_none_in_the_result);
    tcase_add_test(tests, every_option_of_every_operation_has_a_control);
    tcase_add_test(tests, every_operation_has_an_example_that_runs);
    tcase_add_test(tests, shows_what_became_of_gaps_and_overlaps);
    tcase_add_test(tests, a_slider_redraws_the_map_and_shows_the_size_of_its_file);
    tcase_add_test(tests, changing_the_operation_keeps_the_output_and_the_grid);
    tcase_add_test(tests, shows_a_fitted_layer_before_and_after);
    tcase_add_test(tests, offers_the_suggested_width_and_fits_to_a_second_file);
    tcase_add_test(tests, a_grid_may_be_typed_with_a_unit_or_as_auto);
    tcase_add_test(tests, says_when_findings_are_cut_short);
    tcase_add_test(tests, overlays_two_files_of_any_form);
    tcase_add_test(tests, draws_and_overlays_the_objects_of_a_topology);
    tcase_add_test(tests, draws_geojson_and_downloads_topojson);
    tcase_add_test(tests, draws_by_mouse_and_by_keyboard);
    tcase_add_test(tests, pans_and_zooms);
    tcase_add_test(tests, properties_stay_text_on_the_page_and_in_the_curl_command);
    tcase_add_test(tests, shows_the_servers_own_error);
    tcase_add_test(tests, takes_a_dropped_file);
    tcase_add_test(tests, the_reader_gives_one_drawing_for_every_form_of_a_file);
    tcase_add_test(tests, cancelling_stops_the_servers_work);
    tcase_add_test(tests, asks_for_the_token);
    tcase_add_test(tests, fits_a_narrow_screen);
}
