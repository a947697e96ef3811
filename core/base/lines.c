#include "base/lines.h"

#include "base/array.h"

#include <math.h>

bool lines_are_valid(const sr_lines *lines)
{
    if (!lines || lines->path_count == 0)
        return lines != NULL;
    if (!lines->points || !lines->path_starts || lines->path_starts[0] != 0)
        return false;
    bool rising = true;
    for (size_t path = 0; path < lines->path_count; path++)
        rising &= lines->path_starts[path] < lines->path_starts[path + 1];
    return rising && lines_vertex_count(lines) < SR_NONE;
}

double lines_magnitude(const sr_lines *lines)
{
    double magnitude = 0;
    for (size_t i = 0, count = lines_vertex_count(lines); i < count; i++) {
        double x = fabs(lines->points[i].x), y = fabs(lines->points[i].y);
        if (!(x < INFINITY && y < INFINITY))
            return INFINITY;
        magnitude = MAX(magnitude, MAX(x, y));
    }
    return magnitude;
}
