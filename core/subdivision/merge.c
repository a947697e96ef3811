/* Hertel and Mehlhorn's method, for three shapes: drop every diagonal that the shape can do
 * without. A piece starts as a triangle and, side by side round its ring, takes in the triangle
 * beyond if it stays simple, monotone or convex. What is refused once would be refused later too,
 * since pieces only grow, so no diagonal that remains could go. */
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
    index_array seeds;   /* half-edges of triangles that were refused */
    int64_t bottom, top; /* of the piece */
    size_t turns;
} merger;

/* The triangle may reach above or below the shared side only where the piece does not. */
static bool stays_monotone(const merger *merge, uint32_t side, uint32_t apex)
{
    const mesh *net = merge->net;
    int64_t a = net->nodes[net->halves[side].tail].y, b = net->nodes[mesh_head(net, side)].y;
    int64_t y = net->nodes[apex].y;
    return MIN(y, merge->top) <= MAX(a, b) && MAX(y, merge->bottom) >= MIN(a, b);
}

static bool stays_convex(const merger *merge, uint32_t side, uint32_t apex)
{
    const mesh *net = merge->net;
    const piece_list *pieces = merge->pieces;
    const uint32_t *written = pieces->members.items, *sides = merge->sides.items;
    size_t first = pieces->ring_starts.items[pieces->ring_starts.count - 1];
    uint32_t before = pieces->members.count > first ? written[pieces->members.count - 1]
                                                    : net->halves[sides[0]].tail;
    uint32_t after =
        merge->sides.count > 0 ? mesh_head(net, sides[merge->sides.count - 1]) : written[first + 1];
    const sr_pixel *nodes = net->nodes;
    return lattice_side(nodes[before], nodes[net->halves[side].tail], nodes[apex]) >= 0 &&
           lattice_side(nodes[apex], nodes[mesh_head(net, side)], nodes[after]) >= 0;
}

/* For a side that has just been taken off `sides`. */
static bool may_cross(const merger *merge, uint32_t side)
{
    if (merge->into == SR_INTO_TRIANGLES)
        return false;
    uint32_t apex = merge->net->halves[merge->net->halves[twin(side)].previous].tail;
    if (merge->into == SR_INTO_CONVEX)
        return stays_convex(merge, side, apex);
    bool stays_simple = merge->last_pieces[apex] != merge->pieces->faces.count;
    return stays_simple && (merge->into == SR_INTO_SIMPLE || stays_monotone(merge, side, apex));
}

/* Convex pieces and triangles have no use for this record. */
static void note_node(merger *merge, uint32_t node)
{
    if (merge->into != SR_INTO_SIMPLE && merge->into != SR_INTO_MONOTONE)
        return;
    merge->last_pieces[node] = merge->pieces->faces.count;
    merge->bottom = MIN(merge->bottom, merge->net->nodes[node].y);
    merge->top = MAX(merge->top, merge->net->nodes[node].y);
}

/* Takes the triangle of `half`, whose other two sides join the ring. */
static sr_status take_triangle(merger *merge, uint32_t half)
{
    mesh_half sides = merge->net->halves[half];
    merge->taken[half] = merge->taken[sides.next] = merge->taken[sides.previous] = true;
    note_node(merge, merge->net->halves[sides.previous].tail);
    PUSH(&merge->sides, sides.previous);
    PUSH(&merge->sides, sides.next);
    return SR_OK;
}

static sr_status grow_piece(merger *merge, uint32_t face, uint32_t seed)
{
    const mesh *net = merge->net;
    TRY(begin_piece(merge->pieces, face));
    merge->bottom = INT64_MAX;
    merge->top = INT64_MIN;
    note_node(merge, net->halves[seed].tail);
    note_node(merge, mesh_head(net, seed));
    TRY(take_triangle(merge, seed));
    PUSH(&merge->sides, seed);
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
