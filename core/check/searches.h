/* The search for each kind of fault. Each adds to the findings of `check`. */
#ifndef CHECK_SEARCHES_H
#define CHECK_SEARCHES_H

#include "check/groups.h"

/* Crossings and touches, whichever are sought. */
sr_status find_contacts(inspection *check);

sr_status find_off_grid(inspection *check);

/* These take the sites of every vertex. */
sr_status find_near_vertices(inspection *check, const site_set *sites);
sr_status find_near_edges(inspection *check, const site_set *sites);

#endif
