/* Fitting to a reference layer. The land of each reference polygon is a zone, and so is that of
 * none. A feature has a claim only in its own zone. */
#include "base/sort.h"
#include "coverage/patches.h"

/* With less than one part in this many inside the reference, a feature merely touches it. */
enum { LEAST_PARTS_INSIDE = 20 };

static sr_status find_patch_zones(void *owner, const patchwork *patches, uint32_t first_reference,
                                  uint32_t **zones)
{
    NEW(*zones, owner, patches->count);
    for (uint32_t patch = 0; patch < patches->count; patch++) {
        const uint32_t *cover = patches->cover.members + patches->cover.starts[patch];
        size_t depth = depth_of(patches, patch),
               first = indexes_from(cover, depth, first_reference);
        (*zones)[patch] = first < depth ? cover[first] - first_reference + 1 : 0;
    }
    return SR_OK;
}

/* `parts` are one feature's patches, sorted by zone. */
static uint32_t zone_with_most(const patchwork *patches, const sort_record *parts, size_t count)
{
    unsigned __int128 whole = 0, most = 0, area = 0, outside = 0;
    uint32_t best = 0;
    for (size_t i = 0; i < count; i++) {
        area = (i > 0 && parts[i].minor == parts[i - 1].minor ? area : 0) +
               patches->areas[parts[i].index];
        whole += patches->areas[parts[i].index];
        if (parts[i].minor == 0) {
            outside = area;
        } else if (area > most) {
            most = area;
            best = (uint32_t)parts[i].minor;
        }
    }
    return (whole - outside) * LEAST_PARTS_INSIDE < whole ? 0 : best;
}

sr_status find_zones(void *owner, const patchwork *patches, land_claims *claims)
{
    uint32_t first_reference = claims->feature_count - (claims->zone_count - 1);
    TRY(find_patch_zones(owner, patches, first_reference, &claims->patch_zones));
    NEW_ZEROED(claims->feature_zones, owner, claims->feature_count);
    SCRATCH(scratch, owner);
    ARRAY(sort_record) parts = {.owner = scratch};
    for (uint32_t patch = 0; patch < patches->count; patch++)
        for (uint32_t i = patches->cover.starts[patch]; i < patches->cover.starts[patch + 1]; i++)
            if (patches->cover.members[i] < first_reference)
                PUSH(&parts,
                     (sort_record){patches->cover.members[i], claims->patch_zones[patch], patch});
    TRY(sort_records(scratch, parts.items, parts.count));
    for (size_t first = 0, end = 0; first < parts.count; first = end) {
        while (end < parts.count && parts.items[end].major == parts.items[first].major)
            end++;
        claims->feature_zones[parts.items[first].major] =
            zone_with_most(patches, parts.items + first, end - first);
    }
    return SR_OK;
}
