/* Input geometry as it came out of rounding. A geometry is named by its shape; a collection's
 * members are the shapes after its own. */
#ifndef GEOJSON_REBUILT_H
#define GEOJSON_REBUILT_H

#include "geojson/members.h"
#include "geojson/write.h"

typedef struct {
    const geojson_document *document;
    const sr_graph *graph;
    const sr_shapes *shapes;
    collapse_policy policy;
} rebuilt_layer;

/* Whether the geometry had positions, and no part of it has kept its dimension. */
bool geometry_collapsed(const rebuilt_layer *layer, size_t shape);

/* The extent of what is written of shapes `first` up to `end`. */
extent extent_of_shapes(const rebuilt_layer *layer, size_t first, size_t end);

void write_geometry(text_buffer *out, const rebuilt_layer *layer, size_t shape);

#endif
