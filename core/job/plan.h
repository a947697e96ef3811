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
    bool needs_attributes; /* whatever the options */
};

/* Each has a file of its own, and a row in operations.c. */
extern const sr_operation round_operation, clean_operation, check_operation, overlay_operation,
    dissolve_operation, subdivide_operation, locate_operation;

struct sr_plan {
    const sr_operation *operation;
    const sr_grid *grid;   /* or NULL */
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

/* NULL if there is none. */
static inline const sr_grid *plan_length(const sr_plan *plan, const char *name)
{
    const option_value *value = plan_option(plan, name);
    return value->text ? &value->length : NULL;
}

/* A block that holds a copy of a string, or NULL. */
char *text_copy(void *owner, const char *text);

#endif
