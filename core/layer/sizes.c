#include "layer/sizes.h"

#include "exact/lattice.h"

#include <math.h>

/* The ground scale at the start, the middle and the end of a segment, for Simpson's rule. */
static void scales_along(const sr_graph *graph, sr_pixel from, sr_pixel to, double scales[3])
{
    double first = sr_grid_centre(&graph->grid, from.y), last = sr_grid_centre(&graph->grid, to.y);
    scales[0] = east_west_scale(first);
    scales[1] = east_west_scale((first + last) / 2);
    scales[2] = east_west_scale(last);
}

typedef struct {
    __int128 doubled; /* the area in the plane, exactly */
    double scaled;    /* the integral of x times the scale over y, round the boundary */
} face_sums;

sr_status find_face_areas(void *owner, const plane_map *map, ground_metric metric, double **areas)
{
    const sr_graph *graph = map->graph;
    SCRATCH(scratch, owner);
    face_sums *sums;
    NEW_ZEROED(sums, scratch, map->first_edges.count);
    double scales[3] = {0};
    for (uint32_t half = 0; half < 2 * graph->edge_count; half++) {
        TRY(poll_at(scratch, half));
        uint32_t face = map->faces[half];
        sr_pixel from = graph->nodes[tail_of(graph, half)], to = graph->nodes[head_of(graph, half)];
        if (metric.is_scaled && runs_forward(half))
            scales_along(graph, from, to, scales);
        if (face == OUTSIDE)
            continue;
        sr_pixel origin = graph->nodes[graph->edges[map->first_edges.items[face]].from];
        sums[face].doubled += lattice_area(origin, from, to);
        double tail = (double)(from.x - origin.x), head = (double)(to.x - origin.x);
        int start = runs_forward(half) ? 0 : 2;
        sums[face].scaled +=
            (tail * scales[start] + 2 * (tail + head) * scales[1] + head * scales[2 - start]) *
            (double)(to.y - from.y) / 6;
    }
    NEW(*areas, owner, map->first_edges.count);
    for (size_t face = 0; face < map->first_edges.count; face++) {
        double area = (double)sums[face].doubled / 2;
        /* The integral's error could exceed a sliver. */
        (*areas)[face] = metric.is_scaled
                             ? fmin(fmax(sums[face].scaled, area * east_west_scale(90)), area)
                             : area;
    }
    return SR_OK;
}

double length_between(const sr_graph *graph, ground_metric metric, uint32_t from, uint32_t to)
{
    sr_pixel a = graph->nodes[from], b = graph->nodes[to];
    double dx = (double)(b.x - a.x), dy = (double)(b.y - a.y), scales[3], lengths[3];
    if (!metric.is_scaled)
        return sqrt(dx * dx + dy * dy);
    scales_along(graph, a, b, scales);
    for (int i = 0; i < 3; i++)
        lengths[i] = sqrt(dx * scales[i] * dx * scales[i] + dy * dy);
    return (lengths[0] + lengths[2] + 4 * lengths[1]) / 6;
}

/* A whole number of them is converted exactly, so that a side of 3 is not 2.9999999999999996. */
double pixels_to_length(const sr_grid *grid, double pixels)
{
    double whole = floor(fmin(pixels, 1e15));
    return sr_grid_centre(grid, (int64_t)whole) + (pixels - whole) * sr_grid_centre(grid, 1);
}
