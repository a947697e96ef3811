/* Both algorithms against brute force, and against each other where brute force is too slow. */
#include "rounding/drawings.h"
#include "rounding/reference.h"
#include "support/contexts.h"
#include "support/suite.h"

#include <stdlib.h>

/* SEEDS=100 runs a hundred times as many. */
static int seeds(int usual)
{
    const char *factor = getenv("SEEDS");
    return usual * (factor ? (int)strtol(factor, NULL, 10) : 1);
}

static void assert_rounds_to(sr_context *context, const drawing *input, sr_mode mode,
                             const sr_graph *wanted, unsigned flags, int seed)
{
    const sr_graph *found = round_drawing(context, input, mode, flags);
    const char *difference = graph_difference(found, wanted);
    if (difference)
        ck_abort_msg("seed %d, mode %d, flags %u: %s", seed, mode, flags, difference);
    sr_free(found);
}

START_TEST(both_algorithms_equal_brute_force)
{
    for (int seed = 0; seed < seeds(24); seed++) {
        sr_context *context = sr_context_new(NULL, NULL);
        drawing input = draw(context, _i, seed % 12 == 11 ? 40 : 5 + seed % 12, seed);
        for (sr_mode mode = SR_MODE_CLASSIC; mode <= SR_MODE_ITERATED; mode++) {
            const sr_graph *wanted = reference_round(context, &input.lines, &input.grid, mode);
            for (unsigned flags = 0; flags <= (SR_ROUND_SWEEP | SR_ROUND_ROUTES); flags++)
                assert_rounds_to(context, &input, mode, wanted, flags, seed);
        }
        sr_free(context);
    }
}
END_TEST

/* Repeating vertices as points changes nothing, but makes the input large enough to be cut up. */
static drawing padded(void *owner, drawing input)
{
    enum { PADDING = 1000 };
    size_t paths = input.lines.path_count, count = input.lines.path_starts[paths];
    sr_point *points = sr_alloc(owner, count + PADDING, sizeof *points);
    uint32_t *starts = sr_alloc(owner, paths + PADDING + 1, sizeof *starts);
    ck_assert(points && starts);
    for (size_t i = 0; i < count + PADDING; i++)
        points[i] = input.lines.points[i % count];
    for (size_t i = 0; i <= paths + PADDING; i++)
        starts[i] = i < paths ? input.lines.path_starts[i] : (uint32_t)(count + i - paths);
    return (drawing){{points, starts, paths + PADDING}, input.grid};
}

START_TEST(strips_and_cells_equal_the_sweep)
{
    static const int sizes[DRAW_KINDS] = {
        [DRAW_TIES] = 120,         [DRAW_LAST_BITS] = 80, [DRAW_CENTRES] = 300,
        [DRAW_WALKS] = 4000,       [DRAW_SLIVERS] = 600,  [DRAW_CHORDS] = 150,
        [DRAW_ONE_ROW] = 130,      [DRAW_STARS] = 200,    [DRAW_COLLINEAR] = 600,
        [DRAW_MAP_AND_STAR] = 3000};
    for (int seed = 0; seed < seeds(4); seed++) {
        sr_context *context = threaded_context(1 + (size_t)seed % 3);
        drawing input = padded(context, draw(context, _i, sizes[_i], seed));
        sr_mode mode = (sr_mode)((seed + _i) % 4);
        const sr_graph *wanted =
            round_drawing(context, &input, mode, SR_ROUND_SWEEP | SR_ROUND_ROUTES);
        assert_rounds_to(context, &input, mode, wanted, 0, seed);
        assert_rounds_to(context, &input, mode, wanted, SR_ROUND_ROUTES, seed);
        sr_free(context);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, both_algorithms_equal_brute_force, 0, DRAW_KINDS);
    tcase_add_loop_test(tests, strips_and_cells_equal_the_sweep, 0, DRAW_KINDS);
}
