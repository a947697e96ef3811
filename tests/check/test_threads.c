/* The findings of sr_check, and their order, do not depend on threads or on the limit. */
#include "check/linework.h"
#include "support/contexts.h"
#include "support/suite.h"

#include <string.h>

static void assert_is_prefix(const sr_findings *part, const sr_findings *whole, size_t limit)
{
    size_t count = MIN(limit, whole->count);
    const sr_lists *features = &whole->features;
    ck_assert_uint_eq(part->count, count);
    ck_assert(part->truncated == (count == limit));
    ck_assert(!memcmp(part->faults, whole->faults, count));
    ck_assert(!memcmp(part->points, whole->points, count * sizeof *part->points));
    ck_assert(!memcmp(part->features.starts, features->starts, (count + 1) * sizeof(uint32_t)));
    ck_assert(!memcmp(part->features.members, features->members,
                      features->starts[count] * sizeof(uint32_t)));
}

START_TEST(threads_and_limits_give_a_prefix_of_one_order)
{
    static const unsigned kinds[] = {CROSSING | TOUCH, NEAR_VERTEX, NEAR_EDGE, OFF_GRID,
                                     UNGRIDDED | OFF_GRID};
    random_source random = {4};
    linework work = linework_tangle(&random, (tangle){.paths = _i ? 8000 : 3000,
                                                      .reach = 300,
                                                      .stride = 6,
                                                      .parts = 10,
                                                      .copies = _i ? 0 : 40});
    sr_grid grid = length_of("0.2"), distance = length_of("0.15");
    sr_check_options options = {kinds[_i], &grid, &distance, NULL, 0};
    const sr_findings *whole = findings_in(work.context, &work, options);
    ck_assert_uint_gt(whole->count, 100);
    const size_t limits[] = {1, whole->count / 3, whole->count - 1, whole->count, whole->count + 1};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        sr_context *context = threaded_context(2 + i);
        options.limit = limits[i];
        assert_is_prefix(findings_in(context, &work, options), whole, limits[i]);
        sr_free(context);
    }
    sr_free(work.context);
}

/* A crowd of one colour makes the sweep give way to pairs, which interleave touches otherwise. */
START_TEST(a_limit_does_not_choose_between_the_sweep_and_pairs)
{
    enum { LINES = 500, RUNGS = 20 };
    linework work = linework_new();
    random_source random = {1};
    for (int i = 0; i < LINES; i++) {
        ADD_PATH(&work, 0, {0, random_real(&random, 0, 4)},
                 {3000, random_real(&random, 3000, 3004)});
        ADD_PATH(&work, 0, {0, 5 + i / 128.0}, {5000, 5005 + i / 128.0});
    }
    ADD_PATH(&work, 1, {0, 4.5}, {5000, 5004.5}); /* so that no cell has one colour */
    for (int i = 0; i < RUNGS; i++) {
        double x = 4000 + 40 * i;
        ADD_PATH(&work, 1, {x, x}, {x + 10, x + 15 + (LINES - 1) / 128.0});
    }
    sr_check_options options = {CROSSING | TOUCH, .colours = (uint32_t[]){0, 1}};
    const sr_findings *whole = findings_in(work.context, &work, options);
    ck_assert_uint_eq(whole->count, LINES * RUNGS);
    options.limit = 2 * LINES;
    assert_is_prefix(findings_in(work.context, &work, options), whole, options.limit);
    sr_free(work.context);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_and_limits_give_a_prefix_of_one_order, 0, 5);
    tcase_add_test(tests, a_limit_does_not_choose_between_the_sweep_and_pairs);
}
