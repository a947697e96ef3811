/* Reads GeoJSON in one pass, straight into flat arrays. Everything that is not geometry is checked
 * as JSON and left where it lies. */
#ifndef GEOJSON_READ_H
#define GEOJSON_READ_H

#include "document/document.h"

/* Reads one GeoJSON object, or several, from text that is padded for a scanner. Records are kept if
 * the plan needs attributes; otherwise the text is not read again. `read->memory` is `owner`'s,
 * whether or not this succeeds. A fault of JSON syntax is reported in preference to any other,
 * wherever it is. Unless `arc_room` is NULL, any of the objects may be a TopoJSON topology, and
 * that is how many bytes its arcs may add by being shared. */
bool geojson_read(sr_context *context, void *owner, const sr_plan *plan, span text,
                  size_t *arc_room, document *read, problem *failure);

#endif
