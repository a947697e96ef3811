/* Two features overlap if some region that the sweep comes upon has both. */
#include "check/searches.h"
#include "sweep/cover_sweep.h"

typedef struct {
    cover_plan plan;
    pair_set reported;
    atomic_bool *has_touch;
} overlap_search;

typedef struct {
    const overlap_search *search;
    finding_batch *batch;
    cover_sweep line;
    pair_set reported; /* in this strip */
    bool has_point;    /* the event's nearest doubles have been worked out */
    sr_point point;
} overlap_task;

static sr_status report_pair(overlap_task *part, uint32_t a, uint32_t b)
{
    const uint32_t *colours = part->search->plan.colours;
    TRY(batch_step(part->batch));
    index_pair pair = {MIN(a, b), MAX(a, b)};
    if ((colours ? colours[a] == colours[b] : a == b) || pair_set_has(&part->reported, pair) ||
        pair_set_has(&part->search->reported, pair))
        return SR_OK;
    if (!part->has_point)
        part->point = crossing_nearest(part->line.sweep.grid, &part->line.sweep.point);
    part->has_point = true;
    uint32_t number, features[] = {a, b};
    TRY(pair_set_add(&part->reported, pair, &number));
    TRY(batch_involve(part->batch, features, 2));
    return batch_report(part->batch, (finding){part->point, .fault = FAULT_OVERLAP});
}

static sr_status pair_with_all(overlap_task *part, uint32_t feature, map_id others)
{
    if (others == EMPTY_MAP)
        return SR_OK;
    map_node node = part->line.store.items[others];
    if (node.count)
        return report_pair(part, feature, node.key);
    if (node.colour != SR_NONE && node.colour == part->search->plan.colours[feature])
        return SR_OK;
    TRY(pair_with_all(part, feature, node.children[0]));
    return pair_with_all(part, feature, node.children[1]);
}

static uint32_t feature_in(const cover_sweep *line, uint32_t slot)
{
    return line->plan->rings[line->regions.items[slot].ring].feature;
}

/* The pairs under some collinear edges are known, so only a feature that begins at them has more.
 */
static sr_status report_region(overlap_task *part, const uint32_t *slots, size_t count)
{
    const cover_sweep *line = &part->line;
    map_id over = features_over(line, slots[count - 1]);
    if (over == EMPTY_MAP || line->store.items[over].count)
        return SR_OK;
    map_id under = features_over(line, slot_below(&line->sweep, slots[0]));
    for (size_t i = 0; i < count; i++) {
        uint32_t feature = feature_in(line, slots[i]);
        if (map_count(&line->store, over, feature) && !map_count(&line->store, under, feature))
            TRY(pair_with_all(part, feature, over));
    }
    return SR_OK;
}

static sr_status report_event(overlap_task *part)
{
    const cover_sweep *line = &part->line;
    const uint32_t *slots = line->sweep.leaving_slots.items;
    size_t count = line->sweep.leaving_slots.count;
    part->has_point = false;
    /* Where the edges of just two features cross, every other pair was there before. */
    if (line->sweep.point.first && count == 2) {
        uint32_t a = feature_in(line, slots[0]), b = feature_in(line, slots[1]);
        map_id between = features_over(line, slots[0]);
        bool has_both = map_count(&line->store, between, a) && map_count(&line->store, between, b);
        if (a != b)
            return has_both ? report_pair(part, a, b) : SR_OK;
    }
    for (size_t first = 0, end = 1; end < count; end++) {
        if (line->sweep.slots.items[slots[end - 1]].is_collinear)
            continue;
        if (end > line->unchanged)
            TRY(report_region(part, slots + first, end - first));
        first = end;
    }
    return SR_OK;
}

static sr_status search_strip(const void *shared, size_t index, finding_batch *batch)
{
    const overlap_search *search = shared;
    const strip *bounds = &batch->check->strips.strips[index];
    SCRATCH(scratch, batch->check->scratch);
    overlap_task part = {search, batch, .reported.pairs.owner = scratch};
    double last_x = isinf(bounds->end_x) ? INFINITY : nextafter(bounds->end_x, -INFINITY);
    TRY(cover_sweep_load(&part.line, scratch, &search->plan, bounds, bounds->least_x, last_x));
    TRY(edge_sweep_begin(&part.line.sweep));
    for (bool has_event = true; has_event;) {
        TRY(cover_sweep_advance(&part.line, &has_event));
        if (part.line.unchanged < part.line.sweep.leaving_slots.count)
            TRY(report_event(&part));
    }
    if (part.line.sweep.has_touch)
        *search->has_touch = true;
    return SR_OK;
}

sr_status find_overlaps(inspection *check, bool *may_touch)
{
    SCRATCH(scratch, check->scratch);
    atomic_bool has_touch = false;
    overlap_search search = {
        {check->layer, check->grid, check->options->nonzero, .colours = check->options->colours},
        .reported.pairs.owner = scratch,
        .has_touch = &has_touch};
    TRY(cover_plan_complete(scratch, &search.plan));
    TRY(findings_search_pairs(check, check->strips.count, search_strip, &search, &search.reported));
    *may_touch = has_touch;
    for (size_t path = 0; path < check->lines->path_count; path++)
        *may_touch |= check->layer->path_kinds[path] < SR_PATH_SHELL;
    return SR_OK;
}
