/* The search for each kind of fault. Each adds to the findings of `check`. */
#ifndef CHECK_SEARCHES_H
#define CHECK_SEARCHES_H

#include "check/distinct.h"

sr_status find_invalid(inspection *check);

/* Its sweep passes every vertex of a ring, so it may show that there is no touch to look for. */
sr_status find_overlaps(inspection *check, bool *may_touch);

sr_status find_gaps(inspection *check);

sr_status find_dangles(inspection *check);

/* Crossings and touches, whichever are sought. */
sr_status find_intersections(inspection *check);

sr_status find_off_grid(inspection *check);

/* These take the sites of every vertex. */
sr_status find_near_vertices(inspection *check, const site_set *sites);
sr_status find_near_edges(inspection *check, const site_set *sites);

#endif
