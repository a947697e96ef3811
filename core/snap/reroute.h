/* The sites of a graph, and the course of each of its edges, once no link grazes a site. */
#ifndef SNAP_REROUTE_H
#define SNAP_REROUTE_H

#include "snap/sites.h"

enum { EDGES_PER_BATCH = 4096 };

typedef struct {
    uint32_t first, count; /* in its batch's `passed` */
} passed_range;

typedef struct {
    site_list sites;
    pixel_length radius;
    passed_range *ranges; /* per edge */
    index_array *passed; /* per batch of edges: the sites of each course, less the first and last */
} course_list;

/* One of the sites that an edge passes. */
static inline uint32_t passed_site(const course_list *courses, uint32_t edge, uint32_t place)
{
    return courses->passed[edge / EDGES_PER_BATCH].items[courses->ranges[edge].first + place];
}

/* `courses` is a block, and owns all that it is filled with. */
sr_status reroute_edges(const sr_graph *graph, const sr_grid *distance, course_list *courses);

#endif
