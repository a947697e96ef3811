/* Which polygons cover each face. Crossing an edge changes that only for the polygons that run
 * along it, so one tour of the faces keeps a single set up to date. It enters each face over its
 * first edge and leaves the same way, and costs what the input and the answer do. */
#include "layer/layer.h"

/* A feature goes by the number of its first polygon. */
typedef struct {
    uint32_t feature;
    uint32_t covering; /* at a feature's number: how many of its polygons the tour is in */
    bool inside;
} polygon_state;

/* Faces hang from the face under their first edge; OUTSIDE is the root. */
typedef struct {
    uint32_t first_child, next_sibling;
} face_links;

typedef struct {
    const plane_map *map;
    const stretch *polygons;
    sr_lists edge_polygons;
    polygon_state *states;
    tree features; /* those that the tour is in */
    uint32_t feature_count;
    face_links *links;
    uint32_t first_face;
    const bool *wanted;
    uint32_t *starts, *members; /* the first tour, with no members yet, only counts */
} face_tour;

static bool is_greater(const void *sought, uint32_t slot)
{
    return *(const uint32_t *)sought > slot;
}

static void cross_first_edge(face_tour *tour, uint32_t face)
{
    const uint32_t *starts = &tour->edge_polygons.starts[tour->map->first_edges.items[face]];
    for (uint32_t i = starts[0]; i < starts[1]; i++) {
        polygon_state *polygon = &tour->states[tour->edge_polygons.members[i]];
        uint32_t *covering = &tour->states[polygon->feature].covering;
        polygon->inside = !polygon->inside;
        if (polygon->inside && ++*covering == 1) {
            tree_insert(&tour->features, polygon->feature, 0, is_greater, &polygon->feature);
            tour->feature_count++;
        } else if (!polygon->inside && --*covering == 0) {
            tree_remove(&tour->features, polygon->feature);
            tour->feature_count--;
        }
    }
}

static void note_cover(face_tour *tour, uint32_t face)
{
    if (!tour->members) {
        tour->starts[face] = tour->feature_count;
        return;
    }
    uint32_t *member = tour->members + tour->starts[face];
    for (uint32_t slot = tree_first(&tour->features); slot != SR_NONE;
         slot = tree_next(&tour->features, slot))
        *member++ = tour->polygons[slot].feature;
}

static sr_status make_tour(face_tour *tour)
{
    size_t visits = 0;
    for (uint32_t face = tour->first_face; face != SR_NONE;) {
        TRY(poll_at(tour->links, visits++));
        cross_first_edge(tour, face);
        if (!tour->wanted || tour->wanted[face])
            note_cover(tour, face);
        uint32_t next = tour->links[face].first_child;
        for (; next == SR_NONE && face != OUTSIDE; face = face_under_first_edge(tour->map, face)) {
            cross_first_edge(tour, face);
            next = tour->links[face].next_sibling;
        }
        face = next;
    }
    return SR_OK;
}

static sr_status link_faces(void *owner, face_tour *tour)
{
    NEW(tour->links, owner, tour->map->first_edges.count);
    tour->first_face = SR_NONE;
    for (uint32_t face = 0; face < tour->map->first_edges.count; face++) {
        uint32_t parent = face_under_first_edge(tour->map, face);
        uint32_t *first = parent == OUTSIDE ? &tour->first_face : &tour->links[parent].first_child;
        tour->links[face] = (face_links){SR_NONE, *first};
        *first = face;
    }
    return SR_OK;
}

sr_status find_cover(void *owner, const plane_map *map, const stretch_array *polygons,
                     const uint32_t *step_edges, const bool *wanted, sr_lists *cover)
{
    SCRATCH(scratch, owner);
    face_tour tour = {.map = map, .polygons = polygons->items, .wanted = wanted};
    TRY(list_stretches_by_key(scratch, polygons, step_edges, map->graph->edge_count,
                              &tour.edge_polygons));
    TRY(tree_init(&tour.features, scratch, polygons->count));
    NEW(tour.states, scratch, polygons->count);
    for (uint32_t i = 0; i < polygons->count; i++) {
        bool continues = i > 0 && tour.polygons[i].feature == tour.polygons[i - 1].feature;
        tour.states[i] = (polygon_state){.feature = continues ? tour.states[i - 1].feature : i};
    }
    TRY(link_faces(scratch, &tour));

    size_t face_count = map->first_edges.count;
    NEW_ZEROED(tour.starts, owner, face_count + 1);
    TRY(make_tour(&tour));
    TRY(counts_to_starts(tour.starts, face_count));
    NEW(tour.members, owner, tour.starts[face_count]);
    TRY(make_tour(&tour));
    *cover = (sr_lists){tour.starts, tour.members};
    return SR_OK;
}
