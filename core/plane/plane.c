/* Builds a plane: sorts the edges round each node, links them into cycles, and gives each cycle its
 * face. A cycle that bounds a hole takes the face above the edge that the sweep found under it. */
#include "plane/plane.h"

#include "base/sort.h"
#include "exact/lattice.h"

#define UNLABELLED (OUTSIDE - 1)

sr_status plane_gather_spokes(void *owner, const sr_graph *graph, plane_map *map)
{
    if (graph->edge_count >= UNLABELLED / 2)
        return SR_TOO_LARGE;
    uint32_t half_count = forward_half(graph->edge_count), *starts;
    NEW_ZEROED(starts, owner, graph->node_count + 2);
    *map = (plane_map){.graph = graph, .spoke_starts = starts};
    NEW(map->spokes, owner, half_count);
    uint32_t *cursors = starts + 1; /* each ends up as the start of the next node's spokes */
    for (uint32_t half = 0; half < half_count; half++)
        cursors[tail_of(graph, half)]++;
    TRY(counts_to_starts(cursors, graph->node_count));
    for (uint32_t half = 0; half < half_count; half++)
        map->spokes[cursors[tail_of(graph, half)]++] = half;
    return SR_OK;
}

/* For two spokes of a node that both run forward, or both back. */
static bool spoke_precedes(const void *user, uint32_t a, uint32_t b)
{
    const sr_graph *graph = user;
    return lattice_side(graph->nodes[tail_of(graph, a)], graph->nodes[head_of(graph, a)],
                        graph->nodes[head_of(graph, b)]) > 0;
}

static sr_status sort_spokes(void *owner, const sr_graph *graph, uint32_t *spokes, size_t count)
{
    return count < 2 ? SR_OK : sort_indexes(owner, spokes, count, spoke_precedes, graph);
}

static sr_status link_cycles(void *owner, plane_map *map)
{
    const sr_graph *graph = map->graph;
    NEW(map->next, owner, 2 * graph->edge_count);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        TRY(poll_at(owner, node));
        plane_star star = star_of(map, node);
        uint32_t *spokes = map->spokes + map->spoke_starts[node];
        TRY(sort_spokes(owner, graph, spokes, star.arriving));
        TRY(sort_spokes(owner, graph, spokes + star.arriving, star.count - star.arriving));
        for (uint32_t i = 0, clockwise = star.count - 1; i < star.count; clockwise = i++)
            map->next[twin(spokes[i])] = spokes[clockwise];
    }
    return SR_OK;
}

static sr_status find_floors(void *owner, plane_map *map)
{
    NEW(map->floors, owner, map->graph->node_count);
    SCRATCH(scratch, owner);
    plane_sweep sweep;
    TRY(plane_sweep_begin(scratch, map, &sweep));
    for (uint32_t node = 0; node < map->graph->node_count; node++) {
        TRY(poll_at(owner, node));
        map->floors[node] = plane_sweep_advance(&sweep);
    }
    return SR_OK;
}

static void label_cycle(plane_map *map, uint32_t half, uint32_t face)
{
    for (; map->faces[half] == UNLABELLED; half = map->next[half])
        map->faces[half] = face;
}

/* Each cycle is labelled at its first node, where it is a hole if it lies to the node's left. */
static sr_status label_faces(void *owner, plane_map *map)
{
    const sr_graph *graph = map->graph;
    map->first_edges = (index_array){.owner = owner};
    NEW(map->faces, owner, 2 * graph->edge_count);
    for (size_t half = 0; half < 2 * graph->edge_count; half++)
        map->faces[half] = UNLABELLED;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        TRY(poll_at(owner, node));
        plane_star star = star_of(map, node);
        if (star.arriving == 0 && star.count > 0)
            label_cycle(map, star.spokes[star.count - 1], face_above(map, map->floors[node]));
        for (uint32_t i = star.arriving; i + 1 < star.count; i++) {
            if (map->faces[star.spokes[i]] != UNLABELLED)
                continue;
            label_cycle(map, star.spokes[i], map->first_edges.count);
            PUSH(&map->first_edges, edge_of(star.spokes[i]));
        }
    }
    return SR_OK;
}

sr_status plane_build(void *owner, const sr_graph *graph, plane_map *map)
{
    TRY(plane_gather_spokes(owner, graph, map));
    TRY(link_cycles(owner, map));
    TRY(find_floors(owner, map));
    return label_faces(owner, map);
}
