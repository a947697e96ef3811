/* Text being written. A refused allocation is remembered and later appends do nothing, so a writer
 * checks once, at the end. Hot loops ask for room once per item and then use the put_ functions,
 * which check nothing and return the position after what they wrote. */
#ifndef JSON_TEXT_H
#define JSON_TEXT_H

#include "json/scan.h"

/* The room that put_index needs, and that put_pixel and put_point do. */
enum { INDEX_ROOM = 20, POINT_ROOM = 2 * SR_NUMBER_SIZE + 1 };

typedef struct {
    void *owner;
    char *bytes;
    size_t size, capacity;
    bool failed;
    bool settles_for_less; /* than the usual growth if that is refused, since the rest may fit */
} text_buffer;

bool text_grow(text_buffer *out, size_t room);

static inline span text_span(const text_buffer *text)
{
    return (span){text->bytes, text->size};
}

/* Where `room` more bytes may be written, or NULL. Say how many were with text_advance. */
static inline char *text_room(text_buffer *out, size_t room)
{
    return out->capacity - out->size > room || text_grow(out, room) ? out->bytes + out->size : NULL;
}

/* A large reply is written to memory that no cache holds. This asks for the lines that an item of
 * up to 192 bytes will fill some time from now. */
static inline void fetch_room_ahead(const text_buffer *out)
{
    enum { AHEAD = 2048, LINE = 64, LINES = 3 };
    if (out->capacity - out->size > AHEAD + LINES * LINE)
        for (size_t line = 0; line < LINES; line++)
            __builtin_prefetch(out->bytes + out->size + AHEAD + line * LINE, 1);
}

static inline void text_advance(text_buffer *out, const char *end)
{
    out->size = (size_t)(end - out->bytes);
}

static inline char *put_bytes(char *at, const char *bytes, size_t size)
{
    return (char *)memcpy(at, bytes, size) + size;
}

#define PUT(at, literal) put_bytes(at, "" literal, sizeof(literal) - 1)

/* The eight digits of a value below 10^8, each in a byte, the first lowest. */
static inline uint64_t spread_digits(uint64_t value)
{
    uint64_t fours = value / 10000 | value % 10000 << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
    return tens | (twos - tens * 10) << 8;
}

char *put_long_index(char *at, uint64_t value);

static inline char *put_index(char *at, uint64_t value)
{
    if (value < 10) {
        *at = (char)('0' + value);
        return at + 1;
    }
    if (value >= 100000000)
        return put_long_index(at, value);
    uint64_t digits = spread_digits(value);
    unsigned zeros = (unsigned)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
    uint64_t word = htole64((digits | EACH_BYTE('0')) >> 8 * zeros);
    memcpy(at, &word, sizeof word);
    return at + 8 - zeros;
}

/* A number of thousandths, always with three decimals. Needs INDEX_ROOM twice. */
static inline char *put_thousandths(char *at, uint64_t value)
{
    char *point = put_index(at, value / 1000), *end = put_index(point, 1000 + value % 1000);
    *point = '.';
    return end;
}

/* These two write "x,y". */
static inline char *put_pixel(char *at, const sr_grid *grid, sr_pixel pixel)
{
    at += sr_format_centre(grid, pixel.x, at);
    *at++ = ',';
    return at + sr_format_centre(grid, pixel.y, at);
}

static inline char *put_point(char *at, sr_point point)
{
    at += sr_format_number(point.x, at);
    *at++ = ',';
    return at + sr_format_number(point.y, at);
}

static inline void text_add(text_buffer *out, const char *bytes, size_t size)
{
    char *at = text_room(out, size);
    if (at)
        text_advance(out, put_bytes(at, bytes, size));
}

#define TEXT_ADD(out, literal) text_add(out, "" literal, sizeof(literal) - 1)

static inline void text_add_string(text_buffer *out, const char *string)
{
    text_add(out, string, strlen(string));
}

/* New blocks, or NULL. The first is padded for a scanner, and so is a C string as the second is. */
char *span_copy(void *owner, span text);
char *string_decoded(void *owner, span string);

/* Any bytes as a JSON string. Those that are not UTF-8 are replaced. */
void text_add_quoted(text_buffer *out, span string);

/* What a scanned string stands for. */
void text_add_decoded(text_buffer *out, span string);

void text_add_index(text_buffer *out, uint64_t value);

/* NaN is written as null. */
void text_add_number(text_buffer *out, double value);

/* List `index` as a JSON array. */
void text_add_list(text_buffer *out, sr_lists lists, size_t index);

/* A scanned JSON value as it was written, but with null for NaN and Infinity if it may have any. */
void text_add_json(text_buffer *out, span value, bool may_be_non_finite);

#endif
