/* Builds a plane: sorts the edges round each node, and joins the corners between them into cycles
 * in one pass over the nodes. A cycle that bounds a hole takes the face above the edge under it. */
#include "plane/plane.h"

#include "base/sets.h"
#include "base/sort.h"
#include "exact/lattice.h"

enum { NODES_PER_TASK = 1 << 14 };

sr_status plane_gather_spokes(void *owner, const sr_graph *graph, plane_map *map)
{
    if (graph->edge_count >= OUTSIDE / 2)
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

static inline sr_status sort_spokes(const plane_map *map, uint32_t *spokes, size_t count)
{
    if (count > 2)
        return sort_indexes(map->spokes, spokes, count, spoke_precedes, map->graph);
    if (count == 2) {
        uint32_t both[] = {spokes[0], spokes[1]};
        bool swaps = spoke_precedes(map->graph, both[1], both[0]);
        spokes[0] = both[swaps];
        spokes[1] = both[!swaps];
    }
    return SR_OK;
}

static sr_status sort_stars(void *job, size_t task)
{
    const plane_map *map = job;
    size_t end = MIN((task + 1) * NODES_PER_TASK, map->graph->node_count);
    for (size_t node = task * NODES_PER_TASK; node < end; node++) {
        plane_star star = star_of(map, node);
        uint32_t *spokes = map->spokes + map->spoke_starts[node];
        TRY(sort_spokes(map, spokes, star.arriving));
        TRY(sort_spokes(map, spokes + star.arriving, star.count - star.arriving));
    }
    return SR_OK;
}

/* A piece of a cycle begins at each corner between two edges that both run forward, and is known by
 * the half-edge that leaves it. Pieces are numbered as they begin, so a cycle's first is at its
 * least node. The cycle is a hole if that corner is the one that faces back. */
typedef struct {
    uint32_t *halves, *sets;
    uint32_t count;
} cycle_pieces;

static inline void begin_piece(plane_map *map, cycle_pieces *pieces, uint32_t out, uint32_t in)
{
    map->faces[out] = map->faces[in] = pieces->sets[pieces->count] = pieces->count;
    pieces->halves[pieces->count++] = out;
}

/* Leaves each half-edge with its piece in the place of its face. */
static inline void pass_star(plane_map *map, plane_star star, cycle_pieces *pieces)
{
    const uint32_t *spokes = star.spokes;
    uint32_t *faces = map->faces, last = spokes[star.count - 1];
    for (uint32_t i = 0; i + 1 < star.arriving; i++)
        sets_join(pieces->sets, faces[spokes[i]], faces[twin(spokes[i + 1])]);
    if (star.arriving == star.count) {
        sets_join(pieces->sets, faces[last], faces[twin(spokes[0])]);
    } else if (star.arriving == 0) {
        begin_piece(map, pieces, last, twin(spokes[0]));
    } else {
        faces[last] = faces[twin(spokes[0])];
        faces[twin(spokes[star.arriving])] = faces[spokes[star.arriving - 1]];
    }
    for (uint32_t i = star.arriving; i + 1 < star.count; i++)
        begin_piece(map, pieces, spokes[i], twin(spokes[i + 1]));
}

static bool is_last_spoke(const plane_map *map, uint32_t half)
{
    return map->spokes[map->spoke_starts[tail_of(map->graph, half) + 1] - 1] == half;
}

/* Puts each piece's face in the place of its set. What it depends on comes before it. */
static sr_status name_faces(void *owner, plane_map *map, cycle_pieces *pieces)
{
    SCRATCH(scratch, owner);
    index_array holes = {.owner = scratch};
    uint32_t *sets = pieces->sets, *floors;
    for (uint32_t piece = 0; piece < pieces->count; piece++)
        if (sets[piece] == piece && is_last_spoke(map, pieces->halves[piece]))
            PUSH(&holes, tail_of(map->graph, pieces->halves[piece]));
    NEW(floors, scratch, holes.count);
    if (holes.count > 1)
        TRY(plane_find_floors(owner, map, &holes, floors));
    for (uint32_t piece = 0, hole = 0; piece < pieces->count; piece++) {
        if (sets[piece] != piece) {
            sets[piece] = sets[sets[piece]];
        } else if (is_last_spoke(map, pieces->halves[piece])) {
            uint32_t floor = hole == 0 ? SR_NONE : floors[hole];
            sets[piece] = floor == SR_NONE ? OUTSIDE : sets[map->faces[forward_half(floor)]];
            hole++;
        } else {
            sets[piece] = map->first_edges.count;
            PUSH(&map->first_edges, edge_of(pieces->halves[piece]));
        }
    }
    return SR_OK;
}

static sr_status label_faces(void *owner, plane_map *map)
{
    const sr_graph *graph = map->graph;
    map->first_edges = (index_array){.owner = owner};
    NEW(map->faces, owner, 2 * graph->edge_count);
    cycle_pieces pieces = {.count = 0};
    NEW(pieces.halves, owner, 2 * graph->edge_count);
    pieces.sets = pieces.halves + graph->edge_count;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        TRY(poll_at(owner, node));
        plane_star star = star_of(map, node);
        if (star.count > 0)
            pass_star(map, star, &pieces);
    }
    TRY(name_faces(owner, map, &pieces));
    for (size_t half = 0; half < 2 * graph->edge_count; half++)
        map->faces[half] = pieces.sets[map->faces[half]];
    sr_free(pieces.halves);
    return SR_OK;
}

sr_status plane_build_for(void *owner, const sr_graph *graph, unsigned needs, plane_map *map)
{
    TRY(plane_gather_spokes(owner, graph, map));
    size_t tasks = (graph->node_count + NODES_PER_TASK - 1) / NODES_PER_TASK;
    TRY(sr_for_each(memory_context(owner), tasks, sort_stars, map));
    if (needs & PLANE_FLOORS)
        TRY(plane_add_floors(owner, map));
    return label_faces(owner, map);
}
