/* Looks over the open connections for what libmicrohttpd does not see: a client that hangs up while
 * its job waits or runs, one that trickles bytes to stay ahead of the idle timeout, and whether a
 * reply that waits in the socket's buffer is being read. */
#ifndef HTTP_WATCH_H
#define HTTP_WATCH_H

#include "runtime/pool.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>

enum { SLOWEST_BYTES_PER_SECOND = 32 << 10 };

typedef enum { PHASE_WAITING, PHASE_RECEIVING, PHASE_WORKING, PHASE_SENDING } connection_phase;

typedef struct watched watched;
struct watched {
    int socket;
    pool_job *job; /* where the connection keeps its job, whether or not it has one now */
    void (*refuse_upload)(watched *connection); /* if it has one; called by the watch's thread */
    _Atomic connection_phase phase;
    _Atomic double phase_began, deadline; /* unless it is PHASE_WORKING */
    atomic_bool has_operation;
    atomic_bool cancelled, hung_up; /* set by the watch, for good */

    bool is_evicted; /* this and the rest are the watch's */
    uint64_t bytes_taken;
    double reading_until;
    watched *next, **pointed_from;
};

typedef struct {
    pool *workers;
    size_t most_connections;
    double client_timeout;
    pthread_mutex_t lock;
    watched *first; /* this and the count start as zeros */
    size_t count;   /* but for the evicted */
} watch;

/* If that takes the last place, the longest idle of those with no operation is closed, so that a
 * newcomer is always heard. */
void watch_add(watch *connections, watched *connection);

/* Call it before the socket is closed. */
void watch_remove(watch *connections, watched *connection);

typedef enum {
    PATROL_ROUTINE,
    PATROL_REFUSE,     /* also fails every upload and job */
    PATROL_DISCONNECT, /* also closes every connection */
} patrol_order;

void watch_patrol(watch *connections, double now, patrol_order order);

#endif
