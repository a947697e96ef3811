/* Looks over the open connections for what libmicrohttpd does not see: a client that hangs up while
 * its job waits or runs, and one that trickles bytes to stay ahead of the idle timeout. */
#ifndef HTTP_WATCH_H
#define HTTP_WATCH_H

#include "runtime/pool.h"

#include <stdatomic.h>

typedef enum { PHASE_WAITING, PHASE_RECEIVING, PHASE_WORKING, PHASE_SENDING } connection_phase;

typedef struct watched {
    int socket;
    pool_job *job; /* where the connection keeps its job, whether or not it has one now */
    _Atomic connection_phase phase;
    _Atomic double deadline;        /* for the phase, unless it is PHASE_WORKING */
    atomic_bool cancelled, hung_up; /* set by the watch, for good */
    struct watched *next, **pointed_from;
} watched;

typedef struct watch watch;

watch *watch_new(pool *workers);
void watch_free(watch *connections);

void watch_add(watch *connections, watched *connection);

/* Call it before the socket is closed. */
void watch_remove(watch *connections, watched *connection);

void watch_patrol(watch *connections, double now, bool cancel_every_job);

#endif
