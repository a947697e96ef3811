/* A plan is made before any data is read, and may be shared by jobs. So an option with a unit, and
 * grid=auto, stay open in it, and each job runs on a copy in which they are plain numbers. */
#ifndef JOB_RESOLVE_H
#define JOB_RESOLVE_H

#include "job/job.h"

/* Replaces `job->plan` with that copy, if anything in it is open. */
sr_status job_resolve_plan(sr_job *job);

#endif
