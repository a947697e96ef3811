/* One request and its reply, from the first header to the log line. */
#ifndef HTTP_EXCHANGE_H
#define HTTP_EXCHANGE_H

#include "http/request.h"
#include "http/service.h"

typedef struct {
    service *server;
    http_connection *link;
    watched *connection;
    char method[16], path[129], id[REQUEST_ID_SIZE]; /* cut to fit */
    const char *origin;                              /* for Access-Control-Allow-Origin, or NULL */
    route target;
    double began;
    bool is_preflight;
    bool is_admitted;     /* counts in service.in_flight */
    bool is_submitted;    /* its job has been through the pool, or is in it */
    bool has_unread_body; /* the client may still be sending */
    size_t received, reply_size;
    unsigned status; /* 0 until there is a reply */
    problem failure;
    request_job *work;
} exchange;

/* libmicrohttpd's callbacks. Each takes the service as `user`. */
void exchange_on_connection(void *user, http_connection *link, void **state,
                            enum MHD_ConnectionNotificationCode event);
enum MHD_Result exchange_on_request(void *user, http_connection *link, const char *target,
                                    const char *method, const char *version, const char *upload,
                                    size_t *upload_size, void **state);
void exchange_on_end(void *user, http_connection *link, void **state,
                     enum MHD_RequestTerminationCode how);

#endif
