#include "http/routes.h"

#include "playground/playground.h"

#include <stdio.h>
#include <string.h>

static const char *const PAGE_NAMES[ROUTE_FIRST_OPERATION] = {
    [ROUTE_HEALTH] = "/health",        [ROUTE_READY] = "/ready",
    [ROUTE_METRICS] = "/metrics",      [ROUTE_OPENAPI] = "/openapi.yaml",
    [ROUTE_PLAYGROUND] = "playground", [ROUTE_UNKNOWN] = "unknown",
};

const sr_operation *route_operation(route target)
{
    return target < ROUTE_FIRST_OPERATION ? NULL : sr_operation_at(target - ROUTE_FIRST_OPERATION);
}

size_t route_count(void)
{
    route end = ROUTE_FIRST_OPERATION;
    while (route_operation(end))
        end++;
    return end;
}

route route_find(const char *path)
{
    for (route target = 0; target < ROUTE_PLAYGROUND; target++)
        if (strcmp(path, PAGE_NAMES[target]) == 0)
            return target;
    for (route target = ROUTE_FIRST_OPERATION; *path == '/' && route_operation(target); target++)
        if (strcmp(path + 1, sr_operation_name(route_operation(target))) == 0)
            return target;
    return playground_find(path) ? ROUTE_PLAYGROUND : ROUTE_UNKNOWN;
}

route_text route_name(route target)
{
    route_text name;
    const sr_operation *kind = route_operation(target);
    snprintf(name.text, sizeof name.text, "%s%s", kind ? "/" : "",
             kind ? sr_operation_name(kind) : PAGE_NAMES[target]);
    return name;
}

route_text route_list_operations(void)
{
    route_text list = {""};
    for (route target = ROUTE_FIRST_OPERATION; route_operation(target); target++) {
        size_t length = strlen(list.text);
        const char *joint = route_operation(target + 1) ? ", " : " or ";
        snprintf(list.text + length, sizeof list.text - length, "%s/%s", length ? joint : "",
                 sr_operation_name(route_operation(target)));
    }
    return list;
}

const char *route_methods(route target)
{
    return route_operation(target) ? "POST, OPTIONS" : "GET, HEAD, OPTIONS";
}
