/* Who gets each patch. Fitting and fixed features narrow the claims, and the overlap rule chooses
 * among those that are left. */
#include "coverage/patches.h"

typedef enum {
    CLAIM_NONE,    /* a reference polygon's */
    CLAIM_CUT_OFF, /* in another zone */
    CLAIM_ORDINARY,
    CLAIM_FIXED,
} claim_strength;

static claim_strength strength_of(const land_claims *claims, uint32_t patch, uint32_t feature)
{
    if (feature + claims->zone_count > claims->feature_count)
        return CLAIM_NONE;
    if (claims->is_fixed && claims->is_fixed[feature])
        return CLAIM_FIXED;
    return claims->patch_zones && claims->patch_zones[patch] != claims->feature_zones[feature]
               ? CLAIM_CUT_OFF
               : CLAIM_ORDINARY;
}

/* Leaves the features with a claim over each patch or, with `strongest`, with the best there. */
static sr_status narrow_cover(void *owner, const land_claims *claims, bool strongest,
                              patchwork *patches)
{
    sr_lists all = patches->cover;
    uint32_t *starts, *members, count = 0;
    NEW(starts, owner, patches->count + 1);
    NEW(members, owner, all.starts[patches->count]);
    starts[0] = 0;
    for (uint32_t patch = 0; patch < patches->count; starts[++patch] = count) {
        claim_strength least = CLAIM_ORDINARY;
        for (uint32_t i = all.starts[patch]; strongest && i < all.starts[patch + 1]; i++)
            least = MAX(least, strength_of(claims, patch, all.members[i]));
        for (uint32_t i = all.starts[patch]; i < all.starts[patch + 1]; i++)
            if (strength_of(claims, patch, all.members[i]) >= least)
                members[count++] = all.members[i];
    }
    patches->cover = (sr_lists){starts, members};
    return SR_OK;
}

static sr_status list_losers(const patchwork *patches, land_claims *claims)
{
    sr_lists cover = claims->all_claims;
    SCRATCH(scratch, claims->lost_most.owner);
    __int128 *balances; /* land kept, less land lost */
    bool *has_land;
    NEW_ZEROED(balances, scratch, claims->feature_count);
    NEW_ZEROED(has_land, scratch, claims->feature_count);
    for (uint32_t patch = 0; patch < patches->count; patch++) {
        __int128 area = (__int128)patches->areas[patch];
        for (uint32_t i = cover.starts[patch]; i < cover.starts[patch + 1]; i++) {
            uint32_t feature = cover.members[i];
            balances[feature] += claims->owners[patch] == feature ? area : -area;
            has_land[feature] = true;
        }
    }
    for (uint32_t feature = 0; feature + claims->zone_count <= claims->feature_count; feature++) {
        if (balances[feature] < 0)
            PUSH(&claims->lost_most, feature);
        if (claims->feature_zones && claims->feature_zones[feature] == 0 && has_land[feature])
            PUSH(&claims->in_no_reference, feature);
    }
    return SR_OK;
}

sr_status award_patches(void *owner, patchwork *patches, const cleaning *options,
                        land_claims *claims)
{
    *claims = (land_claims){options->feature_count, options->reference_count + 1, options->is_fixed,
                            .lost_most.owner = owner, .in_no_reference.owner = owner};
    claims->all_claims = patches->cover;
    if (options->reference_count > 0) {
        TRY(find_zones(owner, patches, claims));
        TRY(narrow_cover(owner, claims, false, patches));
    }
    SCRATCH(scratch, owner);
    patchwork contested = *patches;
    if (options->is_fixed)
        TRY(narrow_cover(scratch, claims, true, &contested));
    TRY(award_overlaps(owner, &contested, options, &claims->owners));
    return list_losers(patches, claims);
}
