/* Both algorithms against brute force. */
#include "rounding/drawings.h"
#include "rounding/reference.h"
#include "support/suite.h"

START_TEST(both_algorithms_equal_brute_force)
{
    for (int seed = 0; seed < seed_count(18); seed++) {
        sr_context *context = sr_context_new(NULL, NULL);
        drawing input = draw(context, _i, seed % 16 == 11 ? 40 : 5 + seed % 12, seed);
        for (sr_mode mode = SR_MODE_CLASSIC; mode <= SR_MODE_ITERATED; mode++) {
            const sr_graph *wanted = reference_round(context, &input.lines, &input.grid, mode);
            for (unsigned flags = 0; flags <= (SR_ROUND_SWEEP | SR_ROUND_ROUTES); flags++)
                assert_rounds_to(context, &input, mode, wanted, flags, seed);
        }
        sr_free(context);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, both_algorithms_equal_brute_force, 0, DRAW_KINDS);
}
