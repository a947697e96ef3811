/* Cuts rounded lines where they go into and out of the polygons of an overlay's second layer. */
#ifndef OVERLAY_LINE_PIECES_H
#define OVERLAY_LINE_PIECES_H

#include "layer/faces.h"
#include "layer/paths.h"

/* A longest run of steps along a line that is in one polygon feature, border included, or in none.
 * A point is a run of one step. */
typedef struct {
    uint32_t first, last;
    uint32_t vertex; /* whose route has the first */
    uint32_t shape, feature;
    uint32_t polygon; /* or SR_NONE */
} line_piece;

typedef ARRAY(line_piece) line_piece_array;

/* Appends them in the order of their first steps. Lines and points count only before
 * `second_start`, and polygons only from there on. */
sr_status find_line_pieces(const covered_faces *faces, uint32_t second_start, size_t feature_count,
                           line_piece_array *pieces);

/* Makes a line or a point of one, with origins. */
sr_status add_line_piece(sr_lists routes, line_piece along, path_list *paths);

#endif
