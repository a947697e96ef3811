/* Keeps features from losing all their land. Each that has nothing but overlaps is matched to a
 * patch of its own by an augmenting path, the smallest feature first. So if the patches do not go
 * round, as when a layer has both a state and all its counties, it is the largest that gives way.
 */
#include "base/sort.h"
#include "coverage/overlaps.h"

static sr_status list_needs(void *owner, holdings *all)
{
    const patchwork *patches = all->patches;
    sr_lists cover = patches->cover;
    SCRATCH(scratch, owner);
    bool *has_own;
    NEW_ZEROED(has_own, scratch, all->feature_count);
    for (uint32_t patch = 0; patch < patches->count; patch++)
        if (depth_of(patches, patch) == 1)
            has_own[cover.members[cover.starts[patch]]] = true;
    entry_array entries = {.owner = scratch};
    for (uint32_t patch = 0; patch < patches->count; patch++) {
        TRY(poll_at(owner, patch));
        for (uint32_t i = cover.starts[patch]; i < cover.starts[patch + 1]; i++)
            if (!has_own[cover.members[i]])
                PUSH(&entries, (list_entry){cover.members[i], patch});
    }
    return group_entries(owner, &entries, all->feature_count, &all->needs);
}

/* Equal features come together. */
static bool is_smaller(const void *user, uint32_t a, uint32_t b)
{
    const holdings *all = user;
    if (all->areas[a] != all->areas[b])
        return all->areas[a] < all->areas[b];
    const uint32_t *starts = all->needs.starts, *members = all->needs.members;
    for (uint32_t i = starts[a], j = starts[b]; i < starts[a + 1] && j < starts[b + 1]; i++, j++)
        if (members[i] != members[j])
            return members[i] < members[j];
    return false;
}

static sr_status sort_needy(const holdings *all, bool backwards, index_array *needy)
{
    for (uint32_t i = 0; i < all->feature_count; i++) {
        uint32_t feature = backwards ? all->feature_count - 1 - i : i;
        if (all->needs.starts[feature] < all->needs.starts[feature + 1])
            PUSH(needy, feature);
    }
    return sort_indexes(needy->owner, needy->items, needy->count, is_smaller, all);
}

/* `seekers` has, per patch, the feature from which a search reached it. A search that fails leaves
 * its marks, since no later one can succeed by that way. */
static sr_status find_reserve(holdings *all, uint32_t feature, uint32_t *seekers,
                              index_array *reached)
{
    reached->count = 0;
    uint32_t found = SR_NONE;
    for (size_t next = 0, seeker = feature;; seeker = all->reserved_for[reached->items[next++]]) {
        TRY(poll_at(seekers, next));
        for (uint32_t i = all->needs.starts[seeker];
             found == SR_NONE && i < all->needs.starts[seeker + 1]; i++) {
            uint32_t patch = all->needs.members[i];
            if (seekers[patch] != SR_NONE)
                continue;
            seekers[patch] = seeker;
            PUSH(reached, patch);
            found = all->reserved_for[patch] == SR_NONE ? patch : SR_NONE;
        }
        if (found != SR_NONE || next == reached->count)
            break;
    }
    for (uint32_t patch = found; patch != SR_NONE;) {
        uint32_t seeker = seekers[patch], given_up = all->reserves[seeker];
        all->reserves[seeker] = patch;
        all->reserved_for[patch] = seeker;
        patch = given_up;
    }
    for (size_t i = 0; found != SR_NONE && i < reached->count; i++)
        seekers[reached->items[i]] = SR_NONE;
    return SR_OK;
}

sr_status reserve_patches(void *owner, holdings *all, bool last_copy_wins)
{
    TRY(list_needs(owner, all));
    TRY(new_nones(owner, all->feature_count, &all->reserves));
    TRY(new_nones(owner, all->patches->count, &all->reserved_for));
    SCRATCH(scratch, owner);
    index_array needy = {.owner = scratch}, reached = {.owner = scratch};
    uint32_t *seekers;
    TRY(new_nones(scratch, all->patches->count, &seekers));
    TRY(sort_needy(all, last_copy_wins, &needy));
    for (size_t i = 0; i < needy.count; i++) {
        TRY(poll_at(owner, i));
        uint32_t feature = needy.items[i];
        if (i == 0 || !lists_are_equal(all->needs, needy.items[i - 1], feature))
            TRY(find_reserve(all, feature, seekers, &reached));
        all->is_out[feature] = all->reserves[feature] == SR_NONE;
    }
    return SR_OK;
}

/* The largest goes first, so that those inside it can take their land from it in turn. A feature
 * never loses its reserve, so none is rescued twice. */
sr_status rescue_enclaves(void *owner, holdings *all)
{
    SCRATCH(scratch, owner);
    uint32_t *patch_counts;
    NEW_ZEROED(patch_counts, scratch, all->feature_count);
    for (uint32_t patch = 0; patch < all->patches->count; patch++)
        if (all->owners[patch] != SR_NONE)
            patch_counts[all->owners[patch]]++;
    index_array waiting = {.owner = scratch};
    TRY(sort_needy(all, false, &waiting));
    for (size_t turn = 0; waiting.count > 0; turn++) {
        TRY(poll_at(owner, turn));
        uint32_t feature = waiting.items[--waiting.count];
        if (patch_counts[feature] > 0 || all->is_out[feature])
            continue;
        for (uint32_t i = all->needs.starts[feature]; i < all->needs.starts[feature + 1]; i++) {
            uint32_t patch = all->needs.members[i], loser = all->owners[patch];
            if (all->reserves[loser] == patch)
                continue;
            all->owners[patch] = feature;
            patch_counts[feature]++;
            if (--patch_counts[loser] == 0)
                PUSH(&waiting, loser);
        }
    }
    return SR_OK;
}
