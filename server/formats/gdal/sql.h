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

/* The first value of the first row, as a block of the statement's owner, or NULL. */
char *sql_text(database *file, const char *pattern, ...);

/* The same, for its effect. False if GDAL gave an error. */
#define SQL_RUN(file, ...)                                                                         \
    (sql_text(file, __VA_ARGS__), !*gdal_said.error && !(file)->statement.failed)

#endif
