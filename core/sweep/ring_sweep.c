#include "sweep/ring_sweep.h"

#include "base/poll.h"

ring_sweep ring_sweep_new(void *owner, const exact_grid *grid)
{
    index_array none = {.owner = owner};
    return (ring_sweep){.grid = grid,
                        .edges.owner = owner,
                        .arriving = none,
                        .leaving = none,
                        .leaving_slots = none,
                        .free_slots = none,
                        .slots.owner = owner,
                        .vertices.owner = owner,
                        .status_slots.owner = owner,
                        .queue_slots.owner = owner};
}

void ring_sweep_reset(ring_sweep *sweep, double after, double until)
{
    sweep->after = after;
    sweep->until = until;
    sweep->edges.count = sweep->slots.count = sweep->vertices.count = sweep->next_vertex = 0;
    sweep->free_slots.count = 0;
    sweep->status.root = sweep->queue.root = sweep->first_queued = SR_NONE;
}

/* Adds an edge, and the vertex before it. */
static inline void add_edge(ring_sweep *sweep, sr_point from, sr_point to, uint32_t ring)
{
    sweep->vertices.items[sweep->vertices.count] =
        (sort_record){sort_key(from.x), sort_key(from.y), sweep->edges.count};
    sweep->vertices.count += from.x > sweep->after && from.x <= sweep->until;
    bool runs_forward = point_precedes(from, to);
    const sr_point ends[] = {from, to};
    sweep->edges.items[sweep->edges.count++] =
        (ring_edge){{ends[!runs_forward], ends[runs_forward]}, ring, SR_NONE, runs_forward};
}

sr_status ring_sweep_add(ring_sweep *sweep, uint32_t ring, const sr_point *points, size_t count)
{
    RESERVE(&sweep->edges, count + 1);
    RESERVE(&sweep->vertices, count);
    if (sweep->edges.count == 0)
        sweep->edges.items[sweep->edges.count++].ring = SR_NONE;
    for (size_t i = 1; i < count; i++)
        if (!same_point(points[i - 1], points[i]))
            add_edge(sweep, points[i - 1], points[i], ring);
    add_edge(sweep, points[count - 1], points[count - 1], SR_NONE);
    return SR_OK;
}

/* ---- The queue of crossings ---- */

static inline const segment *line_in(const ring_sweep *sweep, uint32_t slot)
{
    return &edge_in_slot(sweep, slot)->line;
}

typedef struct {
    const ring_sweep *sweep;
    const crossing *point;
} queue_search;

static inline bool crosses_later(const void *sought, uint32_t slot)
{
    const queue_search *search = sought;
    const ring_sweep *sweep = search->sweep;
    return crossing_order(sweep->grid, search->point, &sweep->slots.items[slot].ahead) > 0;
}

static void enqueue(ring_sweep *sweep, uint32_t slot, crossing point)
{
    /* A vague estimate, as of edges that nearly coincide, would make every comparison slow. */
    if (!(point.error.x <= fabs(point.near.x) * 0x1p-24)) {
        point.near = crossing_nearest(sweep->grid, &point);
        point.error = (sr_point){fabs(point.near.x) * RELATIVE_ERROR + UNDERFLOW_ERROR,
                                 fabs(point.near.y) * RELATIVE_ERROR + UNDERFLOW_ERROR};
    }
    crossing_pin(&point);
    sweep->slots.items[slot].ahead = point;
    sweep->slots.items[slot].is_queued = true;
    queue_search search = {sweep, &point};
    if (tree_insert(&sweep->queue, slot, 0, crosses_later, &search).before == SR_NONE)
        sweep->first_queued = slot;
}

static inline void unqueue(ring_sweep *sweep, uint32_t slot)
{
    if (slot == SR_NONE || !sweep->slots.items[slot].is_queued)
        return;
    sweep->slots.items[slot].is_queued = false;
    tree_gap gap = tree_remove(&sweep->queue, slot);
    if (gap.before == SR_NONE)
        sweep->first_queued = gap.after;
}

/* Queues the crossing of a slot's edge with the one above, if they have one ahead. */
static inline void look_ahead(ring_sweep *sweep, uint32_t slot)
{
    if (slot == SR_NONE || slot_above(sweep, slot) == SR_NONE)
        return;
    const segment *lower = line_in(sweep, slot), *upper = line_in(sweep, slot_above(sweep, slot));
    if (top_of(lower) >= bottom_of(upper) &&
        (point_precedes(lower->b, upper->b) ? side_of_point(sweep->grid, upper, lower->b) > 0
                                            : side_of_point(sweep->grid, lower, upper->b) < 0))
        enqueue(sweep, slot, crossing_of(lower, upper));
}

/* ---- The status ---- */

static sr_status add_slot(ring_sweep *sweep, tree_gap gap, uint32_t *slot)
{
    if (sweep->free_slots.count == 0) {
        PUSH(&sweep->free_slots, sweep->slots.count);
        PUSH(&sweep->slots, (sweep_slot){0});
        RESERVE(&sweep->status_slots, sweep->slots.count);
        RESERVE(&sweep->queue_slots, sweep->slots.count);
        sweep->status.slots = sweep->status_slots.items;
        sweep->queue.slots = sweep->queue_slots.items;
    }
    *slot = sweep->free_slots.items[--sweep->free_slots.count];
    tree_insert_at(&sweep->status, gap, *slot, SR_NONE);
    return SR_OK;
}

static inline void put_in_slot(ring_sweep *sweep, uint32_t slot, uint32_t edge, bool is_collinear)
{
    sweep->status.slots[slot].label = edge;
    sweep->slots.items[slot].is_collinear = is_collinear;
    sweep->edges.items[edge].slot = slot;
}

uint32_t lowest_slot(const ring_sweep *sweep)
{
    uint32_t slot = sweep->status.root;
    while (slot != SR_NONE && slot_below(sweep, slot) != SR_NONE)
        slot = slot_below(sweep, slot);
    return slot;
}

static bool begins_under(const void *user, uint32_t a, uint32_t b)
{
    const ring_sweep *sweep = user;
    const segment *s = &sweep->edges.items[a].line, *t = &sweep->edges.items[b].line;
    if (top_of(s) < bottom_of(t) || top_of(t) < bottom_of(s))
        return s->a.y < t->a.y;
    return order_after(sweep->grid, s, t, sweep->after) < 0;
}

sr_status ring_sweep_begin(ring_sweep *sweep)
{
    const ring_edge *edges = sweep->edges.items;
    index_array *open = &sweep->leaving;
    TRY(sort_records(open->owner, sweep->vertices.items, sweep->vertices.count));
    open->count = 0;
    for (uint32_t edge = 0; edge < sweep->edges.count; edge++)
        if (edges[edge].ring != SR_NONE && edges[edge].line.a.x <= sweep->after &&
            edges[edge].line.b.x > sweep->after)
            PUSH(open, edge);
    TRY(sort_indexes(open->owner, open->items, open->count, begins_under, sweep));
    for (uint32_t i = 0, slot = SR_NONE; i < open->count; i++) {
        TRY(poll_at(open->owner, i));
        TRY(add_slot(sweep, (tree_gap){slot, SR_NONE}, &slot));
        put_in_slot(sweep, slot, open->items[i],
                    i + 1 < open->count &&
                        !begins_under(sweep, open->items[i], open->items[i + 1]));
        look_ahead(sweep, slot_below(sweep, slot));
    }
    return SR_OK;
}

/* ---- Events ---- */

static inline int side_of_vertex(const ring_sweep *sweep, uint32_t slot)
{
    const segment *s = line_in(sweep, slot);
    sr_point p = sweep->point.near;
    int beyond = (p.y > top_of(s)) - (p.y < bottom_of(s));
    return beyond || same_point(p, s->b) ? beyond : side_of_point(sweep->grid, s, p);
}

static inline bool vertex_is_on_or_over(const void *sweep, uint32_t slot)
{
    return side_of_vertex(sweep, slot) >= 0;
}

static inline bool passes_event(const ring_sweep *sweep, uint32_t slot)
{
    return sweep->point.first
               ? crossing_is_on_line(sweep->grid, &sweep->point, line_in(sweep, slot))
               : side_of_vertex(sweep, slot) == 0;
}

/* Lists the edges that begin at the next vertex, and gives the slot of one that ends there. */
static sr_status take_vertex(ring_sweep *sweep, uint32_t *slot)
{
    const sort_record *first = &sweep->vertices.items[sweep->next_vertex], *vertex = first;
    const sort_record *end = sweep->vertices.items + sweep->vertices.count;
    for (; vertex < end && vertex->major == first->major && vertex->minor == first->minor;
         vertex++) {
        RESERVE(&sweep->leaving, 2);
        for (uint32_t index = vertex->index - 1; index <= vertex->index; index++) {
            const ring_edge *edge = &sweep->edges.items[index];
            bool follows_vertex = index == vertex->index;
            if (edge->ring == SR_NONE)
                continue;
            if (edge->runs_forward == follows_vertex)
                sweep->leaving.items[sweep->leaving.count++] = index;
            else
                *slot = edge->slot;
        }
    }
    sweep->next_vertex += vertex - first;
    return SR_OK;
}

static sr_point next_vertex_point(const ring_sweep *sweep)
{
    const ring_edge *edge = &sweep->edges.items[sweep->vertices.items[sweep->next_vertex].index];
    return edge->runs_forward ? edge->line.a : edge->line.b;
}

/* Lists the edges that reach the event, given the slots of the lowest and highest known to. */
static sr_status list_arriving(ring_sweep *sweep, uint32_t low, uint32_t high)
{
    const sweep_slot *slots = sweep->slots.items;
    uint32_t under, over;
    while ((under = slot_below(sweep, low)) != SR_NONE &&
           (slots[under].is_collinear || passes_event(sweep, under)))
        low = under;
    while ((over = slot_above(sweep, high)) != SR_NONE &&
           (slots[high].is_collinear || passes_event(sweep, over)))
        high = over;
    sweep->beside = (tree_gap){under, over};
    for (uint32_t slot = low; slot != over; slot = slot_above(sweep, slot)) {
        uint32_t edge = sweep->status.slots[slot].label;
        unqueue(sweep, slot);
        PUSH(&sweep->leaving_slots, slot);
        PUSH(&sweep->arriving, edge);
        if (sweep->point.first || !same_point(line_in(sweep, slot)->b, sweep->point.near)) {
            PUSH(&sweep->leaving, edge);
            sweep->has_touch |= !sweep->point.first;
        }
    }
    return SR_OK;
}

/* For two edges that leave one point: 1 if the second does so above the first. */
static inline int turn_between(const ring_sweep *sweep, uint32_t a, uint32_t b)
{
    const segment *s = &sweep->edges.items[a].line, *t = &sweep->edges.items[b].line;
    return same_point(s->b, t->b) ? 0 : side_of_point(sweep->grid, s, t->b);
}

/* Collinear edges keep the order of their rings. */
static bool leaves_under(const void *sweep, uint32_t a, uint32_t b)
{
    int turn = turn_between(sweep, a, b);
    return turn ? turn > 0 : a < b;
}

static sr_status put_in_leaving(ring_sweep *sweep)
{
    index_array *slots = &sweep->leaving_slots;
    const uint32_t *leaving = sweep->leaving.items;
    size_t count = sweep->leaving.count;
    sweep->old_top = slots->count ? slots->items[slots->count - 1] : sweep->beside.before;
    unqueue(sweep, sweep->beside.before);
    if (count > 1)
        TRY(sort_indexes(slots->owner, sweep->leaving.items, count, leaves_under, sweep));
    while (slots->count > count) {
        tree_remove(&sweep->status, slots->items[--slots->count]);
        PUSH(&sweep->free_slots, slots->items[slots->count]);
    }
    for (uint32_t below = sweep->old_top; slots->count < count;) {
        TRY(add_slot(sweep, (tree_gap){below, sweep->beside.after}, &below));
        PUSH(slots, below);
    }
    for (size_t i = 0; i < count; i++)
        put_in_slot(sweep, slots->items[i], leaving[i],
                    i + 1 < count && turn_between(sweep, leaving[i], leaving[i + 1]) == 0);
    look_ahead(sweep, sweep->beside.before);
    if (count > 0)
        look_ahead(sweep, slots->items[count - 1]);
    return SR_OK;
}

/* Whether the edge in a slot is the only one to reach the event. */
static inline bool arrives_alone(const ring_sweep *sweep, uint32_t slot)
{
    uint32_t under = slot_below(sweep, slot), over = slot_above(sweep, slot);
    return (under == SR_NONE || side_of_vertex(sweep, under) != 0) &&
           (over == SR_NONE || side_of_vertex(sweep, over) != 0);
}

/* The usual event, in short: one edge ends, and the next takes its slot. An edge that ends has no
 * crossing left in the queue. */
static inline sr_status hand_on_slot(ring_sweep *sweep, uint32_t slot)
{
    sweep->beside = (tree_gap){slot_below(sweep, slot), slot_above(sweep, slot)};
    sweep->old_top = slot;
    PUSH(&sweep->leaving_slots, slot);
    PUSH(&sweep->arriving, sweep->status.slots[slot].label);
    put_in_slot(sweep, slot, sweep->leaving.items[0], false);
    look_ahead(sweep, sweep->beside.before);
    look_ahead(sweep, slot);
    return SR_OK;
}

static sr_status pass_vertex(ring_sweep *sweep)
{
    uint32_t slot = SR_NONE;
    TRY(take_vertex(sweep, &slot));
    if (slot == SR_NONE) {
        sweep->beside = tree_find(&sweep->status, vertex_is_on_or_over, sweep);
        slot = sweep->beside.before;
        if (slot == SR_NONE || !passes_event(sweep, slot))
            return sweep->leaving.count ? put_in_leaving(sweep) : SR_OK;
    } else if (sweep->leaving.count == 1 && arrives_alone(sweep, slot)) {
        return hand_on_slot(sweep, slot);
    }
    TRY(list_arriving(sweep, slot, slot));
    return put_in_leaving(sweep);
}

sr_status ring_sweep_advance(ring_sweep *sweep, bool *has_event)
{
    TRY(poll_at(sweep->edges.owner, sweep->steps++));
    sweep->arriving.count = sweep->leaving.count = sweep->leaving_slots.count = 0;
    uint32_t slot = sweep->first_queued;
    const crossing *ahead = slot == SR_NONE ? NULL : &sweep->slots.items[slot].ahead;
    *has_event = sweep->next_vertex < sweep->vertices.count;
    if (*has_event) {
        sweep->point = crossing_at_vertex(next_vertex_point(sweep));
        if (!ahead || crossing_order(sweep->grid, ahead, &sweep->point) >= 0)
            return pass_vertex(sweep);
    } else if (!ahead ||
               (sweep->until < INFINITY && !crossing_is_by(sweep->grid, ahead, sweep->until))) {
        return SR_OK;
    }
    *has_event = true;
    sweep->point = *ahead;
    TRY(list_arriving(sweep, slot, slot_above(sweep, slot)));
    return put_in_leaving(sweep);
}
