#include "operations/faults.h"

#include "base/lines.h"
#include "coverage/coverage.h"
#include "exact/grid.h"
#include "job/faces.h"
#include "layer/lists.h"
#include "validity/overlaps.h"

enum {
    LINEWORK_KINDS = (1 << KIND_INVALID) - 1,
    TOUCH_KIND = 1 << SR_FAULT_TOUCH,
    VERTICES_PER_BATCH = 1 << 12,
    BATCHES_PER_THREAD = 8,
};

/* A copy of some shapes of a layer, with their own features' numbers. */
static sr_status pick_shapes(void *owner, const sr_layer *whole, const uint32_t *shapes,
                             size_t count, sr_layer *picked)
{
    size_t path_count = 0, vertex_count = 0;
    for (const uint32_t *shape = shapes; shape < shapes + count; shape++) {
        path_count += whole->shape_starts[*shape + 1] - whole->shape_starts[*shape];
        vertex_count += first_vertex_of(whole, *shape + 1) - first_vertex_of(whole, *shape);
    }
    sr_point *points;
    uint32_t *path_starts, *shape_starts, *features, made = 0;
    uint8_t *kinds;
    NEW(points, owner, vertex_count);
    NEW(path_starts, owner, path_count + 1);
    NEW(kinds, owner, path_count);
    NEW(shape_starts, owner, count + 1);
    NEW(features, owner, count);
    path_starts[0] = shape_starts[0] = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *paths = &whole->shape_starts[shapes[i]];
        for (uint32_t path = paths[0]; path < paths[1]; path++, made++) {
            const uint32_t *span = &whole->lines.path_starts[path];
            memcpy(points + path_starts[made], whole->lines.points + span[0],
                   (span[1] - span[0]) * sizeof *points);
            path_starts[made + 1] = path_starts[made] + span[1] - span[0];
            kinds[made] = whole->path_kinds[path];
        }
        shape_starts[i + 1] = made;
        features[i] = whole->shape_features[shapes[i]];
    }
    *picked = (sr_layer){{points, path_starts, path_count}, kinds, shape_starts, features, count};
    return SR_OK;
}

/* ---- One layer ---- */

typedef struct {
    const sr_layer *layer;
    const fault_search *search;
    fault_list *found;
    void *scratch;
    unsigned kinds; /* those that there may be */
} layer_search;

static size_t room_in(const fault_search *search, const fault_list *found)
{
    return search->linework.limit - found->faults.count;
}

static bool still_seeks(const layer_search *at, unsigned kinds)
{
    return at->kinds & kinds && room_in(at->search, at->found) > 0;
}

static sr_status add_fault(fault_list *found, fault added, const uint32_t *features, size_t count)
{
    TRY(poll_at(found->faults.owner, found->faults.count));
    RESERVE(&found->features, count);
    for (size_t i = 0; i < count; i++)
        found->features.items[found->features.count++] = features[i];
    added.features_end = found->features.count;
    PUSH(&found->faults, added);
    return SR_OK;
}

static sr_status find_invalid(const layer_search *at)
{
    const flaw *flaws;
    TRY(find_flaws(at->scratch, at->layer, at->search->linework.grid, &flaws));
    uint32_t last = SR_NONE;
    for (size_t i = 0; i < at->layer->shape_count && still_seeks(at, 1 << KIND_INVALID); i++) {
        if (!flaws[i].reason || at->layer->shape_features[i] == last)
            continue;
        last = at->layer->shape_features[i];
        fault invalid = {flaws[i].point, .kind = KIND_INVALID, .reason = flaws[i].reason};
        TRY(add_fault(at->found, invalid, &last, 1));
    }
    return SR_OK;
}

static bool has_only_rings(const sr_layer *layer)
{
    for (size_t path = 0; path < layer->lines.path_count; path++)
        if (layer->path_kinds[path] < SR_PATH_SHELL)
            return false;
    return true;
}

/* This also spares the search for touches, if it shows that there are none. */
static sr_status find_overlapping(layer_search *at)
{
    bool has_touch;
    const fault_search *search = at->search;
    overlap_options options = {search->linework.grid, search->fill == FILL_NONZERO,
                               search->linework.colours, room_in(search, at->found), &has_touch};
    overlap_array pairs;
    TRY(find_overlaps(at->scratch, at->layer, &options, &pairs));
    if (!has_touch && has_only_rings(at->layer))
        at->kinds &= ~TOUCH_KIND;
    for (size_t i = 0; i < pairs.count; i++)
        TRY(add_fault(at->found, (fault){pairs.items[i].point, .kind = KIND_OVERLAP},
                      pairs.items[i].features, 2));
    return SR_OK;
}

static sr_status find_in_linework(const layer_search *at, unsigned kinds, const uint32_t *colours)
{
    if (!still_seeks(at, kinds))
        return SR_OK;
    sr_check_options options = at->search->linework;
    options.faults = at->kinds & kinds;
    options.colours = colours;
    options.limit = room_in(at->search, at->found);
    const sr_findings *findings;
    TRY(sr_check(memory_context(at->scratch), at->layer, &options, &findings));
    sr_give(findings, at->scratch);
    const uint32_t *starts = findings->features.starts;
    RESERVE(&at->found->faults, findings->count);
    for (size_t i = 0; i < findings->count; i++)
        TRY(add_fault(at->found, (fault){findings->points[i], .kind = findings->faults[i]},
                      findings->features.members + starts[i], starts[i + 1] - starts[i]));
    return SR_OK;
}

static bool are_alike(const uint32_t *colours, const uint32_t *features, size_t count)
{
    for (size_t i = 1; colours && i < count; i++)
        if (colours[features[i]] != colours[features[0]])
            return false;
    return colours;
}

/* As in cleaning, the polygons are rounded alone and stably. */
static sr_status find_gaps(const layer_search *at)
{
    const fault_search *search = at->search;
    sr_layer layer = *at->layer;
    index_array polygons = {.owner = at->scratch};
    for (uint32_t shape = 0; shape < layer.shape_count; shape++)
        if (is_shape_of(&layer, shape, SR_PATH_SHELL))
            PUSH(&polygons, shape);
    if (polygons.count == 0)
        return SR_OK;
    if (polygons.count < layer.shape_count)
        TRY(pick_shapes(at->scratch, at->layer, polygons.items, polygons.count, &layer));
    const sr_graph *graph;
    TRY(sr_round(memory_context(at->scratch), &layer.lines, search->linework.grid, SR_MODE_STABLE,
                 SR_ROUND_ROUTES, &graph));
    sr_give(graph, at->scratch);
    patch_list gaps;
    TRY(find_narrow_gaps(at->scratch, (rounded_layer){&layer, graph}, (filling){search->fill, NULL},
                         search->gap, &gaps));
    for (size_t i = 0; i < gaps.count && still_seeks(at, 1 << KIND_GAP); i++) {
        const uint32_t *around = gaps.features.members + gaps.features.starts[i];
        size_t count = gaps.features.starts[i + 1] - gaps.features.starts[i];
        if (!are_alike(search->linework.colours, around, count))
            TRY(add_fault(at->found, (fault){gaps.centres[i], gaps.widths[i], .kind = KIND_GAP},
                          around, count));
    }
    return SR_OK;
}

static sr_status search_layer(const sr_layer *layer, const fault_search *search, fault_list *found)
{
    SCRATCH(scratch, found->faults.owner);
    layer_search at = {layer, search, found, scratch, search->kinds};
    if (still_seeks(&at, 1 << KIND_INVALID))
        TRY(find_invalid(&at));
    if (still_seeks(&at, 1 << KIND_OVERLAP))
        TRY(find_overlapping(&at));
    unsigned apart = search->touch_colours ? TOUCH_KIND : 0;
    TRY(find_in_linework(&at, apart, search->touch_colours));
    TRY(find_in_linework(&at, LINEWORK_KINDS & ~apart, search->linework.colours));
    return still_seeks(&at, 1 << KIND_GAP) ? find_gaps(&at) : SR_OK;
}

/* ---- Groups ---- */

typedef struct {
    const sr_layer *layer;
    fault_search search;          /* with the limit that is left */
    sr_lists shapes;              /* per group */
    const uint32_t *batch_starts; /* into the groups */
    fault_list *lists;            /* per batch now being searched */
} group_search;

static sr_status search_batch(void *shared, size_t batch)
{
    const group_search *all = shared;
    fault_list found = {.faults.owner = all->lists, .features.owner = all->lists};
    for (size_t group = all->batch_starts[batch];
         group < all->batch_starts[batch + 1] && room_in(&all->search, &found) > 0; group++) {
        SCRATCH(scratch, all->lists);
        const uint32_t *span = &all->shapes.starts[group];
        sr_layer layer;
        TRY(pick_shapes(scratch, all->layer, all->shapes.members + span[0], span[1] - span[0],
                        &layer));
        TRY(search_layer(&layer, &all->search, &found));
    }
    all->lists[batch] = found;
    return SR_OK;
}

static sr_status search_batches(group_search *all, size_t count, fault_list *found)
{
    SCRATCH(scratch, found->faults.owner);
    NEW(all->lists, scratch, count);
    TRY(sr_for_each(memory_context(scratch), count, search_batch, all));
    for (const fault_list *list = all->lists; list < all->lists + count; list++) {
        size_t taken = MIN(list->faults.count, all->search.linework.limit);
        all->search.linework.limit -= taken;
        for (size_t i = 0, start = 0; i < taken; start = list->faults.items[i++].features_end)
            TRY(add_fault(found, list->faults.items[i], list->features.items + start,
                          list->faults.items[i].features_end - start));
    }
    return SR_OK;
}

/* Small groups are batched, and batches go a few at a time so that little is done past the limit.
 */
static sr_status search_groups(const sr_layer *layer, const fault_search *search,
                               feature_values within, fault_list *found)
{
    SCRATCH(scratch, found->faults.owner);
    group_search all = {.layer = layer, .search = *search};
    entry_array entries = {.owner = scratch};
    uint32_t *sizes;
    NEW_ZEROED(sizes, scratch, within.group_count);
    for (uint32_t shape = 0; shape < layer->shape_count; shape++) {
        uint32_t group = within.groups[layer->shape_features[shape]];
        PUSH(&entries, (list_entry){group, shape});
        sizes[group] += first_vertex_of(layer, shape + 1) - first_vertex_of(layer, shape);
    }
    TRY(group_entries(scratch, &entries, within.group_count, &all.shapes));
    index_array starts = {.owner = scratch};
    for (size_t group = 0, size = VERTICES_PER_BATCH; group < within.group_count;
         size += sizes[group++]) {
        if (size >= VERTICES_PER_BATCH) {
            PUSH(&starts, group);
            size = 0;
        }
    }
    PUSH(&starts, within.group_count);
    size_t wave = BATCHES_PER_THREAD * sr_context_threads(memory_context(scratch));
    for (size_t i = 0; i + 1 < starts.count && all.search.linework.limit > 0; i += wave) {
        all.batch_starts = starts.items + i;
        TRY(search_batches(&all, MIN(wave, starts.count - 1 - i), found));
    }
    return SR_OK;
}

sr_status find_all_faults(void *owner, const sr_layer *layer, const fault_search *search,
                          feature_values within, fault_list *found)
{
    *found = (fault_list){.faults.owner = owner, .features.owner = owner};
    RESERVE(&found->features, 1);
    /* sr_check looks to the range for itself. */
    double limit = exact_grid_of(search->linework.grid).limit;
    const sr_point *points = layer->lines.points;
    for (size_t i = search->kinds & ~LINEWORK_KINDS ? lines_vertex_count(&layer->lines) : 0;
         i-- > 0;)
        if (!(fabs(points[i].x) < limit && fabs(points[i].y) < limit))
            return SR_OUT_OF_RANGE;
    return within.groups ? search_groups(layer, search, within, found)
                         : search_layer(layer, search, found);
}
