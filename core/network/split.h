#ifndef JOB_SPLIT_H
#define JOB_SPLIT_H

#include "job/job.h"

/* Fills the table of output=split, for a job that is rounded with routes. */
sr_status give_split_lines(sr_job *job);

#endif
