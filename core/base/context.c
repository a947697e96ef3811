/* A context's settings, and running tasks under them. */
#include "base/context.h"

void sr_context_set_budget(sr_context *context, size_t bytes)
{
    context->budget = bytes;
}

void sr_context_set_cancel(sr_context *context, sr_cancel *cancel, void *user)
{
    context->cancel = cancel;
    context->cancel_user = user;
}

void sr_context_set_parallel_for(sr_context *context, sr_parallel_for *parallel_for, void *user,
                                 size_t threads)
{
    context->parallel_for = parallel_for;
    context->parallel_user = user;
    context->threads = parallel_for && threads > 0 ? threads : 1;
}

size_t sr_context_threads(const sr_context *context)
{
    return context->threads;
}

size_t sr_context_bytes_in_use(const sr_context *context)
{
    return atomic_load(&context->bytes_in_use);
}

size_t sr_context_take_peak_bytes(sr_context *context)
{
    return atomic_exchange(&context->peak_bytes, sr_context_bytes_in_use(context));
}

sr_status sr_context_poll(const sr_context *context)
{
    return context->cancel && context->cancel(context->cancel_user) ? SR_CANCELLED : SR_OK;
}

typedef struct {
    const sr_context *context;
    sr_status (*task)(void *job, size_t index);
    void *job;
    _Atomic sr_status first_failure;
} batch;

static void run_task(void *shared, size_t index)
{
    batch *tasks = shared;
    sr_status none = SR_OK;
    if (atomic_load(&tasks->first_failure) != SR_OK)
        return;
    sr_status status = sr_context_poll(tasks->context);
    if (status == SR_OK)
        status = tasks->task(tasks->job, index);
    if (status != SR_OK)
        atomic_compare_exchange_strong(&tasks->first_failure, &none, status);
}

sr_status sr_for_each(sr_context *context, size_t count, sr_status (*task)(void *job, size_t index),
                      void *job)
{
    batch tasks = {context, task, job, SR_OK};
    if (context->parallel_for && count > 1)
        context->parallel_for(context->parallel_user, count, run_task, &tasks);
    else
        for (size_t i = 0; i < count; i++)
            run_task(&tasks, i);
    return atomic_load(&tasks.first_failure);
}
