/* Finds which pixels of a small cell hold a crossing, without finding the crossings: the first
 * in a pixel is enough. So the cost follows the segments' length in pixels. */
#ifndef CELLS_CHORDS_H
#define CELLS_CHORDS_H

#include "base/array.h"
#include "cells/walk.h"

typedef enum {
    PIXEL_COLD,
    PIXEL_PIN,   /* hot, but so far only at its centre */
    PIXEL_FINAL, /* no further crossing could change it */
} pixel_state;

typedef ARRAY(step) step_array;

/* A cell with sides of at most WALK_SIDE_MOST, and all the segments that touch it. */
typedef struct {
    const exact_grid *grid;
    const segment *segments;
    const pixel_pair *ends;
    const uint32_t *members; /* which of those are in the cell */
    size_t count;
    window area;
    size_t stride, size; /* of an array with a place for each pixel */
} crowd;

static inline size_t place_of(const crowd *cell, step at)
{
    return at.x * cell->stride + at.y;
}

/* `states` has a pixel_state per place, and a pixel that holds a vertex comes in hot. This brings
 * them up to date, and lists the pixels that it makes hot; there are pins only if `find_pins`.
 * It stops, with `*finished` false, if many segments share pixels without crossing. */
sr_status heat_crossed_pixels(const crowd *cell, bool find_pins, uint8_t *states,
                              step_array *heated, bool *finished);

#endif
