/* Each face as one piece: its shell, then its holes. */
#include "base/sort.h"
#include "subdivision/pieces.h"

static sr_status add_ring_nodes(const plane_map *map, const plane_rings *rings, uint32_t first,
                                piece_list *pieces)
{
    uint32_t half = first;
    do {
        PUSH(&pieces->members, tail_of(map->graph, half));
        half = rings->next[half];
    } while (half != first);
    return close_ring(pieces);
}

sr_status add_whole_faces(void *owner, const plane_map *map, piece_list *pieces)
{
    SCRATCH(scratch, owner);
    plane_rings rings;
    TRY(plane_find_rings(scratch, map, &rings));
    sort_record *order;
    NEW(order, scratch, rings.firsts.count);
    for (uint32_t ring = 0; ring < rings.firsts.count; ring++)
        order[ring] = (sort_record){.major = map->faces[rings.firsts.items[ring]], .index = ring};
    TRY(sort_records(scratch, order, rings.firsts.count));
    for (size_t i = 0; i < rings.firsts.count; i++) {
        TRY(poll_at(owner, i));
        uint32_t ring = order[i].index;
        TRY(ring < map->first_edges.count ? begin_piece(pieces, ring) : begin_ring(pieces));
        TRY(add_ring_nodes(map, &rings, rings.firsts.items[ring], pieces));
    }
    return SR_OK;
}
