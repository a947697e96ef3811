#include "http/watch.h"

#include <math.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

#ifdef __GLIBC__
#include <linux/tcp.h> /* glibc's tcp_info lacks the newer members */
#else
#include <netinet/tcp.h>
#endif

/* A reader's kernel takes a reply in gulps of up to 2M, which last this long at the slowest rate.
 */
enum { LONGEST_GULP_SECONDS = 64 };

static void evict_longest_idle(watch *connections)
{
    watched *idlest = connections->first;
    for (watched *other = idlest->next; other; other = other->next)
        if (!other->is_evicted && !other->has_operation && other->phase_began < idlest->phase_began)
            idlest = other;
    idlest->is_evicted = true;
    connections->count--;
    shutdown(idlest->socket, SHUT_RDWR);
}

void watch_add(watch *connections, watched *connection)
{
    pthread_mutex_lock(&connections->lock);
    connection->pointed_from = &connections->first;
    connection->next = connections->first;
    if (connection->next)
        connection->next->pointed_from = &connection->next;
    connections->first = connection;
    if (++connections->count == connections->most_connections)
        evict_longest_idle(connections);
    pthread_mutex_unlock(&connections->lock);
}

void watch_remove(watch *connections, watched *connection)
{
    pthread_mutex_lock(&connections->lock);
    *connection->pointed_from = connection->next;
    if (connection->next)
        connection->next->pointed_from = connection->pointed_from;
    connections->count -= !connection->is_evicted;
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

/* Whether the client has had time to read all that it took, and has then been silent too long. On a
 * system that does not say what was taken, the deadline alone applies. */
static bool has_stopped_reading(const watch *connections, watched *connection, double now)
{
    struct tcp_info state = {0};
    getsockopt(connection->socket, IPPROTO_TCP, TCP_INFO, &state, &(socklen_t){sizeof state});
    if (state.tcpi_bytes_acked > connection->bytes_taken) {
        double seconds =
            (double)(state.tcpi_bytes_acked - connection->bytes_taken) / SLOWEST_BYTES_PER_SECOND;
        connection->bytes_taken = state.tcpi_bytes_acked;
        connection->reading_until =
            fmin(fmax(connection->reading_until, now) + seconds, now + LONGEST_GULP_SECONDS);
    }
    return connection->bytes_taken > 0 &&
           now > fmax(connection->reading_until, connection->phase_began) +
                     connections->client_timeout;
}

static void look_at(watch *connections, watched *connection, double now, patrol_order order)
{
    if (order != PATROL_ROUTINE)
        connection->refuse_upload(connection);
    connection_phase phase = connection->phase;
    if (phase == PHASE_WORKING)
        look_at_job(connections, connection, order != PATROL_ROUTINE);
    else if (order == PATROL_DISCONNECT || now > connection->deadline ||
             (phase == PHASE_SENDING && has_stopped_reading(connections, connection, now)))
        shutdown(connection->socket, SHUT_RDWR);
    else if (phase == PHASE_RECEIVING && has_hung_up(connection))
        /* A close that comes with the last bytes raises no event of its own. This raises one, and
         * loses nothing that is still unread. */
        shutdown(connection->socket, SHUT_RD);
}

void watch_patrol(watch *connections, double now, patrol_order order)
{
    pthread_mutex_lock(&connections->lock);
    for (watched *connection = connections->first; connection; connection = connection->next)
        look_at(connections, connection, now, order);
    pthread_mutex_unlock(&connections->lock);
}
