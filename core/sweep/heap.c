#include "sweep/heap.h"

sr_status heap_init(heap *queue, void *owner, size_t item_count)
{
    *queue = (heap){.entries = {.owner = owner}};
    return new_nones(owner, item_count, &queue->places);
}

static void put(heap *queue, size_t place, heap_entry entry)
{
    queue->entries.items[place] = entry;
    queue->places[entry.item] = (uint32_t)place;
}

/* Fills the hole at `place`, moving it up or down to where `entry` belongs. */
static void settle(heap *queue, size_t place, heap_entry entry)
{
    const heap_entry *entries = queue->entries.items;
    size_t count = queue->entries.count;
    for (; place > 0 && entry.key < entries[(place - 1) / 2].key; place = (place - 1) / 2)
        put(queue, place, entries[(place - 1) / 2]);
    for (size_t child; (child = 2 * place + 1) < count; place = child) {
        child += child + 1 < count && entries[child + 1].key < entries[child].key;
        if (entries[child].key >= entry.key)
            break;
        put(queue, place, entries[child]);
    }
    put(queue, place, entry);
}

sr_status heap_set(heap *queue, uint32_t item, double key)
{
    size_t place = queue->places[item];
    if (place == SR_NONE) {
        RESERVE(&queue->entries, 1);
        place = queue->entries.count++;
    }
    settle(queue, place, (heap_entry){key, item});
    return SR_OK;
}

void heap_remove(heap *queue, uint32_t item)
{
    size_t place = queue->places[item];
    if (place == SR_NONE)
        return;
    queue->places[item] = SR_NONE;
    if (place != --queue->entries.count)
        settle(queue, place, queue->entries.items[queue->entries.count]);
}

uint32_t heap_pop(heap *queue)
{
    uint32_t item = queue->entries.items[0].item;
    heap_remove(queue, item);
    return item;
}
