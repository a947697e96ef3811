/* Shortcuts, and the halves into which kept nodes split them. A node is in the way if it lies on a
 * shortcut, or within the clearance of it, or between it and its stretch. */
#ifndef SIMPLIFY_FOREST_H
#define SIMPLIFY_FOREST_H

#include "simplify/chains.h"
#include "simplify/stretch.h"

typedef struct {
    const sr_graph *graph;
    const pixel_length *distance, *clearance; /* the second may be NULL */
    chain_list *chains;
    sr_pixel *places; /* beside the chains' nodes */
} simplifying;

static inline stretch half_of(const simplifying *shared, const stretch *whole, int half)
{
    return stretch_measure(shared->places, shared->distance, half ? whole->cut : whole->first,
                           half ? whole->last : whole->cut, whole->lopsided);
}

typedef struct {
    stretch part;
    uint32_t halves;     /* the first of two shortcuts, or 0 until they are needed */
    uint32_t near_nodes; /* a list of the kept nodes that might be in the way of its halves */
    bool is_split;
} shortcut;

typedef struct {
    uint32_t node, next;
} near_node;

/* The shortcuts of some chains. Forests do not touch each other's nodes. */
typedef struct {
    const simplifying *shared;
    ARRAY(shortcut) shortcuts;
    ARRAY(near_node) near_nodes;
    index_array newly_kept; /* yet to be tried against the shortcuts near them */
    size_t turns;
} shortcut_forest;

/* Keeps the node at a shortcut's cut, and as many more as its halves then need. */
sr_status forest_split(shortcut_forest *work, uint32_t index);

/* Splits a shortcut, and its halves, until a kept node is in the way of none, now or later. */
sr_status forest_try_node(shortcut_forest *work, uint32_t index, uint32_t node);

#endif
