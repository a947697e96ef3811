/* find_true_shell against GEOS, and on rings that GEOS cannot judge. */
#include "support/suite.h"
#include "sweep/true_shell.h"
#include "validity/patchwork.h"

static uint32_t shell_of(scene *made)
{
    uint32_t shell;
    REQUIRE(find_true_shell(made, patchwork_layer(made), 0, &shell) == SR_OK);
    return shell;
}

static void add_random_ring(scene *made, random_source *random, sr_path_kind kind, int margin)
{
    for (int corners = random_int(random, 3, 5); corners > 0; corners--) {
        int x = random_int(random, margin, 4 - margin);
        scene_add_point(made, x, random_int(random, margin, 4 - margin));
    }
    scene_end_path(made, kind);
}

START_TEST(simple_rings_agree_with_geos)
{
    size_t enclosed = 0, others = 0;
    for (uint64_t seed = 0; seed < scene_seeds(8000); seed++) {
        random_source random = {seed};
        scene *made = scene_new();
        for (uint32_t ring = 0; ring < 2; ring++) {
            scene_begin_shape(made, ring);
            add_random_ring(made, &random, SR_PATH_SHELL, ring == 0 && seed % 2);
        }
        patchwork_layer(made);
        GEOSGeometry *shell = patchwork_geos(made, 0), *hole = patchwork_geos(made, 1);
        if (GEOSisValid_r(made->geos, shell) == 1 && GEOSisValid_r(made->geos, hole) == 1) {
            bool expected =
                GEOSCovers_r(made->geos, hole, shell) && !GEOSEquals_r(made->geos, hole, shell);
            made->path_kinds.items[1] = SR_PATH_HOLE;
            uint32_t found;
            REQUIRE(find_true_shell(made, &made->layer, 0, &found) == SR_OK);
            REQUIRE(found == expected);
            enclosed += expected;
            others += !expected;
        }
        GEOSGeom_destroy_r(made->geos, shell);
        GEOSGeom_destroy_r(made->geos, hole);
        scene_free(made);
    }
    ck_assert_uint_gt(enclosed, 20);
    ck_assert_uint_gt(others, 1000);
}
END_TEST

#define SMALL "(4 4,6 4,6 6,4 6,4 4)"
#define LARGE "(0 0,10 0,10 10,0 10,0 0)"

static const struct {
    const char *polygon;
    uint32_t shell;
} cases[] = {
    {"POLYGON(" LARGE "," SMALL ")", 0},
    {"POLYGON(" SMALL "," LARGE ")", 1},
    {"POLYGON(" SMALL ",(1 1,2 1,1 2,1 1)," LARGE ",(8 8,9 8,8 9,8 8))", 2},
    {"POLYGON(" SMALL ",(5 0,10 5,5 10,0 5,5 0)," LARGE ")", 2},
    {"POLYGON(" LARGE "," LARGE ")", 0},
    {"POLYGON(" LARGE ",(10 10,10 0,5 0,0 0,0 10,10 10))", 0},
    {"POLYGON((4 4,6 6,6 4,4 6,4 4)," LARGE ")", 1},
    {"POLYGON(" SMALL ",(0 0,10 10,10 0,0 10,0 0))", 0},
    {"POLYGON(" SMALL ",(0 0,10 0,10 10,0 10,0 0,10 0,10 10,0 10,0 0))", 1},
    {"POLYGON((4 4,6 4,5 4,4 4)," LARGE ")", 0},
    {"POLYGON((0.1 0.1,0.3 0.1,0.2 0.2,0.1 0.1),(0 0,0.7 0,0.7 0.7,0 0))", 1},
    {"POLYGON((0.1 0.1,0.3 0.1,0.2 0.20000000000000004,0.1 0.1),(0 0,0.7 0,0.7 0.7,0 0))", 0},
};

START_TEST(hard_rings_have_the_right_shell)
{
    scene *made = scene_from_wkt(cases[_i].polygon);
    ck_assert_uint_eq(shell_of(made), cases[_i].shell);
    scene_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, simple_rings_agree_with_geos);
    tcase_add_loop_test(tests, hard_rings_have_the_right_shell, 0, sizeof cases / sizeof *cases);
}
