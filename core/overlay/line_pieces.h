/* Cuts rounded lines where they go into and out of the polygons of an overlay's second layer. */
#ifndef OVERLAY_LINE_PIECES_H
#define OVERLAY_LINE_PIECES_H

#include "layer/faces.h"
#include "layer/paths.h"

/* A longest run of steps along a line that is in one polygon feature, border included, or in none.
 */
typedef struct {
    uint32_t first, last;
    uint32_t vertex; /* whose route has the first */
    uint32_t feature;
    uint32_t polygon; /* or SR_NONE */
} line_piece;

typedef ARRAY(line_piece) line_piece_array;

/* Appends them in the order of their first steps. Only features from `second_start` on count as
 * polygons. */
sr_status find_line_pieces(const covered_faces *faces, uint32_t second_start, size_t feature_count,
                           line_piece_array *pieces);

/* Makes a line of one, with origins. */
sr_status add_line_piece(sr_lists routes, line_piece along, path_list *paths);

#endif
