#include "formats/geojson/decode.h"

#include "common/unicode.h"
#include "formats/geojson/sniff.h"
#include "json/text.h"

#include <limits.h>
#include <sys/param.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    GZIP_WINDOW = MAX_WBITS + 16, /* the 16 asks zlib for a gzip header */
    USUAL_BEST_RATIO = 20,
    MOST_GZIP_LAYERS = 2, /* a .gz file, sent by a client that compresses what it sends */
};

static bool is_gzip(span body)
{
    return body.start && body.size >= 2 && memcmp(body.start, "\x1f\x8b", 2) == 0;
}

static void *zlib_allocate(void *context, unsigned count, unsigned size)
{
    return sr_alloc(context, count, size);
}

static void zlib_free(void *context, void *freed)
{
    (void)context;
    sr_free(freed);
}

/* The trailer states the size. It is only a hint: it may lie, or cover one member of several. */
static size_t likely_size(span packed)
{
    uint32_t stated = 0;
    if (packed.size >= sizeof stated)
        memcpy(&stated, packed.start + packed.size - sizeof stated, sizeof stated);
    return MIN(le32toh(stated), packed.size * USUAL_BEST_RATIO);
}

static bool fail_to_inflate(int outcome, const z_stream *stream, problem *failure)
{
    if (outcome == Z_MEM_ERROR)
        return problem_set_status(failure, SR_NO_MEMORY);
    return problem_set(failure, PROBLEM_BAD_JSON,
                       "The input is gzip, but damaged (%s). Send the whole file as binary: with "
                       "curl, use --data-binary and not -d.",
                       stream->msg ? stream->msg : "it ends early");
}

/* Inflates a slice at a time, with room for one byte too many so that the limit is seen. */
static bool inflate_members(sr_context *context, z_stream *stream, span packed, size_t most,
                            text_buffer *plain, problem *failure)
{
    for (size_t taken = 0, room = MIN(likely_size(packed), most);; room = 0) {
        if (!text_room(plain, room + SCAN_PADDING))
            return problem_set_status(failure, SR_NO_MEMORY);
        if (sr_context_poll(context) != SR_OK)
            return problem_set_status(failure, SR_CANCELLED);
        stream->next_in = (const Bytef *)packed.start + taken;
        stream->avail_in = (uInt)MIN(packed.size - taken, SCAN_POLL_BYTES);
        stream->next_out = (Bytef *)plain->bytes + plain->size;
        stream->avail_out =
            (uInt)MIN(MIN(plain->capacity - SCAN_PADDING, most + 1) - plain->size, SCAN_POLL_BYTES);
        int outcome = inflate(stream, Z_NO_FLUSH);
        taken = (size_t)((const char *)stream->next_in - packed.start);
        text_advance(plain, (char *)stream->next_out);
        if (plain->size > most)
            return problem_set(failure, PROBLEM_TOO_LARGE,
                               "Once gunzipped, the input is over the limit of %zu bytes. Send "
                               "less at a time, or raise --max-body.",
                               most);
        if (outcome == Z_STREAM_END) {
            while (taken < packed.size && packed.start[taken] == '\0')
                taken++; /* padding, which gzip itself ignores */
            if (taken == packed.size)
                return true;
            outcome = inflateReset(stream);
        }
        if (outcome != Z_OK)
            return fail_to_inflate(outcome, stream, failure);
    }
}

static bool gunzip(sr_context *context, text_buffer *body, size_t most, problem *failure)
{
    z_stream stream = {.zalloc = zlib_allocate, .zfree = zlib_free, .opaque = context};
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK)
        return problem_set_status(failure, SR_NO_MEMORY);
    text_buffer plain = {.owner = context, .settles_for_less = true};
    bool inflated = inflate_members(context, &stream, text_span(body), most, &plain, failure);
    inflateEnd(&stream);
    sr_free(body->bytes);
    *body = plain;
    return inflated;
}

typedef enum { NOT_UTF16, UTF16_LITTLE, UTF16_BIG } byte_order;

/* JSON begins with an ASCII character, so a zero byte gives the order away if no BOM does. */
static byte_order utf16_order(span body)
{
    if (!body.start || body.size < 2)
        return NOT_UTF16;
    if (memcmp(body.start, "\xff\xfe", 2) == 0 || (body.start[0] && !body.start[1]))
        return UTF16_LITTLE;
    if (memcmp(body.start, "\xfe\xff", 2) == 0 || (!body.start[0] && body.start[1]))
        return UTF16_BIG;
    return NOT_UTF16;
}

static uint32_t unit_at(span body, size_t offset, byte_order order)
{
    const unsigned char *at = (const unsigned char *)body.start + offset;
    return order == UTF16_LITTLE ? (uint32_t)at[1] << 8 | at[0] : (uint32_t)at[0] << 8 | at[1];
}

static bool transcode(sr_context *context, span body, byte_order order, text_buffer *utf8,
                      problem *failure)
{
    text_room(utf8, body.size / 2 + SCAN_PADDING); /* which is enough for ASCII */
    for (size_t offset = 0, count = 1; offset < body.size; offset += 2, count++) {
        if (count % SCAN_POLL_BYTES == 0 && sr_context_poll(context) != SR_OK)
            return problem_set_status(failure, SR_CANCELLED);
        bool whole = offset + 2 <= body.size;
        uint32_t code = whole ? unit_at(body, offset, order) : 0;
        if (offset + 4 <= body.size && utf16_is_pair(code, unit_at(body, offset + 2, order)))
            code = utf16_join(code, unit_at(body, offset += 2, order));
        if (!whole || utf16_is_surrogate(code))
            return problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                               "The input starts as UTF-16, but has half a character at byte "
                               "%zu. Save it again as UTF-8.",
                               offset);
        char *at = text_room(utf8, utf8_size(code));
        if (!at)
            return problem_set_status(failure, SR_NO_MEMORY);
        text_advance(utf8, utf8_put(at, code));
    }
    return true;
}

static bool decode(sr_context *context, text_buffer *body, size_t most, problem *failure)
{
    for (int layer = 0; layer < MOST_GZIP_LAYERS && is_gzip(text_span(body)); layer++)
        if (!gunzip(context, body, MIN(most, SIZE_MAX / 4), failure))
            return false;
    span bytes = text_span(body);
    if (!refuse_binary_formats(bytes, failure))
        return false;
    if (utf16_order(bytes) != NOT_UTF16) {
        *body = (text_buffer){.owner = context, .settles_for_less = true};
        bool is_whole = transcode(context, bytes, utf16_order(bytes), body, failure);
        sr_free(bytes.start);
        if (!is_whole)
            return false;
    }
    char *padded = body->bytes ? sr_realloc(body->bytes, body->size + SCAN_PADDING, 1)
                               : sr_alloc(context, SCAN_PADDING, 1);
    if (!padded)
        return problem_set_status(failure, SR_NO_MEMORY);
    body->bytes = padded;
    return true;
}

bool geojson_decode(sr_context *context, char **body, size_t size, size_t most, span *text,
                    problem *failure)
{
    text_buffer decoded = {.bytes = *body, .size = size};
    bool done = decode(context, &decoded, most, failure);
    *body = decoded.bytes;
    if (!done)
        return false;
    memset(decoded.bytes + decoded.size, 0, SCAN_PADDING);
    size_t mark = memcmp(decoded.bytes, UTF8_BOM, strlen(UTF8_BOM)) == 0 ? strlen(UTF8_BOM) : 0;
    *text = (span){decoded.bytes + mark, decoded.size - mark};
    return refuse_text_formats(*text, failure);
}
