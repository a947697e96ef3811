/* The course of one edge: the sites that are, in turn, the nearest to a point moving along it and
 * closer than the radius. */
#ifndef SNAP_COURSE_H
#define SNAP_COURSE_H

#include "snap/sites.h"

/* A site near the edge, as seen from the edge's first node. */
typedef struct {
    __int128 along;  /* how far along the edge, times the edge's length */
    __int128 square; /* of its distance from that node */
    sr_pixel at;
    uint32_t site;
} candidate;

/* Working space, used again for each edge. */
typedef struct {
    const site_list *sites;
    const pixel_length *clearance;
    sr_edge edge;
    sr_pixel from, to;
    ARRAY(candidate) near;
    index_array order; /* of `near`, along the edge */
    index_array stops; /* the course, as places in `order` */
} course;

course course_new(void *owner, const site_list *sites, const pixel_length *clearance);

/* Starts afresh, with no stops. */
void course_begin(course *work, sr_edge edge);

/* Each site within the radius plus the clearance of the edge must be added once, unless it has the
 * number of one of the edge's nodes. Sites further away do no harm. */
sr_status course_add(course *work, uint32_t site);

/* For an edge whose nodes have different sites. */
sr_status course_find(course *work);

static inline const candidate *course_stop(const course *work, size_t stop)
{
    return &work->near.items[work->order.items[work->stops.items[stop]]];
}

/* Whether the link from a stop to the next comes within the clearance of a third site. */
bool course_grazes(const course *work, size_t stop);

/* The pixel where the edge is equally far from a stop and the next. If their link grazes, that
 * point is at least the radius from every site. */
sr_pixel course_midway(const course *work, size_t stop);

#endif
