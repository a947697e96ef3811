#include "json/text.h"

#include "common/unicode.h"
#include "json/number.h"

#include <math.h>
#include <sys/param.h>

enum { LEAST_CAPACITY = 512 };

bool text_grow(text_buffer *out, size_t room)
{
    size_t least = out->size + room + 1;
    for (size_t extra = out->capacity / 2 + LEAST_CAPACITY; !out->failed; extra /= 2) {
        size_t capacity = MAX(least, out->capacity + extra);
        char *grown =
            out->bytes ? sr_realloc(out->bytes, capacity, 1) : sr_alloc(out->owner, capacity, 1);
        if (grown) {
            out->bytes = grown;
            out->capacity = capacity;
            return true;
        }
        out->failed = capacity == least || !out->bytes || !out->settles_for_less;
    }
    return false;
}

char *put_long_index(char *at, uint64_t value)
{
    uint64_t last = htole64(spread_digits(value % 100000000) | EACH_BYTE('0'));
    return put_bytes(put_index(at, value / 100000000), (const char *)&last, sizeof last);
}

void text_add_quoted(text_buffer *out, span string)
{
    static const char digits[] = "0123456789abcdef";
    char *at = text_room(out, string.size * strlen("\\u0000") + strlen("\"\""));
    if (!at)
        return;
    *at++ = '"';
    for (const char *from = string.start; from < span_end(string);) {
        unsigned byte = (unsigned char)*from;
        char character[5] = {*from}; /* a copy, as the string need not be terminated */
        if (byte >= 0x80)
            memcpy(character, from, MIN(4, (size_t)(span_end(string) - from)));
        size_t length = byte < 0x80 ? 1 : utf8_length(character);
        if (byte == '"' || byte == '\\')
            *at++ = '\\';
        if (byte < ' ')
            at = put_bytes(PUT(at, "\\u00"), (char[]){digits[byte / 16], digits[byte % 16]}, 2);
        else
            at = length ? put_bytes(at, from, length) : PUT(at, "\ufffd");
        from += length ? length : 1;
    }
    text_advance(out, PUT(at, "\""));
}

void text_add_decoded(text_buffer *out, span string)
{
    char *at = text_room(out, string.size);
    if (at)
        text_advance(out, at + string_decode(string, at));
}

char *span_copy(void *owner, span text)
{
    char *copy = sr_alloc(owner, text.size + SCAN_PADDING, 1);
    if (copy)
        memset(put_bytes(copy, text.start, text.size), 0, SCAN_PADDING);
    return copy;
}

char *string_decoded(void *owner, span string)
{
    char *text = sr_alloc(owner, string.size, 1);
    if (text)
        text[string_decode(string, text)] = '\0';
    return text;
}

void text_add_index(text_buffer *out, uint64_t value)
{
    char *at = text_room(out, INDEX_ROOM);
    if (at)
        text_advance(out, put_index(at, value));
}

void text_add_number(text_buffer *out, double value)
{
    char *at = text_room(out, SR_NUMBER_SIZE);
    if (at)
        text_advance(out, isnan(value) ? PUT(at, "null") : at + sr_format_number(value, at));
}

void text_add_list(text_buffer *out, sr_lists lists, size_t index)
{
    uint32_t i = lists.starts[index], end = lists.starts[index + 1];
    char before = '[';
    do {
        char *at = text_room(out, INDEX_ROOM + sizeof "[]");
        if (!at)
            return;
        *at++ = before;
        before = ',';
        at = i < end ? put_index(at, lists.members[i]) : at;
        text_advance(out, ++i < end ? at : PUT(at, "]"));
    } while (i < end);
}

void text_add_json(text_buffer *out, span value, bool may_be_non_finite)
{
    const char *copied = value.start;
    bool in_string = false;
    for (const char *at = value.start; may_be_non_finite && at < span_end(value);) {
        size_t length = in_string ? 0 : non_finite_length(at);
        if (length > 0) {
            text_add(out, copied, (size_t)(at - copied));
            TEXT_ADD(out, "null");
            copied = at += length;
        } else {
            in_string ^= *at == '"';
            at += *at == '\\' ? 2 : 1;
        }
    }
    text_add(out, copied, (size_t)(span_end(value) - copied));
}
