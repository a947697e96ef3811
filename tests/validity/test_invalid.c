/* The search for invalid features, against GEOS. */
#include "check/check.h"
#include "support/suite.h"
#include "validity/patchwork.h"

#include <string.h>

static const char *const GEOS_REASONS[REASON_COUNT] = {
    "Valid Geometry",          "Too few points",   "Self-intersection", "Ring Self-intersection",
    "Hole lies outside shell", "Holes are nested", "Nested shells",     "Interior is disconnected"};

static invalid_reason reason_from_geos(const scene *made, uint32_t shape)
{
    GEOSGeometry *geometry = patchwork_geos(made, shape);
    char *text = GEOSisValidReason_r(made->geos, geometry);
    invalid_reason reason = REASON_NONE;
    while (strncmp(text, GEOS_REASONS[reason], strlen(GEOS_REASONS[reason])) != 0)
        REQUIRE(++reason < REASON_COUNT);
    GEOSFree_r(made->geos, text);
    GEOSGeom_destroy_r(made->geos, geometry);
    return reason;
}

static const check_result *invalid_in(void *owner, const sr_layer *layer)
{
    const check_result *result;
    check_options options = {1 << FAULT_INVALID, .limit = SIZE_MAX};
    REQUIRE(find_faults(owner, layer, &options, &result) == SR_OK);
    return result;
}

/* A spike is both kinds of self-intersection. */
static invalid_reason in_general(invalid_reason reason)
{
    return reason == REASON_RING_SELF_INTERSECTION ? REASON_SELF_INTERSECTION : reason;
}

/* Of several faults in how its rings nest and touch, each library names the one it meets first. */
START_TEST(geos_finds_the_same_shapes_invalid)
{
    size_t agreed[REASON_COUNT] = {0};
    for (uint64_t seed = 0; seed < scene_seeds(400); seed++) {
        enum { FEATURES = 100 };
        scene *made = patchwork_scene(seed, (patchwork){FEATURES, 3 + (int)(seed % 12), 0});
        invalid_reason expected[FEATURES];
        for (uint32_t shape = 0; shape < FEATURES; shape++)
            expected[shape] = reason_from_geos(made, shape);
        if (seed % 5 == 0)
            patchwork_shrink(made->points.items, made->points.count, 987654321, 1e7);
        const check_result *result = invalid_in(made, &made->layer);
        const sr_lists features = result->findings.features;
        invalid_reason found[FEATURES] = {REASON_NONE};
        for (size_t i = 0; i < result->findings.count; i++)
            found[features.members[features.starts[i]]] = result->reasons[i];
        for (uint32_t shape = 0; shape < FEATURES; shape++) {
            invalid_reason reason = found[shape];
            bool is_firm = expected[shape] <= REASON_RING_SELF_INTERSECTION || !reason;
            if (is_firm && in_general(reason) != in_general(expected[shape]))
                ck_abort_msg("seed %d, shape %u: %d", (int)seed, shape, reason);
            agreed[reason] += reason == expected[shape];
        }
        scene_free(made);
    }
    for (invalid_reason reason = 0; reason < REASON_RING_NOT_CLOSED; reason++)
        ck_assert_msg(agreed[reason] > 10, "%s: %zu", GEOS_REASONS[reason], agreed[reason]);
}

static const struct {
    const char *wkt;
    struct {
        invalid_reason reason;
        sr_point point;
    } expected;
} CASES[] = {
    {"LINESTRING(1 2,1 2)", {REASON_TOO_FEW_POINTS, {1, 2}}},
    {"POLYGON((1 2,3 3,3 3,1 2))", {REASON_TOO_FEW_POINTS, {1, 2}}},
    {"POLYGON((0 0,1 1,1 0,0 0.5,0 0))", {REASON_SELF_INTERSECTION, {1.0 / 3, 1.0 / 3}}},
    {"POLYGON((0 0,4 0,4 4,2 0,0 4,0 0))", {REASON_RING_SELF_INTERSECTION, {2, 0}}},
    {"POLYGON((0 0,4 0,0 4,0 0),(4 0,5 0,5 1,4 0))", {REASON_HOLE_OUTSIDE_SHELL, {4, 0}}},
    {"POLYGON((0 0,20 0,0 20,0 0),(1 1,9 1,1 9,1 1),(2 2,3 2,2 3,2 2))",
     {REASON_NESTED_HOLES, {2, 2}}},
    {"MULTIPOLYGON(((0 0,9 0,0 9,0 0)),((0 0,3 2,2 3,0 0)))", {REASON_NESTED_SHELLS, {0, 0}}},
    {"POLYGON((0 0,4 0,4 4,0 4,0 0),(0 2,2 1,4 2,0 2))", {REASON_DISCONNECTED_INTERIOR, {4, 2}}},
    {"POLYGON((0 0,9 0,0 9,0 0),(0 0,3 1,3 2,0 0),(0 0,2 3,1 3,0 0))", {REASON_NONE, {0, 0}}},
    {"POLYGON((0 0,0.3 0.9,-1 1,0 0),(0.1 0.3,0 0.5,-0.1 0.5,0.1 0.3))", {REASON_NONE, {0, 0}}},
    {"POLYGON((-1e308 -1e308,1e308 1e308,1e308 -1e308,-1e308 1e308,-1e308 -1e308))",
     {REASON_SELF_INTERSECTION, {0, 0}}},
    {"POLYGON((0 0,5e-324 0,0 5e-324,0 0))", {REASON_NONE, {0, 0}}},
    {"POLYGON EMPTY", {REASON_NONE, {0, 0}}},
    {"POINT(1 1)", {REASON_NONE, {0, 0}}},
};

START_TEST(each_reason_is_named_and_placed)
{
    scene *made = scene_from_wkt(CASES[_i].wkt);
    const check_result *result = invalid_in(made, patchwork_layer(made));
    ck_assert_uint_eq(result->findings.count, CASES[_i].expected.reason != REASON_NONE);
    if (result->findings.count) {
        ck_assert_int_eq(result->reasons[0], CASES[_i].expected.reason);
        ck_assert_double_eq(result->findings.points[0].x, CASES[_i].expected.point.x);
        ck_assert_double_eq(result->findings.points[0].y, CASES[_i].expected.point.y);
    }
    scene_free(made);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, geos_finds_the_same_shapes_invalid);
    tcase_add_loop_test(tests, each_reason_is_named_and_placed, 0, sizeof CASES / sizeof *CASES);
}
