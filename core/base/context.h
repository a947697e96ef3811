/* What a context holds. It is itself the root block of its memory. */
#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include "snapround.h"

#include <pthread.h>
#include <stdatomic.h>

struct sr_context {
    sr_allocator *allocator;
    void *allocator_user;
    pthread_mutex_t links_lock; /* guards every block's links */
    size_t budget;
    atomic_size_t bytes_in_use, peak_bytes;

    sr_cancel *cancel;
    void *cancel_user;

    sr_parallel_for *parallel_for;
    void *parallel_user;
    size_t threads;
};

#endif
