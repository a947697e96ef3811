#ifndef JOB_CRS_H
#define JOB_CRS_H

#include "exact/ground.h"

/* Whether two names are of one coordinate system. An authority's code may be written as
 * "EPSG:4326", as OGC's URN or URL, or as a bare number for EPSG's. Anything else is compared as it
 * stands. */
bool crs_agree(const char *a, const char *b);

/* 0 if the name is not one of EPSG's. */
long crs_epsg_code(const char *name);

/* The units of a system that is given as WKT, or by one of the most common codes. */
ground_units crs_units(const char *name);

bool crs_is_web_mercator(const char *name);

#endif
