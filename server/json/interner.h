/* Numbers distinct strings of bytes, in the order that they first come. */
#ifndef JSON_INTERNER_H
#define JSON_INTERNER_H

#include "common/vector.h"
#include "json/text.h"

typedef struct {
    size_t start, size; /* in `spellings` */
    uint64_t hash;
} interned;

/* Start one as `{.spellings.owner = block}`; it is freed with that block. */
typedef struct {
    text_buffer spellings;
    VECTOR(interned) known;
    uint32_t *slots;
    size_t slot_count; /* a power of two, and over twice the known strings */
} interner;

/* Numbers what was appended to the spellings from `start` on. False if memory was refused. */
bool interner_add(interner *table, size_t start, uint32_t *number);

static inline span interner_at(const interner *table, uint32_t number)
{
    interned entry = table->known.items[number];
    return (span){table->spellings.bytes + entry.start, entry.size};
}

#endif
