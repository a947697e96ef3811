/* A field's value as JSON, and back, with nothing lost. Dates and times are ISO 8601 strings,
 * binary is a string of hexadecimal digits, and a real always has a point or an exponent. */
#ifndef FORMATS_GDAL_VALUES_H
#define FORMATS_GDAL_VALUES_H

#include "formats/gdal/api.h"
#include "json/text.h"

typedef struct {
    int index, type, subtype;
} field_slot;

/* Two digits for each byte. */
void add_hex(text_buffer *out, const void *bytes, size_t size);

field_slot field_slot_at(gdal_definition *definition, int index);

static inline bool is_list_type(int type)
{
    return type == FIELD_INTEGER_LIST || type == FIELD_INTEGER64_LIST || type == FIELD_REAL_LIST ||
           type == FIELD_STRING_LIST;
}

typedef struct {
    text_buffer text;
    sr_context *context;
    bool rounds_floats; /* as a file would, for fields of 32 bits */
    bool saw_non_finite, saw_bad_text;
} value_writer;

/* As a JSON string. Text that is not UTF-8 is taken for Latin-1. */
void value_add_string(value_writer *out, const char *string);

void value_add_integer(value_writer *out, int64_t value, int subtype);
void value_add_field(value_writer *out, gdal_feature *feature, field_slot slot);

/* What a JSON value is, as a bit. An array has the bits of its items, shifted by KIND_LIST_SHIFT,
 * and KIND_LIST. Null has none. */
enum {
    KIND_BOOLEAN = 1 << 0,
    KIND_INTEGER = 1 << 1, /* of 32 bits */
    KIND_LONG = 1 << 2,    /* which a double holds */
    KIND_LONGER = 1 << 3,  /* of 64 bits */
    KIND_REAL = 1 << 4,
    KIND_STRING = 1 << 5,
    KIND_DATE = 1 << 6,
    KIND_DATE_TIME = 1 << 7,
    KIND_OBJECT = 1 << 8,
    KIND_OTHER = 1 << 9, /* an integer past 64 bits, or in an array a null or an array */
    KIND_LIST = 1 << 10,
    KIND_LIST_SHIFT = 11,
};

unsigned value_kind(span value);

/* The value of a JSON integer of up to 64 bits. */
int64_t value_integer(span value);

/* A string field takes any other value as its JSON text. Returns false if the text had to be cut at
 * a zero character. Refused memory shows in `scratch`. */
bool value_set_field(gdal_feature *feature, field_slot slot, span value, text_buffer *scratch);

#endif
