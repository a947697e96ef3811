/* Z and M, which follow the geometry but decide nothing. */
#ifndef JOB_MEASURES_H
#define JOB_MEASURES_H

#include "job/job.h"

enum { Z_DROP, Z_KEEP };

// clang-format off
#define Z_OPTIONS(value, help) \
    {{"z", "drop|keep", "whether the result has Z and M" DEFAULT(help), false}, OPTION_CHOICE, \
     .fallback = (value), .words = "drop|keep"}, \
    WHOLE("z_decimals", 0, MOST_GRID_EXPONENT, NULL, "round Z to this many decimals")
// clang-format on

/* Whether the input has measures and the table is to. */
static inline bool keeps_measures(const sr_job *job)
{
    return job->features.measure_count > 0 && plan_number(job->plan, "z") == Z_KEEP;
}

/* If the job keeps measures, calls find_origins for shapes that were outlined from its graph. */
sr_status job_find_origins(sr_job *job, sr_lists features, size_t count, sr_shapes *shapes);

/* Gives measures to a table that has its geometry, and warns of any that are lost. `origins` are as
 * in sr_shapes; for a table of points they are the features' vertices. With none, a node has the
 * measures of its first vertex that has any, or else of its first such segment. */
sr_status add_measures(sr_job *job, const uint32_t *origins);

#endif
