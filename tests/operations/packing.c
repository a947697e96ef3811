#include "operations/packing.h"

#include <check.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

static char *more_room(packed *out, size_t room)
{
    char *grown = realloc(out->bytes, out->size + room);
    if (!grown)
        abort();
    out->bytes = grown;
    return grown + out->size;
}

void pack_gzip(packed *out, const char *bytes, size_t size)
{
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)size};
    ck_assert_int_eq(deflateInit2(&stream, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY),
                     Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, size) + 32;
    stream.next_out = (Bytef *)more_room(out, stream.avail_out);
    ck_assert_int_eq(deflate(&stream, Z_FINISH), Z_STREAM_END);
    out->size += stream.total_out;
    deflateEnd(&stream);
}

void pack_encoded(packed *out, const char *text, const char *encoding)
{
    size_t left = strlen(text), room = left * 4 + 4;
    char *from = (char *)text, *to = more_room(out, room);
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    out->size = (size_t)(to - out->bytes);
}
