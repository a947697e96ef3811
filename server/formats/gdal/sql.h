/* Statements on the SQLite database under a GeoPackage or SpatiaLite file. Each argument is a
 * string, and stands in the pattern as %n if it is a name, %t if text, and %s if it is our SQL. */
#ifndef FORMATS_GDAL_SQL_H
#define FORMATS_GDAL_SQL_H

#include "formats/gdal/api.h"
#include "json/text.h"

typedef struct {
    gdal_dataset *dataset;
    text_buffer statement;
} database;

/* False if GDAL gave an error. */
bool sql_run(database *file, const char *pattern, ...);

/* The first value of the first row, as a block of the statement's owner, or NULL. */
char *sql_text(database *file, const char *pattern, ...);

/* Rows that the caller releases, or NULL. */
gdal_layer *sql_select(database *file, const char *pattern, ...);

#endif
