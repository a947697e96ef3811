/* The shortest path through a run of triangles, by the funnel of Lee and Preparata. It is exact,
 * and has a vertex at every corner that it touches. */
#ifndef COVERAGE_FUNNEL_H
#define COVERAGE_FUNNEL_H

#include "coverage/gap_mesh.h"

enum { LEFT, RIGHT };

typedef struct {
    const gap_mesh *gap;
    index_array path;      /* the corners as far as the funnel's apex */
    index_array chains[2]; /* from the apex to each end of the last diagonal */
    size_t apexes[2];      /* the apex's place in each */
} funnel;

sr_status funnel_begin(funnel *walk, uint32_t corner);

/* Gives the left or the right end of the next diagonal. */
sr_status funnel_add(funnel *walk, int hand, uint32_t corner);

/* Completes the path. */
sr_status funnel_end(funnel *walk, uint32_t corner);

#endif
