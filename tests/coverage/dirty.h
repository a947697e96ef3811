/* Dirty layers for the tests of cleaning, and what must be true of a cleaned one. */
#ifndef COVERAGE_DIRTY_H
#define COVERAGE_DIRTY_H

#include "coverage/coverage.h"
#include "layer/scene.h"

/* A feature per shape, not yet rounded: overlapping scribbles, boxes on one line, a spoiled lattice
 * of cells, or a ring of features round one gap. Coordinates are few, so ties are common. */
scene *dirty_scribbles(uint64_t seed);
scene *dirty_bars(uint64_t seed);
scene *dirty_lattice(uint64_t seed, int cells);
scene *dirty_courtyard(uint64_t seed);

/* Rounds to a grid of 1, in stable mode, unless the scene is rounded. `gap` is 0 for none. */
cleaned_layer clean_scene(scene *made, double gap, cleaning options);

/* A view of a scene whose graph has the new nodes too. */
scene cleaned_view(const scene *made, const cleaned_layer *cleaned);

static inline double widest_left(const cleaned_layer *cleaned)
{
    return cleaned->widest[1][0].width;
}

#endif
