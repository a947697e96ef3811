#ifndef GEOJSON_WRITE_GEOMETRY_H
#define GEOJSON_WRITE_GEOMETRY_H

#include "document/attributes.h"
#include "formats/geojson/node_text.h"

typedef struct {
    const sr_table *table;
    const document *input;
    node_page *pages; /* NULL unless nodes are written often enough to pay for them */
} geometry_source;

void write_geometry(const geometry_source *source, size_t shape, text_buffer *out);

/* Appends the member "bbox" of shapes `first` up to `end`, if the notes say that there was one. */
void write_bbox_of(const sr_table *table, annotations notes, size_t first, size_t end,
                   text_buffer *out);

#endif
