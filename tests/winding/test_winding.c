/* The option winding, and D3's view of it. */
#include "cli/script.h"
#include "operations/asking.h"
#include "support/suite.h"

#define ANTICLOCKWISE "[[[0,0,1],[9,0,2],[0,9,3],[0,0,1]],[[1,1,4],[1,3,5],[3,1,6],[1,1,4]]]"
#define CLOCKWISE "[[[0,0,1],[0,9,3],[9,0,2],[0,0,1]],[[1,1,4],[3,1,6],[1,3,5],[1,1,4]]]"
#define LAYER(rings) COLLECTION(FEATURE("{}", POLYGON(rings)))

static const char *const requests[] = {"round?output=features&", "clean?", "dissolve?",
                                       "overlay?how=union&", "locate?queries=last&"};

static void assert_wound(const char *request, const char *winding, const char *body,
                         const char *rings)
{
    char whole[128];
    ck_assert(snprintf(whole, sizeof whole, "%swinding=%s", request, winding) > 0);
    ASSERT_AT(ask(whole, body), "features/0/geometry/coordinates", rings);
}

START_TEST(rings_run_as_asked_and_take_their_z_along)
{
    const char *const bodies[] = {COLLECTION("") LAYER(ANTICLOCKWISE),
                                  COLLECTION("") LAYER(CLOCKWISE)};
    for (int is_clockwise = 0; is_clockwise < 2; is_clockwise++) {
        assert_wound(requests[_i], "rfc7946", bodies[is_clockwise], ANTICLOCKWISE);
        assert_wound(requests[_i], "clockwise", bodies[is_clockwise], CLOCKWISE);
        assert_wound(requests[_i], "keep", bodies[is_clockwise],
                     is_clockwise ? CLOCKWISE : ANTICLOCKWISE);
    }
}

START_TEST(keep_follows_each_feature_and_lines_are_left)
{
    ASSERT_EACH(ask("round?output=features&winding=keep",
                    POLYGON(CLOCKWISE) POLYGON(ANTICLOCKWISE) LINE("[[20,0],[21,0]]")),
                "geometry/coordinates", "[" CLOCKWISE "," ANTICLOCKWISE ",[[20,0],[21,0]]]");
}

START_TEST(d3_draws_the_recipe_for_the_web)
{
    scratch_write("largest.js",
                  "const topology = JSON.parse(require('fs').readFileSync(0));\n"
                  "const layer = require('topojson-client').feature(topology, "
                  "Object.values(topology.objects)[0]);\n"
                  "const areas = layer.features.map(require('d3-geo').geoArea);\n"
                  "console.log(Math.max(...areas) < 0.01 ? 'countries' : 'globe');\n");
    ck_assert_str_eq(
        script_output(
            "recipe=$(sed -n 's/.*for the web | `\\/\\([^`]*\\)`.*/\\1/p' \"$TOP/README.md\" |\n"
            "    sed 's/[?&]/ --/g')\n"
            "draw() { snapround \"$@\" \"$TOP/docs/sample.geojson\" 2>/dev/null |\n"
            "    NODE_PATH=/usr/share/nodejs node largest.js; }\n"
            "draw $recipe\n"
            "draw round --output features --format topojson"),
        "countries\nglobe\n");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, scratch_make, scratch_remove);
    tcase_add_loop_test(tests, rings_run_as_asked_and_take_their_z_along, 0,
                        sizeof requests / sizeof *requests);
    tcase_add_test(tests, keep_follows_each_feature_and_lines_are_left);
    tcase_add_test(tests, d3_draws_the_recipe_for_the_web);
}
