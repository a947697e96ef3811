/* Joining loose ends: each is moved onto a line near it, which gains a vertex there, and so are
 * Points. Where an end goes is a choice of looks, made in doubles. That it then meets the line does
 * not rest on them, since the two have a vertex in common. */
#ifndef NETWORK_LOOSE_ENDS_H
#define NETWORK_LOOSE_ENDS_H

#include "exact/ground.h"
#include "exact/lattice.h"
#include "exact/side.h"
#include "layer/edit.h"

typedef struct {
    double distance;
    ground_metric metric;
    const sr_grid *grid;    /* vertices in one pixel meet; if NULL, only equal ones do */
    const uint32_t *groups; /* NULL, or one per feature: an end joins only its own */
    bool meet_at_vertices;  /* features that only touch do not meet, as under within=@feature */
} join_options;

typedef enum { END_LEFT, END_MEETS, END_EXTENDED, END_TRIMMED, POINT_MOVED, END_FATES } end_fate;

/* An end of a line, or a Point. */
typedef struct {
    uint32_t path;
    uint32_t joined_path; /* one that it was moved onto */
    bool is_last;
    uint8_t fate;
    bool is_isolated; /* nothing can come within its reach */
} line_end;

typedef struct {
    join_options options;
    exact_grid grid;
    double magnitude; /* of the largest coordinate */
    edited_layer edited;
    ARRAY(line_end) ends; /* in the layer's order; those that plainly meet something are left out */
    uint32_t *path_features;
    bool *is_searched; /* per path: it may come within reach of an end that is left */
} joining;

/* Lists the ends of `edited.layer`, which the grid must hold. */
sr_status joining_begin(joining *work, edited_layer edited, join_options options);

/* Joining passes over what cannot come near by moves and one rounding. This forgets that. */
void joining_search_all(joining *work);

/* Moves ends until none that is left has anywhere to go. The result does not depend on the order of
 * the paths. */
sr_status join_ends(joining *work, bool *moved_any);

/* Whether an end would move if the layer were replaced by its routes in a graph. It notes the ends
 * that meet something there. */
sr_status joining_try_rounded(joining *work, const sr_graph *graph, bool *would_move);

static inline uint32_t vertex_of_end(const sr_lines *lines, line_end end)
{
    return lines->path_starts[end.path + end.is_last] - end.is_last;
}

/* Whether two points will be one node. */
static inline bool share_a_pixel(const joining *work, sr_point a, sr_point b)
{
    if (same_point(a, b) || !work->options.grid)
        return same_point(a, b);
    return fabs(a.x - b.x) < 2 * work->grid.size && fabs(a.y - b.y) < 2 * work->grid.size &&
           same_pixel(pixel_of(&work->grid, a), pixel_of(&work->grid, b));
}

#endif
