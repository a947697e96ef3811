/* A priority queue of numbered items, least key first, in which any item can be moved or removed.
 */
#ifndef SWEEP_HEAP_H
#define SWEEP_HEAP_H

#include "base/array.h"

#include <math.h>

typedef struct {
    double key;
    uint32_t item;
} heap_entry;

typedef struct {
    ARRAY(heap_entry) entries;
    uint32_t *places; /* of each item in `entries`, or SR_NONE */
} heap;

sr_status heap_init(heap *queue, void *owner, size_t item_count);
sr_status heap_set(heap *queue, uint32_t item, double key);

/* Does nothing if the item is absent. */
void heap_remove(heap *queue, uint32_t item);

static inline double heap_least_key(const heap *queue)
{
    return queue->entries.count ? queue->entries.items[0].key : INFINITY;
}

uint32_t heap_pop(heap *queue);

#endif
