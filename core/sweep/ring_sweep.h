/* Bentley and Ottmann's sweep over the edges of rings, in its strict form: it has one event at each
 * vertex and crossing, in their exact order, and shows all the edges there. So every region between
 * neighbouring edges that are not collinear is a true piece of the plane. The form in crossings.h
 * does not promise that, and says why both stay.
 *
 * Points are ordered by x and then y, so a vertical edge runs from its foot to its top, and what
 * is left of it counts as above it. */
#ifndef SWEEP_RING_SWEEP_H
#define SWEEP_RING_SWEEP_H

#include "base/array.h"
#include "base/sort.h"
#include "base/tree.h"
#include "exact/nearest_crossing.h"
#include "exact/order.h"

typedef struct {
    segment line;
    uint32_t ring; /* SR_NONE for the break between two runs of edges */
    uint32_t slot;
    bool runs_forward; /* the ring goes from `a` to `b` */
} ring_edge;

/* A place on the sweep line. An edge hands its slot on to the next, so most vertices leave the
 * status as it is. */
typedef struct {
    bool is_collinear; /* the edge above lies along this one */
    bool is_queued;
    crossing ahead; /* if queued, where the edge above will cross this one */
} sweep_slot;

typedef struct {
    const exact_grid *grid;
    double after, until;
    ARRAY(ring_edge) edges;

    bool has_touch; /* a vertex has been found inside an edge */

    /* The last event. Lists run from the bottom up. */
    crossing point;
    tree_gap beside;               /* the slots under and over the point, or SR_NONE */
    uint32_t old_top;              /* the slot of the last arriving edge, or else the one under */
    index_array arriving, leaving; /* edges; one that passes through is in both */
    index_array leaving_slots;     /* those of the arriving edges, then new ones */

    ARRAY(sweep_slot) slots;
    ARRAY(sort_record) vertices; /* vertex i is between edges i - 1 and i */
    ARRAY(tree_slot) status_slots, queue_slots;
    index_array free_slots;
    tree status; /* from the bottom up, labelled with edges */
    tree queue;  /* of slots, by their crossings ahead */
    uint32_t first_queued;
    size_t next_vertex, steps;
} ring_sweep;

ring_sweep ring_sweep_new(void *owner, const exact_grid *grid);

/* Forgets all edges, but keeps the memory. The next sweep has the events in after < x <= until. */
void ring_sweep_reset(ring_sweep *sweep, double after, double until);

/* Adds the edges between some points of a ring. One point alone just makes an event. */
sr_status ring_sweep_add(ring_sweep *sweep, uint32_t ring, const sr_point *points, size_t count);

/* Puts the line just past `after`. */
sr_status ring_sweep_begin(ring_sweep *sweep);

/* Passes the next event, unless there is none. */
sr_status ring_sweep_advance(ring_sweep *sweep, bool *has_event);

/* These three give SR_NONE if there is none. */
uint32_t lowest_slot(const ring_sweep *sweep);

static inline uint32_t slot_below(const ring_sweep *sweep, uint32_t slot)
{
    return tree_previous(&sweep->status, slot);
}

static inline uint32_t slot_above(const ring_sweep *sweep, uint32_t slot)
{
    return tree_next(&sweep->status, slot);
}

static inline const ring_edge *edge_in_slot(const ring_sweep *sweep, uint32_t slot)
{
    return &sweep->edges.items[sweep->status.slots[slot].label];
}

#endif
