#ifndef FORMATS_GDAL_WRITE_H
#define FORMATS_GDAL_WRITE_H

#include "formats/gdal/gdal.h"

/* Writes a table as a layer of `path`, reads it back, and warns of what was not kept. A `trial` is
 * geometry to write in place of the table's, and is not read back. */
bool write_table(const gdal_output *output, const char *path, const outcome *result,
                 const sr_wkb *trial, problem *failure);

#endif
