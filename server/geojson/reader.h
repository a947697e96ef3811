/* What the parts of the reader share. Its functions follow the conventions of scan.h. */
#ifndef GEOJSON_READER_H
#define GEOJSON_READER_H

#include "geojson/document.h"

typedef struct {
    scanner scan;
    geojson_document *document;
    bool keep_records;
    bool saw_collection, crs_is_collections;
} reader;

/* Starts an empty document, for about `size` bytes of text. */
bool reader_begin(reader *in, size_t size);

/* Any object that may stand alone. */
const char *read_text(reader *in, const char *at);

/* The value of "coordinates". Adds its paths to the document. */
const char *read_coordinates(reader *in, const char *at, geojson_type type, unsigned depth);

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
