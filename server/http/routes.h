/* The paths that the daemon serves: a few pages, and one for each of the library's operations. */
#ifndef HTTP_ROUTES_H
#define HTTP_ROUTES_H

#include "snapround_operations.h"

typedef size_t route;

enum {
    ROUTE_HEALTH,
    ROUTE_READY,
    ROUTE_METRICS,
    ROUTE_OPENAPI,
    ROUTE_PLAYGROUND,
    ROUTE_UNKNOWN,
    ROUTE_FIRST_OPERATION,
};

size_t route_count(void);
route route_find(const char *path);

typedef struct {
    char text[256];
} route_text;

/* Its path, or a word for a route of many paths. */
route_text route_name(route target);

/* As in "/round, /check or /locate". */
route_text route_list_operations(void);

/* What a POST to the route runs; NULL for the routes that take GET. */
const sr_operation *route_operation(route target);

/* As an Allow header lists them. */
const char *route_methods(route target);

#endif
