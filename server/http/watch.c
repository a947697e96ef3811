#include "http/watch.h"

#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>

struct watch {
    pool *workers;
    pthread_mutex_t lock;
    watched *first;
};

watch *watch_new(pool *workers)
{
    watch *connections = malloc(sizeof *connections);
    if (connections)
        *connections = (watch){.workers = workers, .lock = PTHREAD_MUTEX_INITIALIZER};
    return connections;
}

void watch_free(watch *connections)
{
    free(connections);
}

void watch_add(watch *connections, watched *connection)
{
    pthread_mutex_lock(&connections->lock);
    connection->pointed_from = &connections->first;
    connection->next = connections->first;
    if (connection->next)
        connection->next->pointed_from = &connection->next;
    connections->first = connection;
    pthread_mutex_unlock(&connections->lock);
}

void watch_remove(watch *connections, watched *connection)
{
    pthread_mutex_lock(&connections->lock);
    *connection->pointed_from = connection->next;
    if (connection->next)
        connection->next->pointed_from = connection->pointed_from;
    pthread_mutex_unlock(&connections->lock);
}

static bool has_hung_up(const watched *connection)
{
    return poll(&(struct pollfd){connection->socket, POLLRDHUP, 0}, 1, 0) > 0;
}

static void look_at_job(watch *connections, watched *connection, bool cancel)
{
    if (has_hung_up(connection))
        connection->hung_up = true;
    if (cancel || connection->hung_up) {
        connection->cancelled = true;
        pool_withdraw(connections->workers, connection->job);
    }
}

void watch_patrol(watch *connections, double now, bool cancel_every_job)
{
    pthread_mutex_lock(&connections->lock);
    for (watched *connection = connections->first; connection; connection = connection->next) {
        connection_phase phase = connection->phase;
        if (phase == PHASE_WORKING)
            look_at_job(connections, connection, cancel_every_job);
        else if (now > connection->deadline)
            shutdown(connection->socket, SHUT_RDWR);
        else if (phase == PHASE_RECEIVING && has_hung_up(connection))
            /* A close that comes with the last bytes raises no event of its own. This raises one,
             * and loses nothing that is still unread. */
            shutdown(connection->socket, SHUT_RD);
    }
    pthread_mutex_unlock(&connections->lock);
}
