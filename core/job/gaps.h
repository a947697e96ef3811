/* The options and the warnings about gaps and slivers, which several operations share. */
#ifndef JOB_GAPS_H
#define JOB_GAPS_H

#include "coverage/coverage.h"
#include "job/job.h"

#define GAPS_OPTION                                                                                \
    CHOICE("gaps", "enclosed|open|all", "enclosed",                                                \
           "open adds cracks between features that open outward, and all those in one feature")

/* Refuses `gaps` without a width, which would do nothing. */
sr_status check_gap_scope(const sr_plan *plan, sr_problem *problem);

gap_rule plan_gap_rule(const sr_plan *plan);

least_area plan_least_area(const sr_plan *plan);

/* The metrics and warnings of a cleaning. */
sr_status job_report_cleaning(sr_job *job, const cleaned_layer *cleaned);

#endif
