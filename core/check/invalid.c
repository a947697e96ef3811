/* Features that are not valid by OGC Simple Features, in O(n log n) however tangled they are. Each
 * shape is swept alone, and only as far as its first crossing. Until then its rings are simple and
 * apart, so the edge under a ring's first vertex tells which ring it lies in. */
#include "check/searches.h"

#include "base/sets.h"
#include "layer/layer.h"
#include "sweep/edge_sweep.h"

enum { VERTICES_PER_TASK = 1 << 14 };

/* Rings are numbered from the first of their shape. */
typedef struct {
    uint32_t shell;  /* of its polygon */
    int turn;        /* 1 if anticlockwise, -1 if clockwise, 0 until the sweep reaches it */
    uint32_t parent; /* the ring just around it, or SR_NONE */
    /* At an event: how many of its edges are there and, for a shell, a ring of its polygon there.
     */
    uint32_t edges_here, ring_here;
} ring_state;

typedef struct {
    edge_sweep sweep;
    ARRAY(ring_state) rings;
    index_array touching; /* disjoint sets of the rings of one polygon that touch */
    index_array around;   /* the rings of the edges at an event, anticlockwise */
    invalid_reason reason;
    sr_point point;
} shape_check;

/* The other reasons suppose simple rings, so these end the sweep. */
static bool rings_are_broken(invalid_reason reason)
{
    return reason != REASON_NONE && reason <= REASON_RING_SELF_INTERSECTION;
}

static void set_reason(shape_check *check, invalid_reason reason)
{
    check->reason = reason;
    check->point = crossing_nearest(check->sweep.grid, &check->sweep.point);
}

/* ---- Rings that touch ---- */

/* A loop of rings that touch each other cuts off a part of their polygon. */
static void join_to_rings_here(shape_check *check, uint32_t ring)
{
    uint32_t *sets = check->touching.items;
    uint32_t *other = &check->rings.items[check->rings.items[ring].shell].ring_here;
    if (*other != SR_NONE) {
        if (set_of(sets, ring) == set_of(sets, *other) && !check->reason)
            set_reason(check, REASON_DISCONNECTED_INTERIOR);
        sets_join(sets, ring, *other);
    }
    *other = ring;
}

static sr_status check_touch(shape_check *check)
{
    const edge_sweep *sweep = &check->sweep;
    ring_state *rings = check->rings.items;
    RESERVE(&check->around, sweep->arriving.count + sweep->leaving.count);
    uint32_t *around = check->around.items;
    size_t count = 0, open = 0;
    for (size_t i = sweep->arriving.count; i-- > 0;)
        around[count++] = sweep->edges.items[sweep->arriving.items[i]].ring;
    for (size_t i = 0; i < sweep->leaving.count; i++)
        around[count++] = sweep->edges.items[sweep->leaving.items[i]].ring;
    for (size_t i = 0; i < count; i++) {
        rings[around[i]].edges_here = 0;
        rings[rings[around[i]].shell].ring_here = SR_NONE;
    }
    /* Rings that only touch have their edges in pairs, nested like brackets. */
    for (size_t i = 0; i < count; i++) {
        uint32_t ring = around[i], seen = ++rings[ring].edges_here;
        if (seen > 2) {
            set_reason(check, REASON_RING_SELF_INTERSECTION);
            return SR_OK;
        }
        if (seen == 1)
            join_to_rings_here(check, ring);
        if (open > 0 && around[open - 1] == ring)
            open--;
        else
            around[open++] = ring;
    }
    if (open > 0)
        set_reason(check, REASON_SELF_INTERSECTION);
    return SR_OK;
}

/* ---- Rings inside rings ---- */

static bool is_shell(const shape_check *check, uint32_t ring)
{
    return ring != SR_NONE && check->rings.items[ring].shell == ring;
}

static invalid_reason why_misplaced(const shape_check *check, uint32_t ring)
{
    if (is_shell(check, ring))
        return REASON_NESTED_SHELLS;
    for (uint32_t outer = ring; (outer = check->rings.items[outer].parent) != SR_NONE;)
        if (check->rings.items[outer].shell == check->rings.items[ring].shell)
            return is_shell(check, outer) ? REASON_NESTED_SHELLS : REASON_NESTED_HOLES;
    return REASON_HOLE_OUTSIDE_SHELL;
}

/* `slot` has the lower edge at the ring's first vertex. */
static void place_ring(shape_check *check, uint32_t slot)
{
    const sweep_edge *edge = edge_in_slot(&check->sweep, slot);
    ring_state *ring = &check->rings.items[edge->ring];
    ring->turn = edge->runs_forward ? 1 : -1;
    uint32_t below = slot_below(&check->sweep, slot);
    if (below != SR_NONE) {
        const sweep_edge *under = edge_in_slot(&check->sweep, below);
        const ring_state *other = &check->rings.items[under->ring];
        ring->parent = under->runs_forward == (other->turn > 0) ? under->ring : other->parent;
    }
    bool is_in_place =
        is_shell(check, edge->ring) ? !is_shell(check, ring->parent) : ring->parent == ring->shell;
    if (!is_in_place && (!check->reason || check->reason == REASON_DISCONNECTED_INTERIOR))
        set_reason(check, why_misplaced(check, edge->ring));
}

/* ---- Shapes ---- */

static sr_status check_event(shape_check *check)
{
    const edge_sweep *sweep = &check->sweep;
    const index_array *slots = &sweep->leaving_slots;
    bool runs_along = false;
    for (size_t i = 0; i + 1 < slots->count; i++)
        runs_along |= sweep->slots.items[slots->items[i]].is_collinear;
    if (sweep->point.first || runs_along)
        set_reason(check, REASON_SELF_INTERSECTION);
    else if (sweep->arriving.count + sweep->leaving.count > 2)
        TRY(check_touch(check));
    for (size_t i = 0; i + 1 < slots->count && !rings_are_broken(check->reason); i++)
        if (check->rings.items[edge_in_slot(sweep, slots->items[i])->ring].turn == 0)
            place_ring(check, slots->items[i]);
    return SR_OK;
}

static bool has_segments(const sr_point *points, size_t count, size_t wanted)
{
    for (size_t i = 1; i < count && wanted > 0; i++)
        wanted -= !same_point(points[i - 1], points[i]);
    return wanted == 0;
}

/* A fast path for most parcels and buildings. If every edge turns the same way around one point,
 * and they go round it once, then the ring is simple. Any point will do, so it is a mean. */
static bool is_star_shaped(const sr_point *ring, size_t count)
{
    sr_point centre = {0, 0};
    for (size_t i = 1; i < count; i++)
        centre = (sr_point){centre.x + ring[i].x, centre.y + ring[i].y};
    centre = (sr_point){centre.x / (double)(count - 1), centre.y / (double)(count - 1)};
    size_t lefts = 0, rises = 0;
    for (size_t i = 1; i < count; i++) {
        estimate area = estimate_area(&(segment){ring[i - 1], ring[i]}, centre, 0);
        if (!sign_is_certain(area))
            return false;
        lefts += area.value > 0;
        rises += ring[i - 1].y < centre.y && ring[i].y >= centre.y;
    }
    return rises == 1 && (lefts == 0 || lefts == count - 1);
}

static sr_status check_shape(shape_check *check, const sr_layer *layer, size_t shape)
{
    check->reason = REASON_NONE;
    uint32_t first = first_vertex_of(layer, shape);
    if (is_shape_of(layer, shape, SR_PATH_SHELL) &&
        layer->shape_starts[shape + 1] == layer->shape_starts[shape] + 1 &&
        is_star_shaped(layer->lines.points + first, first_vertex_of(layer, shape + 1) - first))
        return SR_OK;
    check->rings.count = check->touching.count = 0;
    edge_sweep_reset(&check->sweep, -INFINITY, INFINITY);
    for (uint32_t path = layer->shape_starts[shape], ring = 0, shell = 0;
         path < layer->shape_starts[shape + 1]; path++, ring++) {
        const sr_point *points = layer->lines.points + layer->lines.path_starts[path];
        size_t count = layer->lines.path_starts[path + 1] - layer->lines.path_starts[path];
        sr_path_kind kind = layer->path_kinds[path];
        shell = kind == SR_PATH_HOLE ? shell : ring;
        PUSH(&check->rings, (ring_state){shell, .parent = SR_NONE});
        PUSH(&check->touching, ring);
        if (!has_segments(points, count, kind >= SR_PATH_SHELL ? 3 : kind == SR_PATH_LINE)) {
            check->reason = REASON_TOO_FEW_POINTS;
            check->point = points[0];
        }
        if (kind >= SR_PATH_SHELL)
            TRY(edge_sweep_add(&check->sweep, ring, points, count));
    }
    TRY(edge_sweep_begin(&check->sweep));
    for (bool has_event = true; has_event && !rings_are_broken(check->reason);) {
        TRY(edge_sweep_advance(&check->sweep, &has_event));
        if (has_event)
            TRY(check_event(check));
    }
    return SR_OK;
}

/* That is known only of the whole feature, so it is said at the last of its shapes. */
static void check_closure(shape_check *check, const inspection *whole, size_t shape)
{
    const sr_layer *layer = whole->layer;
    uint32_t feature = layer->shape_features[shape];
    if (!whole->options->has_open_ring || !whole->options->has_open_ring[feature] ||
        (shape + 1 < layer->shape_count && layer->shape_features[shape + 1] == feature))
        return;
    for (shape++; shape-- > 0 && layer->shape_features[shape] == feature;) {
        if (is_shape_of(layer, shape, SR_PATH_SHELL)) {
            check->reason = REASON_RING_NOT_CLOSED;
            check->point = layer->lines.points[first_vertex_of(layer, shape)];
        }
    }
}

/* A feature is reported once, for the first of its shapes that is invalid. */
static sr_status check_shapes(const void *task_starts, size_t task, finding_batch *batch)
{
    const uint32_t *span = (const uint32_t *)task_starts + task;
    const sr_layer *layer = batch->check->layer;
    SCRATCH(scratch, batch->check->scratch);
    shape_check check = {edge_sweep_new(scratch, &batch->check->grid), .rings.owner = scratch,
                         .touching.owner = scratch, .around.owner = scratch};
    for (uint32_t shape = span[0], reported = SR_NONE; shape < span[1]; shape++) {
        if (layer->shape_features[shape] == reported)
            continue;
        TRY(check_shape(&check, layer, shape));
        if (!check.reason)
            check_closure(&check, batch->check, shape);
        if (!check.reason)
            continue;
        reported = layer->shape_features[shape];
        TRY(batch_involve(batch, &reported, 1));
        TRY(batch_report(batch,
                         (finding){check.point, .fault = FAULT_INVALID, .reason = check.reason}));
    }
    return SR_OK;
}

sr_status find_invalid(inspection *check)
{
    const sr_layer *layer = check->layer;
    index_array starts = {.owner = check->scratch};
    for (size_t shape = 0, due = 0; shape < layer->shape_count; shape++) {
        bool begins_feature =
            shape == 0 || layer->shape_features[shape] != layer->shape_features[shape - 1];
        if (begins_feature && first_vertex_of(layer, shape) >= due) {
            PUSH(&starts, shape);
            due = first_vertex_of(layer, shape) + VERTICES_PER_TASK;
        }
    }
    PUSH(&starts, layer->shape_count);
    return findings_search(check, starts.count - 1, check_shapes, starts.items);
}
