/* Checks of a subdivision, in exact integers. */
#ifndef SUBDIVISION_TILING_H
#define SUBDIVISION_TILING_H

#include "layer/scene.h"

const sr_pieces *scene_subdivide(const scene *made, sr_into into);

/* Twice the area. */
__int128 piece_area(const sr_graph *graph, const sr_pieces *pieces, size_t piece);

/* The sign of the in-circle determinant, by GMP: 1 if `d` is inside. */
int circle_sign(sr_pixel a, sr_pixel b, sr_pixel c, sr_pixel d);

/* Requires the pieces to tile the faces with the shape that `into` promises, and to need all their
 * diagonals. It takes O(n log n) time. */
void require_tiling(const scene *made, const sr_pieces *faces, sr_into into,
                    const sr_pieces *pieces);

#endif
