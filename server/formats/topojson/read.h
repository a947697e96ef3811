/* Reads the objects of a TopoJSON topology as layers. GDAL's driver would not do: it drops the
 * features that have no geometry or are collections, and turns ids into text. */
#ifndef FORMATS_TOPOJSON_READ_H
#define FORMATS_TOPOJSON_READ_H

#include "document/import.h"

/* Whether the object there is a topology. `text` is padded for a scanner. */
bool topojson_starts_at(sr_context *context, span text, const char *object);

/* One object of a text that is one topology. `text` must outlive `part`, which is empty. */
bool topojson_read(sr_context *context, const sr_plan *plan, span text, layer_choice *choice,
                   document *part, problem *failure);

/* Adds each object of the topology at `at` as a layer with no crs, in the manner of scan.h. Its
 * arcs' text is added to `room`, and each use of one takes that much away. With too little, it
 * fails. */
const char *topojson_add_objects(scanner *scan, const sr_plan *plan, const char *at, size_t *room,
                                 document *whole);

#endif
