/* Chooses the owner of each overlap, the shallowest first. A feature's border with an overlap is
 * its border with the shallower patches that it owns. */
#include "coverage/overlaps.h"

#include <math.h>

/* Lengths are summed as integers, so that their order cannot break a tie. */
enum { PARTS_PER_PIXEL = 1024 };

/* An inset has less than one part in this many of its land to itself. */
enum { INSET_PARTS = 4 };

typedef struct {
    holdings all;
    const cleaning *options;
    sr_lists borders;             /* per overlap, its half-edges with a shallower patch beyond */
    unsigned __int128 *lengths;   /* per feature, for the overlap in hand */
    unsigned __int128 *own_areas; /* per feature, under it alone */
} overlap_choice;

static sr_status list_borders(void *owner, const patchwork *patches, sr_lists *borders)
{
    SCRATCH(scratch, owner);
    entry_array entries = {.owner = scratch};
    for (uint32_t half = 0; half < 2 * patches->graph->edge_count; half += 2) {
        const uint32_t *sides = &patches->sides[half];
        if (sides[0] == OUTSIDE || sides[1] == OUTSIDE)
            continue;
        uint32_t left = depth_of(patches, sides[0]), right = depth_of(patches, sides[1]);
        if (left != right && MIN(left, right) > 0)
            PUSH(&entries, (list_entry){sides[left < right], half + (left < right)});
    }
    return group_entries(owner, &entries, patches->count, borders);
}

static void measure_borders(const overlap_choice *work, uint32_t patch)
{
    const patchwork *patches = work->all.patches;
    const sr_graph *graph = patches->graph;
    for (uint32_t i = patches->cover.starts[patch]; i < patches->cover.starts[patch + 1]; i++)
        work->lengths[patches->cover.members[i]] = 0;
    for (uint32_t i = work->borders.starts[patch]; i < work->borders.starts[patch + 1]; i++) {
        uint32_t half = work->borders.members[i];
        sr_pixel a = graph->nodes[tail_of(graph, half)], b = graph->nodes[head_of(graph, half)];
        double dx = (double)(b.x - a.x), dy = (double)(b.y - a.y);
        work->lengths[work->all.owners[patches->sides[twin(half)]]] +=
            (int64_t)(sqrt(dx * dx + dy * dy) * PARTS_PER_PIXEL);
    }
}

static int compare_priorities(double a, double b)
{
    return isnan(a) || isnan(b) ? !isnan(a) - !isnan(b) : (a > b) - (a < b);
}

/* One with no land at all to itself is an enclave, and is seen to afterwards. */
static bool is_inset_of(const overlap_choice *work, uint32_t feature, uint32_t host)
{
    const unsigned __int128 *areas = work->all.areas;
    return !work->options->priorities && areas[feature] < areas[host] &&
           work->own_areas[feature] > 0 && work->own_areas[feature] * INSET_PARTS < areas[feature];
}

static bool beats(const overlap_choice *work, uint32_t later, uint32_t earlier)
{
    const double *priorities = work->options->priorities;
    int order = priorities ? compare_priorities(priorities[later], priorities[earlier]) : 0;
    if (order != 0)
        return order > 0;
    switch (work->options->rule) {
    case OVERLAP_LONGEST_BORDER:
        if (is_inset_of(work, later, earlier) || is_inset_of(work, earlier, later))
            return is_inset_of(work, later, earlier);
        return work->lengths[later] > work->lengths[earlier];
    case OVERLAP_LARGEST:
        return work->all.areas[later] > work->all.areas[earlier];
    case OVERLAP_SMALLEST:
        return work->all.areas[later] < work->all.areas[earlier];
    default:
        return work->options->rule == OVERLAP_LAST;
    }
}

static uint32_t choose_owner(const overlap_choice *work, uint32_t patch)
{
    sr_lists cover = work->all.patches->cover;
    if (work->borders.starts)
        measure_borders(work, patch);
    uint32_t best = SR_NONE;
    for (uint32_t i = cover.starts[patch]; i < cover.starts[patch + 1]; i++) {
        uint32_t feature = cover.members[i];
        if (!work->all.is_out[feature] && (best == SR_NONE || beats(work, feature, best)))
            best = feature;
    }
    return best;
}

sr_status award_overlaps(void *owner, const patchwork *patches, const cleaning *options,
                         uint32_t **owners)
{
    SCRATCH(scratch, owner);
    overlap_choice work = {.all = {.patches = patches, .feature_count = options->feature_count},
                           .options = options};
    NEW(*owners, owner, patches->count);
    work.all.owners = *owners;
    NEW_ZEROED(work.all.areas, scratch, options->feature_count);
    NEW_ZEROED(work.all.is_out, scratch, options->feature_count);
    NEW_ZEROED(work.lengths, scratch, options->feature_count);
    NEW_ZEROED(work.own_areas, scratch, options->feature_count);
    entry_array by_depth = {.owner = scratch};
    uint32_t deepest = 0;
    for (uint32_t patch = 0; patch < patches->count; patch++) {
        TRY(poll_at(owner, patch));
        const uint32_t *features = patches->cover.members + patches->cover.starts[patch];
        uint32_t depth = depth_of(patches, patch);
        for (uint32_t i = 0; i < depth; i++)
            work.all.areas[features[i]] += patches->areas[patch];
        (*owners)[patch] = depth == 1 ? features[0] : SR_NONE;
        if (depth == 1)
            work.own_areas[features[0]] += patches->areas[patch];
        if (depth > 1)
            PUSH(&by_depth, (list_entry){depth, patch});
        deepest = MAX(deepest, depth);
    }
    if (by_depth.count == 0)
        return SR_OK;
    sr_lists overlaps;
    TRY(group_entries(scratch, &by_depth, deepest + 1, &overlaps));
    if (options->rule == OVERLAP_LONGEST_BORDER)
        TRY(list_borders(scratch, patches, &work.borders));
    if (!options->priorities)
        TRY(reserve_patches(scratch, &work.all, options->rule == OVERLAP_LAST));
    for (size_t i = 0; i < by_depth.count; i++) {
        TRY(poll_at(owner, i));
        (*owners)[overlaps.members[i]] = choose_owner(&work, overlaps.members[i]);
    }
    return options->priorities ? SR_OK : rescue_enclaves(scratch, &work.all);
}
