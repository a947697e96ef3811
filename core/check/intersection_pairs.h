/* Takes over from a sweep that is lost among crossings which make no finding: those within one
 * colour, or all of them if only touches are sought. */
#ifndef CHECK_INTERSECTION_PAIRS_H
#define CHECK_INTERSECTION_PAIRS_H

#include "check/swept_edges.h"

/* Reports the crossings after `crossings_by` and the touches at the sites not yet visited, by
 * trying all pairs of unlike colours, and sets `*allowance` to 0. If that is no cheaper than the
 * steps wasted so far, it reports nothing and allows the sweep to waste so many before it asks
 * again. */
sr_status try_unlike_pairs(swept_edges *swept, size_t wasted_steps, size_t *allowance);

#endif
