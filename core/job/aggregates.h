/* sum, mean, min, max and first: columns for rows that are made from several features. */
#ifndef JOB_AGGREGATES_H
#define JOB_AGGREGATES_H

#include "job/job.h"

// clang-format off
#define AGGREGATE(name, help) {{name, "PROPERTY,...", help, false}, .type = OPTION_AGGREGATE}
#define AGGREGATE_OPTIONS(sources) \
    AGGREGATE("sum", "add these up over " sources), \
    AGGREGATE("mean", "give the mean of these"), \
    AGGREGATE("min", "give the least value of these"), \
    AGGREGATE("max", "give the greatest value of these"), \
    AGGREGATE("first", "give the first value of these that is not null")
// clang-format on

/* The features that a table's rows are made from. */
typedef struct {
    sr_lists features; /* each list is sorted */
    size_t count;
    const uint32_t *of_rows; /* each row's list, or SR_NONE; NULL if row i has list i */
    /* Beside features.members, or NULL for all ones: the part of its value that a feature gives to
     * a sum, and its weight in a mean. */
    const double *shares, *weights;
} row_sources;

bool plan_has_aggregates(const sr_plan *plan);

/* Adds a column for each aggregate that the plan asks for. The job must own `of_rows`. */
sr_status table_add_aggregates(sr_job *job, const row_sources *sources);

#endif
