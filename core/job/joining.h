/* The option `join`, which `/check` shares for the kind `dangle`. */
#ifndef JOB_JOINING_H
#define JOB_JOINING_H

#include "job/job.h"
#include "network/loose_ends.h"

/* For the distance that an option gives, and the plan's grid and `within`. */
sr_status job_join_options(sr_job *job, const char *option_name, join_options *options);

/* As job_round with routes, but first it joins the loose ends of `job->layer`. */
sr_status job_join_and_round(sr_job *job);

#endif
