/* What the steps of award_overlaps share. */
#ifndef COVERAGE_OVERLAPS_H
#define COVERAGE_OVERLAPS_H

#include "coverage/patches.h"

/* Who has what, so far. */
typedef struct {
    const patchwork *patches;
    size_t feature_count;
    /* Per feature. */
    unsigned __int128 *areas;
    sr_lists needs;     /* its patches, if all are overlaps */
    bool *is_out;       /* nothing can be kept for it */
    uint32_t *reserves; /* the patch that is kept for it, or SR_NONE */
    /* Per patch. */
    uint32_t *owners, *reserved_for;
} holdings;

/* Keeps a patch in reserve for as many features as can be, of those that have only overlaps. */
sr_status reserve_patches(void *owner, holdings *all, bool last_copy_wins);

/* Each of those that owns nothing takes all its patches, but for the reserves of their owners. */
sr_status rescue_enclaves(void *owner, holdings *all);

#endif
