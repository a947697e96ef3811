/* Each value is spelt in one canonical way and looked up in a table, which numbers the distinct
 * spellings. An array or object is spelt with its items' numbers, so no text is spelt twice. */
#include "geojson/values.h"

#include "geojson/number.h"
#include "geojson/text.h"

#include <stdlib.h>

typedef struct {
    size_t start, size; /* in `spellings` */
    uint64_t hash;
} known_value;

typedef struct {
    uint32_t name, value; /* an array's items are named by their index */
} item;

typedef struct {
    scanner scan;
    void *memory;
    text_buffer spellings;
    VECTOR(known_value) known;
    VECTOR(item) items; /* a stack, of the arrays and objects that are open */
    uint32_t *slots;
    size_t slot_count; /* a power of two, and over twice the known values */
} value_table;

/* The seed differs from run to run, so no input can be built to collide. */
static uint64_t hash_bytes(const value_table *table, const char *bytes, size_t size)
{
    uint64_t hash = (uintptr_t)table->memory;
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ (unsigned char)bytes[i]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash;
}

/* The slot that holds this value, or the empty one where it belongs. */
static uint32_t *slot_of(const value_table *table, known_value value)
{
    const char *bytes = table->spellings.bytes;
    for (size_t i = value.hash;; i++) {
        uint32_t *slot = &table->slots[i & (table->slot_count - 1)];
        if (*slot == SR_NONE)
            return slot;
        const known_value *held = &table->known.items[*slot];
        if (held->hash == value.hash && held->size == value.size &&
            memcmp(bytes + held->start, bytes + value.start, value.size) == 0)
            return slot;
    }
}

static bool make_room(value_table *table)
{
    if (table->known.count * 2 < table->slot_count)
        return true;
    sr_free(table->slots);
    table->slot_count = table->slot_count ? table->slot_count * 2 : 16;
    if (!(table->slots = sr_alloc(table->memory, table->slot_count, sizeof *table->slots)))
        return false;
    memset(table->slots, 0xff, table->slot_count * sizeof *table->slots);
    for (size_t i = 0; i < table->known.count; i++)
        *slot_of(table, table->known.items[i]) = (uint32_t)i;
    return true;
}

/* Numbers the spelling that runs from `start` to the end of the spellings. */
static bool number_spelling(value_table *table, size_t start, uint32_t *number)
{
    if (table->spellings.failed || !make_room(table) ||
        !VECTOR_RESERVE(table->memory, &table->known, 1))
        return scan_fail_status(&table->scan, SR_NO_MEMORY);
    size_t size = table->spellings.size - start;
    known_value value = {start, size, hash_bytes(table, table->spellings.bytes + start, size)};
    uint32_t *slot = slot_of(table, value);
    if (*slot == SR_NONE) {
        *slot = (uint32_t)table->known.count;
        table->known.items[table->known.count++] = value;
    } else {
        table->spellings.size = start;
    }
    *number = *slot;
    return true;
}

/* The digits with no zeros at either end, after the sign and before the exponent. */
static void spell_number(text_buffer *out, span number)
{
    char *first = text_room(out, number.size + 1 + sizeof(int64_t));
    if (!first)
        return;
    *first++ = *number.start == '-' ? '-' : '+';
    char *digits = first;
    const char *at = number.start + (*number.start == '-');
    int64_t exponent = 0;
    for (bool in_fraction = false; at < span_end(number) && (*at | 0x20) != 'e'; at++) {
        exponent -= in_fraction;
        in_fraction |= *at == '.';
        if (*at != '.' && (*at != '0' || digits > first))
            *digits++ = *at;
    }
    for (; digits > first && digits[-1] == '0'; digits--)
        exponent++;
    if (at < span_end(number))
        exponent = (int64_t)((uint64_t)exponent + (uint64_t)strtoll(at + 1, NULL, 10));
    if (digits == first)
        TEXT_ADD(out, "0");
    else
        text_advance(out, put_bytes(digits, (const char *)&exponent, sizeof exponent));
}

/* The first byte tells the kinds of value apart. NaN and Infinity count as the null that they are
 * written back as. */
static bool number_scalar(value_table *table, span value, uint32_t *number)
{
    text_buffer *out = &table->spellings;
    size_t start = out->size;
    char *at;
    if (*value.start == '"' && (at = text_room(out, value.size)))
        text_advance(out, PUT(at, "\"") + string_decode(value, at + 1));
    else if (is_digit(span_end(value)[-1]))
        spell_number(out, value);
    else
        text_add(out, *value.start == 't' ? "t" : *value.start == 'f' ? "f" : "n", 1);
    return number_spelling(table, start, number);
}

static int compare_items(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(item));
}

static const char *number_value(value_table *table, const char *at, uint32_t *number);

static const char *push_item(value_table *table, const char *at, bool is_member, size_t index)
{
    item added = {.name = (uint32_t)index};
    span name;
    if (is_member &&
        (!(at = scan_name(&table->scan, at, &name)) || !number_scalar(table, name, &added.name)))
        return NULL;
    if ((at = number_value(table, at, &added.value)) &&
        !VECTOR_PUSH(table->memory, &table->items, added))
        return scan_fail_status(&table->scan, SR_NO_MEMORY);
    return at;
}

/* Reading has already limited the depth. */
static const char *number_value(value_table *table, const char *at, uint32_t *number)
{
    scanner *scan = &table->scan;
    if (*at != '[' && *at != '{') {
        const char *end = scan_value(scan, at, 0);
        return end && number_scalar(table, span_between(at, end), number) ? end : NULL;
    }
    char closer = *at == '[' ? ']' : '}';
    size_t base = table->items.count;
    for (bool more = scan_open(scan, &at, 0); more; more = scan_next(scan, &at, closer))
        at = push_item(table, at, closer == '}', table->items.count - base);
    if (!at)
        return NULL;
    size_t start = table->spellings.size, count = table->items.count - base;
    text_add(&table->spellings, &closer, 1);
    if (count > 0 && closer == '}')
        qsort(table->items.items + base, count, sizeof(item), compare_items);
    if (count > 0)
        text_add(&table->spellings, (const char *)(table->items.items + base),
                 count * sizeof(item));
    table->items.count = base;
    return number_spelling(table, start, number) ? at : NULL;
}

static bool is_named(value_table *table, span name, span wanted)
{
    char *decoded = text_room(&table->spellings, name.size);
    return decoded && string_decode(name, decoded) == wanted.size &&
           memcmp(decoded, wanted.start, wanted.size) == 0;
}

/* Sets `group` if the property is there. If it is there twice, the last counts. */
static bool find_group(value_table *table, span properties, span wanted, uint32_t *group)
{
    const char *at = properties.start;
    if (properties.size == 0 || *at != '{')
        return true;
    scanner *scan = &table->scan;
    for (bool more = scan_open(scan, &at, 0); more; more = scan_next(scan, &at, '}')) {
        span name;
        if ((at = scan_name(scan, at, &name)))
            at = is_named(table, name, wanted) ? number_value(table, at, group)
                                               : scan_value(scan, at, 0);
    }
    if (at && table->spellings.failed)
        return scan_fail_status(scan, SR_NO_MEMORY);
    return at && scan_poll(scan, at);
}

bool group_by_property(sr_context *context, const geojson_document *document, const char *property,
                       uint32_t *groups, size_t *holders, problem *failure)
{
    void *memory = sr_alloc(context, 0, 0);
    if (!memory)
        return problem_set_status(failure, SR_NO_MEMORY);
    value_table table = {.scan = scan_begin(context, document->text, failure),
                         .memory = memory,
                         .spellings = {.owner = memory}};
    uint32_t null = 0;
    bool done = number_scalar(&table, (span)SPAN_OF("null"), &null);
    *holders = 0;
    for (size_t i = 0; done && i < document->features.count; i++) {
        uint32_t group = SR_NONE;
        done = find_group(&table, document->features.items[i].properties,
                          (span){property, strlen(property)}, &group);
        *holders += group != SR_NONE;
        groups[i] = group != SR_NONE ? group : null;
    }
    sr_free(memory);
    return done;
}
