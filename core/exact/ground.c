#include "exact/ground.h"

#include <math.h>

static const double LEAST_SCALE = 0.001;

/* Taylor's series, since the last bit of cos differs between C libraries. */
double east_west_scale(double latitude)
{
    static const double inverse_factorials[] = {1.0 / 20922789888000,
                                                1.0 / 87178291200,
                                                1.0 / 479001600,
                                                1.0 / 3628800,
                                                1.0 / 40320,
                                                1.0 / 720,
                                                1.0 / 24,
                                                1.0 / 2,
                                                1};
    if (!(fabs(latitude) < 90))
        return LEAST_SCALE;
    double angle = latitude * (M_PI / 180), square = angle * angle, cosine = 0;
    for (unsigned i = 0; i < sizeof inverse_factorials / sizeof *inverse_factorials; i++)
        cosine = inverse_factorials[i] - square * cosine;
    return cosine > LEAST_SCALE ? cosine : LEAST_SCALE;
}
