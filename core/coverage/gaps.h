/* One pass over the gaps of a partition, in parallel: to measure them, to fill the narrow ones, and
 * to close off the cracks of the others for the next pass to fill. */
#ifndef COVERAGE_GAPS_H
#define COVERAGE_GAPS_H

#include "coverage/measuring.h"
#include "coverage/partition.h"

typedef struct {
    partition *plane;
    gap_rule rule;
    enum { NARROW_STAY, NARROW_FILLED, NARROW_SHARED_ON_PAPER } narrow;
    enum {
        CRACKS_IGNORED,
        CRACKS_GUESSED, /* with no width to go by, from their shapes */
        CRACKS_COUNTED,
        CRACKS_CLOSED,
    } cracks;
    measure_choice measures;
    const patchwork *patches; /* that the partition began as, to list features; or NULL */

    /* Results. A width that was not measured is 0. */
    patch_list found; /* all, if there are `patches`; else just those that were measured */
    size_t filled_count;
    shape_array left, guessed; /* the gaps that were left, if measured or thin, and the cracks */
    ARRAY(double) sample;      /* of the widths of the gaps that were left */
    size_t crack_count;
    bool is_unfinished; /* another pass has work to do */
    double reach;
} gap_pass;

sr_status run_gap_pass(void *owner, gap_pass *pass);

#endif
