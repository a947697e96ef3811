/* The state of one write_table. Each of its files uses only those above it:
 *
 *     writer.c       the list of fields, and warnings
 *     rows.c         takes a row of the table apart: its geometry, its id and a value per field
 *     keys.c         decides where the ids go
 *     definition.c   finds the layer's fields and its type of geometry
 *     fields.c       chooses each field's type and name, and creates it
 *     compare.c      reads the file back, and warns of all that the format did not keep
 *     write.c        creates the layer and its features */
#ifndef FORMATS_GDAL_WRITER_H
#define FORMATS_GDAL_WRITER_H

#include "formats/gdal/drivers.h"
#include "formats/gdal/geometry.h"
#include "formats/gdal/source.h"
#include "formats/gdal/values.h"

enum { NO_FIELD = -1, NAME_ROOM = 256 };

typedef struct {
    span name;                 /* decoded, with a zero after it */
    const gdal_source *source; /* NULL unless all its values come from fields like `declared` */
    gdal_field *declared;
    int width, precision;
    bool is_key;    /* so it is stored as that, and not as a field */
    bool is_own;    /* a column of the table */
    unsigned kinds; /* of all its values */
    span value;     /* in the row that is loaded */

    int type, subtype;       /* that it should have */
    const char *stored_name; /* NULL unless it was created */
    field_slot slot;
} table_field;

typedef struct {
    const gdal_format *format;
    bool adds_to_file, is_trial;
    const outcome *result;
    problem *failure;
    void *memory;
    row_attributes attributes;
    const sr_wkb *wkb;
    text_buffer row, scratch;

    VECTOR(table_field) fields;
    int id_field;        /* that has the input's ids, or NO_FIELD */
    const int64_t *keys; /* per row, or NULL if they are just counted */
    const char *key_name;
    size_t layer;             /* of the input, that the result is named after */
    const gdal_source *model; /* if the rows are the features of this one layer, else NULL */
    unsigned geometry_type;
    VECTOR(uint64_t) digests; /* per row, of what was written; see compare.c */
    value_writer values;
    bool promotes; /* single geometries become Multi */
} gdal_writer;

static inline unsigned multi_type(unsigned type)
{
    return type < SR_TYPE_MULTI_POINT ? type + SR_TYPE_MULTI_POINT - SR_TYPE_POINT : type;
}

/* The input feature that a row carries, or SR_NONE. */
static inline uint32_t writer_feature(const gdal_writer *out, size_t row)
{
    const uint32_t *carried = out->result->table->carried[0];
    return carried && row != SR_NONE ? carried[row] : SR_NONE;
}

/* A function that can fail sets the problem. */

table_field *writer_add_field(gdal_writer *out, span name);

/* The search starts at field `likely`. */
table_field *writer_find_field(gdal_writer *out, span name, size_t likely);

/* `wanted`, or that with a number added, so that none of the first `count` fields has the name in
 * any letter case. It may be in `room`. */
const char *writer_free_name(const gdal_writer *out, const char *wanted, size_t count,
                             char room[NAME_ROOM]);

/* The two strings as one that the writer owns. */
char *writer_join(gdal_writer *out, const char *start, const char *end);

/* About a row, or with SR_NONE about the whole. */
bool writer_warn(gdal_writer *out, const char *code, size_t row, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Sets each field's value, or only those of the table's own columns. */
bool writer_load_row(gdal_writer *out, size_t row, bool with_attributes);

/* The id of the input feature that a row carries, or an empty span. */
span writer_row_id(const gdal_writer *out, size_t row);

/* Gives a feature the row's geometry, and the values of the fields that have a slot. */
bool writer_fill(gdal_writer *out, size_t row, gdal_feature *feature);

bool writer_place_ids(gdal_writer *out);

/* For a format with a key column. */
int64_t writer_key(const gdal_writer *out, size_t row);

bool writer_define_layer(gdal_writer *out);
bool writer_create_fields(gdal_writer *out, gdal_dataset *dataset, gdal_layer *layer);

/* Notes what a row's feature holds before the driver has it, for writer_compare. */
bool writer_note_row(gdal_writer *out, gdal_feature *feature);
bool writer_compare(gdal_writer *out, const char *path, const char *layer_name, gdal_crs *system);

#endif
