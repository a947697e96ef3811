/* An operation, and what its options come to once checked. */
#ifndef JOB_PLAN_H
#define JOB_PLAN_H

#include "base/array.h"
#include "job/options.h"
#include "job/problem.h"

struct sr_operation {
    const char *name, *summary;
    const option *options;
    /* Optional: holds the options against each other, and may fill in what depends on them. */
    sr_status (*finish_plan)(sr_plan *plan, sr_problem *problem);
    /* Fills the job's table. */
    sr_status (*run)(sr_job *job);
    bool needs_attributes, needs_units; /* whatever the options */
    bool simplifies_last; /* it applies the option `simplify` itself, so job_round does not */
    bool aggregates_first_layer; /* so the other layers' values are not read */
};

/* Each has a file of its own, and a row in operations.c. */
extern const sr_operation round_operation, clean_operation, check_operation, overlay_operation,
    dissolve_operation, subdivide_operation, locate_operation, simplify_operation, repair_operation,
    aggregate_operation, borders_operation;

struct sr_plan {
    const sr_operation *operation;
    const sr_grid *grid; /* or NULL; while the plan is open, the coarsest that it may become */
    bool is_open;        /* an option depends on the data; see resolve.h */
    sr_grid coarsest_grid;
    bool needs_attributes; /* for `finish_plan` to set if the table will refer to any */
    ARRAY(sr_property) properties;
    option_value values[]; /* beside the operation's options */
};

/* All zeros if the operation has no such option. */
const option_value *plan_option(const sr_plan *plan, const char *name);

/* For `finish_plan`: changes what an option defaults to. */
sr_status plan_default(sr_plan *plan, const char *name, const char *text, sr_problem *problem);

/* A choice's words are listed in the order of their enum. */
static inline size_t plan_number(const sr_plan *plan, const char *name)
{
    return plan_option(plan, name)->number;
}

/* A length or an area; NULL if there is none, or if the operation is to choose it. */
static inline const sr_grid *plan_length(const sr_plan *plan, const char *name)
{
    const option_value *value = plan_option(plan, name);
    return value->length.numerator ? &value->length : NULL;
}

/* A length or an area of a job's plan, with the way to measure what is compared with it. */
typedef struct {
    const sr_grid *exact; /* as plan_length gives it */
    double size;          /* its nearest double, or 0 */
    ground_metric metric; /* scaled only if it had a unit and the layer is in degrees */
    bool is_auto;
} ground_size;

ground_size plan_ground_size(const sr_plan *plan, const char *name);

/* A copy that shares the texts of a plan, or NULL. */
sr_plan *plan_copy(void *owner, const sr_plan *plan);

/* Points `plan->grid` at that option, and holds snap against it unless the plan is open. */
sr_status plan_settle_grid(sr_plan *plan, sr_problem *problem);

/* The finest power of ten that holds a coordinate, or else the coarsest. */
sr_grid finest_grid(double coordinate);

/* A block that holds a copy of a string, or NULL. */
char *text_copy(void *owner, const char *text);

#endif
