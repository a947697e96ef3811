/* Drivers shorten names and text, round numbers, reproject and drop rows, often without a word. So
 * in place of a list of what each does, the file is read back and held against digests of what was
 * written: for each row, two of its geometry and one of each field. */
#include "formats/gdal/crs.h"
#include "formats/gdal/writer.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    gdal_writer *out;
    gdal_layer *layer;
    gdal_definition *definition;
    bool has_other_system;
} comparison;

enum { POSITIONS, MEASURES, FIRST_FIELD };

static const char *type_name(int type, int subtype)
{
    return subtype ? gdal.OGR_GetFieldSubTypeName(subtype) : gdal.OGR_GetFieldTypeName(type);
}

static bool holds_type(field_slot found, int type, int subtype)
{
    bool is_wider = found.type == FIELD_INTEGER64 && type == FIELD_INTEGER;
    return (found.type == type || is_wider) && found.subtype == subtype;
}

/* Leaves the field's slot with its index in the file that was read, if its values can be compared.
 */
static bool compare_field(comparison *back, table_field *field)
{
    gdal_writer *out = back->out;
    const char *name = field->name.start, *format = out->format->name;
    int index = gdal.OGR_FD_GetFieldIndex(back->definition, field->stored_name);
    bool was_written = field->slot.index != NO_FIELD;
    field->slot.index = NO_FIELD;
    if (index == NO_FIELD)
        return writer_warn(out, "field_lost", SR_NONE, "%s did not keep field \"%.80s\".", format,
                           name);
    field_slot found = field_slot_at(back->definition, index);
    if (was_written && holds_type(found, field->slot.type, found.subtype))
        field->slot.index = index;
    const char *found_name = field_name_at(back->definition, index);
    if (!span_equals(span_of(found_name), field->name) &&
        !writer_warn(out, "field_renamed", SR_NONE, "In %s, field \"%.80s\" is \"%.80s\".", format,
                     name, found_name))
        return false;
    return holds_type(found, field->type, field->is_own ? found.subtype : field->subtype) ||
           writer_warn(out, "field_changed", SR_NONE, "In %s, field \"%.80s\" is %s and not %s.",
                       format, name, type_name(found.type, found.subtype),
                       type_name(field->type, field->subtype));
}

static uint64_t mixed(uint64_t hash, uint64_t bits)
{
    hash = (hash + bits) * 0x9e3779b97f4a7c15U;
    return (hash ^ hash >> 32) * 0x9e3779b97f4a7c15U;
}

/* The same for both zeros, and for every NaN. */
static uint64_t bits_of(double value)
{
    uint64_t bits = isnan(value) != 0;
    if (!isnan(value) && value != 0)
        memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* As sums, since a format may turn rings round and reorder them. GDAL has limited the depth. */
static void add_vertices(gdal_geometry *geometry, uint64_t *digests)
{
    unsigned type = gdal.OGR_G_GetGeometryType(geometry);
    if (gdal.OGR_GT_Flatten(type) > SR_TYPE_LINE_STRING) {
        for (int i = 0; i < gdal.OGR_G_GetGeometryCount(geometry); i++)
            add_vertices(gdal.OGR_G_GetGeometryRef(geometry, i), digests);
        return;
    }
    bool has_z = gdal.OGR_GT_HasZ(type), has_m = gdal.OGR_GT_HasM(type);
    int count = gdal.OGR_G_IsEmpty(geometry) ? 0 : gdal.OGR_G_GetPointCount(geometry);
    for (int i = 0; i < count; i++) {
        double x, y, z, m;
        gdal.OGR_G_GetPointZM(geometry, i, &x, &y, &z, &m);
        digests[POSITIONS] += mixed(mixed(1, bits_of(x)), bits_of(y));
        digests[MEASURES] += mixed(mixed(1, bits_of(has_z ? z : NAN)), bits_of(has_m ? m : NAN));
    }
}

static size_t digests_per_row(const gdal_writer *out)
{
    return FIRST_FIELD + out->fields.count;
}

bool writer_note_row(gdal_writer *out, gdal_feature *feature)
{
    if (!VECTOR_RESERVE(out->memory, &out->digests, digests_per_row(out)))
        return problem_set_status(out->failure, SR_NO_MEMORY);
    uint64_t *digests = out->digests.items + out->digests.count;
    memset(digests, 0, digests_per_row(out) * sizeof *digests);
    out->digests.count += digests_per_row(out);
    if (gdal.OGR_F_GetGeometryRef(feature))
        add_vertices(gdal.OGR_F_GetGeometryRef(feature), digests);
    text_buffer *text = &out->values.text;
    for (size_t i = 0; i < out->fields.count; i++) {
        text->size = 0;
        if (out->fields.items[i].slot.index != NO_FIELD)
            value_add_field(&out->values, feature, out->fields.items[i].slot);
        for (size_t at = 0; at < text->size; at++)
            digests[FIRST_FIELD + i] = mixed(digests[FIRST_FIELD + i], (uint8_t)text->bytes[at]);
    }
    return !text->failed || problem_set_status(out->failure, SR_NO_MEMORY);
}

static bool compare_digests(comparison *back, size_t row, const uint64_t *written,
                            const uint64_t *found)
{
    gdal_writer *out = back->out;
    const char *format = out->format->name;
    bool has_moved = written[POSITIONS] != found[POSITIONS];
    if (has_moved && back->has_other_system)
        return problem_set(out->failure, PROBLEM_UNSUPPORTED_FORMAT,
                           "%s has a coordinate system of its own, and reprojecting would take the "
                           "result off the grid. Write a .gpkg file instead.",
                           format);
    bool done =
        has_moved
            ? writer_warn(out, "geometry_changed", row,
                          "%s did not keep the vertices exactly, so they may be off the grid.",
                          format)
            : written[MEASURES] == found[MEASURES] ||
                  writer_warn(out, "z_lost", row, "%s did not keep Z and M as they were.", format);
    for (size_t i = 0; done && i < out->fields.count; i++)
        if (out->fields.items[i].slot.index != NO_FIELD &&
            written[FIRST_FIELD + i] != found[FIRST_FIELD + i])
            done = writer_warn(out, "value_changed", row,
                               "%s did not keep every value of field \"%.80s\" exactly.", format,
                               out->fields.items[i].name.start);
    return done;
}

static bool is_bare(const gdal_writer *out, size_t row)
{
    const sr_table *table = out->result->table;
    return table->shape_starts[table->row_starts[row]] ==
           table->shape_starts[table->row_starts[row + 1]];
}

static bool compare_row(comparison *back, size_t row)
{
    gdal_writer *out = back->out;
    gdal_feature *found = out->format->traits->is_database
                              ? gdal.OGR_L_GetFeature(back->layer, writer_key(out, row))
                              : gdal.OGR_L_GetNextFeature(back->layer);
    if (!found)
        return gdal_fail(out->failure, "Row %zu cannot be read back", row);
    /* The row as it was found goes after all that were written. */
    size_t end = out->digests.count;
    bool done = problem_set_status(out->failure, sr_context_poll(out->result->context)) &&
                writer_note_row(out, found) &&
                compare_digests(back, row, out->digests.items + row * digests_per_row(out),
                                out->digests.items + end);
    out->digests.count = end;
    gdal.OGR_F_Destroy(found);
    return done;
}

static bool compare_rows(comparison *back)
{
    gdal_writer *out = back->out;
    size_t count = out->result->table->row_count, bare = 0;
    for (size_t row = 0; row < count; row++)
        bare += is_bare(out, row);
    int64_t found = gdal.OGR_L_GetFeatureCount(back->layer, true);
    bool lacks_bare = found == (int64_t)(count - bare);
    if (found != (int64_t)count && !lacks_bare)
        return problem_set(out->failure, PROBLEM_UNSUPPORTED_FORMAT,
                           "%s would give back %" PRId64 " features for the %zu of the result. "
                           "Write a .gpkg file instead.",
                           out->format->name, found, count);
    gdal.OGR_L_ResetReading(back->layer);
    bool done = true;
    for (size_t row = 0; done && row < count; row++)
        done = lacks_bare && is_bare(out, row)
                   ? writer_warn(out, "rows_lost", row, "%s did not keep rows without geometry.",
                                 out->format->name)
                   : compare_row(back, row);
    return done;
}

static bool compare_layer(comparison *back, gdal_crs *system)
{
    gdal_writer *out = back->out;
    back->definition = gdal.OGR_L_GetLayerDefn(back->layer);
    gdal_crs *found = gdal.OGR_L_GetSpatialRef(back->layer);
    if (crs_is_defined(system) && !crs_is_same(system, found)) {
        back->has_other_system =
            found && gdal.OSRIsGeographic(found) && !gdal.OSRIsGeographic(system);
        if (!writer_warn(out, "crs_lost", SR_NONE, "%s did not keep %s coordinate system.",
                         out->format->name, found ? "all of the" : "the"))
            return false;
    }
    for (size_t i = 0; i < out->fields.count; i++)
        if (out->fields.items[i].stored_name && !compare_field(back, &out->fields.items[i]))
            return false;
    return out->format->traits->is_faithful || compare_rows(back);
}

bool writer_compare(gdal_writer *out, const char *path, const char *layer_name, gdal_crs *system)
{
    if (!gdal.GDALGetMetadataItem(out->format->driver, "DCAP_OPEN", NULL))
        return writer_warn(out, "not_compared", SR_NONE,
                           "GDAL cannot read %s, so what it kept is not known.", out->format->name);
    gdal_dataset *dataset = driver_open(path, 0, NULL, &(problem){0});
    comparison back = {.out = out};
    if (dataset)
        back.layer = out->format->traits->is_database
                         ? gdal.GDALDatasetGetLayerByName(dataset, layer_name)
                         : first_content_layer(dataset, &(int){0});
    bool done = back.layer ? compare_layer(&back, system)
                           : (dataset && out->result->table->row_count == 0) ||
                                 gdal_fail(out->failure, "As %s, it cannot be read back",
                                           out->format->name);
    gdal.GDALClose(dataset);
    return done;
}
