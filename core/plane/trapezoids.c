/* Reads the trapezoids off the floors in linear time. Each edge has one open trapezoid above it. A
 * node closes those over its floor and its arriving edges, and opens others in their place. */
#include "plane/plane.h"

typedef struct {
    uint32_t ceiling, left;
} opening;

typedef struct {
    const plane_map *map;
    opening *open; /* per edge */
    trapezoid_visitor *visit;
    void *user;
} trapezoid_reader;

static sr_status close_above(const trapezoid_reader *reader, uint32_t floor, uint32_t node)
{
    if (face_above(reader->map, floor) == OUTSIDE)
        return SR_OK;
    opening open = reader->open[floor];
    return reader->visit(reader->user, (trapezoid){floor, open.ceiling, open.left, node});
}

static sr_status pass_node(const trapezoid_reader *reader, uint32_t node)
{
    plane_star star = star_of(reader->map, node);
    uint32_t floor = reader->map->floors[node], top = floor;
    TRY(close_above(reader, floor, node));
    for (uint32_t i = star.arriving; i-- > 0;) {
        top = edge_of(star.spokes[i]);
        TRY(close_above(reader, top, node));
    }
    uint32_t ceiling = top == SR_NONE ? SR_NONE : reader->open[top].ceiling;
    for (uint32_t i = star.count; i-- > star.arriving;) {
        reader->open[edge_of(star.spokes[i])] = (opening){ceiling, node};
        ceiling = edge_of(star.spokes[i]);
    }
    if (floor != SR_NONE)
        reader->open[floor] = (opening){ceiling, node};
    return SR_OK;
}

sr_status plane_visit_trapezoids(void *owner, const plane_map *map, trapezoid_visitor *visit,
                                 void *user)
{
    SCRATCH(scratch, owner);
    trapezoid_reader reader = {.map = map, .visit = visit, .user = user};
    NEW(reader.open, scratch, map->graph->edge_count);
    for (uint32_t node = 0; node < map->graph->node_count; node++) {
        TRY(poll_at(owner, node));
        TRY(pass_node(&reader, node));
    }
    return SR_OK;
}
