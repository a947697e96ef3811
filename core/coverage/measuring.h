/* Whether each of a run of gaps is narrow, and the widths of as few of them as will do. */
#ifndef COVERAGE_MEASURING_H
#define COVERAGE_MEASURING_H

#include "coverage/coverage.h"
#include "coverage/slivers.h"
#include "coverage/width.h"

typedef enum {
    MEASURE_NONE,
    MEASURE_NARROW,
    MEASURE_ALL,    /* overlaps too */
    MEASURE_SAMPLE, /* the widest and, of the wide ones, enough for a median */
} measure_choice;

/* Lengths are in pixels. */
typedef struct {
    gap_mesh *gap;
    width_search *search;
    measure_choice choice;
    double width;                    /* the widest that is narrow */
    bool are_many;                   /* so that a sample is not all */
    ARRAY(double) sample;            /* a width for each gap that is left */
    double widest[3][WIDEST_LISTED]; /* so far: of the filled, the other gaps, and the lakes */
    /* Of the gap in hand. */
    double most_width;
    bool is_straightened;
} gap_measuring;

/* For the mesh that is loaded. A patch that comes as PATCH_LEFT may be found to be PATCH_FILLED, if
 * `may_fill`. Its centre is from the mesh's origin. */
sr_status measure_patch(gap_measuring *work, const gap_shape *shape, bool may_fill,
                        measured_patch *patch);

#endif
