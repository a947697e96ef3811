/* The daemon's life. libmicrohttpd's threads do the I/O and the pool does the work; the main thread
 * keeps house, and runs the shutdown. It goes on listening while it drains, so that a latecomer is
 * told to go elsewhere and is not left hanging. */
#include "common/clock.h"
#include "http/address.h"
#include "http/commands.h"
#include "http/exchange.h"
#include "playground/playground.h"

#include <malloc.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/param.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    PATROL_MILLISECONDS = 50,
    DRAIN_PATROL_MILLISECONDS = 5,
    CONNECTION_BUFFER = 64 << 10,
    LEAST_CONNECTIONS = 1024,
    MOST_CONNECTIONS = 16384,
    OTHER_DESCRIPTORS = 64 + MOST_LINGERING,
    WORKERS_PER_IO_THREAD = 4,
    MOST_IO_THREADS = 8,
    MOST_HEAP_KEPT = 16 << 20,
};

/* After SIGTERM: time to finish, to tell those who could not, and to log those who do not listen.
 * With the log's last write, they stay under 25 s. */
static const double DRAIN_SECONDS[] = {
    [PATROL_ROUTINE] = 23.5, [PATROL_REFUSE] = 0.7, [PATROL_DISCONNECT] = 0.2};

/* ---- Starting ---- */

/* Their buffers are outside the budget, so they are held to an eighth of it where that is enough.
 */
static unsigned allow_connections(const settings *chosen)
{
    size_t affordable = MIN(chosen->max_memory / 8 / CONNECTION_BUFFER, (size_t)MOST_CONNECTIONS);
    rlim_t wanted = MAX(affordable, (size_t)LEAST_CONNECTIONS) + OTHER_DESCRIPTORS;
    struct rlimit files = {wanted, wanted};
    if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur < wanted) {
        struct rlimit raised = {MIN(wanted, files.rlim_max), files.rlim_max};
        wanted = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur;
    }
    return (unsigned)(wanted - MIN(wanted / 2, (rlim_t)OTHER_DESCRIPTORS));
}

/* Operations leave an eighth of the connections to the probes. */
static bool open_service(service *server, const settings *chosen, unsigned connections)
{
    *server = (service){
        .resources = {chosen, budget_new(chosen->max_memory), pool_new(chosen->workers)},
        .log = logger_new(STDERR_FILENO),
        .counters = metrics_new(),
        .closing = {epoll_create1(EPOLL_CLOEXEC), MIN(connections / 2, (unsigned)MOST_LINGERING),
                    .lock = PTHREAD_MUTEX_INITIALIZER},
        .most_in_flight = connections - connections / 8};
    server->connections = (watch){server->resources.workers, connections, chosen->client_timeout,
                                  .lock = PTHREAD_MUTEX_INITIALIZER};
    return server->resources.memory && server->resources.workers && server->log &&
           server->counters && server->closing.events >= 0 && playground_prepare() &&
           getentropy(&server->first_request_id, sizeof server->first_request_id) == 0;
}

/* Its descriptors go with the process. */
static void close_service(service *server)
{
    pool_free(server->resources.workers);
    budget_free(server->resources.memory);
    free(server->counters);
    logger_free(server->log);
}

static struct MHD_Daemon *start_http(service *server, int listener, unsigned connections)
{
    const settings *chosen = server->resources.limits;
    size_t io_threads = MIN(chosen->workers / WORKERS_PER_IO_THREAD, (size_t)MOST_IO_THREADS);
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, connections, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_BUFFER, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, (intptr_t)ceil(chosen->client_timeout), NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)exchange_on_connection, server},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)exchange_on_end, server},
        {io_threads > 1 ? MHD_OPTION_THREAD_POOL_SIZE : MHD_OPTION_END, (intptr_t)io_threads, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    return MHD_start_daemon(MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
                            exchange_on_request, server, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
}

static void log_listening(service *server, int listener)
{
    const settings *chosen = server->resources.limits;
    address_text bound = address_of_socket(listener);
    char url[sizeof bound.host + 32];
    snprintf(url, sizeof url, strchr(bound.host, ':') ? "http://[%s]:%u" : "http://%s:%u",
             bound.host, bound.port);
    log_line line;
    log_begin(&line, "listening");
    log_text(&line, "url", url);
    log_count(&line, "port", bound.port);
    log_text(&line, "version", SR_VERSION);
    log_count(&line, "workers", chosen->workers);
    log_count(&line, "max_memory", chosen->max_memory);
    log_end(&line, server->log);
}

/* Threads inherit the mask, so this comes before any is started. */
static int catch_signals(void)
{
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGTERM);
    sigaddset(&stops, SIGINT);
    pthread_sigmask(SIG_BLOCK, &stops, NULL);
    signal(SIGPIPE, SIG_IGN);
    return signalfd(-1, &stops, SFD_NONBLOCK | SFD_CLOEXEC);
}

/* ---- Running and stopping ---- */

/* Keeps house for a moment. Returns whether a signal came. */
static bool keep_house(service *server, int signals, int milliseconds, patrol_order order)
{
    struct pollfd sources[] = {{signals, POLLIN, 0}, {server->closing.events, POLLIN, 0}};
    double now = clock_now(), end = now + milliseconds / 1000.0;
    while (now < end && !sources[0].revents) {
        poll(sources, 2, (int)ceil((end - now) * 1000));
        now = clock_now();
        linger_drain(&server->closing, now);
    }
    watch_patrol(&server->connections, now, order);
    budget_tidy(server->resources.memory, now);
    struct signalfd_siginfo caught;
    return sources[0].revents && read(signals, &caught, sizeof caught) > 0;
}

static void log_shutdown(service *server, const char *event)
{
    log_line line;
    log_begin(&line, event);
    log_count(&line, "in_flight", server->in_flight);
    log_end(&line, server->log);
}

/* Returns whether every request has ended. Another signal ends the wait. */
static bool await_in_flight(service *server, int signals, patrol_order order)
{
    double end = clock_now() + DRAIN_SECONDS[order];
    while (server->in_flight > 0)
        if (clock_now() > end || keep_house(server, signals, DRAIN_PATROL_MILLISECONDS, order))
            return false;
    return true;
}

static bool drain(service *server, int signals)
{
    server->draining = true;
    log_shutdown(server, "draining");
    bool is_drained = await_in_flight(server, signals, PATROL_ROUTINE) ||
                      await_in_flight(server, signals, PATROL_REFUSE) ||
                      await_in_flight(server, signals, PATROL_DISCONNECT);
    log_shutdown(server, "stopped");
    return is_drained;
}

static int serve(const settings *chosen, int listener, int signals)
{
    service server;
    unsigned connections = allow_connections(chosen);
    struct MHD_Daemon *http = open_service(&server, chosen, connections)
                                  ? start_http(&server, listener, connections)
                                  : NULL;
    if (!http) {
        perror("snapround serve: cannot start");
        close_service(&server);
        return EXIT_FAILURE;
    }
    log_listening(&server, listener);
    while (!keep_house(&server, signals, PATROL_MILLISECONDS, PATROL_ROUTINE))
        continue;
    if (!drain(&server, signals)) {
        /* libmicrohttpd aborts if it is stopped while a connection is suspended. */
        logger_stop(server.log);
        _exit(EXIT_SUCCESS);
    }
    pool_stop(server.resources.workers); /* one may still be inside MHD_resume_connection */
    MHD_stop_daemon(http);
    close_service(&server);
    return EXIT_SUCCESS;
}

int serve_command(int argc, char **argv)
{
    settings chosen;
    int status;
    if (!settings_read(&chosen, SETTINGS_ALL, "Serve the operations over HTTP until SIGTERM.", argc,
                       argv, &status))
        return status;
#ifdef __GLIBC__
    /* Otherwise malloc shrinks and regrows its heaps around every request. Each worker has one. */
    mallopt(M_TRIM_THRESHOLD,
            (int)MIN(chosen.max_memory / 32 / chosen.workers, (size_t)MOST_HEAP_KEPT));
#endif

    const char *why;
    int listener = address_listen(chosen.host, chosen.port, &why);
    if (listener < 0) {
        fprintf(stderr,
                "snapround serve: cannot listen on %s port %zu: %s. Choose another --host or "
                "--port.\n",
                chosen.host, chosen.port, why);
        return EXIT_FAILURE;
    }
    int signals = catch_signals();
    if (signals < 0) {
        perror("snapround serve: cannot catch signals");
        return EXIT_FAILURE;
    }
    status = serve(&chosen, listener, signals);
    close(signals);
    return status;
}
