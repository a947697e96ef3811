/* How many bytes a table would be written in, for the option `size`. */
#ifndef JOB_SIZE_H
#define JOB_SIZE_H

#include "job/job.h"

/* Lets `fill` make a table, measures it, and takes it back with its warnings and metrics. */
sr_status job_measure_table(sr_job *job, sr_status (*fill)(void *user), void *user, size_t *bytes);

#endif
