/* The units of a coordinate system, without PROJ's database. */
#include "job/crs.h"

#include "exact/grid.h"

#include <string.h>
#include <strings.h>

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

/* ---- WKT, of either version ---- */

/* A keyword and its bracket. The outermost has depth 0. */
typedef struct {
    const char *keyword, *contents;
    int depth;
} wkt_node;

/* Moves on to the next node in the text. A doubled quote ends one string and begins another. */
static bool next_node(wkt_node *node)
{
    bool is_quoted = false;
    node->depth++;
    for (const char *at = node->keyword = node->contents; *at; at++) {
        is_quoted ^= *at == '"';
        if (is_quoted)
            continue;
        if (*at == '[') {
            node->contents = at + 1;
            return true;
        }
        node->depth -= *at == ']';
        node->keyword = strchr(", \t\r\n", *at) ? at + 1 : node->keyword;
    }
    return false;
}

static bool is_one_of(const wkt_node *node, const char *const *keywords)
{
    size_t length = (size_t)(node->contents - 1 - node->keyword);
    for (; *keywords; keywords++)
        if (strlen(*keywords) == length && strncasecmp(node->keyword, *keywords, length) == 0)
            return true;
    return false;
}

#define IS(node, ...) is_one_of(node, (const char *const[]){__VA_ARGS__, NULL})

/* The number after a unit's name: its size in metres or radians. Or 0. */
static double size_of_unit(const wkt_node *node)
{
    const char *at = node->contents;
    for (bool is_quoted = false; *at && (is_quoted || *at != ','); at++)
        is_quoted ^= *at == '"';
    sr_grid size;
    return *at && grid_read(at + strspn(at, ", \t\r\n"), &size) ? sr_grid_centre(&size, 1) : 0;
}

/* The system's own unit is its child, or its first axis's. Others belong to its parts. */
static ground_units units_of_wkt(const char *text)
{
    wkt_node node = {.contents = text, .depth = -1};
    bool has_node = next_node(&node);
    while (has_node && IS(&node, "COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"))
        has_node = next_node(&node);
    bool is_angular = has_node && IS(&node, "GEOGCS", "GEOGCRS"), is_in_axis = false;
    if (!is_angular && !(has_node && IS(&node, "PROJCS", "PROJCRS", "LOCAL_CS", "ENGCRS")))
        return (ground_units){0};
    for (int depth = node.depth; next_node(&node) && node.depth > depth;) {
        if (node.depth == depth + 1)
            is_in_axis = IS(&node, "AXIS");
        if (node.depth > depth + 1 + is_in_axis || !IS(&node, "UNIT", "LENGTHUNIT", "ANGLEUNIT"))
            continue;
        double size = size_of_unit(&node);
        if (!is_angular)
            return (ground_units){.metres = size};
        return fabs(size * (180 / M_PI) - 1) < 1e-6 ? DEGREES : (ground_units){0};
    }
    return (ground_units){0};
}

ground_units crs_units(const char *name)
{
    long code = crs_epsg_code(name);
    if (is_among(in_degrees, code))
        return DEGREES;
    return is_among(in_metres, code) ? (ground_units){.metres = 1} : units_of_wkt(name);
}

bool crs_is_web_mercator(const char *name)
{
    return crs_epsg_code(name) == 3857 || strcasestr(name, "Pseudo-Mercator") ||
           strcasestr(name, "Web_Mercator");
}
