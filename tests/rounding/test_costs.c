/* Which method runs, and how much it does. Every long loop polls once in so many steps, so polls
 * count work without a clock. */
#include "rounding/drawings.h"
#include "support/random.h"
#include "support/suite.h"
#include "sweep/crossings.h"

#include <math.h>

enum { COUNT_MOST = 8000 };

static sr_context *context;
static size_t polls, count;
static double ends[4 * COUNT_MOST];

static bool count_poll(void *unused)
{
    (void)unused;
    polls++;
    return false;
}

static void set_up(void)
{
    context = sr_context_new(NULL, NULL);
    sr_context_set_cancel(context, count_poll, NULL);
    polls = count = 0;
}

static void tear_down(void)
{
    sr_free(context);
}

static void add(double x1, double y1, double x2, double y2)
{
    const double added[] = {x1, y1, x2, y2};
    for (int i = 0; i < 4; i++)
        ends[count++] = added[i];
}

static void add_star(int segments)
{
    for (int i = 0; i < segments; i++) {
        double dx = 1e6 * cos(M_PI * i / segments), dy = 1e6 * sin(M_PI * i / segments);
        double miss = 1e-7 * sin(i);
        add(miss - dx, miss - dy, miss + dx, miss + dy);
    }
}

/* A quarter of all pairs cross, in a band of 600 pixels by 4. */
static void add_braid(int segments, bool upright)
{
    random_source random = {1};
    for (int i = 0; i < segments; i++) {
        double from = random_real(&random, -2, 2), to = random_real(&random, -2, 2);
        if (upright)
            add(from, -300, to, 300);
        else
            add(-300, from - 100, 300, to + 100);
    }
}

static const sr_graph *rounded(sr_mode mode, unsigned flags)
{
    drawing input = draw_segments(context, "1", ends, count);
    return round_drawing(context, &input, mode, flags);
}

START_TEST(crossings_in_a_hot_pixel_are_skipped)
{
    add_star(COUNT_MOST);
    ck_assert_uint_eq(rounded(SR_MODE_CLASSIC, (unsigned)_i)->edge_count, 2 * COUNT_MOST);
    ck_assert_uint_lt(polls, 1000); /* all 32 million crossings would take 8,000 */
}
END_TEST

START_TEST(a_bundle_passes_a_hot_pixel_in_one_step)
{
    drawing input = draw(context, DRAW_ONE_ROW, 400, 0);
    const sr_graph *graph = round_drawing(context, &input, SR_MODE_CLASSIC, (unsigned)_i);
    ck_assert_uint_gt(graph->edge_count, 25000);
    ck_assert_uint_eq(graph->swept_count, 400);
    ck_assert_uint_lt(polls, 200); /* a step for each segment in each pixel would take 2,000 */
}
END_TEST

START_TEST(a_crowd_is_walked_in_every_mode)
{
    add_braid(2000, _i / 4);
    ck_assert_uint_eq(rounded(_i % 4, 0)->swept_count, 0);
}
END_TEST

static sr_status count_crossing(void *crossings, const crossing *point, const uint32_t *segments,
                                size_t segment_count, box *skip)
{
    (void)point, (void)segments, (void)segment_count, (void)skip;
    ++*(size_t *)crossings;
    return SR_OK;
}

START_TEST(the_sweep_pays_for_no_crossing_outside_a_part)
{
    /* The first crosses the others at x = 1, 5 and 9, and is swept in two parts. */
    const segment segments[] = {{{0, 0}, {10, 10}},
                                {{0, 0}, {10, 10}},
                                {{0, 1}, {10, 1}},
                                {{0, 5}, {10, 5}},
                                {{0, 9}, {10, 9}}};
    const x_range ranges[] = {{0, 2}, {8, 10}, {0, 10}, {0, 10}, {0, 10}};
    const exact_grid grid = exact_grid_of(NULL);
    size_t crossings = 0;
    crossing_visitor visitor = {.on_crossing = count_crossing, .user = &crossings};
    ck_assert_int_eq(
        sweep_crossings(context, &grid, segments, ranges, 5, (x_range){-1, 11}, &visitor), SR_OK);
    ck_assert_uint_eq(crossings, 2);
}
END_TEST

START_TEST(a_segment_that_is_swept_in_many_strips_counts_once)
{
    for (int i = 0; i < COUNT_MOST; i++)
        add(10 * i, 0, 10 * i + 20000, 20000);
    ck_assert_uint_eq(rounded(SR_MODE_CLASSIC, SR_ROUND_SWEEP)->swept_count, COUNT_MOST);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, crossings_in_a_hot_pixel_are_skipped, 0, 2);
    tcase_add_loop_test(tests, a_bundle_passes_a_hot_pixel_in_one_step, 0, 2);
    tcase_add_loop_test(tests, a_crowd_is_walked_in_every_mode, 0, 8);
    tcase_add_test(tests, the_sweep_pays_for_no_crossing_outside_a_part);
    tcase_add_test(tests, a_segment_that_is_swept_in_many_strips_counts_once);
}
