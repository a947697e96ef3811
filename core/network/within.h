/* Rounding groups of features apart, so that a bridge does not meet the road below. */
#ifndef NETWORK_WITHIN_H
#define NETWORK_WITHIN_H

#include "layer/layer.h"

typedef struct {
    const uint32_t *of_features;
    size_t count;
    const sr_grid *grid;
    /* Rounds one group's lines to that grid, with routes. */
    sr_status (*round)(const void *user, const sr_lines *lines, const sr_graph **graph);
    const void *user;
} feature_groups;

/* Both results have routes. In `merged`, groups share a node only where each has an input vertex in
 * its pixel, so it need not be plane and a pixel may hold several nodes. `apart` has the groups'
 * plane graphs one after another. A sweep is done with one before it starts the next, so they have
 * faces as if they lay side by side. */
sr_status round_within(void *owner, const sr_layer *layer, feature_groups groups,
                       const sr_graph **merged, const sr_graph **apart);

/* Groups for rounding each feature by itself in few calls: those of one group lie over `margin`
 * apart from east to west, so they cannot affect each other. */
sr_status group_far_apart(void *owner, const sr_layer *layer, size_t feature_count, double margin,
                          uint32_t **of_features, size_t *count);

#endif
