#include "http/reply.h"

#include "common/machine.h"
#include "job/chunks.h"
#include "playground/embed.h"
#include "playground/playground.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

EMBED(openapi_text, "openapi.yaml");

/* A reply being built. A step that fails leaves `response` NULL, and the later steps do nothing. */
typedef struct {
    struct MHD_Response *response;
    unsigned status;
    size_t size;
} draft;

static void add_header(draft *reply, const char *name, const char *value)
{
    if (reply->response && MHD_add_response_header(reply->response, name, value) != MHD_YES) {
        MHD_destroy_response(reply->response);
        reply->response = NULL;
    }
}

static draft from_static(const char *type, const char *bytes, size_t size)
{
    draft reply = {MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_PERSISTENT),
                   MHD_HTTP_OK, size};
    if (type)
        add_header(&reply, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    return reply;
}

/* Takes over `text`, which may be NULL. */
static draft from_allocated(const char *type, char *text)
{
    draft reply = {NULL, MHD_HTTP_OK, text ? strlen(text) : 0};
    if (text)
        reply.response = MHD_create_response_from_buffer_with_free_callback(reply.size, text, free);
    if (!reply.response)
        free(text);
    add_header(&reply, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    return reply;
}

/* ---- One function for each kind of reply ---- */

static draft problem_reply(const exchange *call, char *text)
{
    problem_code code = call->failure.code;
    draft reply = from_allocated("application/problem+json", text);
    reply.status = problem_http_status(code);
    if (code == PROBLEM_UNAUTHORIZED)
        add_header(&reply, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
    if (code == PROBLEM_METHOD_NOT_ALLOWED)
        add_header(&reply, MHD_HTTP_HEADER_ALLOW, route_methods(call->target));
    if (code == PROBLEM_BUSY || code == PROBLEM_SHUTTING_DOWN)
        add_header(&reply, MHD_HTTP_HEADER_RETRY_AFTER, "1");
    return reply;
}

static char *write_timing(char *text, const char *name, double milliseconds)
{
    text = stpcpy(stpcpy(text, name), ";dur=");
    text += sr_format_number((double)(uint64_t)(milliseconds * 1000 + 0.5) / 1000, text);
    *text = '\0';
    return text;
}

/* The chunks are not copied: they last until the exchange ends. */
static draft operation_result(const request_job *work)
{
    const operation_reply *result = &work->reply;
    struct MHD_IoVec pieces[MOST_REPLY_CHUNKS];
    for (size_t i = 0; i < result->chunk_count; i++)
        pieces[i] = (struct MHD_IoVec){result->chunks[i].bytes, result->chunks[i].size};
    draft reply = {
        MHD_create_response_from_iovec(pieces, (unsigned)result->chunk_count, NULL, NULL),
        MHD_HTTP_OK, result->size};
    add_header(&reply, MHD_HTTP_HEADER_CONTENT_TYPE, result->media_type);
    if (work->wants_gzip)
        add_header(&reply, MHD_HTTP_HEADER_CONTENT_ENCODING, "gzip");
    add_header(&reply, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT_ENCODING);

    char timing[(STAGE_COUNT + 1) * (SR_NUMBER_SIZE + 16)], *end = timing;
    for (operation_stage stage = 0; stage < STAGE_COUNT; stage++)
        end = stpcpy(write_timing(end, metrics_stage_name(stage), result->stage_ms[stage]), ", ");
    write_timing(end, "total", result->total_ms);
    add_header(&reply, "Server-Timing", timing);
    return reply;
}

static draft preflight_reply(const exchange *call)
{
    draft reply = from_static(NULL, "", 0);
    reply.status = MHD_HTTP_NO_CONTENT;
    add_header(&reply, MHD_HTTP_HEADER_ALLOW, route_methods(call->target));
    if (call->origin) {
        add_header(&reply, "Access-Control-Allow-Methods", route_methods(call->target));
        add_header(&reply, "Access-Control-Allow-Headers",
                   "Authorization, Content-Type, Content-Encoding, X-Request-Id");
        add_header(&reply, "Access-Control-Max-Age", "7200");
    }
    return reply;
}

static draft status_reply(const char *text)
{
    draft reply = from_static("application/json", text, strlen(text));
    add_header(&reply, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    return reply;
}

static draft playground_reply(const playground_asset *asset)
{
    draft reply =
        from_static(asset->content_type, asset->start, (size_t)(asset->end - asset->start));
    add_header(&reply, "Content-Security-Policy", playground_policy);
    add_header(&reply, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    return reply;
}

static void write_gauges(service *server, FILE *text)
{
    const settings *limits = server->resources.limits;
    pool_load load = pool_measure(server->resources.workers);
    budget_use memory = budget_measure(server->resources.memory);
    const struct {
        const char *name, *help;
        uint64_t value;
    } values[] = {
        {"snapround_requests_in_flight", "Operations between their headers and their last byte.",
         server->in_flight},
        {"snapround_queue_depth", "Requests waiting for a worker.", load.waiting},
        {"snapround_queue_limit", "The --queue setting.", limits->queue},
        {"snapround_workers_busy", "Workers that have a request of their own.", load.running},
        {"snapround_workers", "The --workers setting.", limits->workers},
        {"snapround_memory_used_bytes", "Held by uploads, work and replies.", memory.granted},
        {"snapround_memory_spare_bytes", "Free, and kept for the next request.", memory.spare},
        {"snapround_memory_limit_bytes", "The --max-memory setting.", limits->max_memory},
        {"process_resident_memory_bytes", "Resident memory size in bytes.",
         machine_resident_bytes(getpid())},
        {"snapround_log_lines_dropped_total", "Lines lost because the log was not being read.",
         logger_dropped_lines(server->log)},
    };
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        metrics_write_value(text, values[i].name, values[i].help, values[i].value);
}

static draft metrics_reply(service *server)
{
    char *bytes = NULL;
    size_t size;
    FILE *text = open_memstream(&bytes, &size);
    if (!text)
        return (draft){0};
    metrics_write(server->counters, text);
    write_gauges(server, text);
    bool is_whole = !ferror(text);
    if (fclose(text) == 0 && is_whole)
        return from_allocated("text/plain; version=0.0.4; charset=utf-8", bytes);
    free(bytes);
    return (draft){0};
}

/* ---- Sending ---- */

bool reply_fail_draining(problem *failure)
{
    return problem_set(failure, PROBLEM_SHUTTING_DOWN,
                       "This server is shutting down. Try another replica, or again shortly.");
}

static draft choose_reply(exchange *call)
{
    if (call->target == ROUTE_READY && call->server->draining)
        reply_fail_draining(&call->failure);
    if (call->failure.code != PROBLEM_NONE)
        return problem_reply(call, problem_document(&call->failure));
    if (call->is_preflight)
        return preflight_reply(call);
    switch (call->target) {
    case ROUTE_HEALTH:
        return status_reply("{\"status\":\"ok\",\"version\":\"" SR_VERSION "\"}\n");
    case ROUTE_READY:
        return status_reply("{\"status\":\"ready\"}\n");
    case ROUTE_METRICS:
        return metrics_reply(call->server);
    case ROUTE_OPENAPI:
        return from_static("application/yaml", openapi_text, EMBEDDED_SIZE(openapi_text));
    case ROUTE_PLAYGROUND:
        return playground_reply(playground_find(call->path));
    default:
        return operation_result(call->work);
    }
}

static void add_common_headers(const exchange *call, draft *reply)
{
    const settings *limits = call->server->resources.limits;
    add_header(reply, "X-Request-Id", call->id);
    add_header(reply, "X-Content-Type-Options", "nosniff");
    if (limits->cors_origin)
        add_header(reply, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ORIGIN);
    if (call->origin) {
        add_header(reply, "Access-Control-Allow-Origin", call->origin);
        add_header(reply, "Access-Control-Expose-Headers",
                   "Retry-After, Server-Timing, X-Request-Id");
        add_header(reply, "Timing-Allow-Origin", call->origin);
    }
    if (call->has_unread_body || call->server->draining)
        add_header(reply, MHD_HTTP_HEADER_CONNECTION, "close");
}

static bool close_draft(exchange *call, draft *reply, bool is_on_its_way)
{
    if (reply->response)
        MHD_destroy_response(reply->response);
    if (is_on_its_way) {
        call->status = reply->status;
        call->reply_size = reply->size;
    }
    return is_on_its_way;
}

bool reply_queue(exchange *call)
{
    draft reply = choose_reply(call);
    add_common_headers(call, &reply);
    return close_draft(call, &reply,
                       reply.response &&
                           MHD_queue_response(call->link, reply.status, reply.response) == MHD_YES);
}

static enum MHD_Result print_header(void *text, enum MHD_ValueKind kind, const char *name,
                                    const char *value)
{
    (void)kind;
    fprintf(text, "%s: %s\r\n", name, value);
    return MHD_YES;
}

/* libmicrohttpd takes a reply only before or after an upload, and an upload may never end. So this
 * one goes straight to the socket, whose buffer has room for it. */
void reply_interrupt(exchange *call)
{
    char *json = problem_document(&call->failure), date[32], bytes[8192];
    draft reply = problem_reply(call, json);
    add_common_headers(call, &reply);
    strftime(date, sizeof date, "%a, %d %b %Y %T GMT",
             gmtime_r(&(time_t){time(NULL)}, &(struct tm){0}));
    add_header(&reply, MHD_HTTP_HEADER_DATE, date);
    FILE *text = reply.response ? fmemopen(bytes, sizeof bytes, "w") : NULL;
    bool is_sent = false;
    if (text) {
        fprintf(text, "HTTP/1.1 %u %s\r\nContent-Length: %zu\r\n", reply.status,
                MHD_get_reason_phrase_for(reply.status), reply.size);
        MHD_get_response_headers(reply.response, print_header, text);
        fprintf(text, "\r\n%s", json);
        long size = ftell(text);
        is_sent = fclose(text) == 0 &&
                  send(call->connection->socket, bytes, (size_t)size, MSG_NOSIGNAL) == size;
    }
    close_draft(call, &reply, is_sent);
}
