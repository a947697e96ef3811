/* Lengths on the ground, for a layer in degrees. The Earth is taken as a sphere, and as flat around
 * the thing measured, which is within 0.6% of the ellipsoid for a small one. */
#ifndef EXACT_GROUND_H
#define EXACT_GROUND_H

#include <stdbool.h>

/* Of a great circle on the sphere of the Earth's mean radius. */
#define METRES_PER_DEGREE 111195.0

/* No degree of latitude or longitude on WGS 84 is longer. */
#define MOST_METRES_PER_DEGREE 111694.0

/* How lengths are measured: in the plane of the coordinates, unless `is_scaled`. Then y is a
 * latitude, and a length is in degrees of latitude once its x is multiplied by east_west_scale. */
typedef struct {
    bool is_scaled;
} ground_metric;

/* What a layer's coordinates are in. */
typedef struct {
    double metres;        /* in one unit, north to south; 0 if that is not known */
    ground_metric metric; /* scaled if the unit is the degree */
} ground_units;

#define DEGREES ((ground_units){METRES_PER_DEGREE, {.is_scaled = true}})

/* A degree of longitude as a share of one of latitude: the cosine, but at least 0.001. It is the
 * same on every machine. */
double east_west_scale(double latitude);

/* What to multiply an east-west length or an area by, at a `y` in the data's units. */
static inline double ground_scale(ground_metric metric, double y)
{
    return metric.is_scaled ? east_west_scale(y) : 1;
}

#endif
