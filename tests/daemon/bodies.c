#include "daemon/bodies.h"

#include "support/random.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS, MEMORY_LEVEL = 8 };

char *body_of_long_segments(size_t count, unsigned seed)
{
    random_source random = {seed};
    char *body;
    size_t size;
    FILE *text = open_memstream(&body, &size);
    fputs("{\"type\":\"MultiLineString\",\"coordinates\":[", text);
    for (size_t i = 0; i < count; i++) {
        double ends[4];
        for (size_t j = 0; j < 4; j++)
            ends[j] = random_real(&random, 0, 1000);
        fprintf(text, "%s[[%.3f,%.3f],[%.3f,%.3f]]", i ? "," : "", ends[0], ends[1], ends[2],
                ends[3]);
    }
    fputs("]}", text);
    fclose(text);
    return body;
}

char *body_of_short_segments(size_t count, unsigned seed)
{
    random_source random = {seed};
    char *body;
    size_t size;
    FILE *text = open_memstream(&body, &size);
    fputs("{\"type\":\"LineString\",\"coordinates\":[[0,0]", text);
    for (int i = 0, x = 0, y = 0; i < (int)count; i++) {
        x += random_int(&random, -50, 100);
        y += random_int(&random, -50, 100);
        fprintf(text, ",[%d,%d]", x, y);
    }
    fputs("]}", text);
    fclose(text);
    return body;
}

char *body_padded(const char *body, size_t size)
{
    char *padded;
    ck_assert_int_eq(asprintf(&padded, "%-*s", (int)size, body), (int)size);
    return padded;
}

static char *pump(z_stream *stream, int (*step)(z_stream *, int), const char *input, size_t *size)
{
    stream->next_in = (Bytef *)input;
    stream->avail_in = (uInt)*size;
    char *output;
    FILE *text = open_memstream(&output, size);
    int outcome;
    do {
        Bytef piece[1 << 16];
        stream->next_out = piece;
        stream->avail_out = sizeof piece;
        outcome = step(stream, Z_FINISH);
        fwrite(piece, 1, sizeof piece - stream->avail_out, text);
    } while (outcome != Z_STREAM_END && stream->avail_out == 0);
    fclose(text);
    ck_assert_int_eq(outcome, Z_STREAM_END);
    ck_assert_uint_eq(stream->avail_in, 0);
    return output;
}

char *body_gzipped(const char *body, size_t *size)
{
    z_stream stream = {0};
    ck_assert_int_eq(
        deflateInit2(&stream, 1, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY), Z_OK);
    char *packed = pump(&stream, deflate, body, size);
    deflateEnd(&stream);
    return packed;
}

char *body_gunzipped(const char *packed, size_t *size)
{
    z_stream stream = {0};
    ck_assert_int_eq(inflateInit2(&stream, GZIP_WINDOW), Z_OK);
    char *plain = pump(&stream, inflate, packed, size);
    inflateEnd(&stream);
    return plain;
}
