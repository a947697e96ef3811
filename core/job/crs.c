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

typedef struct {
    long first, last; /* `last` is 0 for a single code */
} epsg_codes;

// clang-format off
static const epsg_codes in_degrees[] = {
    {4326, 0}, {4979, 0}, {4258, 0}, {4269, 0}, {4267, 0}, {6318, 0}, {4617, 0}, {4674, 0},
    {4283, 0}, {7844, 0}, {4167, 0}, {4490, 0}, {4612, 0}, {6668, 0}, {4171, 0}, {4277, 0},
    {4230, 0}, {4148, 0}, {0, 0}};

static const epsg_codes in_metres[] = {
    /* UTM on WGS 84, ETRS89, NAD83, NAD83(2011), NAD27, ED50, SIRGAS 2000, GDA94 and GDA2020 */
    {32601, 32661}, {32701, 32761}, {25828, 25838}, {26901, 26923}, {6328, 6348}, {26701, 26722},
    {23028, 23038}, {31965, 31985}, {28348, 28358}, {7846, 7859},
    /* The world, the poles and continents */
    {3857, 0}, {3395, 0}, {6933, 0}, {8857, 0}, {3031, 0}, {3413, 0}, {3034, 3035}, {5070, 0},
    {3347, 0}, {3577, 0},
    /* National grids */
    {27700, 0}, {2157, 0}, {2154, 0}, {28992, 0}, {31370, 0}, {2056, 0}, {21781, 0}, {3006, 0},
    {3067, 0}, {2180, 0}, {5514, 0}, {2193, 0}, {6669, 6687}, {0, 0}};
// clang-format on

static bool is_among(const epsg_codes *codes, long code)
{
    for (; codes->first; codes++)
        if (code == codes->first || (code > codes->first && code <= codes->last))
            return true;
    return false;
}

ground_units crs_units(const char *name)
{
    char room[CODE_SIZE], *end;
    const char *plain = plain_code(name, room);
    if (strncasecmp(plain, "EPSG:", strlen("EPSG:")) != 0)
        return (ground_units){0};
    long code = strtol(plain + strlen("EPSG:"), &end, 10);
    if (!*end && is_among(in_degrees, code))
        return DEGREES;
    return (ground_units){.metres = !*end && is_among(in_metres, code)};
}
