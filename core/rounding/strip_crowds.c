/* In a crowd, finding every crossing would cost more than walking each segment from pixel to pixel.
 * So each is walked: once to find the hot pixels, and again to join them. */
#include "rounding/strip_work.h"

#include "base/pairs.h"
#include "base/sort.h"
#include "cells/chords.h"

enum {
    SAMPLE_LEAST = 32, /* pairs */
    CROSSINGS_SOUGHT = 16,
    /* The steps of a walk that cost as much as a crossing, or a segment, does otherwise. */
    STEPS_PER_CROSSING = 100,
    STEPS_PER_CROSSING_WITH_PINS = 66,
    STEPS_PER_SEGMENT = 2,
    PLACES_PER_STEP = 16,      /* that can be cleared at the cost of one */
    CROSSINGS_PER_SEGMENT = 6, /* that make it worth splitting a cell to look for crowds */
};

typedef struct {
    strip_work *work;
    crowd cell;
    /* Per place. */
    uint8_t *states;
    uint32_t *hot;
    uint8_t *joined; /* a bit for each neighbour that has its edge from here */
    pair_set leaps;  /* the edges that pass cold pixels */
} walker;

/* Tries some pairs. Crossings in one pixel count once, since the sweeps skip those too. */
static double estimate_crossings(const crowd *cell)
{
    sr_pixel found[CROSSINGS_SOUGHT];
    size_t count = 0, tries = 0;
    for (; count < CROSSINGS_SOUGHT && tries < cell->count / 2 + SAMPLE_LEAST; tries++) {
        uint64_t bits = hash_mix(hash_mix(cell->count, tries), (uint64_t)cell->area.low.x);
        const segment *s = &cell->segments[cell->members[(bits >> 32) * cell->count >> 32]];
        const segment *t = &cell->segments[cell->members[(bits & UINT32_MAX) * cell->count >> 32]];
        crossing point;
        if (!find_crossing(cell->grid, s, t, &point))
            continue;
        size_t same = 0;
        found[count] = crossing_pixel(cell->grid, &point);
        while (!same_pixel(found[same], found[count]))
            same++;
        count += same == count && window_holds(&cell->area, found[count]);
    }
    return (double)count / (double)tries * (double)cell->count * (double)cell->count / 2;
}

static void place_end(walker *legs, sr_pixel pixel, uint32_t hot)
{
    if (!window_holds(&legs->cell.area, pixel))
        return;
    size_t place = place_of(&legs->cell, step_at(&legs->cell.area, pixel));
    legs->hot[place] = hot;
    legs->states[place] = is_final(legs->work, hot) ? PIXEL_FINAL : PIXEL_PIN;
}

static void mark_pixel(walker *legs, sr_pixel pixel)
{
    if (!window_holds(&legs->cell.area, pixel))
        return;
    size_t place = place_of(&legs->cell, step_at(&legs->cell.area, pixel));
    bool is_magnet = legs->work->task->find_magnets && legs->states[place] == PIXEL_FINAL;
    legs->work->hot.marks[legs->hot[place]] |= MARK_MAY_DETOUR | (is_magnet ? MARK_MAGNET : 0);
}

/* Changes nothing in the strip unless it finishes. */
static sr_status find_hot_pixels(walker *legs, void *scratch, const crowd_offer *offer,
                                 bool *finished)
{
    strip_work *work = legs->work;
    const crowd *cell = &legs->cell;
    for (size_t i = 0; i < offer->count; i++) {
        uint32_t index = offer->segments[i];
        place_end(legs, work->ends[index].a, work->end_pixels[index].first);
        place_end(legs, work->ends[index].b, work->end_pixels[index].last);
    }
    step_array heated = {.owner = scratch};
    TRY(heat_crossed_pixels(cell, work->task->find_magnets, legs->states, &heated, finished));
    if (!*finished)
        return SR_OK;
    TRY(pixel_set_reserve(&work->hot, heated.count));
    for (size_t i = 0; i < heated.count; i++) {
        sr_pixel pixel = pixel_at(&cell->area, heated.items[i]);
        legs->hot[place_of(cell, heated.items[i])] = pixel_set_append(&work->hot, pixel);
        mark_pixel(legs, pixel);
    }
    for (size_t i = 0; i < offer->count; i++) {
        uint32_t index = offer->segments[i];
        mark_pixel(legs, work->ends[index].a);
        mark_pixel(legs, work->ends[index].b);
        mark_ends(work, work->end_pixels[index], MARK_MAY_DETOUR);
    }
    return SR_OK;
}

static sr_status add_hits(walker *legs, uint32_t index, const uint32_t *hot, size_t count)
{
    strip_work *work = legs->work;
    work->routes_given_up |= work->hits.count > most_hits(work);
    if (work->routes_given_up)
        return SR_OK;
    RESERVE(&work->hits, count + 1);
    hot_hit *next = work->hits.items + work->hits.count;
    for (size_t i = 0; i < count; i++) {
        *next = (hot_hit){index, hot[i]};
        next += !work->task->routes_only_at_pins || !is_final(work, hot[i]) ||
                !is_final(work, hot[i - (i > 0)]) || !is_final(work, hot[i + (i + 1 < count)]);
    }
    work->hits.count = (size_t)(next - work->hits.items);
    return SR_OK;
}

static sr_status link_along(walker *legs, uint32_t index)
{
    strip_work *work = legs->work;
    const crowd *cell = &legs->cell;
    pixel_path path;
    walk_segment(cell->grid, &work->segments[index], &work->ends[index], &cell->area, &path);
    uint32_t hot[2 * WALK_SIDE_MOST];
    size_t count = 0;
    for (size_t i = 0, last = 0; i < path.count; i++) {
        step at = path.steps[i], from = path.steps[last];
        hot[count] = legs->hot[place_of(cell, at)];
        if (hot[count] == SR_NONE)
            continue;
        if (count > 0 && i > last + 1) {
            TRY(pair_set_add(&legs->leaps, (index_pair){hot[count - 1], hot[count]}, NULL));
        } else if (count > 0) {
            uint8_t *joined = &legs->joined[place_of(cell, from)];
            int bit = 1 << (at.x - from.x + 2 * (at.y - from.y + 1));
            if (!(*joined & bit)) {
                *joined |= (uint8_t)bit;
                PUSH(&work->edges, (sr_edge){hot[count - 1], hot[count]});
            }
        }
        count++;
        last = i;
    }
    if (path.count == 0)
        return SR_OK;
    int way = way_of(&work->segments[index]);
    hot_span span = {count ? hot[0] : SR_NONE, count ? hot[count - 1] : SR_NONE};
    PUSH(&work->walks, (walk){index, span, progress_at(way, pixel_at(&cell->area, path.steps[0])),
                              progress_at(way, pixel_at(&cell->area, path.steps[path.count - 1]))});
    return work->task->routes == ROUTES_NONE ? SR_OK : add_hits(legs, index, hot, count);
}

/* Whether one walk goes straight on into another. A route must keep a pin and its neighbours. */
static bool goes_on(const strip_work *work, const walk *one, const walk *next)
{
    return one->segment == next->segment && one->to + 1 == next->from &&
           (one->span.last == SR_NONE || next->span.first == SR_NONE ||
            (is_final(work, one->span.last) && is_final(work, next->span.first)));
}

static sr_status extend(walk *one, const walk *next, pair_set *joints)
{
    one->to = next->to;
    if (next->span.first == SR_NONE)
        return SR_OK;
    if (one->span.first == SR_NONE)
        one->span.first = next->span.first;
    else
        TRY(pair_set_add(joints, (index_pair){one->span.last, next->span.first}, NULL));
    one->span.last = next->span.last;
    return SR_OK;
}

static sr_status keep_edges(strip_work *work, const pair_set *set)
{
    for (size_t i = 0; i < set->pairs.count; i++)
        PUSH(&work->edges, (sr_edge){set->pairs.items[i].first, set->pairs.items[i].second});
    return SR_OK;
}

/* Sorts the walks, and makes one of those that follow each other from cell to cell. */
static sr_status join_walks(strip_work *work)
{
    SCRATCH(scratch, work->scratch);
    const size_t count = work->walks.count;
    walk *walks = work->walks.items, *joined;
    sort_record *records;
    NEW(records, scratch, count);
    for (uint32_t i = 0; i < count; i++)
        records[i] = (sort_record){walks[i].segment, walks[i].from, i};
    TRY(sort_records(scratch, records, count));
    NEW(joined, scratch, count);
    pair_set joints = {.pairs.owner = scratch};
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const walk *next = &walks[records[i].index];
        if (kept > 0 && goes_on(work, &joined[kept - 1], next))
            TRY(extend(&joined[kept - 1], next, &joints));
        else
            joined[kept++] = *next;
    }
    for (work->walks.count = 0; work->walks.count < kept; work->walks.count++)
        walks[work->walks.count] = joined[work->walks.count];
    return keep_edges(work, &joints);
}

sr_status finish_walks(strip_work *work)
{
    TRY(join_walks(work));
    size_t kept = 0;
    for (size_t i = 0; i < work->walks.count; i++)
        if (work->walks.items[i].span.first != SR_NONE)
            work->walks.items[kept++] = work->walks.items[i];
    work->walks.count = kept;
    return SR_OK;
}

static sr_status walk_crowd(strip_work *work, const crowd *cell, const crowd_offer *offer,
                            bool *finished)
{
    SCRATCH(scratch, work->scratch);
    walker legs = {work, *cell, .leaps = {.pairs.owner = scratch}};
    NEW_ZEROED(legs.states, scratch, cell->size);
    NEW_ZEROED(legs.joined, scratch, cell->size);
    TRY(new_nones(scratch, cell->size, &legs.hot));
    TRY(find_hot_pixels(&legs, scratch, offer, finished));
    if (!*finished)
        return SR_OK;
    /* Joining whenever there is no room keeps the walks in proportion to the segments. */
    if (work->walks.count + cell->count > work->walks.capacity) {
        TRY(join_walks(work));
        RESERVE(&work->walks, work->walks.count + cell->count);
    }
    for (size_t i = 0; i < cell->count; i++) {
        if (i % WALKS_PER_POLL == 0)
            TRY(sr_context_poll(memory_context(scratch)));
        TRY(link_along(&legs, cell->members[i]));
    }
    return keep_edges(work, &legs.leaps);
}

sr_status try_crowd(strip_work *work, const crowd_offer *offer, crowd_outcome *outcome)
{
    crowd cell = {&work->task->grid,
                  work->segments,
                  work->ends,
                  offer->segments,
                  count_segments(work, offer->segments, offer->count),
                  .area = offer->area};
    *outcome = FEW_CROSSINGS;
    if (cell.count == 0)
        return SR_OK;
    int64_t width = cell.area.high.x - cell.area.low.x + 1;
    int64_t height = cell.area.high.y - cell.area.low.y + 1;
    bool is_small = width <= WALK_SIDE_MOST && height <= WALK_SIDE_MOST;
    if (is_small) {
        cell.stride = (size_t)height | 1; /* odd, to spread a row over the cache */
        cell.size = (size_t)width * cell.stride;
    }
    if (!is_small || !offer->is_last_chance) {
        double crossings = estimate_crossings(&cell), count = (double)cell.count;
        double steps = crossings * (work->task->find_magnets ? STEPS_PER_CROSSING_WITH_PINS
                                                             : STEPS_PER_CROSSING);
        bool is_crowd = offer->length + (double)cell.size / PLACES_PER_STEP <=
                        steps + STEPS_PER_SEGMENT * count;
        if (crossings > CROSSINGS_PER_SEGMENT * count)
            *outcome = MANY_CROSSINGS;
        if (is_crowd && crossings > count)
            *outcome = LARGE_CROWD;
        if (!is_small || !is_crowd)
            return SR_OK;
    }
    bool finished;
    TRY(walk_crowd(work, &cell, offer, &finished));
    *outcome = finished ? CROWD_WORKED : LARGE_CROWD;
    return SR_OK;
}
