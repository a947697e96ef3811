/* Coordinate systems, between GDAL's objects and the names that a document has for them. */
#ifndef FORMATS_GDAL_CRS_H
#define FORMATS_GDAL_CRS_H

#include "document/document.h"
#include "formats/gdal/api.h"

/* Sets a layer's `crs` and `crs_name`: an authority's code if there is one, or else the whole
 * definition as WKT. Accepts NULL. False if memory was refused. */
bool crs_describe(gdal_crs *system, void *owner, layer_record *layer);

/* The input's system, which the caller releases, or NULL. `is_lost` says that there is one, but
 * GDAL does not know it. */
gdal_crs *crs_of_input(const document *input, bool *is_lost);

/* False for NULL, and for what a GeoPackage has in its place. */
bool crs_is_defined(gdal_crs *system);

bool crs_is_same(gdal_crs *a, gdal_crs *b);

gdal_crs *crs_named(const char *name);

/* Marks a variable whose system, if it has one, is released at the end of its scope. */
#define RELEASED __attribute__((cleanup(crs_release)))
void crs_release(gdal_crs **system);

#endif
