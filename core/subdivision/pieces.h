/* The three ways to make pieces. Each appends them face by face. */
#ifndef SUBDIVISION_PIECES_H
#define SUBDIVISION_PIECES_H

#include "subdivision/mesh.h"

/* The arrays of an sr_pieces; the two of starts lack their last entry. */
typedef struct {
    index_array faces, piece_starts, ring_starts, members;
    sr_point *corners;
} piece_list;

static inline sr_status begin_ring(piece_list *pieces)
{
    PUSH(&pieces->ring_starts, pieces->members.count);
    return SR_OK;
}

/* Begins its shell too. */
static inline sr_status begin_piece(piece_list *pieces, uint32_t face)
{
    PUSH(&pieces->faces, face);
    PUSH(&pieces->piece_starts, pieces->ring_starts.count);
    return begin_ring(pieces);
}

static inline sr_status close_ring(piece_list *pieces)
{
    uint32_t first = pieces->ring_starts.items[pieces->ring_starts.count - 1];
    PUSH(&pieces->members, pieces->members.items[first]);
    return SR_OK;
}

sr_status add_whole_faces(void *owner, const plane_map *map, piece_list *pieces);

/* Merges triangles for as long as they keep the shape that `into` names. */
sr_status add_merged_triangles(void *owner, const mesh *net, sr_into into, piece_list *pieces);

sr_status add_trapezoids(void *owner, const plane_map *map, piece_list *pieces);

#endif
