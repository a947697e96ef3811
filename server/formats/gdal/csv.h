/* GDAL looks for a CSV's geometry under the name WKT alone, takes text that it cannot parse for no
 * geometry, and does not say why it found none. */
#ifndef FORMATS_GDAL_CSV_H
#define FORMATS_GDAL_CSV_H

#include "formats/gdal/api.h"

typedef struct {
    gdal_dataset
        *as_text; /* the same file with its geometry in a field too; the caller closes it */
    gdal_definition *fields; /* without that one */
} csv_file;

bool is_csv(const char *path);

gdal_dataset *csv_open(const char *path, csv_file *file, problem *failure);

/* For a row without geometry. False if it is blank, and so no feature. Sets GDAL's error if it has
 * text where its geometry should be. */
bool csv_check_row(const csv_file *file, gdal_feature *feature);

#endif
