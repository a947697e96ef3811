/* What a feature that came in carries out again, beside its coordinates. */
#ifndef GEOJSON_MEMBERS_H
#define GEOJSON_MEMBERS_H

#include "geojson/document.h"
#include "geojson/text.h"

/* The least and greatest x, y and Z. An axis with no values has least > most. */
typedef struct {
    double least[3], most[3];
} extent;

#define EMPTY_EXTENT ((extent){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

void extent_merge(extent *bounds, const extent *added);

/* `z` may be NaN. */
void extent_add(extent *bounds, sr_point point, double z);

/* Each of these appends whole members, commas first, or nothing. */

/* A bbox has Z if it had before, and there is any. */
void write_bbox(text_buffer *out, annotations notes, const extent *bounds);

/* Leaves out the `replaced` names. */
void write_foreign(text_buffer *out, const geojson_document *document, annotations notes,
                   const span *replaced, size_t replaced_count);

void write_properties(text_buffer *out, const geojson_document *document,
                      const feature_record *feature);

/* The brace, the type and any id. */
void write_feature_start(text_buffer *out, const geojson_document *document,
                         const feature_record *feature);

/* What follows x and y in a position, if anything. */
void write_measures(text_buffer *out, measures extra);

#endif
