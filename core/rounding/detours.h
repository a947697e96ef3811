/* What iterated rounding makes of each link. That depends on the link's ends alone, so each
 * distinct link is rerouted once, however many segments use it. */
#ifndef ROUNDING_DETOURS_H
#define ROUNDING_DETOURS_H

#include "base/pairs.h"
#include "rounding/edges.h"

typedef struct {
    bool *rerouted;      /* per edge of the classic graph: it meets a third hot pixel */
    edge_array finished; /* the links that take their place */

    pair_set links;              /* those edges, and then every link that rerouting makes */
    index_array via_starts, via; /* per link, the nodes that it meets, from its lower end */
    bool *starts_one;            /* per node: it is the lower end of a link that meets any */
} detours;

sr_status detours_find(void *owner, const draft *graph, detours *found);

/* A quick test: if false, the link is not rerouted. */
static inline bool detours_may_apply(const detours *found, uint32_t from, uint32_t to)
{
    return found->starts_one[MIN(from, to)];
}

/* Appends the nodes that the link ends up passing between its ends. `stack` is working space. */
sr_status detours_follow(const detours *found, uint32_t from, uint32_t to, index_array *stack,
                         index_array *passed);

/* The furthest that a segment's path will stray from it, in pixels, given the classic graph.
 * Without routes it is an upper bound. */
sr_status measure_drift(const rounding *task, const draft *graph, const detours *found,
                        double *drift);

#endif
