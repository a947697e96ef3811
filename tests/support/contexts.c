#include "support/contexts.h"

#include <check.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { THREADS_STARTED = 3 };

typedef struct {
    void (*run)(void *job, size_t index);
    void *job;
    size_t count;
    atomic_size_t next;
} shared_loop;

static void *work(void *shared)
{
    shared_loop *loop = shared;
    for (size_t i; (i = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->run(loop->job, loop->count - 1 - i); /* backwards, to expose a reliance on order */
    return NULL;
}

static void run_on_threads(void *user, size_t count, void (*run)(void *job, size_t index),
                           void *job)
{
    (void)user;
    shared_loop loop = {run, job, count, 0};
    pthread_t threads[THREADS_STARTED];
    for (int i = 0; i < THREADS_STARTED; i++)
        if (pthread_create(&threads[i], NULL, work, &loop) != 0)
            abort();
    for (int i = 0; i < THREADS_STARTED; i++)
        pthread_join(threads[i], NULL);
}

sr_context *threaded_context(size_t threads)
{
    sr_context *context = sr_context_new(NULL, NULL);
    ck_assert_ptr_nonnull(context);
    sr_context_set_parallel_for(context, run_on_threads, NULL, threads);
    return context;
}

/* Each counts down, and trips on reaching zero. */
typedef struct {
    long allocations, polls;
} fuses;

static void *allocate_until_tripped(void *user, void *block, size_t old_size, size_t new_size)
{
    fuses *left = user;
    if (new_size == 0) {
        free(block);
        return NULL;
    }
    return new_size > old_size && --left->allocations == 0 ? NULL : realloc(block, new_size);
}

static bool cancel_once_tripped(void *user)
{
    fuses *left = user;
    return left->polls == 0 || --left->polls == 0;
}

static sr_status call_with_fuses(fallible_call *call, const void *input, fuses *left)
{
    sr_context *context = sr_context_new(allocate_until_tripped, left);
    ck_assert_ptr_nonnull(context);
    sr_context_set_cancel(context, cancel_once_tripped, left);
    sr_status status = call(context, input);
    ck_assert_uint_eq(sr_context_bytes_in_use(context), 0);
    sr_free(context);
    return status;
}

void assert_fails_cleanly(fallible_call *call, const void *input)
{
    fuses unlimited = {-1, -1};
    ck_assert_int_eq(call_with_fuses(call, input, &unlimited), SR_OK);
    ck_assert_int_lt(unlimited.allocations, -2);
    for (long n = 2;; n++) { /* the first allocation is the context's own */
        fuses left = {n, -1};
        sr_status status = call_with_fuses(call, input, &left);
        ck_assert_int_eq(status, left.allocations > 0 ? SR_OK : SR_NO_MEMORY);
        if (status == SR_OK)
            break;
    }
    for (long n = 1;; n++) {
        fuses left = {-1, n};
        sr_status status = call_with_fuses(call, input, &left);
        ck_assert_int_eq(status, left.polls > 0 ? SR_OK : SR_CANCELLED);
        if (status == SR_OK)
            break;
    }
}
