/* Finding and measuring gaps. */
#include "coverage/dirty.h"
#include "support/random.h"
#include "support/suite.h"

#include <math.h>

static patch_list narrow_gaps(scene *made, double width, gap_scope scope)
{
    patch_list gaps;
    REQUIRE(find_narrow_gaps(made, (rounded_layer){&made->layer, made->graph},
                             (filling){FILL_NONZERO, NULL}, (gap_rule){width, .scope = scope},
                             &gaps) == SR_OK);
    return gaps;
}

/* The circle fits, and GEOS finds none that is much larger. */
static void require_widest(const scene *made, const cleaned_layer *review, uint32_t change)
{
    GEOSContextHandle_t geos = made->geos;
    double width = review->changes.all.items[change].width, clearance, theirs;
    sr_point centre = review->changes.all.items[change].centre;
    GEOSGeometry *area = geos_area(made, &review->shapes, change);
    GEOSGeometry *walls = GEOSBoundary_r(geos, area);
    GEOSGeometry *point = GEOSGeom_createPointFromXY_r(geos, centre.x, centre.y);
    GEOSGeometry *radius = GEOSMaximumInscribedCircle_r(geos, area, 0.1);
    REQUIRE(GEOSGetNumGeometries_r(geos, area) == 1 && GEOSContains_r(geos, area, point) == 1);
    REQUIRE(GEOSDistance_r(geos, walls, point, &clearance) && GEOSLength_r(geos, radius, &theirs));
    REQUIRE(fabs(2 * clearance - width) < 0.006 && 2 * theirs < width + 0.01);
    REQUIRE(geos_measure(made, area) == review->changes.all.items[change].area);
    GEOSGeometry *all[] = {area, walls, point, radius};
    for (int i = 0; i < 4; i++)
        GEOSGeom_destroy_r(geos, all[i]);
}

/* A hole with a straight floor, and a rough roof of many short walls, at any angle. */
static scene *rough_hall(uint64_t seed)
{
    random_source random = {seed};
    scene *made = scene_new();
    scene_begin_shape(made, 0);
    scene_add_box(made, SR_PATH_SHELL, -2000, -2000, 2000, 2000);
    double tilt = random_real(&random, 0, 2 * M_PI), height = 20;
    for (int i = -2, count = random_int(&random, 20, 200); i < count; i++) {
        height = fabs(height + random_int(&random, -4, 4) - 3) + 3;
        double x = i == -2 ? 6 * count : i == -1 ? 0 : 6 * i + random_int(&random, -5, 5);
        double y = i < 0 ? 0 : height;
        scene_add_point(made, x * cos(tilt) - y * sin(tilt), x * sin(tilt) + y * cos(tilt));
    }
    scene_end_path(made, SR_PATH_HOLE);
    return made;
}

START_TEST(widths_agree_with_geos)
{
    size_t measured = 0;
    for (uint64_t seed = 1; seed < 3 * scene_seeds(_i == 1 ? 150 : 40); seed += 3) {
        scene *made = _i == 0   ? dirty_scribbles(seed)
                      : _i == 1 ? dirty_courtyard(seed)
                                : rough_hall(seed);
        cleaned_layer review = clean_scene(made, 0, (cleaning){.lists_changes = true});
        for (uint32_t change = 0; change < review.changes.all.count; change++, measured++)
            require_widest(made, &review, change);
        scene_free(made);
    }
    ck_assert_uint_gt(measured, 30);
}
END_TEST

START_TEST(the_gaps_listed_are_those_filled)
{
    for (uint64_t seed = 0; seed < scene_seeds(200); seed++) {
        scene *made = seed % 2 ? dirty_lattice(seed, 3) : dirty_scribbles(seed / 2);
        double width = (double)(1 + seed % 7) / 2;
        cleaned_layer review =
            clean_scene(made, width, (cleaning){.gaps.scope = _i, .lists_changes = true});
        patch_list gaps = narrow_gaps(made, width, _i);
        size_t listed = 0, filled = 0;
        for (size_t i = 0; i < review.changes.all.count; i++) {
            measured_patch change = review.changes.all.items[i];
            size_t takers = list_at(review.changes.given_to, i).count;
            REQUIRE(change.fate != PATCH_OVERLAP || takers == 1);
            if (change.fate == PATCH_OVERLAP)
                continue;
            REQUIRE((takers > 0) == (change.fate == PATCH_FILLED));
            /* Only a crack that is hemmed in can be narrow and left. */
            REQUIRE(takers ? change.width <= width : change.width > width || _i != GAPS_ENCLOSED);
            REQUIRE(listed < gaps.all.count &&
                    gaps.all.items[listed++].width == (takers ? change.width : 0));
            filled += takers > 0;
        }
        REQUIRE(listed == gaps.all.count && filled == review.gaps_filled);
        scene_free(made);
    }
}
END_TEST

START_TEST(a_gap_has_a_width_a_point_and_neighbours)
{
    /* A line across the gap and a speck in it do not divide it. */
    scene *made = scene_from_wkt(
        "GEOMETRYCOLLECTION(POLYGON((0 0,9 0,9 2,0 2,0 0)),POLYGON((20 0,22 0,20 2,20 0)),"
        "POLYGON((0 2,2 2,2 6,6 6,6 2,9 2,9 9,0 9,0 2)),LINESTRING(0 4,9 4),POINT(3 3))");
    scene_round(made, "0.5", SR_MODE_STABLE);
    ck_assert_int_eq(narrow_gaps(made, 3.98, GAPS_ENCLOSED).all.items[0].fate, PATCH_LEFT);
    patch_list gaps = narrow_gaps(made, 4, GAPS_ENCLOSED);
    ck_assert_uint_eq(gaps.all.count, 1);
    measured_patch gap = gaps.all.items[0];
    ck_assert(gap.fate == PATCH_FILLED && gap.width == 4);
    ck_assert_double_lt(hypot(gap.centre.x - 4, gap.centre.y - 4), 0.1);
    ck_assert_uint_eq(gaps.features.starts[1], 2);
    ck_assert(gaps.features.members[0] == 0 && gaps.features.members[1] == 2);
    scene_free(made);
}
END_TEST

/* None of these may take quadratic time: a long wall that faces many short ones, a smooth lake, and
 * a gap that is as long as the grid allows. */
START_TEST(hard_shapes_are_measured_and_filled)
{
    enum { COUNT = 40000 };
    const double widths[] = {100, 2e7, 100}, step = _i == 2 ? 2e10 : 30;
    scene *made = scene_new();
    scene_begin_shape(made, 0);
    for (int i = 0; i <= COUNT; i++) {
        if (_i == 1)
            scene_add_point(made, 3e7 * cos(M_PI * i / COUNT), 2e7 * sin(M_PI * i / COUNT));
        else
            scene_add_point(made, step * (COUNT - 2 * i), i % COUNT ? 100 - i % 2 : 0);
    }
    sr_point end = made->points.items[0];
    scene_add_point(made, -end.x - 9, 0);
    scene_add_point(made, -end.x - 9, 3e7);
    scene_add_point(made, end.x + 9, 3e7);
    scene_add_point(made, end.x + 9, 0);
    scene_end_path(made, SR_PATH_SHELL);
    scene_begin_shape(made, 1);
    scene_add_box(made, SR_PATH_SHELL, -end.x - 9, -9, end.x + 9, 0);
    cleaned_layer left = clean_scene(made, 0, (cleaning){0});
    ck_assert_double_eq_tol(widest_left(&left), widths[_i], 1.5);
    cleaned_layer filled = clean_scene(made, widths[_i] + 30, (cleaning){0});
    ck_assert(filled.gaps_left == 0 && filled.reach <= widths[_i] + 31);
    ck_assert_uint_eq(filled.shapes.path_count, 2);
    scene_free(made);
}
END_TEST

/* Nor may a slice of pie, whose triangles all meet at its tip. */
START_TEST(a_smooth_sector_is_measured)
{
    enum { COUNT = 40000 };
    scene *made = scene_new();
    scene_begin_shape(made, 0);
    scene_add_box(made, SR_PATH_SHELL, -1, -1, 4e9, 4e9);
    scene_add_point(made, 0, 0);
    for (int i = 0; i <= COUNT; i++)
        scene_add_point(made, 3e9 * cos(M_PI / 3 * i / COUNT), 3e9 * sin(M_PI / 3 * i / COUNT));
    scene_end_path(made, SR_PATH_HOLE);
    ck_assert_double_eq_tol(clean_scene(made, 0, (cleaning){0}).widest[1][0].width, 2e9, 2);
    scene_free(made);
}
END_TEST

START_TEST(vast_coordinates_keep_the_promises)
{
    for (uint64_t seed = 0; seed < scene_seeds(100); seed++) {
        scene *made = seed % 2 ? dirty_scribbles(seed / 2) : dirty_courtyard(seed / 2);
        double largest = 1;
        for (size_t i = 0; i < made->points.count; i++)
            largest = fmax(largest, hypot(made->points.items[i].x, made->points.items[i].y));
        for (size_t i = 0; i < made->points.count; i++) {
            made->points.items[i].x *= floor(9e14 / largest);
            /* Stretched one way only, the triangles are as thin as they can be. */
            made->points.items[i].y *= seed % 5 == 0 ? 1 : floor(9e14 / largest);
        }
        double gap = seed % 3 ? clean_scene(made, 0, (cleaning){0}).widest[1][0].width + 50 : 1;
        cleaned_layer cleaned = clean_scene(made, gap, (cleaning){0});
        REQUIRE(cleaned.reach <= gap + 1.25 && (gap == 1 || cleaned.gaps_left == 0));
        scene view = cleaned_view(made, &cleaned), *again = scene_of_result(&view, &cleaned.shapes);
        cleaned_layer second = clean_scene(again, gap, (cleaning){0});
        require_same_shapes(&view, &cleaned.shapes, &second.graph, &second.shapes);
        scene_free(again);
        scene_free(made);
    }
}
END_TEST

START_TEST(the_widest_of_very_many_is_not_a_sample)
{
    enum { COUNT = 40000 };
    scene *made = scene_new();
    scene_begin_shape(made, 0);
    scene_add_box(made, SR_PATH_SHELL, 0, 0, 20 * COUNT, 20);
    for (int i = 0; i < COUNT; i++)
        scene_add_box(made, SR_PATH_HOLE, 20 * i + 1, 1, 20 * i + 19, i == 1001 ? 18 : 2 + i % 5);
    cleaned_layer left = clean_scene(made, 0, (cleaning){0});
    ck_assert(left.gaps_left == COUNT && left.median_left == 3 && widest_left(&left) == 17);
    scene_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, widths_agree_with_geos, 0, 3);
    tcase_add_loop_test(tests, the_gaps_listed_are_those_filled, GAPS_ENCLOSED, GAPS_ALL + 1);
    tcase_add_test(tests, a_gap_has_a_width_a_point_and_neighbours);
    tcase_add_loop_test(tests, hard_shapes_are_measured_and_filled, 0, 3);
    tcase_add_test(tests, a_smooth_sector_is_measured);
    tcase_add_test(tests, vast_coordinates_keep_the_promises);
    tcase_add_test(tests, the_widest_of_very_many_is_not_a_sample);
}
