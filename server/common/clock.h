/* Seconds on a clock that never steps. */
#ifndef COMMON_CLOCK_H
#define COMMON_CLOCK_H

#include <time.h>

static inline double clock_read(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* A deadline, as the calls that wait take it. */
static inline struct timespec clock_after(clockid_t clock, double seconds)
{
    double then = clock_read(clock) + seconds;
    return (struct timespec){(time_t)then, (long)((then - (double)(time_t)then) * 1e9)};
}

static inline double clock_now(void)
{
    return clock_read(CLOCK_MONOTONIC);
}

/* A few milliseconds behind clock_now at most, and several times cheaper. */
static inline double clock_roughly_now(void)
{
    return clock_read(CLOCK_MONOTONIC_COARSE);
}

#endif
