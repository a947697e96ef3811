#include "geojson/generate.h"

#include "support/random.h"

#include <stdio.h>

typedef struct {
    FILE *out;
    random_source random;
    int reach, x, y; /* the last two are the corner of the geometry in hand */
} generator;

#define PICK(made, ...)                                                                            \
    ((const char *[]){__VA_ARGS__})[random_int(                                                    \
        &(made)->random, 0, (int)(sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *)) - 1)]

static bool one_in(generator *made, int count)
{
    return random_int(&made->random, 1, count) == 1;
}

static void put(generator *made, const char *token)
{
    fputs(token, made->out);
    if (one_in(made, 6))
        fputs(PICK(made, " ", "\n", "\r\n\t"), made->out);
}

static void put_number(generator *made, int least)
{
    const char *quote = one_in(made, 20) ? "\"" : "";
    int digits = random_int(&made->random, 0, 16);
    double value = random_real(&made->random, least, least + 6);
    bool with_exponent = one_in(made, 10);
    fprintf(made->out, with_exponent ? "%s%.*e%s" : "%s%.*f%s", quote,
            digits + (with_exponent ? 4 : 0), value, quote);
}

static void put_array(generator *made, int depth)
{
    put(made, "[");
    int count = depth > 0          ? random_int(&made->random, 0, depth == 1 ? 6 : 2)
                : one_in(made, 12) ? random_int(&made->random, 3, 4)
                                   : 2;
    for (int i = 0; i < count; i++) {
        put(made, i > 0 ? "," : "");
        if (depth > 0)
            put_array(made, depth - 1);
        else if (i == 2 && one_in(made, 4))
            put(made, "null");
        else
            put_number(made, i == 0 ? made->x : made->y);
    }
    put(made, "]");
}

static const char features_inside[] =
    "{\"parts\":[{\"type\":\"Feature\",\"geometry\":null},"
    "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[9,9]}}]}";

/* Some of these look like features, to mislead a thread that guesses where one starts. */
static void put_value(generator *made)
{
    put(made, PICK(made, "null", "{}", "{\"name\":\"\u00c4usseren \\\"1\\\" \\ud83d\\ude00\"}",
                   "{\"big\":123456789012345678901234567890,\"list\":[true,false,-1.50e3]}",
                   "{\"a\":NaN,\"b\":[-Infinity],\"c\":\"NaN\"}", "{\"type\":\"Point\"}",
                   "{\"text\":\"},{\\\"type\\\":\\\"Feature\\\"}\\\\\"}", features_inside));
}

/* Writes the type and the optional members that belong before or after the content. */
static void put_others(generator *made, const char *type, unsigned chosen)
{
    if (chosen & 1)
        fprintf(made->out, "%s:\"%s\",", PICK(made, "\"type\"", "\"type\" ", "\"\\u0074ype\""),
                type);
    if (chosen & 2)
        put(made, PICK(made, "\"bbox\":[0,0,1,1],", "\"bbox\":[0,0,0,1,1,1],"));
    if (chosen & 4) {
        put(made, "\"foreign\":");
        put_value(made);
        put(made, ",");
    }
}

static unsigned open_object(generator *made, const char *type)
{
    unsigned wanted = 1 | (one_in(made, 5) ? 2 : 0) | (one_in(made, 5) ? 4 : 0);
    unsigned early = wanted & (unsigned)random_bits(&made->random);
    put(made, "{");
    put_others(made, type, early);
    return wanted & ~early;
}

static void close_object(generator *made, const char *type, unsigned late)
{
    put(made, late ? "," : "");
    put_others(made, type, late);
    put(made, late ? "\"last\":1}" : "}");
}

static void put_geometry(generator *made)
{
    static const struct {
        const char *name;
        int depth;
    } types[] = {
        {"Point", 0},   {"MultiPoint", 1},   {"linestring", 1},         {"MultiLineString", 2},
        {"POLYGON", 2}, {"MultiPolygon", 3}, {"GeometryCollection", -1}};
    int which = random_int(&made->random, 0, 7);
    if (which == 7) {
        put(made, PICK(made, "null", "{}", "{\"type\":\"Point\",\"coordinates\":[]}"));
        return;
    }
    made->x = random_int(&made->random, -made->reach, made->reach - 6);
    made->y = random_int(&made->random, -made->reach, made->reach - 6);
    unsigned late = open_object(made, types[which].name);
    if (types[which].depth >= 0) {
        put(made, "\"coordinates\":");
        put_array(made, types[which].depth);
    } else {
        put(made, "\"geometries\":[");
        for (int left = random_int(&made->random, 0, 3); left > 0; left--) {
            put_geometry(made);
            put(made, left > 1 ? "," : "");
        }
        put(made, "]");
    }
    close_object(made, types[which].name, late);
}

static void put_feature(generator *made, size_t index)
{
    unsigned late = open_object(made, "Feature");
    if (one_in(made, 2))
        fprintf(made->out, "\"id\":%zu,", index);
    put(made, "\"geometry\":");
    put_geometry(made);
    if (!one_in(made, 5)) {
        put(made, ",\"properties\":");
        put_value(made);
    }
    close_object(made, "Feature", late);
}

char *untidy_geojson(unsigned seed, size_t feature_count, int reach, bool as_sequence)
{
    char *text = NULL;
    size_t size;
    generator made = {.out = open_memstream(&text, &size), .random = {seed}, .reach = reach};
    unsigned late = as_sequence ? 0 : open_object(&made, "FeatureCollection");
    put(&made, as_sequence ? "" : "\"features\":[");
    for (size_t i = 0; i < feature_count; i++) {
        put(&made, as_sequence ? PICK(&made, "\n", "\n\x1e", "") : i > 0 ? "," : "");
        put_feature(&made, i);
    }
    if (!as_sequence) {
        put(&made, "]");
        close_object(&made, "FeatureCollection", late);
    }
    fclose(made.out);
    return text;
}
