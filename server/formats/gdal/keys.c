/* Ids become the key column if the format has one and they are distinct integers. Otherwise they go
 * in a field, from which they become the key again on the way back. The ids of a file without a key
 * column are only its features' places, and get no field. */
#include "formats/gdal/writer.h"

#include <stdlib.h>

#define USUAL_KEY "fid"

static int compare_keys(const void *a, const void *b)
{
    int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

static bool take_key(span value, int64_t *key)
{
    unsigned kind = value_kind(value);
    return kind & (KIND_INTEGER | KIND_LONG | KIND_LONGER) &&
           (*key = value_integer(value)) != GDAL_NO_FID;
}

/* Sets the writer's keys to the values of a field, or without one to the ids, if they can serve. */
static bool try_keys(gdal_writer *out, const table_field *field)
{
    size_t count = out->result->table->row_count;
    int64_t *keys = sr_alloc(out->memory, 2 * count, sizeof *keys);
    if (!keys)
        return problem_set_status(out->failure, SR_NO_MEMORY);
    for (size_t row = 0; row < count; row++) {
        if (field && !writer_load_row(out, row, true))
            return false;
        if (!take_key(field ? field->value : writer_row_id(out, row), &keys[row]))
            return true;
    }
    int64_t *sorted = memcpy(keys + count, keys, count * sizeof *keys);
    qsort(sorted, count, sizeof *keys, compare_keys);
    for (size_t i = 1; i < count; i++)
        if (sorted[i - 1] == sorted[i])
            return true;
    out->keys = keys;
    return true;
}

/* The name of the input's key column, "id" for GeoJSON's ids, or NULL if there are only places. */
static const char *name_of_ids(const gdal_writer *out)
{
    const document *input = out->result->input;
    const sr_table *table = out->result->table;
    const char *own = out->model ? gdal.OGR_L_GetFIDColumn(out->model->layer) : NULL;
    if (own)
        return *own ? own : NULL;
    for (size_t row = 0; row < table->row_count; row++) {
        int64_t key;
        span id = writer_row_id(out, row);
        if (!value_kind(id))
            continue;
        const gdal_source *source =
            source_of(input, document_layer_of(input, table->carried[0][row]));
        if (source && *gdal.OGR_L_GetFIDColumn(source->layer))
            return gdal.OGR_L_GetFIDColumn(source->layer);
        if (!source && (!take_key(id, &key) || key != (int64_t)row))
            return "id";
    }
    return NULL;
}

static bool add_id_field(gdal_writer *out, const char *name)
{
    const table_field *twin = writer_find_field(out, span_of(name), 0);
    unsigned kinds = 0;
    for (size_t row = 0; row < out->result->table->row_count; row++) {
        span id = writer_row_id(out, row);
        kinds |= value_kind(id);
        if (twin && !writer_load_row(out, row, true))
            return false;
        if (twin && !span_equals(twin->value, id))
            twin = NULL;
    }
    if (twin)
        return true;
    char room[NAME_ROOM];
    name = writer_free_name(out, name, out->fields.count, room);
    table_field *field = writer_add_field(out, span_of(name));
    if (!field)
        return false;
    field->kinds = kinds ? kinds : KIND_INTEGER;
    out->id_field = (int)(field - out->fields.items);
    return writer_warn(out, "ids_moved", SR_NONE, "The ids are in field \"%.80s\", since %s.", name,
                       out->format->traits->is_database ? "they are not all distinct integers"
                                                        : "the format has no key column");
}

bool writer_place_ids(gdal_writer *out)
{
    out->key_name = USUAL_KEY;
    if (!out->result->table->input_shapes)
        return true;
    const char *name = name_of_ids(out);
    if (out->format->traits->is_database) {
        table_field *field = name ? NULL : writer_find_field(out, span_of(USUAL_KEY), 0);
        if (field && !try_keys(out, field))
            return false;
        if (field && out->keys)
            return field->is_key = true;
        if (!try_keys(out, NULL))
            return false;
        if (out->keys && name && out->model)
            out->key_name = name;
    }
    return out->keys || !name || add_id_field(out, name);
}

int64_t writer_key(const gdal_writer *out, size_t row)
{
    if (out->keys)
        return out->keys[row];
    /* The place of an input feature is no id, and other programs count keys from 1. */
    return (int64_t)row + (out->result->table->input_shapes != NULL);
}
