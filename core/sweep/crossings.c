/* The line stops only at doubles, so no two crossings are ever compared in exact arithmetic. Each
 * neighbouring pair that will cross is queued under a key before which it certainly does not. If
 * its estimate is clear of every other event it is swapped at once; if not, it is queued again
 * under the exact first double at or after it. Pairs that share that double may swap in any order,
 * as in a bubble sort.
 *
 * A segment that is inside the box to skip is lifted out of the status, and put back where it
 * leaves the box. It then costs O(log n) however many others it crosses there, as in Hershberger's
 * "Improved output-sensitive snap rounding". */
#include "sweep/crossings.h"

#include "base/poll.h"
#include "base/sort.h"
#include "base/tree.h"
#include "sweep/heap.h"

typedef struct {
    uint32_t slot; /* swaps exchange slots, so that the tree keeps its shape */
    bool in_status;
    bool key_is_exact; /* of the swap with the segment above */
} segment_state;

/* Segments in order of an x, and how far the sweep has come through them. */
typedef struct {
    uint32_t *segments;
    size_t next, count;
} stop_list;

typedef struct {
    const exact_grid *grid;
    const segment *segments;
    const x_range *ranges;
    const crossing_visitor *visitor;
    size_t events;

    stop_list starts, ends, verticals;
    x_range sides;
    heap swaps;   /* by the lower segment of the pair */
    heap returns; /* of lifted segments */

    tree status; /* labelled with segments, from the bottom up */
    segment_state *states;
    double now;      /* every crossing at or before the double below this is done */
    double frontier; /* no crossing after this is done */
    box skip;
    /* A path goes on from where it stopped, so the next search may begin at a slot next to that. */
    sr_point last_vertex;
    uint32_t near;
    index_array run;
} sweep;

static const box NO_BOX = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static sr_status count_event(sweep *line)
{
    if (line->visitor->steps)
        *line->visitor->steps = line->events;
    return poll_at(line->states, line->events++);
}

static x_range range_of(const sweep *line, uint32_t index)
{
    const segment *s = &line->segments[index];
    return line->ranges ? line->ranges[index] : (x_range){s->a.x, s->b.x};
}

static uint32_t segment_in(const sweep *line, uint32_t slot)
{
    return slot == SR_NONE ? SR_NONE : line->status.slots[slot].label;
}

static uint32_t above(const sweep *line, uint32_t index)
{
    return segment_in(line, tree_next(&line->status, line->states[index].slot));
}

static uint32_t below(const sweep *line, uint32_t index)
{
    return segment_in(line, tree_previous(&line->status, line->states[index].slot));
}

/* Queues, or withdraws, the swap of two segments that have become neighbours. */
static sr_status watch(sweep *line, uint32_t lower, uint32_t upper)
{
    if (lower == SR_NONE)
        return SR_OK;
    const segment *segments = line->segments;
    if (upper == SR_NONE || !will_cross(line->grid, &segments[lower], &segments[upper])) {
        heap_remove(&line->swaps, lower);
        return SR_OK;
    }
    crossing point = crossing_of(&segments[lower], &segments[upper]);
    double earliest = point.near.x - point.error.x;
    line->states[lower].key_is_exact = false;
    return heap_set(&line->swaps, lower, earliest > line->now ? earliest : line->now);
}

static sr_status take_out(sweep *line, uint32_t index)
{
    line->states[index].in_status = false;
    heap_remove(&line->swaps, index);
    tree_gap gap = tree_remove(&line->status, line->states[index].slot);
    line->last_vertex = line->segments[index].b;
    line->near = gap.before;
    return watch(line, segment_in(line, gap.before), segment_in(line, gap.after));
}

/* ---- Putting segments in ---- */

typedef struct {
    const sweep *line;
    const segment *entering;
    double bottom, top;  /* of where it enters */
    uint32_t *collinear; /* a segment of the status found to overlap it */
} entry;

static bool enters_above_exactly(const entry *search, uint32_t slot)
{
    const sweep *line = search->line;
    uint32_t other = segment_in(line, slot);
    int order = order_after(line->grid, search->entering, &line->segments[other], line->now);
    if (order == 0)
        *search->collinear = other;
    return order >= 0;
}

static inline bool enters_above(const void *sought, uint32_t slot)
{
    const entry *search = sought;
    const segment *t = &search->line->segments[search->line->status.slots[slot].label];
    int side = (search->bottom > top_of(t)) - (search->top < bottom_of(t));
    return side ? side > 0 : enters_above_exactly(search, slot);
}

static sr_status put_in(sweep *line, uint32_t index)
{
    uint32_t collinear = SR_NONE;
    const segment *s = &line->segments[index];
    bool starts = s->a.x == line->now;
    entry search = {line, s, starts ? s->a.y : bottom_of(s), starts ? s->a.y : top_of(s),
                    &collinear};
    uint32_t near = same_point(s->a, line->last_vertex) ? line->near : SR_NONE;
    tree_gap gap = tree_find_near(&line->status, near, enters_above, &search);
    tree_insert_at(&line->status, gap, line->states[index].slot, index);
    line->last_vertex = s->a;
    line->near = line->states[index].slot;
    line->states[index].in_status = true;
    TRY(watch(line, segment_in(line, gap.before), index));
    TRY(watch(line, index, segment_in(line, gap.after)));
    if (collinear == SR_NONE || line->visitor->on_touch)
        return SR_OK;
    bool ends_first = range_of(line, index).to < range_of(line, collinear).to;
    return take_out(line, ends_first ? index : collinear);
}

/* ---- Skipping a box ---- */

static bool box_holds(const box *area, sr_point p)
{
    return p.x >= area->low.x && p.x <= area->high.x && p.y >= area->low.y && p.y <= area->high.y;
}

static bool is_skipped_at(const sweep *line, const segment *s, double x)
{
    return x >= line->skip.low.x &&
           side_of_point(line->grid, s, (sr_point){x, line->skip.low.y}) <= 0 &&
           side_of_point(line->grid, s, (sr_point){x, line->skip.high.y}) >= 0;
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

static sr_status lift_if_skipped(sweep *line, uint32_t index)
{
    const segment *s = &line->segments[index];
    double exit = guess_exit(&line->skip, s);
    if (!(exit > line->frontier) || !is_skipped_at(line, s, nextafter(line->now, -INFINITY)) ||
        !is_skipped_at(line, s, exit))
        return SR_OK;
    TRY(take_out(line, index));
    return exit < range_of(line, index).to ? heap_set(&line->returns, index, exit) : SR_OK;
}

static sr_status lift_pair(sweep *line, const crossing *point, uint32_t lower, uint32_t upper)
{
    if (!box_holds(&line->skip, point->near))
        return SR_OK;
    TRY(lift_if_skipped(line, lower));
    return lift_if_skipped(line, upper);
}

static sr_status report(sweep *line, const crossing *point, const uint32_t *segments, size_t count)
{
    return line->visitor->on_crossing(line->visitor->user, point, segments, count, &line->skip);
}

/* ---- Swaps ---- */

/* Whether `newcomer`, one of two neighbours, has still to pass through `point` with the other. */
static bool joins_run(const sweep *line, const crossing *point, uint32_t lower, uint32_t upper,
                      uint32_t newcomer)
{
    if (newcomer == SR_NONE)
        return false;
    const segment *s = &line->segments[lower], *t = &line->segments[upper];
    return line->swaps.places[lower] != SR_NONE
               ? crossing_is_on_line(line->grid, point, &line->segments[newcomer])
               : line->visitor->on_touch && starting_order(line->grid, s, t) == 0 &&
                     line->segments[newcomer].b.x > line->now;
}

/* Lists, from the bottom up, the neighbours of a pair that pass through its crossing too. */
static sr_status gather_run(sweep *line, const crossing *point, uint32_t lower, uint32_t upper)
{
    uint32_t bottom = lower, top = upper;
    for (uint32_t next; next = below(line, bottom), joins_run(line, point, next, bottom, next);)
        bottom = next;
    for (uint32_t next; next = above(line, top), joins_run(line, point, top, next, next);)
        top = next;
    line->run.count = 0;
    for (; bottom != top; bottom = above(line, bottom))
        PUSH(&line->run, bottom);
    PUSH(&line->run, top);
    return SR_OK;
}

static sr_status reverse_run(sweep *line, const uint32_t *run, size_t count)
{
    uint32_t under = below(line, run[0]), over = above(line, run[count - 1]);
    for (size_t i = 0, j = count - 1; i < j; i++, j--) {
        uint32_t low_slot = line->states[run[i]].slot, high_slot = line->states[run[j]].slot;
        line->states[run[i]].slot = high_slot;
        line->states[run[j]].slot = low_slot;
        line->status.slots[high_slot].label = run[i];
        line->status.slots[low_slot].label = run[j];
    }
    for (size_t i = 1; i < count; i++)
        heap_remove(&line->swaps, run[i]);
    TRY(watch(line, under, run[count - 1]));
    return watch(line, run[0], over);
}

static sr_status swap_next_pair(sweep *line, double next_stop)
{
    line->now = heap_least_key(&line->swaps);
    line->frontier = MAX(line->frontier, line->now);
    uint32_t lower = heap_pop(&line->swaps), upper = above(line, lower);
    crossing point = crossing_of(&line->segments[lower], &line->segments[upper]);

    TRY(lift_pair(line, &point, lower, upper));
    if (!line->states[lower].in_status || !line->states[upper].in_status)
        return SR_OK;

    const uint32_t pair[] = {lower, upper}, *run = pair;
    size_t count = 2;
    double latest = point.near.x + point.error.x;
    if (line->states[lower].key_is_exact) {
        TRY(gather_run(line, &point, lower, upper));
        run = line->run.items;
        count = line->run.count;
    } else if (latest < next_stop && latest < heap_least_key(&line->swaps)) {
        line->frontier = MAX(line->frontier, latest);
    } else {
        line->states[lower].key_is_exact = true;
        return heap_set(&line->swaps, lower, crossing_ceiling(line->grid, &point));
    }
    TRY(reverse_run(line, run, count));
    TRY(report(line, &point, run, count));
    return lift_pair(line, &point, lower, upper);
}

/* ---- Vertical segments and points ---- */

typedef struct {
    const sweep *line;
    sr_point point;
    int least_side;
} height;

static bool is_higher(const void *sought, uint32_t slot)
{
    const height *search = sought;
    const segment *s = &search->line->segments[segment_in(search->line, slot)];
    return side_of_point(search->line->grid, s, search->point) >= search->least_side;
}

static uint32_t first_above(const sweep *line, sr_point point, bool or_through)
{
    height search = {line, point, or_through ? 1 : 0};
    return segment_in(line, tree_find(&line->status, is_higher, &search).after);
}

static sr_status find_touches(sweep *line, uint32_t index)
{
    sr_point point = line->segments[index].a;
    for (uint32_t other = first_above(line, point, true);
         other != SR_NONE && side_of_point(line->grid, &line->segments[other], point) == 0;
         other = above(line, other)) {
        TRY(count_event(line));
        TRY(line->visitor->on_touch(line->visitor->user, index, other));
    }
    return SR_OK;
}

static sr_status climb_vertical(sweep *line, uint32_t index, double from_y)
{
    const segment *vertical = &line->segments[index];
    sr_point from = {line->now, from_y};
    uint32_t other = first_above(line, from, false);
    while (other != SR_NONE && side_of_point(line->grid, &line->segments[other], vertical->b) > 0) {
        TRY(count_event(line));
        const segment *crossed = &line->segments[other];
        crossing point = crossing_of(vertical, crossed);
        TRY(report(line, &point, (uint32_t[]){index, other}, 2));
        if (line->now <= line->skip.high.x && is_skipped_at(line, crossed, line->now))
            other = first_above(line, (sr_point){line->now, line->skip.high.y}, false);
        else
            other = above(line, other);
    }
    return SR_OK;
}

/* ---- The stops ---- */

static double start_x(const sweep *line, uint32_t index)
{
    return MAX(range_of(line, index).from, line->sides.from);
}

static inline double next_x(const sweep *line, const stop_list *list)
{
    if (list->next == list->count)
        return INFINITY;
    uint32_t index = list->segments[list->next];
    return list == &line->ends ? range_of(line, index).to : start_x(line, index);
}

static uint32_t take(stop_list *list)
{
    return list->segments[list->next++];
}

static sr_status pass_ends(sweep *line)
{
    while (next_x(line, &line->ends) == line->now) {
        uint32_t index = take(&line->ends);
        TRY(count_event(line));
        if (line->states[index].in_status)
            TRY(take_out(line, index));
    }
    return SR_OK;
}

static sr_status pass_verticals(sweep *line)
{
    double covered = -INFINITY;
    while (next_x(line, &line->verticals) == line->now) {
        uint32_t index = take(&line->verticals);
        const segment *s = &line->segments[index];
        TRY(count_event(line));
        if (s->b.y > MAX(s->a.y, covered))
            TRY(climb_vertical(line, index, MAX(s->a.y, covered)));
        if (!line->visitor->on_touch)
            covered = MAX(covered, s->b.y);
        else if (s->a.y == s->b.y)
            TRY(find_touches(line, index));
    }
    return SR_OK;
}

static sr_status pass_starts(sweep *line)
{
    for (;;) {
        TRY(count_event(line));
        if (next_x(line, &line->starts) == line->now)
            TRY(put_in(line, take(&line->starts)));
        else if (heap_least_key(&line->returns) == line->now)
            TRY(put_in(line, heap_pop(&line->returns)));
        else
            return SR_OK;
    }
}

static sr_status run_sweep(sweep *line)
{
    for (;;) {
        double end = next_x(line, &line->ends);
        double start = MIN(next_x(line, &line->starts), heap_least_key(&line->returns));
        double stop = MIN(end, start), vertical = next_x(line, &line->verticals);
        stop = MIN(stop, vertical);
        TRY(count_event(line));
        if (line->swaps.entries.count &&
            heap_least_key(&line->swaps) <= MIN(stop, line->sides.to)) {
            TRY(swap_next_pair(line, stop));
            continue;
        }
        if (stop > line->sides.to || stop == INFINITY)
            return SR_OK;
        line->now = line->frontier = stop;
        if (end == stop) {
            /* Segments that cross where others end are neighbours only once those are gone. */
            TRY(pass_ends(line));
            continue;
        }
        TRY(pass_verticals(line));
        TRY(pass_starts(line));
    }
}

static sr_status list_stops(sweep *line, void *owner, size_t count, stop_list *list)
{
    SCRATCH(scratch, owner);
    sort_record *records;
    NEW(records, scratch, count);
    for (uint32_t i = 0; i < count; i++) {
        const segment *s = &line->segments[i];
        x_range range = range_of(line, i);
        sr_point stop = {list == &line->ends ? range.to : range.from, s->a.y};
        bool listed = (s->a.x == s->b.x) == (list == &line->verticals);
        if (listed && range.to > line->sides.from && stop.x <= line->sides.to)
            records[list->count++] = (sort_record){sort_key(stop.x), sort_key(stop.y), i};
    }
    TRY(sort_records(scratch, records, list->count));
    NEW(list->segments, owner, list->count);
    for (size_t i = 0; i < list->count; i++)
        list->segments[i] = records[i].index;
    return SR_OK;
}

sr_status sweep_crossings(void *owner, const exact_grid *grid, const segment *segments,
                          const x_range *ranges, size_t count, x_range sides,
                          const crossing_visitor *visitor)
{
    SCRATCH(scratch, owner);
    sweep line = {.grid = grid,
                  .segments = segments,
                  .ranges = ranges,
                  .visitor = visitor,
                  .sides = sides,
                  .skip = NO_BOX,
                  .near = SR_NONE,
                  .run = {.owner = scratch}};
    TRY(list_stops(&line, scratch, count, &line.starts));
    TRY(list_stops(&line, scratch, count, &line.ends));
    TRY(list_stops(&line, scratch, count, &line.verticals));
    TRY(heap_init(&line.swaps, scratch, count));
    TRY(heap_init(&line.returns, scratch, count));
    TRY(tree_init(&line.status, scratch, count));
    NEW(line.states, scratch, count);
    for (uint32_t i = 0; i < count; i++)
        line.states[i] = (segment_state){.slot = i};
    return run_sweep(&line);
}
