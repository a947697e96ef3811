/* The segments that the cells of a strip handed back, and their intersections, which are reported
 * from left to right. Equal segments are one edge, and equal vertices one site. */
#ifndef CHECK_SWEPT_EDGES_H
#define CHECK_SWEPT_EDGES_H

#include "check/distinct.h"
#include "check/intersections.h"

typedef struct {
    const strip_search *part;
    const inspection *check;
    site_set sites;
    edge_set edges;
    segment *segments; /* the edges, then the sites as segments of no length */

    intersection_list crossings;
    double crossings_by; /* those not yet reported lie at or before this x */

    /* The sweep leaves out touches on vertical edges. In the order of sites, those inside such an
     * edge are simply those between its ends. */
    intersection_list touches; /* at the last site visited */
    size_t sites_visited, edges_visited;
    index_array verticals; /* edges that began at an earlier site, and may go on */
} swept_edges;

/* Leaves `swept` with no sites if the segments can make no finding. */
sr_status swept_edges_load(swept_edges *swept, void *owner, strip_search *part);

bool owns_crossing(const strip_search *part, const crossing *point);
sr_status add_crossing(swept_edges *swept, const crossing *point, const uint32_t *edges,
                       size_t count);

/* Reports the touches at the last site, and finds those of the next on vertical edges. */
sr_status visit_next_site(swept_edges *swept);

/* Notes that the last site visited lies inside an edge. */
sr_status add_touch(swept_edges *swept, uint32_t edge);

#endif
