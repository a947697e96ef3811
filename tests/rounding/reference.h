/* Snap rounding by brute force in GMP rationals. It shares no geometry with the library. */
#ifndef ROUNDING_REFERENCE_H
#define ROUNDING_REFERENCE_H

#include "snapround.h"

#include <gmp.h>

/* What a coordinate means, in pixels. */
void reference_meaning(mpq_t result, double coordinate, const sr_grid *grid);

/* Whether a double is the nearest one to a rational, ties going to even. */
bool reference_is_nearest(double value, const mpq_t exact);

/* The graph, with routes; it belongs to `owner`. Aborts if memory runs out. */
const sr_graph *reference_round(void *owner, const sr_lines *lines, const sr_grid *grid,
                                sr_mode mode);

/* NULL if the graphs are equal, or else what differs. Routes count if `found` has them. */
const char *graph_difference(const sr_graph *found, const sr_graph *wanted);

#endif
