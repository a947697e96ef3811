/* Closing a socket while its client is still sending resets the connection, and the client may
 * never see the refusal that it was sent. A lingering socket is read, into nothing, until the
 * client stops or a short time is up. */
#ifndef HTTP_LINGER_H
#define HTTP_LINGER_H

#include <pthread.h>

/* Each takes a descriptor. */
enum { MOST_LINGERING = 128 };

typedef struct {
    int socket;
    double added, heard;
} lingerer;

typedef struct {
    int events;         /* from epoll_create1; readable when linger_drain has something to read */
    size_t most, count; /* up to MOST_LINGERING */
    pthread_mutex_t lock;
    lingerer sockets[MOST_LINGERING];
} lingering;

/* Keeps a copy of the descriptor, so the caller closes its own as usual. From any thread. */
void linger_add(lingering *closing, int socket);

/* Reads what has arrived, and closes the sockets that are finished or out of time. */
void linger_drain(lingering *closing, double now);

#endif
