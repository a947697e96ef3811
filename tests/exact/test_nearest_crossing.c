/* The quick nearest point of a crossing against the one from integers. */
#include "exact/nearest_crossing.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum { TRIALS = 150000 };

static double coordinate_near(random_source *random, double centre, double spread, int digits)
{
    double value = centre + random_real(random, -spread, spread);
    if (random_int(random, 0, 40) == 0)
        return ldexp(copysign(1, value), ilogb(value));
    char text[40];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return strtod(text, NULL);
}

START_TEST(the_quick_point_is_the_nearest_or_is_withheld)
{
    const exact_grid grid = exact_grid_of(NULL);
    random_source random = {1};
    int crossings = 0, quick = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double size = ldexp(1, random_int(&random, -16, 54));
        double spread = ldexp(size, -random_int(&random, 0, 50));
        sr_point centre = {random_real(&random, -size, size), random_real(&random, -size, size)};
        int digits = trial % 2 ? 17 : random_int(&random, 2, 16);
        sr_point p[4];
        for (int i = 0; i < 4; i++) {
            bool shallow = i >= 2 && trial % 3 == 0;
            sr_point around = shallow ? p[i - 2] : centre;
            double reach = shallow ? ldexp(spread, -(trial % 40)) : spread;
            p[i].x = coordinate_near(&random, around.x, reach, digits);
            p[i].y = coordinate_near(&random, around.y, reach, digits);
        }
        segment s = segment_between(p[0], p[1]), t = segment_between(p[2], p[3]);
        if (!segments_cross(&grid, &s, &t))
            continue;
        crossing point = crossing_of(&s, &t);
        sr_point found;
        crossings++;
        if (!crossing_nearest_quickly(&point, &found))
            continue;
        quick++;
        if (!same_point(found, crossing_nearest_exactly(&grid, &point)))
            ck_abort_msg("trial %d gave %a %a", trial, found.x, found.y);
    }
    ck_assert_int_gt(crossings, TRIALS / 10);
    ck_assert_int_gt(quick, crossings / 2);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_quick_point_is_the_nearest_or_is_withheld);
}
