/* A patch is a largest set of bounded faces that are joined by edges and under the same features.
 * With none it is a gap, and with several an overlap. Uncovered faces that are joined to the
 * outside are part of it. */
#ifndef COVERAGE_PATCHES_H
#define COVERAGE_PATCHES_H

#include "coverage/coverage.h"

typedef struct {
    const sr_graph *graph;
    size_t count;
    uint32_t *sides; /* per half-edge, the patch on its left or OUTSIDE */
    sr_lists cover;
    unsigned __int128 *areas; /* doubled */
    uint32_t *step_edges;
} patchwork;

sr_status find_patches(void *owner, rounded_layer rounded, filling fill, patchwork *patches);

static inline uint32_t depth_of(const patchwork *patches, uint32_t patch)
{
    return patches->cover.starts[patch + 1] - patches->cover.starts[patch];
}

/* Gives each patch its owner: one of the features over it, or SR_NONE for a gap. */
sr_status award_overlaps(void *owner, const patchwork *patches, const cleaning *options,
                         uint32_t **owners);

typedef struct {
    size_t feature_count, zone_count;
    const bool *is_fixed; /* or NULL */
    /* NULL unless there is a reference. A zone is one more than its reference polygon, or 0. */
    uint32_t *feature_zones, *patch_zones;
    uint32_t *owners;    /* per patch, or SR_NONE */
    sr_lists all_claims; /* the patches' cover as it was found */
    index_array lost_most, in_no_reference;
} land_claims;

sr_status find_zones(void *owner, const patchwork *patches, land_claims *claims);

/* Afterwards the cover of a patch has only the features of its own zone, and those that are fixed.
 */
sr_status award_patches(void *owner, patchwork *patches, const cleaning *options,
                        land_claims *claims);

#endif
