/* Input once read, whatever its format: flat arrays that the library takes as they are, and beside
 * them each feature's attributes as JSON text. Every reader fills a document and every writer
 * copies from one, so any format converts to any other.
 *
 * A span is valid JSON in a block that `memory` owns, and that ends in SCAN_PADDING zeros. */
#ifndef DOCUMENT_DOCUMENT_H
#define DOCUMENT_DOCUMENT_H

#include "common/vector.h"
#include "snapround_operations.h"
#include "json/scan.h"

#include <math.h>

typedef struct {
    span name, value; /* as written */
    uint32_t skip;    /* how far on the same object's next one is, or 0 */
} foreign_member;

/* A geometry has the library's number. */
enum { TYPE_FEATURE = SR_TYPE_COLLECTION + 1, TYPE_FEATURE_COLLECTION, TYPE_COUNT };
extern const span type_names[TYPE_COUNT];

/* What any GeoJSON object may carry. */
typedef struct {
    uint32_t foreign;  /* its first foreign member, or SR_NONE */
    uint8_t bbox_axes; /* 0 if it has no bbox, else 2 or 3 */
} annotations;

#define NO_ANNOTATIONS ((annotations){.foreign = SR_NONE})

typedef struct {
    span id, properties; /* or empty */
    const char *start;   /* in its layer's text, or NULL */
    annotations notes;
} feature_record;

/* What a position has beyond x, y, Z and M, or in their place: a time stamp, or more numbers. */
typedef struct {
    span text;     /* its last items, or empty */
    unsigned axis; /* how many come before them */
} position_tail;

typedef struct {
    sr_point point;
    sr_measures measures; /* NaN where it has none */
    position_tail tail;
} position_record;

typedef struct {
    size_t first_feature;
    span crs;             /* as a GeoJSON member, or empty */
    const char *crs_name; /* for sr_job_add_layer, or NULL */
    sr_units units;       /* these two for sr_job_set_units */
    double unit_metres;
    const char *file;   /* NULL for an upload or standard input */
    span text;          /* all that it was read from, if that is text and records were kept */
    const void *native; /* its reader's own notes, such as field types, or NULL */
} layer_record;

typedef struct {
    void *memory;     /* owns everything here */
    const char *text; /* the block that it was read from, or NULL */
    VECTOR(layer_record) layers;

    /* The parts of an sr_features. Both lists of starts begin with a 0. */
    size_t feature_count;
    VECTOR(sr_point) points;
    VECTOR(uint32_t) path_starts, shape_starts, shape_features, spans, skipped;
    VECTOR(uint8_t) path_kinds, types;
    VECTOR(sr_measures) measures; /* per point, as far as the last that has any */
    VECTOR(position_tail) tails;  /* likewise */

    /* The records, which may be left empty unless the plan needs attributes. */
    VECTOR(feature_record) features;
    VECTOR(annotations) shape_notes;
    VECTOR(foreign_member) foreign;
    annotations notes; /* of the first FeatureCollection */

    span crs;            /* for the reply, or empty */
    bool has_attributes; /* whether or not the records were kept */
    bool has_non_finite; /* some span may hold NaN or Infinity */
    size_t header_count; /* objects before the features that were passed over */
} document;

/* Each of these is false if memory was refused. The caller frees `memory` either way. */

/* An empty document, with room for some points. */
bool document_begin(document *made, void *owner, size_t point_count);

/* Adds geometry to the last layer. The caller adds a feature_record for each feature. */
bool document_add_features(document *whole, const sr_features *features);

/* Adds all of `part` but its layers and the values of its points, for which it only makes room. */
bool document_append_arrays(document *whole, const document *part);

/* Adds all of `part`, whose spans must outlive `whole`, and frees its arrays. */
bool document_append(document *whole, document *part);

/* A reader builds a shape from the top: it begins it, adds its member shapes or its paths, and ends
 * it. A path is the positions since the last one, if there are any. A ring is closed if it is not.
 */
bool document_begin_shape(document *whole, unsigned type);
bool document_add_position(document *whole, position_record added);
bool document_end_path(document *whole, sr_path_kind kind);
void document_end_shape(document *whole, size_t shape);

/* Notes the next feature as skipped, and takes back all geometry but the first `count` shapes. */
bool document_skip_feature(document *whole, size_t count);

/* For `has_attributes`: whether a feature's properties, as written, have a member. */
static inline bool has_members(span properties)
{
    return properties.size > 0 && *properties.start == '{' &&
           *scan_space(properties.start + 1) != '}';
}

/* Makes the document the owner of the block that it was read from. */
void document_own_text(document *whole, const char *block);

/* The only way to free the text before the document: all that could point into it goes too. */
void document_keep_geometry(document *whole);

position_record document_position(const document *whole, size_t point);

sr_features document_features(const document *whole);

/* The index of the layer that holds a feature. */
size_t document_layer_of(const document *whole, size_t feature);

/* Accepts the index past the last layer. */
static inline size_t document_layer_start(const document *whole, size_t layer)
{
    return layer < whole->layers.count ? whole->layers.items[layer].first_feature
                                       : whole->feature_count;
}

#endif
