/* The line of a ring sweep: a list of slots, and a queue of the crossings between neighbours. */
#ifndef VALIDITY_SWEEP_SLOTS_H
#define VALIDITY_SWEEP_SLOTS_H

#include "base/hash.h"
#include "exact/nearest_crossing.h"
#include "validity/ring_sweep.h"

enum { SLOTS_PER_INDEXED = 4 };

static inline const segment *line_in(const ring_sweep *sweep, uint32_t slot)
{
    return &edge_in_slot(sweep, slot)->line;
}

static inline bool is_wholly_under(const segment *s, const segment *t)
{
    return MAX(s->a.y, s->b.y) < MIN(t->a.y, t->b.y);
}

/* ---- Crossings ahead ---- */

/* Whether the ends certainly mean their shortest decimals. */
static inline bool has_plain_ends(const exact_grid *grid, const segment *s)
{
    double size = fabs(s->a.x) + fabs(s->a.y) + fabs(s->b.x) + fabs(s->b.y);
    return !grid->snaps || (grid->given.denominator == 1 &&
                            size * grid->inverse * (double)grid->given.numerator < 1e14);
}

static inline sr_point nearest_doubles(const exact_grid *grid, const crossing *point)
{
    sr_point nearest;
    if (has_plain_ends(grid, point->first) && has_plain_ends(grid, point->second) &&
        crossing_nearest_quickly(point, &nearest))
        return nearest;
    return crossing_nearest_exactly(grid, point);
}

static inline bool meets_later(const void *user, uint32_t slot)
{
    const ring_sweep *sweep = ((const void *const *)user)[0];
    const crossing *point = ((const void *const *)user)[1];
    return crossing_order(sweep->grid, point, &sweep->slots.items[slot].meeting) > 0;
}

static inline void unqueue(ring_sweep *sweep, uint32_t slot)
{
    if (slot == SR_NONE || !sweep->slots.items[slot].is_queued)
        return;
    sweep->slots.items[slot].is_queued = false;
    tree_gap gap = tree_remove(&sweep->queue, slot);
    if (gap.before == SR_NONE)
        sweep->next_meeting = gap.after;
}

static inline void enqueue(ring_sweep *sweep, uint32_t slot, const segment *lower,
                           const segment *upper)
{
    crossing point = crossing_of(lower, upper);
    /* A vague estimate, as of edges that nearly coincide, would make every comparison slow. */
    if (!(point.error.x <= fabs(point.near.x) * 0x1p-24)) {
        point.near = nearest_doubles(sweep->grid, &point);
        point.error = (sr_point){fabs(point.near.x) * RELATIVE_ERROR + UNDERFLOW_ERROR,
                                 fabs(point.near.y) * RELATIVE_ERROR + UNDERFLOW_ERROR};
    }
    crossing_pin(&point);
    sweep->slots.items[slot].meeting = point;
    sweep->slots.items[slot].is_queued = true;
    const void *sought[] = {sweep, &point};
    if (tree_insert(&sweep->queue, slot, 0, meets_later, sought).before == SR_NONE)
        sweep->next_meeting = slot;
}

/* Queues the crossing of a slot's edge with the one above, if they have one ahead. */
static inline void watch(ring_sweep *sweep, uint32_t slot)
{
    if (slot == SR_NONE || sweep->slots.items[slot].above == SR_NONE)
        return;
    const segment *lower = line_in(sweep, slot);
    const segment *upper = line_in(sweep, sweep->slots.items[slot].above);
    if (!is_wholly_under(lower, upper) &&
        (point_precedes(lower->b, upper->b) ? side_of_point(sweep->grid, upper, lower->b) > 0
                                            : side_of_point(sweep->grid, lower, upper->b) < 0))
        enqueue(sweep, slot, lower, upper);
}

/* ---- Slots ---- */

static inline void link_slots(ring_sweep *sweep, uint32_t below, uint32_t above)
{
    *(below == SR_NONE ? &sweep->lowest : &sweep->slots.items[below].above) = above;
    if (above != SR_NONE)
        sweep->slots.items[above].below = below;
}

static inline uint32_t slot_over(const ring_sweep *sweep, uint32_t slot)
{
    return slot == SR_NONE ? sweep->lowest : sweep->slots.items[slot].above;
}

static inline sr_status make_free_slot(ring_sweep *sweep)
{
    RESERVE(&sweep->index_slots, sweep->slots.count + 1);
    RESERVE(&sweep->queue_slots, sweep->slots.count + 1);
    sweep->index.slots = sweep->index_slots.items;
    sweep->queue.slots = sweep->queue_slots.items;
    sweep->free_slot = sweep->slots.count;
    uint64_t random = hash_mix(hash_mix(hash_seed(sweep), sweep->free_slot), 0);
    PUSH(&sweep->slots,
         (sweep_slot){.above = SR_NONE, .is_indexed = random % SLOTS_PER_INDEXED == 0});
    return SR_OK;
}

/* Adds a slot over `below`, a place that `is_after` leads to as well. */
static inline sr_status add_slot(ring_sweep *sweep, uint32_t below, tree_is_after *is_after,
                                 uint32_t *slot)
{
    if (sweep->free_slot == SR_NONE)
        TRY(make_free_slot(sweep));
    *slot = sweep->free_slot;
    sweep->free_slot = sweep->slots.items[*slot].above;
    if (sweep->slots.items[*slot].is_indexed)
        tree_insert(&sweep->index, *slot, 0, is_after, sweep);
    link_slots(sweep, *slot, slot_over(sweep, below));
    link_slots(sweep, below, *slot);
    return SR_OK;
}

static inline void drop_slot(ring_sweep *sweep, uint32_t slot)
{
    sweep_slot *dropped = &sweep->slots.items[slot];
    if (dropped->is_indexed)
        tree_remove(&sweep->index, slot);
    link_slots(sweep, dropped->below, dropped->above);
    dropped->above = sweep->free_slot;
    sweep->free_slot = slot;
}

static inline void seat(ring_sweep *sweep, uint32_t slot, uint32_t edge, bool is_flush)
{
    sweep->slots.items[slot].edge = edge;
    sweep->slots.items[slot].is_flush = is_flush;
    sweep->edges.items[edge].slot = slot;
}

#endif
