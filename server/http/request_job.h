/* One operation on its way through the daemon: options, upload, queue, work, reply.
 * All its memory is one sr_context on one account, from request_job_open to request_job_close. */
#ifndef HTTP_REQUEST_JOB_H
#define HTTP_REQUEST_JOB_H

#include "http/request.h"
#include "job/pipeline.h"
#include "runtime/budget.h"
#include "runtime/pool.h"
#include "settings/settings.h"

typedef struct {
    const settings *limits;
    budget *memory;
    pool *workers;
} job_resources;

typedef struct {
    pool_job queued; /* first, so that the pool's pointer is this one's */
    const job_resources *resources;
    budget_account account;
    sr_context *context;
    const operation_plan *plan;
    char *body;
    size_t body_size, body_capacity, body_bound;
    double submitted, deadline;
    bool has_run;

    /* Set these before request_job_submit. */
    bool wants_gzip;
    const atomic_bool *cancelled; /* fails it as PROBLEM_SHUTTING_DOWN */
    http_connection *link; /* suspended; resuming it is the last touch of the job, on any thread */

    problem *failure;      /* where a call that returns false, or the work, says why */
    operation_reply reply; /* once done, unless it failed */
} request_job;

/* Checks the options, and the size of the body unless that is 0 for unknown. Whatever the result,
 * request_job_close must follow. */
bool request_job_open(request_job *work, const job_resources *resources, const sr_operation *kind,
                      const sr_option *options, size_t option_count, size_t body_size,
                      problem *failure);

bool request_job_append(request_job *work, const char *bytes, size_t size);
bool request_job_submit(request_job *work);

/* Does nothing to one that is closed, or zeroed. */
void request_job_close(request_job *work);

#endif
