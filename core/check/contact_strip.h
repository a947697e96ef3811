/* One task of the search for contacts: some columns of pixels, and the segments that reach them.
 * Cells settle most of it, and the sweep takes the segments that they hand back. */
#ifndef CHECK_CONTACT_STRIP_H
#define CHECK_CONTACT_STRIP_H

#include "cells/strips.h"
#include "check/contact_list.h"

typedef struct {
    finding_batch *batch;
    const frame *plane;
    const strip *bounds; /* owns the contacts in its columns */
    /* The vertices at the ends of each segment, in rising order. A lone point has two the same. */
    const sr_edge *ends;
    size_t count;

    bool *hard;
    contact_array found_in_cells;
} contact_strip;

/* What `found_in_cells` refers to is freed with its owner. */
sr_status search_cells(contact_strip *part);

sr_status sweep_hard_segments(contact_strip *part);

#endif
