#ifndef JOB_CRS_H
#define JOB_CRS_H

#include "exact/ground.h"

/* Whether two names are of one coordinate system. An authority's code may be written as
 * "EPSG:4326", as OGC's URN or URL, or as a bare number for EPSG's. Anything else is compared as it
 * stands. */
bool crs_agree(const char *a, const char *b);

/* The units of the most common systems, for callers that have no database of them. */
ground_units crs_units(const char *name);

#endif
