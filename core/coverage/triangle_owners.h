/* The owners round each triangle of a gap, with none of them passive. */
#ifndef COVERAGE_TRIANGLE_OWNERS_H
#define COVERAGE_TRIANGLE_OWNERS_H

#include "coverage/junctions.h"

typedef struct {
    uint32_t owners[PLACES];
    uint32_t junction; /* its corner, or SR_NONE */
    unsigned exits;    /* those that no border has been drawn through yet */
} shared_triangle;

typedef struct {
    gap_mesh *gap;
    ARRAY(shared_triangle) triangles;
    index_array queue, inlet; /* working space */
    size_t vacant_count;      /* of the triangles */
} triangle_owners;

/* Land between passive borders goes to the nearest owner. But an inlet that has a fixed border, and
 * runs further than `reach` from its mouths, gets the label `vacant`. */
sr_status find_triangle_owners(triangle_owners *work, double reach, uint32_t vacant);

#endif
