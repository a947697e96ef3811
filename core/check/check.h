/* The one search for faults, in a layer as it is. sr_check is its public part. */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "coverage/coverage.h"
#include "network/loose_ends.h"

/* These go on from sr_fault, which has the faults of linework. */
enum {
    FAULT_INVALID = SR_FAULT_NEAR_EDGE + 1,
    FAULT_OVERLAP,
    FAULT_GAP,
    FAULT_DANGLE,
    FAULT_COUNT
};
enum { LINEWORK_FAULTS = (1 << FAULT_INVALID) - 1 };

/* The rules of OGC Simple Features that a geometry can break. */
typedef enum {
    REASON_NONE,
    REASON_TOO_FEW_POINTS,         /* a line with no segment, or a ring with fewer than three */
    REASON_SELF_INTERSECTION,      /* rings cross, or run along each other or themselves */
    REASON_RING_SELF_INTERSECTION, /* a ring comes back to a point */
    REASON_HOLE_OUTSIDE_SHELL,
    REASON_NESTED_HOLES,
    REASON_NESTED_SHELLS,
    REASON_DISCONNECTED_INTERIOR,
    REASON_RING_NOT_CLOSED, /* only for a feature that is valid once it is */
    REASON_COUNT,
} invalid_reason;

/* The first five are those of sr_check_options. */
typedef struct {
    unsigned faults;
    const sr_grid *grid, *distance;
    const uint32_t *colours;
    size_t limit;
    const uint32_t *touch_colours; /* if not NULL, these stand in for `colours` for touches */
    bool nonzero;                  /* the fill rule for overlaps and gaps; else odd */
    gap_rule gap;                  /* those to report; gaps need the grid too */
    const uint32_t *groups;        /* NULL, or one per feature: each group is checked alone */
    size_t group_count;
    join_options join;         /* for dangles, which heed its groups and not those above */
    const bool *has_open_ring; /* NULL, or per feature: a ring was closed as it was read */
} check_options;

typedef struct {
    sr_findings findings;
    const uint8_t *reasons; /* per finding, an invalid_reason */
    const double *widths;   /* per finding, of a gap; NULL unless gaps are sought */
} check_result;

/* The first findings, up to the limit. The layer must have passed layer_validate. */
sr_status find_faults(void *owner, const sr_layer *layer, const check_options *options,
                      const check_result **result);

#endif
