/* The nearest doubles of a crossing. */
#ifndef EXACT_NEAREST_CROSSING_H
#define EXACT_NEAREST_CROSSING_H

#include "exact/crossing.h"

/* This takes a vertex in the form of a crossing too. */
sr_point crossing_nearest(const exact_grid *grid, const crossing *point);

sr_point crossing_nearest_exactly(const exact_grid *grid, const crossing *point);

/* The same from doubles, if every coordinate means its shortest decimal. Returns false if its error
 * bound leaves the rounding in doubt. */
bool crossing_nearest_quickly(const crossing *point, sr_point *nearest);

#endif
