/* libmicrohttpd calls exchange_on_request once for the headers, once for each piece of the body,
 * and then once at the end. There an operation suspends its connection and goes to the pool; the
 * worker resumes it, which brings one more call. All of this runs on an I/O thread, and so does
 * nothing that could take long. */
#include "http/exchange.h"

#include "common/clock.h"
#include "http/address.h"
#include "http/record.h"
#include "http/reply.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

/* A connection has one request at a time, so it keeps the room for it. */
typedef struct {
    watched connection;   /* first, so that the watch's pointer is this one's */
    pthread_mutex_t lock; /* keeps refuse_upload out of libmicrohttpd's callbacks */
    address_text client;
    exchange current;
    request_job work;
} connection_state;

static connection_state *state_of(http_connection *link)
{
    return MHD_get_connection_info(link, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

/* ---- Deadlines ---- */

/* The watch reads the phase first, so it never pairs a phase with an older deadline. */
static void enter_phase(watched *connection, connection_phase phase, double now, double deadline)
{
    connection->phase_began = now;
    connection->deadline = deadline;
    connection->phase = phase;
}

static double transfer_deadline(const service *server, double began, size_t bytes)
{
    return began + server->resources.limits->client_timeout +
           (double)bytes / SLOWEST_BYTES_PER_SECOND;
}

/* Time to lie idle, and as long again to send the headers. */
static void await_request(const service *server, watched *connection, double now)
{
    enter_phase(connection, PHASE_WAITING, now, now + 2 * server->resources.limits->client_timeout);
}

/* libmicrohttpd sees silence for as long as the socket's buffer drains, so a reply is left to the
 * watch. */
static void set_idle_timeout(const exchange *call, bool is_on)
{
    unsigned seconds = is_on ? (unsigned)ceil(call->server->resources.limits->client_timeout) : 0;
    MHD_set_connection_option(call->link, MHD_CONNECTION_OPTION_TIMEOUT, seconds);
}

/* The exchange ends when the client stops sending, since to close before would reset it. */
static void refuse_upload(watched *connection)
{
    connection_state *own = (connection_state *)connection;
    exchange *call = &own->current;
    pthread_mutex_lock(&own->lock);
    if (connection->phase == PHASE_RECEIVING && call->is_admitted && call->has_unread_body &&
        !call->status) {
        reply_fail_draining(&call->failure);
        reply_interrupt(call);
        shutdown(connection->socket, SHUT_WR);
    }
    pthread_mutex_unlock(&own->lock);
}

void exchange_on_connection(void *user, http_connection *link, void **state,
                            enum MHD_ConnectionNotificationCode event)
{
    service *server = user;
    connection_state *own = *state;
    if (event == MHD_CONNECTION_NOTIFY_STARTED && (own = *state = calloc(1, sizeof *own))) {
        own->connection.socket =
            MHD_get_connection_info(link, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        own->connection.job = &own->work.queued;
        own->connection.refuse_upload = refuse_upload;
        pthread_mutex_init(&own->lock, NULL);
        own->client = address_format(
            MHD_get_connection_info(link, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr);
        await_request(server, &own->connection, clock_now());
        watch_add(&server->connections, &own->connection);
    } else if (own) {
        watch_remove(&server->connections, &own->connection);
        free(own);
    }
}

/* ---- The headers ---- */

static bool check_route(exchange *call, const char *method)
{
    if (call->target == ROUTE_UNKNOWN)
        return problem_set(
            &call->failure, PROBLEM_NOT_FOUND,
            "Nothing is at \"%s\". POST GeoJSON to %s; /openapi.yaml lists every route.",
            call->path, route_list_operations().text);
    if (call->is_preflight)
        return true;
    bool is_operation = route_operation(call->target);
    if (is_operation ? strcmp(method, "POST") != 0
                     : strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
        return problem_set(&call->failure, PROBLEM_METHOD_NOT_ALLOWED,
                           "%s does not take %s. Use %s.", call->path, call->method,
                           is_operation ? "POST, with GeoJSON as the body" : "GET");
    return !(is_operation || call->target == ROUTE_METRICS) ||
           request_check_token(call->link, call->server->resources.limits, &call->failure);
}

/* Counted before the flag is read, so that a shutdown which finds none in flight has missed none.
 */
static bool admit(exchange *call)
{
    service *server = call->server;
    bool has_room = server->in_flight++ < server->most_in_flight, is_draining = server->draining;
    call->connection->has_operation = call->is_admitted = has_room && !is_draining;
    if (call->is_admitted)
        return true;
    server->in_flight--;
    if (is_draining)
        return reply_fail_draining(&call->failure);
    return problem_set(
        &call->failure, PROBLEM_BUSY,
        "The server has %zu requests open, which is all that it takes. Try again shortly.",
        server->most_in_flight);
}

static bool open_job(exchange *call, const sr_operation *kind, size_t body_size)
{
    request_options options;
    return admit(call) && request_check_encoding(call->link, &call->failure) &&
           request_read_options(call->link, &options, &call->failure) &&
           request_job_open(call->work, &call->server->resources, kind, options.items,
                            options.count, body_size, &call->failure);
}

static void begin(service *server, http_connection *link, connection_state *own, const char *path,
                  const char *method)
{
    exchange *call = &own->current;
    request_framing body = request_read_framing(link);
    request_trim_headers(link);
    *call = (exchange){.server = server,
                       .link = link,
                       .connection = &own->connection,
                       .origin = request_allowed_origin(link, server->resources.limits),
                       .target = route_find(path),
                       .began = clock_now(),
                       .is_preflight = strcmp(method, "OPTIONS") == 0,
                       .has_unread_body = body.has_body,
                       .work = &own->work};
    strncat(call->method, method, sizeof call->method - 1);
    strncat(call->path, path, sizeof call->path - 1);
    request_choose_id(link, server->first_request_id + server->requests++, call->id);
    enter_phase(call->connection, PHASE_RECEIVING, call->began,
                transfer_deadline(server, call->began, 0));

    const sr_operation *kind = route_operation(call->target);
    if (!body.is_readable)
        problem_set(&call->failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "The Transfer-Encoding must be exactly \"chunked\". To compress the body, use "
                    "Content-Encoding.");
    else if (check_route(call, method) && kind && !call->is_preflight)
        open_job(call, kind, body.size);
}

/* ---- The body, the work and the reply ---- */

static bool has_failed(const exchange *call)
{
    return call->failure.code != PROBLEM_NONE;
}

static enum MHD_Result answer(exchange *call)
{
    if (has_failed(call))
        request_job_close(call->work);
    bool is_queued = reply_queue(call);
    double now = clock_now();
    enter_phase(call->connection, PHASE_SENDING, now,
                transfer_deadline(call->server, now, call->reply_size));
    set_idle_timeout(call, false);
    return is_queued ? MHD_YES : MHD_NO;
}

static enum MHD_Result receive(exchange *call, const char *bytes, size_t *size)
{
    call->received += *size;
    call->connection->deadline = transfer_deadline(call->server, call->began, call->received);
    if (!call->is_admitted)
        return MHD_NO;
    if (!call->status && !request_job_append(call->work, bytes, *size)) {
        request_job_close(call->work);
        reply_interrupt(call);
        return MHD_NO;
    }
    *size = 0;
    return MHD_YES;
}

/* Suspended first, since the worker may be done before request_job_submit returns. */
static void submit(exchange *call)
{
    request_job *work = call->work;
    work->wants_gzip = request_accepts_gzip(call->link);
    work->cancelled = &call->connection->cancelled;
    work->link = call->link;
    call->is_submitted = true;
    call->connection->phase = PHASE_WORKING;
    MHD_suspend_connection(call->link);
    if (!request_job_submit(work))
        MHD_resume_connection(call->link);
}

static enum MHD_Result after_headers(exchange *call)
{
    /* Answering now spares the upload but ends keep-alive, so only a body is worth it. */
    bool wants_body = call->is_admitted && !has_failed(call);
    return call->has_unread_body && !wants_body ? answer(call) : MHD_YES;
}

static enum MHD_Result after_body(exchange *call)
{
    if (call->status)
        return MHD_NO; /* it was refused on its way */
    call->has_unread_body = false;
    if (call->is_admitted && !call->is_submitted && !has_failed(call)) {
        submit(call);
        return MHD_YES;
    }
    if (call->failure.code == PROBLEM_SHUTTING_DOWN && call->connection->hung_up) {
        problem_clear(&call->failure);
        return MHD_NO;
    }
    return answer(call);
}

enum MHD_Result exchange_on_request(void *user, http_connection *link, const char *target,
                                    const char *method, const char *version, const char *upload,
                                    size_t *upload_size, void **state)
{
    (void)version;
    connection_state *own = state_of(link);
    if (!own)
        return MHD_NO;
    exchange *call = &own->current;
    pthread_mutex_lock(&own->lock);
    if (!*state)
        begin(user, link, own, request_path(target, method), method);
    enum MHD_Result result = !*state            ? after_headers(call)
                             : *upload_size > 0 ? receive(call, upload, upload_size)
                                                : after_body(call);
    *state = call;
    pthread_mutex_unlock(&own->lock);
    return result;
}

void exchange_on_end(void *user, http_connection *link, void **state,
                     enum MHD_RequestTerminationCode how)
{
    service *server = user;
    exchange *call = *state;
    if (!call)
        return;
    connection_state *own = state_of(link);
    pthread_mutex_lock(&own->lock);
    double now = clock_now();
    bool was_cut_short = call->status && call->has_unread_body;
    if (was_cut_short)
        linger_add(&server->closing, call->connection->socket);
    request_job_close(call->work);
    record_exchange(call, own->client.host,
                    was_cut_short || how == MHD_REQUEST_TERMINATED_COMPLETED_OK, now);
    problem_clear(&call->failure);
    await_request(server, call->connection, now);
    set_idle_timeout(call, true);
    call->connection->has_operation = false;
    if (call->is_admitted)
        server->in_flight--;
    pthread_mutex_unlock(&own->lock);
}
