/* Growable arrays. Start one as `{.owner = block}`; its items are freed with that owner. An array
 * never outgrows 32-bit indexes, with SR_NONE to spare. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include "base/memory.h"

#include <string.h>

#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        size_t count, capacity;                                                                    \
        void *owner;                                                                               \
    }

typedef ARRAY(uint32_t) index_array;
typedef ARRAY(sr_edge) edge_array;
typedef ARRAY(sr_pixel) pixel_array;

/* Makes room for `extra` more items, or returns the failure from the calling function. */
#define RESERVE(array, extra)                                                                      \
    TRY((array)->capacity - (array)->count >= (size_t)(extra)                                      \
            ? SR_OK                                                                                \
            : array_grow(&(array)->items, &(array)->capacity, (array)->count + (extra),            \
                         sizeof *(array)->items, (array)->owner))

/* Appends an item, or returns the failure from the calling function. */
#define PUSH(array, ...)                                                                           \
    do {                                                                                           \
        RESERVE(array, 1);                                                                         \
        (array)->items[(array)->count] = __VA_ARGS__;                                              \
        (array)->count++;                                                                          \
    } while (0)

/* Appends `extra` items from `source`, or returns the failure from the calling function. */
#define PUSH_ALL(array, source, extra)                                                             \
    do {                                                                                           \
        size_t appended = (extra);                                                                 \
        RESERVE(array, appended);                                                                  \
        for (size_t copied = 0; copied < appended; copied++)                                       \
            (array)->items[(array)->count + copied] = (source)[copied];                            \
        (array)->count += appended;                                                                \
    } while (0)

sr_status array_grow(void *items_pointer, size_t *capacity, size_t needed, size_t size,
                     void *owner);

/* Turns counts[0..count) into where each group starts, with the total in counts[count]. */
sr_status counts_to_starts(uint32_t *counts, size_t count);

/* `count` times SR_NONE. */
static inline sr_status new_nones(void *owner, size_t count, uint32_t **items)
{
    NEW(*items, owner, count);
    memset(*items, 0xff, count * sizeof **items);
    return SR_OK;
}

/* Appends the numbers of the flags that are set. */
static inline sr_status list_chosen(const bool *flags, size_t count, index_array *chosen)
{
    RESERVE(chosen, count + 1);
    for (size_t i = 0; i < count; i++) {
        chosen->items[chosen->count] = i;
        chosen->count += flags[i];
    }
    return SR_OK;
}

/* The numbers below `count`, in order. */
sr_status count_up(void *owner, size_t count, uint32_t **numbers);

/* Where one of several equal parts of `count` items starts. The product may outgrow a size_t. */
static inline size_t part_start(size_t count, size_t part, size_t parts)
{
    return (size_t)((uint64_t)count * part / parts);
}

static inline int bit_width(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
