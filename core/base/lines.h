/* Questions about the paths of an input. */
#ifndef BASE_LINES_H
#define BASE_LINES_H

#include "base/sort.h"

bool lines_are_valid(const sr_lines *lines);

static inline size_t lines_vertex_count(const sr_lines *lines)
{
    return lines->path_count ? lines->path_starts[lines->path_count] : 0;
}

/* The largest size of a coordinate; infinite if one is not finite. */
double lines_magnitude(const sr_lines *lines);

/* The first path that starts at or after a vertex. */
static inline size_t lines_path_from(const sr_lines *lines, size_t vertex)
{
    return indexes_from(lines->path_starts, lines->path_count, vertex < SR_NONE ? vertex : SR_NONE);
}

#endif
