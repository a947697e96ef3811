#ifndef GEOJSON_IN_TURN_H
#define GEOJSON_IN_TURN_H

#include <stddef.h>

/* An sr_parallel_for with no threads, so that work is shared out but every run is the same. */
static inline void run_in_turn(void *user, size_t count, void (*run)(void *job, size_t index),
                               void *job)
{
    (void)user;
    for (size_t i = 0; i < count; i++)
        run(job, i);
}

#endif
