/* From a partition to polygons, on its nodes. */
#ifndef COVERAGE_OUTLINES_H
#define COVERAGE_OUTLINES_H

#include "coverage/partition.h"

/* A shape per feature. Rings keep the order and the first vertices of the layer's where they can.
 */
sr_status outline_features(void *owner, partition *plane, rounded_layer rounded,
                           const uint32_t *step_edges, sr_shapes *shapes);

/* A shape for each gap and overlap, in the order in which a pass finds them. */
sr_status outline_changes(void *owner, const partition *plane, sr_shapes *shapes);

#endif
