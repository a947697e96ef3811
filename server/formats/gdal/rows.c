#include "formats/gdal/writer.h"

#include "json/walk.h"

static void add_column_value(gdal_writer *out, const sr_column *column, size_t row)
{
    sr_records records = sr_table_records(out->result->table, row);
    text_add(&out->row, "[", records.is_list);
    for (size_t record = records.first; record < records.end; record++) {
        text_add(&out->row, ",", record > records.first);
        column_write(out->result->input, column, sr_column_value(column, record), &out->row);
    }
    text_add_string(&out->row, records.is_list ? "]" : records.first == records.end ? "null" : "");
}

/* As one object. */
static span row_text(gdal_writer *out, size_t row, bool with_attributes)
{
    const sr_schema *schema = out->attributes.schema;
    text_buffer *text = &out->row;
    text->size = 0;
    TEXT_ADD(text, "{");
    bool has_member = with_attributes && attributes_write(&out->attributes, row, text);
    for (size_t i = 0; i < schema->column_count; i++) {
        text_add(text, ",", has_member);
        text_add_quoted(text, span_of(schema->columns[i].name));
        TEXT_ADD(text, ":");
        add_column_value(out, &schema->columns[i], row);
        has_member = true;
    }
    text_add(text, (const char[1 + SCAN_PADDING]){'}'}, 1 + SCAN_PADDING);
    return (span){text->bytes, text->failed ? 0 : text->size - SCAN_PADDING};
}

bool writer_load_row(gdal_writer *out, size_t row, bool with_attributes)
{
    span text = row_text(out, row, with_attributes);
    if (!problem_set_status(out->failure,
                            text.size ? sr_context_poll(out->result->context) : SR_NO_MEMORY))
        return false;
    for (size_t i = 0; i < out->fields.count; i++)
        out->fields.items[i].value = (span){0};
    size_t likely = 0;
    for (member_walk item = members_of(text); member_next(&item);) {
        char *decoded = text_room(&out->scratch, item.name.size);
        if (!decoded)
            return problem_set_status(out->failure, SR_NO_MEMORY);
        span name = {decoded, string_decode(item.name, decoded)};
        table_field *field = writer_find_field(out, name, likely);
        if (!field && !(field = writer_add_field(out, name)))
            return false;
        field->value = item.value;
        likely = (size_t)(field - out->fields.items) + 1;
    }
    if (out->id_field != NO_FIELD)
        out->fields.items[out->id_field].value = writer_row_id(out, row);
    return true;
}

span writer_row_id(const gdal_writer *out, size_t row)
{
    uint32_t feature = writer_feature(out, row);
    return feature == SR_NONE ? (span){0} : out->result->input->features.items[feature].id;
}

static bool fill_geometry(gdal_writer *out, size_t row, gdal_feature *feature)
{
    unsigned type = wkb_type(wkb_at(out->wkb, row)), flat = type % 1000;
    gdal_geometry *geometry;
    if (!geometry_of_row(out->wkb, row, &geometry, out->failure))
        return false;
    if (geometry && out->promotes && flat < SR_TYPE_MULTI_POINT) {
        type = gdal.OGR_G_GetGeometryType(geometry);
        type = gdal.OGR_GT_SetModifier(multi_type(flat), gdal.OGR_GT_HasZ(type),
                                       gdal.OGR_GT_HasM(type));
        geometry = gdal.OGR_G_ForceTo(geometry, type, NULL);
    }
    gdal.OGR_F_SetGeometryDirectly(feature, geometry);
    return true;
}

bool writer_fill(gdal_writer *out, size_t row, gdal_feature *feature)
{
    if (!writer_load_row(out, row, true) || !fill_geometry(out, row, feature))
        return false;
    for (size_t i = 0; i < out->fields.count; i++) {
        const table_field *field = &out->fields.items[i];
        if (field->slot.index != NO_FIELD &&
            !value_set_field(feature, field->slot, field->value, &out->scratch) &&
            !writer_warn(out, "value_changed", row,
                         "Text in field \"%.80s\" was cut at a zero character.", field->name.start))
            return false;
    }
    return !out->scratch.failed || problem_set_status(out->failure, SR_NO_MEMORY);
}
