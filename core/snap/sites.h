/* The places that a graph is snapped to. A site has the number of the node that it is at, or a
 * number after all the nodes if it was added later. */
#ifndef SNAP_SITES_H
#define SNAP_SITES_H

#include "near/length.h"
#include "near/node_index.h"

typedef struct {
    const sr_graph *graph;
    const pixel_length *radius;
    bool *is_site;      /* per node */
    uint32_t *nearest;  /* per node, its site; of two equally near, the one chosen first */
    index_array chosen; /* the nodes that are sites, in order */
    pixel_array added;
    node_index index;
} site_list;

/* Chooses nodes at least the radius apart, so that every node is closer than that to one. */
sr_status sites_choose(void *owner, const sr_graph *graph, const pixel_length *radius,
                       site_list *sites);

/* Adds a site, which takes the nodes that are now nearest to it. */
sr_status sites_add(site_list *sites, sr_pixel at);

static inline sr_pixel site_pixel(const site_list *sites, uint32_t site)
{
    size_t nodes = sites->graph->node_count;
    return site < nodes ? sites->graph->nodes[site] : sites->added.items[site - nodes];
}

#endif
