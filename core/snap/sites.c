#include "snap/sites.h"

#include "base/poll.h"
#include "plane/edges.h"

enum { SLAB_LEAST = 256 };

typedef struct {
    const site_list *sites;
    uint32_t site;
    sr_pixel at;
    window area;
} new_site;

static inline sr_status take_if_nearer(const void *user, uint32_t node)
{
    const new_site *taker = user;
    const site_list *sites = taker->sites;
    sr_pixel p = sites->graph->nodes[node];
    if (p.x < taker->area.low.x || p.x > taker->area.high.x)
        return SR_OK;
    uint32_t *nearest = &sites->nearest[node];
    if (*nearest == SR_NONE
            ? length_to_point(sites->radius, taker->at, p) < 0
            : lattice_square(taker->at, p) < lattice_square(site_pixel(sites, *nearest), p))
        *nearest = taker->site;
    return SR_OK;
}

/* Gives a new site, in or beside `slab`, the nodes that are now nearest to it. */
static sr_status take_nodes(const site_list *sites, uint32_t site, uint32_t slab)
{
    const sr_pixel at = site_pixel(sites, site);
    const int64_t reach = (int64_t)sites->radius->reach;
    const new_site taker = {
        sites, site, at, {{at.x - reach, at.y - reach}, {at.x + reach, at.y + reach}}};
    slab_range slabs = node_index_slabs(&sites->index, &taker.area, (slab_range){slab, slab});
    for (slab = slabs.first; slab <= slabs.last; slab++)
        TRY(node_index_visit(&sites->index, slab, &taker.area, site, take_if_nearer, &taker));
    return SR_OK;
}

sr_status sites_choose(void *owner, const sr_graph *graph, const pixel_length *radius,
                       site_list *sites)
{
    SCRATCH(scratch, owner);
    *sites = (site_list){graph, radius, .chosen.owner = owner, .added.owner = owner};
    NEW_ZEROED(sites->is_site, owner, graph->node_count);
    TRY(new_nones(owner, graph->node_count, &sites->nearest));
    TRY(node_index_build(owner, graph->nodes, graph->node_count, SLAB_LEAST,
                         (int64_t)radius->reach + 1, &sites->index));
    uint8_t *degrees;
    TRY(count_degrees(scratch, graph->edges, graph->edge_count, graph->node_count, &degrees));
    /* Junctions are chosen first and so move least, then ends and lone nodes, then the rest. */
    static const uint8_t rank_of_degree[] = {1, 1, 2, 0};
    for (size_t rank = 0, chosen = 0; rank < 3; rank++) {
        for (uint32_t node = 0; node < graph->node_count; node++) {
            if (rank_of_degree[degrees[node]] != rank || sites->nearest[node] != SR_NONE)
                continue;
            TRY(poll_at(owner, chosen++));
            sites->is_site[node] = true;
            sites->nearest[node] = node;
            TRY(take_nodes(sites, node, sites->index.slabs[node]));
        }
    }
    return list_chosen(sites->is_site, graph->node_count, &sites->chosen);
}

sr_status sites_add(site_list *sites, sr_pixel at)
{
    if (sites->graph->node_count + sites->added.count >= SR_NONE - 1)
        return SR_TOO_LARGE;
    uint32_t site = sites->graph->node_count + sites->added.count;
    PUSH(&sites->added, at);
    return take_nodes(sites, site, node_index_slab_at(&sites->index, at.x));
}
