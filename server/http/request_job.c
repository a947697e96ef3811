#include "http/request_job.h"

#include "common/clock.h"
#include "common/quantity.h"
#include "job/chunks.h"

#include <string.h>
#include <sys/param.h>

enum { SMALL_BODY = 1 << 20 }; /* may use the express lane */

static const double TRIAL_SECONDS = 0.25;

/* ---- Refusals ---- */

static bool fail_too_large(request_job *work)
{
    return problem_set(work->failure, PROBLEM_TOO_LARGE,
                       "The body is over the limit of %s. Split the layer, or raise --max-body.",
                       quantity_format_size(work->resources->limits->max_body).text);
}

static bool fail_for_memory(request_job *work, budget_refusal why)
{
    quantity_text limit = quantity_format_size(work->resources->limits->max_memory);
    problem_clear(work->failure);
    if (why == REFUSAL_OVER_LIMIT)
        return problem_set(work->failure, PROBLEM_MEMORY_LIMIT,
                           "The request needs more memory than the limit of %s allows. Use a "
                           "coarser grid, split the layer, or raise --max-memory.",
                           limit.text);
    return problem_set(work->failure, PROBLEM_BUSY,
                       "Other requests are using the memory that this one needs, of the %s that "
                       "--max-memory allows. Try again shortly.",
                       limit.text);
}

/* An operation knows only that it was refused memory or told to stop. */
static bool name_the_limit(request_job *work)
{
    problem *failure = work->failure;
    if (failure->code == PROBLEM_MEMORY_LIMIT && work->account.refusal != REFUSAL_NONE)
        return fail_for_memory(work, work->account.refusal);
    if (failure->code != PROBLEM_TIME_LIMIT)
        return false;
    problem_clear(failure);
    if (*work->cancelled)
        return problem_set(failure, PROBLEM_SHUTTING_DOWN,
                           "The server had to stop before the work was done. Send it again.");
    return problem_set(failure, PROBLEM_TIME_LIMIT,
                       "The work passed the time limit of %g s. Use a coarser grid, split the "
                       "layer, or raise --timeout.",
                       work->resources->limits->timeout);
}

/* ---- Upload ---- */

bool request_job_open(request_job *work, const job_resources *resources, const sr_operation *kind,
                      const sr_option *options, size_t option_count, size_t body_size,
                      problem *failure)
{
    size_t max_body = resources->limits->max_body;
    *work = (request_job){
        .resources = resources, .failure = failure, .body_bound = body_size ? body_size : max_body};
    budget_open(resources->memory, &work->account);
    work->context = sr_context_new(budget_allocate, &work->account);
    if (!work->context || !(work->body = sr_alloc(work->context, 0, 1)))
        return fail_for_memory(work, work->account.refusal);
    work->plan = operation_prepare(work->context, kind, options, option_count, failure);
    if (!work->plan)
        return name_the_limit(work);
    if (body_size > max_body)
        return fail_too_large(work);
    if (body_size > budget_largest_account(resources->memory))
        return fail_for_memory(work, REFUSAL_OVER_LIMIT);
    return true;
}

static bool resize_body(request_job *work, size_t capacity)
{
    char *resized = sr_realloc(work->body, capacity + OPERATION_BODY_PADDING, 1);
    if (!resized)
        return fail_for_memory(work, work->account.refusal);
    work->body = resized;
    work->body_capacity = capacity;
    return true;
}

/* The buffer grows with what arrives, so that merely announcing a large body reserves nothing. Its
 * spare room is charged too, and so is less than the work on the body will need. */
bool request_job_append(request_job *work, const char *bytes, size_t size)
{
    size_t needed = work->body_size + size;
    if (needed > work->body_bound)
        return fail_too_large(work);
    if (needed > work->body_capacity &&
        !resize_body(work, MIN(needed + needed / 8, work->body_bound)))
        return false;
    memcpy(work->body + work->body_size, bytes, size);
    work->body_size = needed;
    return true;
}

/* ---- Work ---- */

static bool should_stop(void *user)
{
    const request_job *work = user;
    return *work->cancelled || clock_roughly_now() > work->deadline;
}

/* False if it ran short of time or memory before there was a reply, and so could begin again. */
static bool attempt(request_job *work, bool on_trial)
{
    const settings *limits = work->resources->limits;
    double began = clock_now();
    work->deadline = began + (on_trial ? MIN(TRIAL_SECONDS, limits->timeout) : limits->timeout);
    /* The operation consumes its input, so a trial gets a copy. */
    operation_input input = {
        .body =
            on_trial ? span_copy(work->context, (span){work->body, work->body_size}) : work->body,
        .size = work->body_size,
        .max_body = limits->max_body,
        .queue_ms = (began - work->submitted) * 1000};
    if (!input.body)
        return fail_for_memory(work, work->account.refusal);
    if (!operation_run(work->context, work->plan, &input, &work->reply, work->failure)) {
        name_the_limit(work);
        return work->failure->code != PROBLEM_TIME_LIMIT && work->failure->code != PROBLEM_BUSY;
    }
    work->deadline = began + limits->timeout;
    sr_status status = work->wants_gzip ? chunks_gzip(work->context, &work->reply) : SR_OK;
    if (status == SR_OK)
        status = chunks_gather(&work->reply);
    if (status != SR_OK) {
        work->failure->code = status == SR_CANCELLED ? PROBLEM_TIME_LIMIT : PROBLEM_MEMORY_LIMIT;
        name_the_limit(work);
    }
    return true;
}

static bool run(pool_job *queued, bool on_trial)
{
    request_job *work = (request_job *)queued;
    work->account.working = true;
    work->account.patient = !on_trial;
    bool is_final = attempt(work, on_trial) || !on_trial;
    work->account.working = false;
    if (!is_final) {
        problem_clear(work->failure);
        work->account.refusal = REFUSAL_NONE;
    }
    work->has_run = is_final;
    return is_final;
}

static void finish(pool_job *queued)
{
    request_job *work = (request_job *)queued;
    if (!work->has_run) {
        work->failure->code = PROBLEM_TIME_LIMIT;
        name_the_limit(work);
    }
    if (work->failure->code != PROBLEM_NONE)
        request_job_close(work);
    MHD_resume_connection(work->link);
}

bool request_job_submit(request_job *work)
{
    const job_resources *resources = work->resources;
    if (work->body_capacity > work->body_size && !resize_body(work, work->body_size))
        return false;
    sr_context_set_cancel(work->context, should_stop, work);
    sr_context_set_parallel_for(work->context, pool_parallel_for, resources->workers,
                                resources->limits->workers);
    work->queued = (pool_job){.run = run,
                              .finish = finish,
                              .size = work->body_size,
                              .wants_trial = work->body_size <= SMALL_BODY};
    work->submitted = clock_now();
    return pool_submit(resources->workers, &work->queued, resources->limits->queue) ||
           problem_set(work->failure, PROBLEM_BUSY,
                       "Every worker is busy and the queue of %zu is full. Try again shortly, or "
                       "raise --queue or --workers.",
                       resources->limits->queue);
}

void request_job_close(request_job *work)
{
    if (!work->resources)
        return;
    sr_free(work->context);
    budget_close(&work->account);
    work->resources = NULL;
}
