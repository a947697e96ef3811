/* A cycle round a face touches itself where the face meets a node twice. Linking each half-edge
 * that arrives there to the face's next spoke anticlockwise, instead of clockwise, goes round the
 * things that the face surrounds. A face is connected, so those rings are simple.
 * layer/labels.c can do the same, but with it subdividing into faces takes a sixth longer. */
#include "plane/plane.h"

/* `arrivals` is working space: per face, the half-edge that waits for its successor. */
static void link_rings_at(const plane_map *map, plane_star star, uint32_t *arrivals, uint32_t *next)
{
    for (int lap = 0; lap < 2; lap++) {
        for (uint32_t i = 0; i < star.count; i++) {
            uint32_t face = map->faces[star.spokes[i]];
            if (face == OUTSIDE)
                continue;
            if (lap == 1)
                next[arrivals[face]] = star.spokes[i];
            arrivals[face] = twin(star.spokes[i + 1 < star.count ? i + 1 : 0]);
        }
    }
}

static sr_status add_ring(plane_rings *rings, uint32_t first)
{
    for (uint32_t half = first; rings->ring_of[half] == SR_NONE; half = rings->next[half])
        rings->ring_of[half] = rings->firsts.count;
    PUSH(&rings->firsts, first);
    return SR_OK;
}

sr_status plane_find_rings(void *owner, const plane_map *map, plane_rings *rings)
{
    size_t half_count = 2 * map->graph->edge_count, face_count = map->first_edges.count;
    *rings = (plane_rings){.firsts.owner = owner};
    NEW(rings->next, owner, half_count);
    NEW(rings->ring_of, owner, half_count);
    for (size_t half = 0; half < half_count; half++)
        rings->ring_of[half] = SR_NONE;

    uint32_t *arrivals;
    NEW(arrivals, owner, face_count);
    for (uint32_t node = 0; node < map->graph->node_count; node++) {
        TRY(poll_at(owner, node));
        link_rings_at(map, star_of(map, node), arrivals, rings->next);
    }
    sr_free(arrivals);

    for (size_t face = 0; face < face_count; face++) {
        TRY(poll_at(owner, face));
        TRY(add_ring(rings, forward_half(map->first_edges.items[face])));
    }
    for (uint32_t half = 0; half < half_count; half++) {
        uint32_t face = map->faces[half];
        if (rings->ring_of[half] == SR_NONE && face != OUTSIDE && face != map->faces[twin(half)])
            TRY(add_ring(rings, half));
    }
    return SR_OK;
}
