/* Runs the library while the session goes on answering PostgreSQL's interrupts. Some of those end
 * the query, with an error that jumps or by ending the process. Others, such as the barrier that
 * DROP DATABASE waits for, must be answered and leave the work running. Only PostgreSQL can tell
 * which is which, so they all go to CHECK_FOR_INTERRUPTS. */
#include "call.h"

#include "miscadmin.h"
#include "runtime/pool.h"
#include "storage/ipc.h"

#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

/* ---- On the session's own thread ---- */

/* Keeps an error in `*caught`, so that it does not jump over the library's frames. */
static bool answer_interrupts(void *caught)
{
    ErrorData **error = caught;
    if (*error || !INTERRUPTS_PENDING_CONDITION())
        return *error;
    MemoryContext memory = CurrentMemoryContext;
    PG_TRY();
    {
        CHECK_FOR_INTERRUPTS();
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(memory);
        *error = CopyErrorData();
        FlushErrorState();
    }
    PG_END_TRY();
    return *error;
}

static void run_here(sr_context *context, library_work *work, void *argument)
{
    ErrorData *error = NULL;
    sr_context_set_cancel(context, answer_interrupts, (void *)&error);
    work(argument);
    sr_context_set_cancel(context, NULL, NULL);
    if (error)
        ReThrowError(error);
}

/* ---- On a pool, while the session's thread waits ---- */

typedef struct {
    pool_job job;
    pool *workers;
    library_work *work;
    void *argument;
    atomic_bool is_cancelled;
    sem_t finished;
} pooled_work;

static bool run_work(pool_job *job, bool on_trial)
{
    (void)on_trial;
    pooled_work *pooled = (pooled_work *)job;
    pooled->work(pooled->argument);
    return true;
}

static void announce_finish(pool_job *job)
{
    sem_post(&((pooled_work *)job)->finished);
}

static bool is_cancelled(void *pooled)
{
    return ((pooled_work *)pooled)->is_cancelled;
}

/* Runs before PostgreSQL frees the call's memory, after an error or as the process ends. */
static void cancel_work(int exit_code, Datum argument)
{
    (void)exit_code;
    pooled_work *pooled = (pooled_work *)DatumGetPointer(argument);
    pooled->is_cancelled = true;
    while (sem_wait(&pooled->finished) != 0)
        continue;
    pool_free(pooled->workers);
}

/* A signal ends the wait. The timeout is for one that came just before it. */
static bool finishes_soon(pooled_work *pooled)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    return sem_timedwait(&pooled->finished, &deadline) == 0;
}

/* The workers take no signal, since the handlers are the session's business. */
static pool *start_workers(size_t count)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pool *workers = pool_new(count);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return workers;
}

void run_interruptibly(sr_context *context, size_t threads, library_work *work, void *argument)
{
    pooled_work pooled = {.job = {.run = run_work, .finish = announce_finish},
                          .workers = threads > 1 ? start_workers(threads) : NULL,
                          .work = work,
                          .argument = argument};
    if (!pooled.workers) {
        run_here(context, work, argument);
        return;
    }
    sem_init(&pooled.finished, 0, 0);
    sr_context_set_parallel_for(context, pool_parallel_for, pooled.workers, threads);
    sr_context_set_cancel(context, is_cancelled, &pooled);
    PG_ENSURE_ERROR_CLEANUP(cancel_work, PointerGetDatum(&pooled));
    pool_submit(pooled.workers, &pooled.job, SIZE_MAX);
    do
        CHECK_FOR_INTERRUPTS();
    while (!finishes_soon(&pooled));
    PG_END_ENSURE_ERROR_CLEANUP(cancel_work, PointerGetDatum(&pooled));
    pool_free(pooled.workers);
    sr_context_set_parallel_for(context, NULL, NULL, 1);
    sr_context_set_cancel(context, NULL, NULL);
}
