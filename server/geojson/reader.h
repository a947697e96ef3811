/* What the parts of the reader share. Its functions follow the conventions of scan.h. */
#ifndef GEOJSON_READER_H
#define GEOJSON_READER_H

#include "geojson/document.h"

typedef struct feature_batch feature_batch;

typedef struct {
    scanner scan;
    geojson_document *document;
    bool keep_records;
    bool saw_collection, crs_is_collections;
    feature_batch *batches; /* what other threads have read, in order; the caller frees it */
    size_t batch_count, next_batch;
} reader;

/* Starts an empty document, for about `size` bytes of text. */
bool reader_begin(reader *in, void *owner, size_t size);

/* Any object that may stand alone. */
const char *read_text(reader *in, const char *at);

const char *read_feature(reader *in, const char *at, unsigned depth);

/* The type of the object at `at`, or TYPE_COUNT with the problem set. */
geojson_type read_type(scanner *scan, const char *at, const char *expected);

/* The value of "coordinates". Adds its paths to the document. */
const char *read_coordinates(reader *in, const char *at, geojson_type type, unsigned depth);

/* Gives measures of NaN to the first `count` points, where they have none. */
bool pad_measures(geojson_document *document, size_t count);

/* Has other threads read batches of features, if the text is large. */
bool read_ahead(reader *in);

/* If a batch starts at `*at`, adds its features and moves past them. */
bool take_batch(reader *in, const char **at, unsigned depth);

/* Completes the document, once all of the text is read. */
bool finish_batches(reader *in);

static inline void note_size(geojson_document *document, double coordinate, const char *at)
{
    if (fabs(coordinate) > document->largest) {
        document->largest = fabs(coordinate);
        document->largest_at = at;
    }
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
