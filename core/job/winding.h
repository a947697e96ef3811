/* Which way the rings of a table run. */
#ifndef JOB_WINDING_H
#define JOB_WINDING_H

#include "job/job.h"

/* Reverses the rings that do not run as the option `winding` asks. */
sr_status job_wind_rings(sr_job *job);

#endif
