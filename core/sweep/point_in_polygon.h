/* Which polygons cover each of many points, exactly, in a layer as it is. */
#ifndef SWEEP_POINT_IN_POLYGON_H
#define SWEEP_POINT_IN_POLYGON_H

#include "snapround.h"

/* Lists, for each query, the sorted features with a polygon that covers it or an edge through it.
 * A polygon covers what is inside an odd number of its rings or, if `nonzero`, what its shell winds
 * around and no hole does. Coordinates mean their shortest decimals. The layer must have passed
 * layer_validate, and every coordinate must be finite. */
sr_status find_covering_features(void *owner, const sr_layer *layer, bool nonzero,
                                 const sr_point *queries, size_t query_count, sr_lists *covering);

#endif
