/* What `check` and `repair` both know of invalid features. */
#ifndef JOB_VALIDITY_H
#define JOB_VALIDITY_H

#include "check/check.h"
#include "job/job.h"

extern const char *const reason_names[REASON_COUNT];

/* Per feature, whether a reader had to close one of its rings. */
sr_status job_find_open_rings(sr_job *job, const bool **has_open_ring);

#endif
