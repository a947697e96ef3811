/* The borders that features share. Two share an edge if each covers one side of it alone. */
#ifndef OVERLAY_NEIGHBOURS_H
#define OVERLAY_NEIGHBOURS_H

#include "base/pairs.h"
#include "layer/faces.h"
#include "network/merge_lines.h"

typedef struct {
    /* Sorted, with the lesser feature first. The second is SR_NONE where there is no neighbour. */
    index_pair *pairs;
    size_t count;
    labelled_edges edges; /* labelled by their pair, whose first feature is on their left */
} neighbours;

enum {
    WITH_CORNERS = 1, /* features that meet only at points, which are then their edges */
    WITH_OUTLINES = 2,
};

/* `extras` is a set of those. */
sr_status find_neighbours(void *owner, const covered_faces *faces, unsigned extras,
                          neighbours *result);

#endif
