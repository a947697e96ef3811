/* A table as TopoJSON (Bostock and Metcalf). */
#ifndef TOPOJSON_WRITE_H
#define TOPOJSON_WRITE_H

#include "document/attributes.h"
#include "json/writer.h"

/* A Topology with one object, "layer", which is left open. Its integers are the table's pixels; a
 * table that is not on a grid, or that spans too many pixels, has no transform. */
void topojson_write(const outcome *result, json_writer *writer, problem *failure);

#endif
