/* Growable arrays in a context's memory. A zeroed one is empty. None outgrows 32-bit indexes.
 * The library's ARRAY is not shared: that would make its macros part of the public headers, which
 * are all that the server sees. */
#ifndef COMMON_VECTOR_H
#define COMMON_VECTOR_H

#include "snapround.h"

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        size_t count, capacity;                                                                    \
    }

/* Each is false if memory was refused. */
#define VECTOR_RESERVE(owner, vector, extra)                                                       \
    ((vector)->capacity - (vector)->count >= (size_t)(extra) ||                                    \
     vector_grow(owner, &(vector)->items, &(vector)->capacity, (vector)->count + (extra),          \
                 sizeof *(vector)->items))

#define VECTOR_PUSH(owner, vector, ...)                                                            \
    (VECTOR_RESERVE(owner, vector, 1) && ((vector)->items[(vector)->count++] = __VA_ARGS__, true))

bool vector_grow(void *owner, void *items_pointer, size_t *capacity, size_t needed, size_t size);

#endif
