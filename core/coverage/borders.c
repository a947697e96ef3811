#include "coverage/borders.h"

#include "base/sort.h"
#include "exact/lattice.h"

static uint32_t label_from(uint32_t least, uint32_t label)
{
    return label < least ? SR_NONE : label;
}

/* `places` marks the nodes in use, and gets their new numbers. */
static sr_status number_nodes(void *owner, const sr_graph *whole, size_t sorted_count,
                              uint32_t *places, border_map *borders)
{
    size_t count = 0, added_count = 0;
    for (size_t node = 0; node < whole->node_count; node++)
        count += places[node];
    SCRATCH(scratch, owner);
    sort_record *added;
    NEW(added, scratch, whole->node_count - sorted_count);
    for (uint32_t node = sorted_count; node < whole->node_count; node++)
        if (places[node])
            added[added_count++] = (sort_record){whole->nodes[node].x, whole->nodes[node].y, node};
    TRY(sort_records(scratch, added, added_count));
    sr_pixel *nodes;
    NEW(nodes, owner, count);
    NEW(borders->source_nodes, owner, count);
    for (uint32_t made = 0, old = 0, next = 0; made < count; made++) {
        while (old < sorted_count && !places[old])
            old++;
        bool takes_added = old == sorted_count ||
                           (next < added_count &&
                            pixel_precedes(whole->nodes[added[next].index], whole->nodes[old]));
        uint32_t node = takes_added ? added[next++].index : old++;
        nodes[made] = whole->nodes[node];
        borders->source_nodes[made] = node;
        places[node] = made;
    }
    borders->graph.nodes = nodes;
    borders->graph.node_count = count;
    return SR_OK;
}

static sr_status number_edges(void *owner, const sr_graph *whole, const index_array *chosen,
                              const uint32_t *places, border_map *borders)
{
    SCRATCH(scratch, owner);
    uint32_t *cursors;
    NEW_ZEROED(cursors, scratch, borders->graph.node_count + 1);
    for (size_t i = 0; i < chosen->count; i++) {
        sr_edge ends = whole->edges[chosen->items[i]];
        cursors[MIN(places[ends.from], places[ends.to])]++;
    }
    TRY(counts_to_starts(cursors, borders->graph.node_count));
    borders->graph.edge_count = cursors[borders->graph.node_count];
    sr_edge *edges;
    NEW(edges, owner, borders->graph.edge_count);
    NEW(borders->source_edges, owner, borders->graph.edge_count);
    for (size_t i = 0; i < chosen->count; i++) {
        uint32_t edge = chosen->items[i];
        uint32_t from = places[whole->edges[edge].from], to = places[whole->edges[edge].to];
        uint32_t made = cursors[MIN(from, to)]++;
        edges[made] = (sr_edge){MIN(from, to), MAX(from, to)};
        borders->source_edges[made] = forward_half(edge) + (from > to);
    }
    borders->graph.edges = edges;
    return SR_OK;
}

sr_status map_borders(void *owner, const sr_graph *whole, size_t sorted_count,
                      const uint32_t *labels, uint32_t least_label, unsigned needs,
                      border_map *borders)
{
    *borders = (border_map){.graph.grid = whole->grid};
    uint32_t *places;
    NEW_ZEROED(places, owner, whole->node_count);
    index_array chosen = {.owner = owner};
    NEW(chosen.items, owner, whole->edge_count + 1);
    /* With no branch, since which edges are borders is hard to predict. */
    for (uint32_t edge = 0; edge < whole->edge_count; edge++) {
        chosen.items[chosen.count] = edge;
        chosen.count += label_from(least_label, labels[forward_half(edge)]) !=
                        label_from(least_label, labels[twin(forward_half(edge))]);
    }
    for (size_t i = 0; i < chosen.count; i++)
        places[whole->edges[chosen.items[i]].from] = places[whole->edges[chosen.items[i]].to] = 1;
    TRY(number_nodes(owner, whole, sorted_count, places, borders));
    TRY(number_edges(owner, whole, &chosen, places, borders));
    sr_free(places);
    sr_free(chosen.items);
    TRY(plane_build_for(owner, &borders->graph, needs, &borders->map));
    const index_array *first_edges = &borders->map.first_edges;
    NEW(borders->labels, owner, first_edges->count);
    for (size_t face = 0; face < first_edges->count; face++)
        borders->labels[face] =
            label_from(least_label, labels[borders->source_edges[first_edges->items[face]]]);
    return SR_OK;
}
