/* The trapezoids that have a width, as pieces. A corner is the nearest double of its exact place,
 * so neighbours agree on it. */
#include "exact/lattice.h"
#include "exact/side.h"
#include "subdivision/pieces.h"

enum { CORNERS = 4, TRAPEZOIDS_PER_TASK = 1 << 12 };

typedef struct {
    const plane_map *map;
    uint32_t *cursors; /* per face: first a count, then where its next trapezoid goes */
    trapezoid *spaces; /* NULL while counting */
    size_t count;
    sr_point *corners;
} trapezoid_job;

static sr_status collect(void *user, trapezoid space)
{
    trapezoid_job *job = user;
    const sr_pixel *nodes = job->map->graph->nodes;
    if (nodes[space.left].x == nodes[space.right].x)
        return SR_OK;
    uint32_t place = job->cursors[face_above(job->map, space.floor)]++;
    if (job->spaces)
        job->spaces[place] = space;
    return SR_OK;
}

static sr_status collect_by_face(void *owner, trapezoid_job *job)
{
    size_t face_count = job->map->first_edges.count;
    NEW_ZEROED(job->cursors, owner, face_count + 1);
    TRY(plane_visit_trapezoids(owner, job->map, collect, job));
    TRY(counts_to_starts(job->cursors, face_count));
    job->count = job->cursors[face_count];
    if (job->count >= SR_NONE / CORNERS)
        return SR_TOO_LARGE;
    NEW(job->spaces, owner, job->count);
    return plane_visit_trapezoids(owner, job->map, collect, job);
}

/* The y of an edge at column `x`, in input units. */
static double height_at(const sr_graph *graph, uint32_t edge, int64_t x)
{
    sr_pixel a = graph->nodes[graph->edges[edge].from], b = graph->nodes[graph->edges[edge].to];
    if (x == a.x || x == b.x || a.y == b.y)
        return sr_grid_centre(&graph->grid, x == a.x ? a.y : b.y);
    /* It is a multiple of a grid that is finer by the edge's width. */
    __int128 multiple = (__int128)a.y * (b.x - x) + (__int128)b.y * (x - a.x);
    __int128 denominator = (__int128)graph->grid.denominator * (b.x - a.x);
    if (multiple == (int64_t)multiple && denominator < powers_of_ten[18]) {
        sr_grid finer = {graph->grid.numerator, (uint64_t)denominator, graph->grid.exponent};
        return sr_grid_centre(&finer, (int64_t)multiple);
    }
    big dividend, divisor, numerator;
    big_set(&dividend, multiple);
    big_set(&numerator, graph->grid.numerator);
    big_multiply(&dividend, &dividend, &numerator);
    big_set(&divisor, denominator);
    return big_ratio_to_double(&dividend, &divisor, graph->grid.exponent);
}

static sr_status place_corners(void *user, size_t task)
{
    const trapezoid_job *job = user;
    const sr_graph *graph = job->map->graph;
    size_t end = MIN((task + 1) * TRAPEZOIDS_PER_TASK, job->count);
    for (size_t i = task * TRAPEZOIDS_PER_TASK; i < end; i++) {
        trapezoid space = job->spaces[i];
        int64_t left = graph->nodes[space.left].x, right = graph->nodes[space.right].x;
        double west = sr_grid_centre(&graph->grid, left),
               east = sr_grid_centre(&graph->grid, right);
        sr_point *corners = job->corners + CORNERS * i;
        corners[0] = (sr_point){west, height_at(graph, space.floor, left)};
        corners[1] = (sr_point){east, height_at(graph, space.floor, right)};
        corners[2] = (sr_point){east, height_at(graph, space.ceiling, right)};
        corners[3] = (sr_point){west, height_at(graph, space.ceiling, left)};
    }
    return SR_OK;
}

/* One side may have no length. If neither has, the piece is thinner than doubles can show. */
static sr_status add_trapezoid(piece_list *pieces, uint32_t face, uint32_t first)
{
    const sr_point *corners = pieces->corners + first;
    bool has_right = !same_point(corners[1], corners[2]);
    bool has_left = !same_point(corners[0], corners[3]);
    if (!has_left && !has_right)
        return SR_OK;
    TRY(begin_piece(pieces, face));
    PUSH(&pieces->members, first);
    PUSH(&pieces->members, first + 1);
    if (has_right)
        PUSH(&pieces->members, first + 2);
    if (has_left)
        PUSH(&pieces->members, first + 3);
    return close_ring(pieces);
}

sr_status add_trapezoids(void *owner, const plane_map *map, piece_list *pieces)
{
    SCRATCH(scratch, owner);
    trapezoid_job job = {.map = map};
    TRY(collect_by_face(scratch, &job));
    NEW(pieces->corners, pieces->members.owner, CORNERS * job.count);
    job.corners = pieces->corners;
    size_t tasks = (job.count + TRAPEZOIDS_PER_TASK - 1) / TRAPEZOIDS_PER_TASK;
    TRY(sr_for_each(memory_context(owner), tasks, place_corners, &job));
    for (uint32_t i = 0; i < job.count; i++) {
        TRY(poll_at(owner, i));
        TRY(add_trapezoid(pieces, face_above(map, job.spaces[i].floor), CORNERS * i));
    }
    return SR_OK;
}
