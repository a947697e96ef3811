/* The sweep that finds the edge under each node. An edge that leaves a node takes over the slot of
 * one that arrived, so the status is searched or changed only where the number of edges changes. */
#include "exact/lattice.h"
#include "plane/plane.h"

/* The edges that leave a node enter from the bottom up, so each goes above the earlier ones. */
static bool node_is_above(const void *sought, uint32_t slot)
{
    const plane_sweep *sweep = sought;
    const sr_pixel *nodes = sweep->map->graph->nodes;
    sr_edge edge = sweep->map->graph->edges[sweep->status.slots[slot].label];
    return lattice_side(nodes[edge.from], nodes[edge.to], nodes[sweep->node]) >= 0;
}

/* The slot of a node's `rank`th arriving edge from the bottom. */
static uint32_t arriving_slot(const plane_sweep *sweep, plane_star star, uint32_t rank)
{
    return sweep->slot_of[edge_of(star.spokes[star.arriving - 1 - rank])];
}

/* Returns the slot under the node, or SR_NONE. */
static uint32_t pass_node(plane_sweep *sweep, plane_star star)
{
    tree *status = &sweep->status;
    if (star.count == 0)
        return tree_find(status, node_is_above, sweep).before;
    uint32_t leaving = star.count - star.arriving, under = SR_NONE;
    if (star.arriving > 0)
        under = tree_previous(status, arriving_slot(sweep, star, 0));
    for (uint32_t rank = leaving; rank < star.arriving; rank++) {
        uint32_t slot = arriving_slot(sweep, star, rank);
        tree_remove(status, slot);
        sweep->spare_slots[sweep->spare_count++] = slot;
    }
    for (uint32_t rank = 0; rank < leaving; rank++) {
        uint32_t edge = edge_of(star.spokes[star.arriving + rank]), slot;
        if (rank < star.arriving) {
            slot = arriving_slot(sweep, star, rank);
            status->slots[slot].label = edge;
        } else {
            slot =
                sweep->spare_count ? sweep->spare_slots[--sweep->spare_count] : sweep->slots_used++;
            tree_gap gap = tree_insert(status, slot, edge, node_is_above, sweep);
            under = rank == 0 ? gap.before : under;
        }
        sweep->slot_of[edge] = slot;
    }
    return under;
}

uint32_t plane_sweep_advance(plane_sweep *sweep)
{
    uint32_t under = pass_node(sweep, star_of(sweep->map, sweep->node));
    sweep->node++;
    return under == SR_NONE ? SR_NONE : sweep->status.slots[under].label;
}

sr_status plane_sweep_begin(void *owner, const plane_map *map, plane_sweep *sweep)
{
    *sweep = (plane_sweep){.map = map};
    NEW(sweep->slot_of, owner, map->graph->edge_count);
    NEW(sweep->spare_slots, owner, map->graph->edge_count);
    return tree_init(&sweep->status, owner, map->graph->edge_count);
}
