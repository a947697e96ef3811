/* Text as other programs store it. */
#ifndef OPERATIONS_PACKING_H
#define OPERATIONS_PACKING_H

#include <stddef.h>

typedef struct {
    char *bytes; /* the caller frees them */
    size_t size;
} packed;

/* Each appends to `out`, which starts zeroed. */
void pack_gzip(packed *out, const char *bytes, size_t size);

/* `encoding` is a name that iconv knows. */
void pack_encoded(packed *out, const char *text, const char *encoding);

#endif
