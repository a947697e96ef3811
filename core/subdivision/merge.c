/* Hertel and Mehlhorn's method, for three shapes: drop every diagonal that the shape can do
 * without. A piece starts as a triangle and, side by side round its ring, takes in the triangle
 * beyond if it stays simple, monotone or convex. What is refused once would be refused later too,
 * since corners only widen, so no diagonal that remains could go. */
#include "exact/lattice.h"
#include "subdivision/pieces.h"

typedef struct {
    const mesh *net;
    sr_into into;
    piece_list *pieces;
    bool *taken;           /* per half-edge: its triangle is in a piece */
    uint32_t *last_pieces; /* per node, one more than the last piece to have it */
    /* The piece's ring is the nodes written so far, then the tails of these from last to first. */
    index_array sides;
    index_array seeds; /* half-edges of triangles that were refused */
    size_t turns;
} merger;

static bool is_lower(sr_pixel a, sr_pixel b)
{
    return a.y < b.y || (a.y == b.y && a.x < b.x);
}

static bool allows_corner(const merger *merge, uint32_t before, uint32_t corner, uint32_t after)
{
    sr_pixel a = merge->net->nodes[before], b = merge->net->nodes[corner];
    sr_pixel c = merge->net->nodes[after];
    bool keeps_direction = is_lower(a, b) == is_lower(b, c);
    return (merge->into == SR_INTO_MONOTONE && keeps_direction) || lattice_side(a, b, c) >= 0;
}

/* For a side that has just been taken off `sides`. */
static bool may_cross(const merger *merge, uint32_t side)
{
    if (merge->into == SR_INTO_TRIANGLES)
        return false;
    const mesh *net = merge->net;
    const piece_list *pieces = merge->pieces;
    uint32_t apex = net->halves[net->halves[twin(side)].previous].tail;
    if (merge->last_pieces[apex] == pieces->faces.count)
        return false;
    if (merge->into == SR_INTO_SIMPLE)
        return true;
    const uint32_t *written = pieces->members.items, *sides = merge->sides.items;
    size_t first = pieces->ring_starts.items[pieces->ring_starts.count - 1];
    uint32_t before = pieces->members.count > first ? written[pieces->members.count - 1]
                                                    : net->halves[sides[0]].tail;
    uint32_t after =
        merge->sides.count > 0 ? mesh_head(net, sides[merge->sides.count - 1]) : written[first + 1];
    return allows_corner(merge, before, net->halves[side].tail, apex) &&
           allows_corner(merge, apex, mesh_head(net, side), after);
}

/* Takes the triangle of `half`, whose other two sides join the ring. */
static sr_status take_triangle(merger *merge, uint32_t half)
{
    mesh_half sides = merge->net->halves[half];
    merge->taken[half] = merge->taken[sides.next] = merge->taken[sides.previous] = true;
    merge->last_pieces[merge->net->halves[sides.previous].tail] = merge->pieces->faces.count;
    PUSH(&merge->sides, sides.previous);
    PUSH(&merge->sides, sides.next);
    return SR_OK;
}

static sr_status grow_piece(merger *merge, uint32_t face, uint32_t seed)
{
    const mesh *net = merge->net;
    TRY(begin_piece(merge->pieces, face));
    TRY(take_triangle(merge, seed));
    PUSH(&merge->sides, seed);
    merge->last_pieces[net->halves[seed].tail] = merge->pieces->faces.count;
    merge->last_pieces[mesh_head(net, seed)] = merge->pieces->faces.count;
    while (merge->sides.count > 0) {
        TRY(poll_at(merge->taken, merge->turns++));
        uint32_t side = merge->sides.items[--merge->sides.count];
        bool is_open = edge_of(side) >= net->map->graph->edge_count && !merge->taken[twin(side)];
        if (is_open && may_cross(merge, side)) {
            TRY(take_triangle(merge, twin(side)));
            continue;
        }
        if (is_open)
            PUSH(&merge->seeds, twin(side));
        PUSH(&merge->pieces->members, net->halves[side].tail);
    }
    return close_ring(merge->pieces);
}

/* Pieces spread from each face's first edge, so they do not depend on the diagonals' numbers. */
sr_status add_merged_triangles(void *owner, const mesh *net, sr_into into, piece_list *pieces)
{
    SCRATCH(scratch, owner);
    merger merge = {
        .net = net, .into = into, .pieces = pieces, .sides.owner = scratch, .seeds.owner = scratch};
    NEW_ZEROED(merge.taken, scratch, forward_half(net->edge_count));
    NEW_ZEROED(merge.last_pieces, scratch, net->map->graph->node_count);
    for (uint32_t face = 0; face < net->map->first_edges.count; face++) {
        PUSH(&merge.seeds, forward_half(net->map->first_edges.items[face]));
        while (merge.seeds.count > 0) {
            uint32_t seed = merge.seeds.items[--merge.seeds.count];
            if (!merge.taken[seed])
                TRY(grow_piece(&merge, face, seed));
        }
    }
    return SR_OK;
}
