#include "job/crs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { CODE_SIZE = 64 };

#define WORD_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"

/* Leaves "EPSG::4326" of a URN and "EPSG/0/4326" of a URL. */
static const char *after_namespace(const char *name)
{
    const char *at = strcasestr(name, ":def:crs:");
    if (at || (at = strcasestr(name, "/def/crs/")))
        return at + strlen(":def:crs:");
    return (at = strcasestr(name, "/epsg.xml#")) ? strchr(at, '#') + 1 : name;
}

/* Returns "AUTHORITY:CODE", in `code` or elsewhere, or else the name itself. */
static const char *plain_code(const char *name, char code[CODE_SIZE])
{
    /* Coordinates are x first whatever the name, so the order of the axes does not count. */
    static const char *const aliases[][2] = {
        {"CRS84", "EPSG:4326"},  {"CRS83", "EPSG:4269"}, {"CRS27", "EPSG:4267"},
        {"CRS84h", "EPSG:4979"}, {"WGS84", "EPSG:4326"}, {"900913", "EPSG:3857"},
    };
    const char *authority = after_namespace(name), *last = authority;
    size_t length = strlen(authority);
    if (length + sizeof "EPSG:" > CODE_SIZE || strspn(authority, WORD_CHARACTERS ":/.") < length)
        return name;
    for (const char *at = authority; *at; at++)
        if (*at == ':' || *at == '/')
            last = at + 1;
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (strcasecmp(last, aliases[i][0]) == 0)
            return aliases[i][1];
    if (strcasecmp(name, "CRS:84") == 0)
        return aliases[0][1];
    if (strstr(authority, "://"))
        return name;
    if (last == authority)
        authority = "EPSG";
    snprintf(code, CODE_SIZE, "%.*s:%s", (int)strspn(authority, WORD_CHARACTERS), authority, last);
    return code;
}

bool crs_agree(const char *a, const char *b)
{
    char codes[2][CODE_SIZE];
    return strcasecmp(plain_code(a, codes[0]), plain_code(b, codes[1])) == 0;
}

long crs_epsg_code(const char *name)
{
    char room[CODE_SIZE], *end;
    const char *plain = plain_code(name, room);
    if (strncasecmp(plain, "EPSG:", strlen("EPSG:")) != 0)
        return 0;
    long code = strtol(plain + strlen("EPSG:"), &end, 10);
    return *end ? 0 : code;
}
