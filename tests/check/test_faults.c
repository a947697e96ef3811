/* sr_check on small cases with known answers, on rounded graphs, and on bad arguments. */
#include "check/linework.h"
#include "support/suite.h"

#include <math.h>

static size_t count_in(const linework *work, unsigned faults, const char *grid,
                       const char *distance)
{
    sr_grid lengths[] = {length_of(grid ? grid : "1"), length_of(distance ? distance : "1")};
    sr_check_options options = {faults, grid ? &lengths[0] : NULL, .distance = &lengths[1]};
    return findings_in(work->context, work, options)->count;
}

START_TEST(three_lines_through_a_point_are_one_crossing)
{
    linework work = linework_new();
    ADD_PATH(&work, 0, {0, 0}, {1, 1});
    ADD_PATH(&work, 2, {0, 0.5}, {1, 0});
    ADD_PATH(&work, 5, {0, 1}, {0.5, 0});
    const sr_findings *found =
        findings_in(work.context, &work, (sr_check_options){.faults = CROSSING});
    ck_assert_uint_eq(found->count, 1);
    ck_assert(!found->truncated);
    ck_assert_int_eq(found->faults[0], SR_FAULT_CROSSING);
    ck_assert(found->points[0].x == 1.0 / 3 && found->points[0].y == 1.0 / 3);
    ck_assert_uint_eq(found->features.starts[1], 3);
    const uint32_t *features = found->features.members;
    ck_assert(features[0] == 0 && features[1] == 2 && features[2] == 5);
    sr_free(work.context);
}

START_TEST(equal_segments_are_no_fault_but_a_fold_is_a_touch)
{
    linework work = linework_new();
    ADD_PATH(&work, 0, {0, 0}, {4, 2}, {0, 0});
    ADD_PATH(&work, 1, {4, 2}, {4, 2}, {0, 0});
    ck_assert_uint_eq(count_in(&work, CROSSING | TOUCH, NULL, NULL), 0);
    ADD_PATH(&work, 1, {0, 5}, {4, 7}, {2, 6});
    ck_assert_uint_eq(count_in(&work, TOUCH, NULL, NULL), 1);
    sr_free(work.context);
}

START_TEST(coordinates_mean_their_decimals_or_their_grid_points)
{
    linework work = linework_new();
    ADD_PATH(&work, 0, {0, 0}, {0.3, 0.9});
    ADD_PATH(&work, 1, {0.1, 0.3});
    ADD_PATH(&work, 2, {10, 0}, {13, 1});
    ADD_PATH(&work, 3, {11, 1.0 / 3});
    ck_assert_uint_eq(count_in(&work, TOUCH, NULL, NULL), 1);
    ck_assert_uint_eq(count_in(&work, TOUCH, "1/3", NULL), 2);
    ck_assert_uint_eq(count_in(&work, OFF_GRID, "1/3", NULL), 2);
    ck_assert_uint_eq(count_in(&work, OFF_GRID, "1/30", NULL), 0);
    sr_free(work.context);
}

START_TEST(exactly_the_distance_apart_is_not_near)
{
    linework work = linework_new();
    ADD_PATH(&work, 0, {0.2, 0.2}, {0.3, 0.2}); /* in doubles, 0.3 - 0.2 is less than 0.1 */
    ADD_PATH(&work, 1, {0.25, 0.3});
    ck_assert_uint_eq(count_in(&work, NEAR_VERTEX | NEAR_EDGE, NULL, "0.1"), 0);
    ck_assert_uint_eq(count_in(&work, NEAR_VERTEX, NULL, "0.100000000000000001"), 1);
    ck_assert_uint_eq(count_in(&work, NEAR_EDGE, NULL, "0.100000000000000001"), 1);
    sr_free(work.context);
}

static linework linework_of_graph(const sr_graph *graph)
{
    linework work = linework_new();
    for (size_t i = 0; i < graph->edge_count + graph->node_count; i++) {
        uint32_t node = (uint32_t)(i - graph->edge_count);
        sr_edge ends = i < graph->edge_count ? graph->edges[i] : (sr_edge){node, node};
        sr_pixel from = graph->nodes[ends.from], to = graph->nodes[ends.to];
        ADD_PATH(&work, 0,
                 {sr_grid_centre(&graph->grid, from.x), sr_grid_centre(&graph->grid, from.y)},
                 {sr_grid_centre(&graph->grid, to.x), sr_grid_centre(&graph->grid, to.y)});
    }
    return work;
}

START_TEST(every_rounded_graph_passes)
{
    static const char *const grids[] = {"1", "0.1", "1/3", "7/3600", "0.25"};
    size_t faults_before = 0;
    for (int seed = 0; seed < 60; seed++) {
        random_source random = {(uint64_t)seed};
        tangle shape = {.paths = 40, .reach = 20, .stride = 25, .parts = 4, .nudged = seed % 2};
        linework input = linework_tangle(&random, shape);
        sr_layer layer = linework_layer(&input);
        sr_grid grid = length_of(grids[seed % 5]), half = grid;
        half.denominator *= 2;
        sr_check_options options = {CROSSING | TOUCH | OFF_GRID | NEAR_VERTEX, &grid, &grid, NULL,
                                    0};
        faults_before += findings_in(input.context, &input, options)->count;

        const sr_graph *graph;
        ck_assert_int_eq(sr_round(input.context, &layer.lines, &grid, _i, 0, &graph), SR_OK);
        linework rounded = linework_of_graph(graph);
        ck_assert_uint_eq(findings_in(input.context, &rounded, options)->count, 0);
        options = (sr_check_options){NEAR_EDGE, &grid, &half, NULL, 0};
        if (_i == SR_MODE_ITERATED)
            ck_assert_uint_eq(findings_in(input.context, &rounded, options)->count, 0);
        sr_free(rounded.context);
        sr_free(input.context);
    }
    ck_assert_uint_gt(faults_before, 10000);
}

START_TEST(an_empty_layer_has_no_faults)
{
    linework work = linework_new();
    ck_assert_uint_eq(count_in(&work, UNGRIDDED | OFF_GRID, "1", "1"), 0);
    sr_free(work.context);
}

START_TEST(bad_arguments_are_refused)
{
    linework work = linework_new();
    ADD_PATH(&work, 0, {0, 0}, {1e15, 1});
    sr_layer layer = linework_layer(&work);
    sr_grid one = length_of("1"), zero = {0, 1, 0};
    const sr_check_options bad[] = {
        {CROSSING, NULL, NULL, NULL, 0},    {1 << 5, NULL, NULL, NULL, 1},
        {OFF_GRID, NULL, &one, NULL, 1},    {CROSSING, &zero, NULL, NULL, 1},
        {NEAR_VERTEX, &one, NULL, NULL, 1}, {NEAR_EDGE, NULL, &zero, NULL, 1},
    };
    const sr_findings *found;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        ck_assert_int_eq(sr_check(work.context, &layer, &bad[i], &found), SR_BAD_ARGUMENT);
    sr_check_options options = {CROSSING, NULL, NULL, NULL, 1};
    ck_assert_int_eq(sr_check(work.context, &layer, NULL, &found), SR_BAD_ARGUMENT);
    ck_assert_int_eq(sr_check(work.context, NULL, &options, &found), SR_BAD_ARGUMENT);
    ck_assert_int_eq(sr_check(work.context, &layer, &options, &found), SR_OK);
    options.grid = &one;
    ck_assert_int_eq(sr_check(work.context, &layer, &options, &found), SR_OUT_OF_RANGE);
    options.grid = NULL;
    work.points.items[1].y = NAN;
    ck_assert_int_eq(sr_check(work.context, &layer, &options, &found), SR_OUT_OF_RANGE);
    sr_free(work.context);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, three_lines_through_a_point_are_one_crossing);
    tcase_add_test(tests, equal_segments_are_no_fault_but_a_fold_is_a_touch);
    tcase_add_test(tests, coordinates_mean_their_decimals_or_their_grid_points);
    tcase_add_test(tests, exactly_the_distance_apart_is_not_near);
    tcase_add_loop_test(tests, every_rounded_graph_passes, SR_MODE_CLASSIC, SR_MODE_ITERATED + 1);
    tcase_add_test(tests, an_empty_layer_has_no_faults);
    tcase_add_test(tests, bad_arguments_are_refused);
}
