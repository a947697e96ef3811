/* Reading what a request says about itself: its query and its headers. */
#ifndef HTTP_REQUEST_H
#define HTTP_REQUEST_H

#include "job/pipeline.h"
#include "settings/settings.h"

#include <microhttpd.h>

typedef struct MHD_Connection http_connection;

/* The path in a request's target, which may be a whole URL. */
const char *request_path(const char *target, const char *method);

typedef struct {
    bool is_readable; /* libmicrohttpd will find the end of the body */
    bool has_body;
    size_t size; /* the Content-Length; 0 if there is none */
} request_framing;

/* Ask before trimming the headers. */
request_framing request_read_framing(http_connection *link);

/* Cuts the spaces after each value, which libmicrohttpd 0.9 leaves. */
void request_trim_headers(http_connection *link);

/* Far more than any operation has, so one that is cut off there already holds a fault. */
enum { MOST_OPTIONS = 32 };

typedef struct {
    sr_option items[MOST_OPTIONS];
    size_t count;
    problem *failure;
} request_options;

/* The options last as long as the request. */
bool request_read_options(http_connection *link, request_options *options, problem *failure);

bool request_check_token(http_connection *link, const settings *limits, problem *failure);
bool request_check_encoding(http_connection *link, problem *failure);
bool request_accepts_gzip(http_connection *link);

/* The value for Access-Control-Allow-Origin, or NULL. */
const char *request_allowed_origin(http_connection *link, const settings *limits);

enum { REQUEST_ID_SIZE = 129 };

/* The client's X-Request-Id if that is plain text, or else `serial` in hexadecimal. */
void request_choose_id(http_connection *link, uint64_t serial, char id[REQUEST_ID_SIZE]);

#endif
