/* Rounding groups of features apart, so that a bridge does not meet the road below. */
#ifndef JOB_WITHIN_H
#define JOB_WITHIN_H

#include "job/job.h"

/* Sets `job->graph` and `job->sheets`, both with routes. In the first, groups share a node only
 * where each has an input vertex in its pixel, so it need not be plane and a pixel may hold several
 * nodes. */
sr_status round_within(sr_job *job, feature_values within);

#endif
