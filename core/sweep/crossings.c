/* Segments enter and leave the status one by one, since an event at a vertex would pay for every
 * collinear segment that passes it. Vertical segments and points only search the status.
 *
 * A segment that is inside the box to skip is lifted out of the status, and put back where it
 * leaves the box. It then costs O(log n) however many others it crosses there, as in Hershberger's
 * "Improved output-sensitive snap rounding". */
#include "sweep/crossings.h"

#include "base/poll.h"
#include "sweep/edge_sweep.h"

/* At one x, segments end, then the vertical ones follow by their feet, and then segments start. */
static const int64_t ENDS = INT64_MIN, STARTS = INT64_MAX;

typedef struct {
    edge_sweep sweep; /* its edges are the segments */
    const x_range *ranges;
    const crossing_visitor *visitor;

    heap returns;    /* of lifted segments */
    double frontier; /* no crossing after this is passed */
    box skip;
    /* A path goes on from where it stopped, so the next search may begin at a slot next to that. */
    sr_point last_vertex;
    uint32_t near;
    sr_point covered; /* the highest top of the vertical segments at the last x that had any */
} crossing_search;

static sr_status count_step(crossing_search *search)
{
    if (search->visitor->steps)
        *search->visitor->steps = search->sweep.steps;
    return poll_at(search->sweep.edges.owner, search->sweep.steps++);
}

static const segment *segment_of(const crossing_search *search, uint32_t index)
{
    return &search->sweep.edges.items[index].line;
}

static uint32_t segment_in(const crossing_search *search, uint32_t slot)
{
    return search->sweep.status.slots[slot].label;
}

static x_range range_of(const crossing_search *search, uint32_t index)
{
    const segment *s = segment_of(search, index);
    return search->ranges ? search->ranges[index] : (x_range){s->a.x, s->b.x};
}

static sr_status take_out(crossing_search *search, uint32_t index)
{
    uint32_t slot = search->sweep.edges.items[index].slot;
    if (slot == SR_NONE)
        return SR_OK;
    search->last_vertex = segment_of(search, index)->b;
    search->near = slot_below(&search->sweep, slot);
    return edge_sweep_take_out(&search->sweep, index);
}

static sr_status put_in(crossing_search *search, uint32_t index, double x)
{
    edge_sweep *sweep = &search->sweep;
    sr_point start = segment_of(search, index)->a;
    TRY(edge_sweep_put_in(sweep, index, x,
                          same_point(start, search->last_vertex) ? search->near : SR_NONE));
    search->last_vertex = start;
    search->near = sweep->edges.items[index].slot;
    uint32_t under = slot_below(sweep, search->near);
    if (search->visitor->on_touch || under == SR_NONE || !sweep->slots.items[under].is_collinear)
        return SR_OK;
    uint32_t other = segment_in(search, under);
    return take_out(search,
                    range_of(search, index).to < range_of(search, other).to ? index : other);
}

/* ---- Crossings, and skipping a box ---- */

static bool is_skipped_at(const crossing_search *search, const segment *s, double x)
{
    return x >= search->skip.low.x &&
           side_of_point(search->sweep.grid, s, (sr_point){x, search->skip.low.y}) <= 0 &&
           side_of_point(search->sweep.grid, s, (sr_point){x, search->skip.high.y}) >= 0;
}

/* An x a little before `s` leaves the box to skip. It is only a guess, to be checked. */
static double guess_exit(const box *skip, const segment *s)
{
    double exit = fmin(skip->high.x, s->b.x);
    double side = s->b.y > s->a.y ? skip->high.y : skip->low.y;
    if (s->b.y == s->a.y)
        return exit;
    double slope = (s->b.x - s->a.x) / (s->b.y - s->a.y);
    double error = (fabs(s->a.x) + fabs(s->b.x) + (fabs(s->a.y) + fabs(s->b.y)) * fabs(slope));
    return fmin(exit, s->a.x + (side - s->a.y) * slope - error * RELATIVE_ERROR);
}

/* No crossing that is left lies before `least_x`. */
static sr_status lift_if_skipped(crossing_search *search, uint32_t index, double least_x)
{
    const segment *s = segment_of(search, index);
    double exit = guess_exit(&search->skip, s);
    if (!(exit > MAX(least_x, search->frontier)) || !is_skipped_at(search, s, least_x) ||
        !is_skipped_at(search, s, exit))
        return SR_OK;
    TRY(take_out(search, index));
    return exit < range_of(search, index).to ? heap_set(&search->returns, index, exit) : SR_OK;
}

static sr_status report(crossing_search *search, const crossing *point, const uint32_t *segments,
                        size_t count)
{
    return search->visitor->on_crossing(search->visitor->user, point, segments, count,
                                        &search->skip);
}

static sr_status pass_crossing(crossing_search *search, uint32_t slot, double least_x,
                               double stop_x)
{
    edge_sweep *sweep = &search->sweep;
    const uint32_t pair[] = {segment_in(search, slot), segment_in(search, slot_above(sweep, slot))};
    if (least_x <= search->skip.high.x) {
        TRY(lift_if_skipped(search, pair[0], least_x));
        TRY(lift_if_skipped(search, pair[1], least_x));
        if (MAX(sweep->edges.items[pair[0]].slot, sweep->edges.items[pair[1]].slot) == SR_NONE)
            return SR_OK;
    }
    const bool was_due = sweep->slots.items[slot].is_due;
    TRY(edge_sweep_cross(sweep, slot, stop_x));
    if (sweep->arriving.count == 0)
        return SR_OK;
    search->frontier = sweep->point.near.x + sweep->point.error.x;
    if (was_due) /* its error may be 0, which is too little for crossing_pixel */
        sweep->point = crossing_of(sweep->point.first, sweep->point.second);
    return report(search, &sweep->point, sweep->arriving.items, sweep->arriving.count);
}

/* ---- Vertical segments and points ---- */

typedef struct {
    const edge_sweep *sweep;
    sr_point point;
    int least_side;
} height;

static int side_of_slot(const edge_sweep *sweep, uint32_t slot, sr_point point)
{
    return side_of_point(sweep->grid, &edge_in_slot(sweep, slot)->line, point);
}

static bool is_higher(const void *sought, uint32_t slot)
{
    const height *at = sought;
    return side_of_slot(at->sweep, slot, at->point) >= at->least_side;
}

static uint32_t first_above(const edge_sweep *sweep, sr_point point, bool or_through)
{
    return tree_find(&sweep->status, is_higher, &(height){sweep, point, or_through ? 1 : 0}).after;
}

static sr_status find_touches(crossing_search *search, uint32_t index)
{
    const edge_sweep *sweep = &search->sweep;
    sr_point point = segment_of(search, index)->a;
    for (uint32_t slot = first_above(sweep, point, true);
         slot != SR_NONE && side_of_slot(sweep, slot, point) == 0; slot = slot_above(sweep, slot)) {
        TRY(count_step(search));
        TRY(search->visitor->on_touch(search->visitor->user, index, segment_in(search, slot)));
    }
    return SR_OK;
}

static sr_status climb_vertical(crossing_search *search, uint32_t index)
{
    const edge_sweep *sweep = &search->sweep;
    const segment *vertical = segment_of(search, index);
    sr_point from = vertical->a;
    if (!search->visitor->on_touch && point_precedes(from, search->covered))
        from = search->covered;
    if (from.y >= vertical->b.y)
        return SR_OK;
    search->covered = vertical->b;
    uint32_t slot = first_above(sweep, from, false);
    while (slot != SR_NONE && side_of_slot(sweep, slot, vertical->b) > 0) {
        TRY(count_step(search));
        const segment *crossed = &edge_in_slot(sweep, slot)->line;
        crossing point = crossing_of(vertical, crossed);
        TRY(report(search, &point, (uint32_t[]){index, segment_in(search, slot)}, 2));
        if (from.x <= search->skip.high.x && is_skipped_at(search, crossed, from.x))
            slot = first_above(sweep, (sr_point){from.x, search->skip.high.y}, false);
        else
            slot = slot_above(sweep, slot);
    }
    return SR_OK;
}

/* ---- The stops ---- */

/* Passes the crossings before `stop`, and puts back the segments that return before its x. */
static sr_status advance_to(crossing_search *search, sr_point stop)
{
    for (;;) {
        TRY(count_step(search));
        double back = heap_least_key(&search->returns), least_x;
        sr_point next = back < stop.x ? top_at(back) : stop;
        uint32_t slot = edge_sweep_peek(&search->sweep, next, &least_x);
        if (slot != SR_NONE) {
            TRY(pass_crossing(search, slot, MAX(least_x, search->sweep.after), next.x));
            continue;
        }
        search->frontier = search->sweep.after = next.x;
        if (back >= stop.x)
            return SR_OK;
        TRY(put_in(search, heap_pop(&search->returns), back));
    }
}

static sr_status pass_stop(crossing_search *search, sort_record stop)
{
    const segment *s = segment_of(search, stop.index);
    const double x = value_of_key(stop.major);
    TRY(advance_to(search, stop.minor == ENDS ? (sr_point){x, -DBL_MAX} : top_at(x)));
    if (stop.minor == ENDS)
        return take_out(search, stop.index);
    if (stop.minor == STARTS)
        return put_in(search, stop.index, x);
    return search->visitor->on_touch && s->a.y == s->b.y ? find_touches(search, stop.index)
                                                         : climb_vertical(search, stop.index);
}

static sr_status list_stops(crossing_search *search, const segment *segments, size_t count,
                            x_range sides)
{
    edge_sweep *sweep = &search->sweep;
    RESERVE(&sweep->edges, count);
    RESERVE(&sweep->vertices, 2 * count);
    for (uint32_t i = 0; i < count; i++) {
        PUSH(&sweep->edges, (sweep_edge){segments[i], .slot = SR_NONE});
        const x_range range = range_of(search, i);
        const bool is_vertical = segments[i].a.x == segments[i].b.x;
        if (range.to <= sides.from || range.from > sides.to)
            continue;
        PUSH(&sweep->vertices, (sort_record){sort_key(MAX(range.from, sides.from)),
                                             is_vertical ? sort_key(segments[i].a.y) : STARTS, i});
        if (!is_vertical && range.to <= sides.to)
            PUSH(&sweep->vertices, (sort_record){sort_key(range.to), ENDS, i});
    }
    return sort_records(sweep->edges.owner, sweep->vertices.items, sweep->vertices.count);
}

sr_status sweep_crossings(void *owner, const exact_grid *grid, const segment *segments,
                          const x_range *ranges, size_t count, x_range sides,
                          const crossing_visitor *visitor)
{
    const sr_point lowest = {-INFINITY, -INFINITY};
    crossing_search search = {edge_sweep_new(owner, grid), ranges,          visitor,
                              .skip = {lowest, lowest},    .near = SR_NONE, .covered = lowest};
    edge_sweep_reset(&search.sweep, sides.from, sides.to);
    TRY(list_stops(&search, segments, count, sides));
    TRY(heap_init(&search.returns, owner, count));
    for (size_t i = 0; i < search.sweep.vertices.count; i++)
        TRY(pass_stop(&search, search.sweep.vertices.items[i]));
    return advance_to(&search, top_at(sides.to));
}
