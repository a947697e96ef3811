/* Valid polygons from any rounded rings. The rings cut the plane into faces, each covered or not.
 * Once the edges that do not part the two kinds are gone, each covered face is one polygon.
 *
 * Polygons and holes come in the order in which the input first walks on them, so input that was
 * valid and survives comes back as it was. */
#include "layer/shape.h"

#include "base/sort.h"

static bool is_covered(const bool *covered, uint32_t face)
{
    return face != OUTSIDE && covered[face];
}

/* Marks the edges that part a covered face from another, and counts them. */
static sr_status find_boundary(void *owner, const outline *own, const plane_map *map,
                               bool **boundary, size_t *count)
{
    shape_range shape = {own->rounded, own->shape, own->shape + 1, own->step_edges};
    sr_lists cover;
    TRY(find_cover(owner, map, shape, NULL, &cover));
    bool *covered;
    NEW(covered, owner, map->first_edges.count);
    for (size_t face = 0; face < map->first_edges.count; face++)
        covered[face] = cover.starts[face + 1] > cover.starts[face];
    NEW(*boundary, owner, own->graph.edge_count);
    *count = 0;
    for (uint32_t edge = 0; edge < own->graph.edge_count; edge++) {
        const uint32_t *sides = &map->faces[forward_half(edge)];
        (*boundary)[edge] = is_covered(covered, sides[0]) != is_covered(covered, sides[1]);
        *count += (*boundary)[edge];
    }
    return SR_OK;
}

/* With only the boundary left, every edge has a covered face on just one side. */
static sr_status cover_alternate_faces(void *owner, const plane_map *map, bool **covered)
{
    NEW(*covered, owner, map->first_edges.count);
    for (uint32_t face = 0; face < map->first_edges.count; face++)
        (*covered)[face] = !is_covered(*covered, face_under_first_edge(map, face));
    return SR_OK;
}

/* Where the input first walks on a ring. */
typedef struct {
    uint32_t rank; /* among the rings, from 1; 0 until it is found */
    uint32_t half;
    uint32_t path_start; /* the first node of the input ring that does so */
} ring_entry;

typedef struct {
    const outline *own;
    plane_map map;
    plane_rings rings;
    bool *covered;
    ring_entry *entries; /* per ring */
} polygon_maker;

static void find_entries(polygon_maker *maker)
{
    const outline *own = maker->own;
    const uint32_t *paths = &own->rounded.layer->shape_starts[own->shape];
    uint32_t base = first_step_of(own->rounded, paths[0]), found = 0;
    for (uint32_t path = paths[0], step = 0; path < paths[1]; path++) {
        uint32_t path_start = own->step_nodes[step];
        for (uint32_t end = first_step_of(own->rounded, path + 1) - base; step < end; step++) {
            if (own->step_edges[step] == SR_NONE)
                continue;
            uint32_t half = forward_half(own->step_edges[step]);
            if (!is_covered(maker->covered, maker->map.faces[half]))
                half = twin(half);
            ring_entry *entry = &maker->entries[maker->rings.ring_of[half]];
            if (entry->rank == 0)
                *entry = (ring_entry){++found, half, path_start};
        }
    }
}

/* A ring starts where its input ring did, if it passes there. */
static uint32_t choose_start(const polygon_maker *maker, ring_entry entry)
{
    uint32_t half = entry.half;
    while (tail_of(&maker->own->graph, half) != entry.path_start) {
        half = maker->rings.next[half];
        if (half == entry.half)
            break;
    }
    return half;
}

static sr_status add_ring(const polygon_maker *maker, uint32_t ring, path_list *paths)
{
    const outline *own = maker->own;
    uint32_t first = choose_start(maker, maker->entries[ring]), half = first;
    PUSH(&paths->visits, own->visits[tail_of(&own->graph, first)]);
    do {
        PUSH(&paths->visits, own->visits[head_of(&own->graph, half)]);
        half = maker->rings.next[half];
    } while (half != first);
    return end_path(paths, ring < maker->map.first_edges.count ? SR_PATH_SHELL : SR_PATH_HOLE);
}

static sr_status add_rings(void *owner, polygon_maker *maker, path_list *paths)
{
    size_t ring_count = maker->rings.firsts.count, count = 0;
    NEW_ZEROED(maker->entries, owner, ring_count);
    find_entries(maker);
    sort_record *order;
    NEW(order, owner, ring_count);
    for (uint32_t ring = 0; ring < ring_count; ring++) {
        ring_entry entry = maker->entries[ring];
        if (entry.rank == 0)
            continue;
        uint32_t shell = maker->map.faces[entry.half];
        order[count++] =
            (sort_record){maker->entries[shell].rank, ring == shell ? 0 : entry.rank, ring};
    }
    TRY(sort_records(owner, order, count));
    for (size_t i = 0; i < count; i++)
        TRY(add_ring(maker, order[i].index, paths));
    return SR_OK;
}

sr_status outline_add_polygons(void *owner, outline *own, path_list *paths)
{
    if (own->graph.edge_count < 3)
        return SR_OK;
    polygon_maker maker = {.own = own};
    TRY(plane_build(owner, &own->graph, &maker.map));
    bool *boundary;
    size_t boundary_count;
    TRY(find_boundary(owner, own, &maker.map, &boundary, &boundary_count));
    if (boundary_count == 0)
        return SR_OK;
    if (boundary_count < own->graph.edge_count) {
        TRY(outline_keep_edges(owner, own, boundary));
        TRY(plane_build(owner, &own->graph, &maker.map));
    }
    TRY(cover_alternate_faces(owner, &maker.map, &maker.covered));
    TRY(plane_find_rings(owner, &maker.map, &maker.rings));
    return add_rings(owner, &maker, paths);
}
