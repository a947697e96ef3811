/* Reads GeoJSON in one pass, straight into flat arrays. Everything that is not geometry is checked
 * as JSON and left where it lies. */
#ifndef GEOJSON_READ_H
#define GEOJSON_READ_H

#include "geojson/document.h"

/* Reads one GeoJSON object, or several in a row, from text that is padded for a scanner. The
 * caller frees `document->memory`, whether or not this succeeds. A fault of JSON syntax is
 * reported in preference to any other, wherever it is. */
bool geojson_read(sr_context *context, span text, bool keep_records, geojson_document *document,
                  problem *failure);

#endif
