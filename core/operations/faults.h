/* The search for every kind of fault that check knows, in a layer or in its groups of features. */
#ifndef OPERATIONS_FAULTS_H
#define OPERATIONS_FAULTS_H

#include "job/job.h"
#include "validity/flaws.h"

/* The kinds go on from those of sr_fault. */
enum { KIND_INVALID = SR_FAULT_NEAR_EDGE + 1, KIND_OVERLAP, KIND_GAP, KIND_COUNT };

typedef struct {
    unsigned kinds; /* a bit for each */
    /* For the kinds of sr_fault. The rest take its grid, colours and limit. */
    sr_check_options linework;
    /* NULL, or colours by which to keep touches in place of those. */
    const uint32_t *touch_colours;
    fill_rule fill;
    const sr_grid *gap;
} fault_search;

typedef struct {
    sr_point point;
    double width; /* of a gap */
    uint32_t features_end;
    uint8_t kind;
    uint8_t reason; /* a flaw_reason */
} fault;

typedef struct {
    ARRAY(fault) faults;
    index_array features; /* of each in turn */
} fault_list;

/* The first faults up to the limit. If `within` has groups, each is searched alone, in turn. */
sr_status find_all_faults(void *owner, const sr_layer *layer, const fault_search *search,
                          feature_values within, fault_list *found);

#endif
