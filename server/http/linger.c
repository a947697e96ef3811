#include "http/linger.h"

#include "common/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

enum { SILENT_SECONDS = 3, MOST_SECONDS = 30 };

void linger_add(lingering *closing, int socket)
{
    pthread_mutex_lock(&closing->lock);
    int copy = closing->count < closing->most ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) {
        double now = clock_now();
        closing->sockets[closing->count++] = (lingerer){copy, now, now};
        epoll_ctl(closing->events, EPOLL_CTL_ADD, copy, &(struct epoll_event){.events = EPOLLIN});
    }
    pthread_mutex_unlock(&closing->lock);
}

void linger_drain(lingering *closing, double now)
{
    static char sink[1 << 20]; /* never written: with MSG_TRUNC, TCP discards */
    pthread_mutex_lock(&closing->lock);
    for (size_t i = closing->count; i-- > 0;) {
        lingerer *entry = &closing->sockets[i];
        ssize_t size = recv(entry->socket, sink, sizeof sink, MSG_DONTWAIT | MSG_TRUNC);
        if (size > 0)
            entry->heard = now;
        bool has_ended = size == 0 || (size < 0 && errno != EAGAIN);
        if (has_ended || now > entry->heard + SILENT_SECONDS || now > entry->added + MOST_SECONDS) {
            epoll_ctl(closing->events, EPOLL_CTL_DEL, entry->socket, NULL);
            close(entry->socket);
            *entry = closing->sockets[--closing->count];
        }
    }
    pthread_mutex_unlock(&closing->lock);
}
