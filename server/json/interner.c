#include "json/interner.h"

/* The seed differs from run to run, so no input can be built to collide. */
static uint64_t hash_of(const interner *table, span string)
{
    uint64_t hash = (uintptr_t)table->spellings.owner;
    for (size_t i = 0; i < string.size; i++) {
        hash = (hash ^ (unsigned char)string.start[i]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash;
}

/* The slot that holds this string, or the empty one where it belongs. */
static uint32_t *slot_of(const interner *table, span string, uint64_t hash)
{
    for (size_t i = hash;; i++) {
        uint32_t *slot = &table->slots[i & (table->slot_count - 1)];
        if (*slot == SR_NONE)
            return slot;
        if (table->known.items[*slot].hash == hash &&
            span_equals(interner_at(table, *slot), string))
            return slot;
    }
}

static bool make_room(interner *table)
{
    if (table->known.count * 2 < table->slot_count)
        return true;
    sr_free(table->slots);
    table->slot_count = table->slot_count ? table->slot_count * 2 : 16;
    if (!(table->slots = sr_alloc(table->spellings.owner, table->slot_count, sizeof *table->slots)))
        return false;
    memset(table->slots, 0xff, table->slot_count * sizeof *table->slots);
    for (uint32_t i = 0; i < table->known.count; i++)
        *slot_of(table, interner_at(table, i), table->known.items[i].hash) = i;
    return true;
}

bool interner_add(interner *table, size_t start, uint32_t *number)
{
    if (!text_room(&table->spellings, 0) || table->spellings.failed || !make_room(table) ||
        !VECTOR_RESERVE(table->spellings.owner, &table->known, 1))
        return false;
    span string = {table->spellings.bytes + start, table->spellings.size - start};
    uint64_t hash = hash_of(table, string);
    uint32_t *slot = slot_of(table, string, hash);
    if (*slot == SR_NONE) {
        *slot = (uint32_t)table->known.count;
        table->known.items[table->known.count++] = (interned){start, string.size, hash};
    } else {
        table->spellings.size = start;
    }
    *number = *slot;
    return true;
}
