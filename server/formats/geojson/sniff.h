/* Recognises what people send in place of GeoJSON, to say what it is and how to convert it. Each
 * function returns false, with the problem set, if it knows the input for something else. */
#ifndef GEOJSON_SNIFF_H
#define GEOJSON_SNIFF_H

#include "json/scan.h"

#define PARQUET_ADVICE                                                                             \
    "Use `python -m snapround`, which has the same commands and flags, and goes from GeoParquet "  \
    "to "                                                                                          \
    "GeoParquet. It is in the Python package, with the extra [arrow]."

bool refuse_binary_formats(span bytes, problem *failure);

/* `text` is padded for a scanner. */
bool refuse_text_formats(span text, problem *failure);

/* For an object that has no GeoJSON type. `type` is the string that it has instead, or empty. */
bool refuse_json_formats(scanner *scan, const char *object, span type);

#endif
