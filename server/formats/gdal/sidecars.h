/* The files that belong to a map file by having its name with another extension. */
#ifndef FORMATS_GDAL_SIDECARS_H
#define FORMATS_GDAL_SIDECARS_H

#include "formats/gdal/gdal.h"

#define SHAPEFILE_SPATIAL_INDEXES ".qix .sbn .sbx .fbn .fbx"
#define SHAPEFILE_SIDECARS ".shx .dbf .prj .cpg .qpj .ind .idm .ain .aih " SHAPEFILE_SPATIAL_INDEXES

/* Lists the output's old sidecars that the staged files outdate, in any letter case. One that
 * another map file has too stays as it is, and if that cannot serve both, this fails. */
bool list_outdated_sidecars(void *owner, const gdal_output *output, const char *staged,
                            file_names *outdated, problem *failure);

#endif
