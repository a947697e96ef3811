/* The state of one write_table, whose steps are in a file each:
 *
 *     rows.c      takes a row of the table apart: its geometry, its id and a JSON value per field
 *     survey.c    goes through the rows once, to learn the fields and the geometry type
 *     keys.c      decides where the ids go
 *     fields.c    chooses each field's type and name, and creates it
 *     write.c     creates the layer and its features
 *     compare.c   reads the file back, and warns of all that the format did not keep */
#ifndef FORMATS_GDAL_WRITER_H
#define FORMATS_GDAL_WRITER_H

#include "formats/gdal/drivers.h"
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
    const row_attributes *attributes;
    const sr_wkb *wkb;
    text_buffer row, scratch;

    VECTOR(table_field) fields;
    int id_field;        /* that has the input's ids, or NO_FIELD */
    const int64_t *keys; /* per row, or NULL if they are just counted */
    const char *key_name;
    size_t layer;             /* of the input, that the result is named after */
    const gdal_source *model; /* if the rows are the features of this one layer, else NULL */
    unsigned geometry_type;
    bool promotes; /* single geometries become Multi */
} gdal_writer;

static inline unsigned multi_type(unsigned type)
{
    return type < SR_TYPE_MULTI_POINT ? type + SR_TYPE_MULTI_POINT - SR_TYPE_POINT : type;
}

/* A function that can fail sets the problem. */

table_field *writer_add_field(gdal_writer *out, span name);
table_field *writer_find_field(gdal_writer *out, const char *name);

/* Sets each field's value. */
bool writer_load_row(gdal_writer *out, size_t row);

/* The id of the input feature that a row carries, or an empty span. */
span writer_row_id(const gdal_writer *out, size_t row);

/* For a format with a key column. */
int64_t writer_key(const gdal_writer *out, size_t row);

/* Gives a feature the row's geometry, and the values of the fields that have a slot. */
bool writer_fill(gdal_writer *out, size_t row, gdal_feature *feature);

/* The ISO code of a row's type of geometry, or 0 if it has none. */
unsigned writer_row_type(const gdal_writer *out, size_t row);

/* About a row, or with SR_NONE about the whole. */
bool writer_warn(gdal_writer *out, const char *code, size_t row, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The two strings as one that the writer owns. */
char *writer_join(gdal_writer *out, const char *start, const char *end);

bool writer_survey(gdal_writer *out);
bool writer_place_ids(gdal_writer *out);

/* `wanted`, or that with a number added, so that none of the first `count` fields has the name in
 * any letter case. It may be in `room`. */
const char *writer_free_name(const gdal_writer *out, const char *wanted, size_t count,
                             char room[NAME_ROOM]);

bool writer_create_fields(gdal_writer *out, gdal_dataset *dataset, gdal_layer *layer);

bool writer_compare(gdal_writer *out, const char *path, const char *layer_name, gdal_crs *system);

#endif
