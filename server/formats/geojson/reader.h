/* What the parts of the reader share. Its functions follow the conventions of scan.h. */
#ifndef GEOJSON_READER_H
#define GEOJSON_READER_H

#include "document/document.h"

/* An index of type_names. */
typedef unsigned geojson_type;
enum { TYPE_UNKNOWN };

/* Of the features in a FeatureCollection. Any others with commas between them are read as deep. */
enum { DEPTH_IN_COLLECTION = 2 };

/* The greatest size of any x or y, and where it is first written. */
typedef struct {
    double size;
    const char *at;
} largest_coordinate;

/* A run of features that another thread has read. */
typedef struct {
    const char *start, *end; /* NULL if there is no run */
    unsigned depth;          /* of its features: 0 in a sequence */
    document part;
    largest_coordinate largest;
    size_t first_point; /* in the whole document, or SIZE_MAX if the run was not taken */
} feature_batch;

typedef struct {
    scanner scan;
    const sr_plan *plan;
    document *document;
    bool keep_records, skips_bad;
    largest_coordinate largest;
    bool saw_collection, crs_is_collections;
    bool layer_is_open;     /* the last layer takes the next feature */
    feature_batch *batches; /* what other threads have read, in order; the caller frees it */
    size_t batch_count, next_batch;
} reader;

/* Given the first three members, starts an empty document for about `size` bytes of text. */
bool reader_begin(reader *in, void *owner, size_t size);

/* Any object that may stand alone. */
const char *read_text(reader *in, const char *at, unsigned depth);

/* A Feature, with no regard to layers. */
const char *read_feature(reader *in, const char *at, unsigned depth);

/* The type of the object at `at`, or TYPE_UNKNOWN with the problem set. */
geojson_type read_type(scanner *scan, const char *at, const char *expected);

/* The value of "coordinates". Adds its paths to the document. */
const char *read_coordinates(reader *in, const char *at, geojson_type type, unsigned depth);

/* Makes sure that there is a layer for the next feature. */
bool open_layer(reader *in);

/* The crs of an object in the last layer, which stands for the layer's if that has none. */
void note_inner_crs(reader *in, span crs);

/* Gives a crs to the layers from `first` on whose own collections declare none. */
bool declare_crs(reader *in, size_t first, span crs);

/* Completes the layers, once all of the text is read. */
bool finish_layers(reader *in);

/* Has other threads read batches of features, if the text is large. */
bool read_ahead(reader *in);

/* Completes the document, once all of the text is read. */
bool finish_batches(reader *in);

static inline void note_size(reader *in, double coordinate, const char *at)
{
    if (fabs(coordinate) > in->largest.size)
        in->largest = (largest_coordinate){fabs(coordinate), at};
}

#define READER_PUSH(in, vector, ...)                                                               \
    VECTOR_PUSH((in)->document->memory, &(in)->document->vector, __VA_ARGS__)

static inline const char *reader_no_memory(reader *in)
{
    return scan_fail_status(&in->scan, SR_NO_MEMORY);
}

static inline bool is_null(const char *at)
{
    return memcmp(at, "null", strlen("null")) == 0;
}

#endif
