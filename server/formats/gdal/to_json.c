#include "formats/gdal/values.h"

#include "common/unicode.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

field_slot field_slot_at(gdal_definition *definition, int index)
{
    gdal_field *field = gdal.OGR_FD_GetFieldDefn(definition, index);
    return (field_slot){index, gdal.OGR_Fld_GetType(field), gdal.OGR_Fld_GetSubType(field)};
}

static bool is_utf8(const char *string)
{
    for (size_t length; *string; string += length)
        if (!(length = utf8_length(string)))
            return false;
    return true;
}

void value_add_string(value_writer *out, const char *string)
{
    char *recoded = is_utf8(string) ? NULL : gdal.CPLRecode(string, "ISO-8859-1", "UTF-8");
    out->saw_bad_text |= recoded != NULL;
    text_add_quoted(&out->text, span_of(recoded ? recoded : string));
    gdal.VSIFree(recoded);
}

/* An array or an object in a JSON field stands as itself. */
static void add_embedded(value_writer *out, const char *string)
{
    text_buffer *text = &out->text;
    size_t size = strlen(string);
    char *at = *string == '[' || *string == '{' ? text_room(text, size + SCAN_PADDING) : NULL;
    if (at) {
        memset(put_bytes(at, string, size), 0, SCAN_PADDING);
        scanner scan = scan_begin(out->context, (span){at, size}, &(problem){0});
        enum { DEPTH_OF_A_PROPERTY = 4 };
        if (scan_value(&scan, at, DEPTH_OF_A_PROPERTY) == at + size) {
            out->saw_non_finite |= scan.saw_non_finite;
            text_advance(text, at + size);
            return;
        }
    }
    value_add_string(out, string);
}

void value_add_integer(value_writer *out, int64_t value, int subtype)
{
    if (subtype == SUBTYPE_BOOLEAN) {
        text_add_string(&out->text, value ? "true" : "false");
        return;
    }
    text_add(&out->text, "-", value < 0);
    text_add_index(&out->text, value < 0 ? -(uint64_t)value : (uint64_t)value);
}

static void add_real(value_writer *out, double value, int subtype)
{
    value = subtype == SUBTYPE_FLOAT32 && out->rounds_floats ? (float)value : value;
    if (!isfinite(value)) {
        out->saw_non_finite = true;
        text_add_string(&out->text, isnan(value) ? "NaN" : value < 0 ? "-Infinity" : "Infinity");
        return;
    }
    char digits[SR_NUMBER_SIZE + 1];
    digits[sr_format_number(fabs(value), digits)] = '\0';
    text_add(&out->text, "-", signbit(value) != 0);
    text_add_string(&out->text, digits);
    if (!strpbrk(digits, ".e"))
        TEXT_ADD(&out->text, ".0");
}

void add_hex(text_buffer *out, const void *bytes, size_t size)
{
    static const char digits[] = "0123456789ABCDEF";
    for (const uint8_t *byte = bytes; size > 0; size--, byte++)
        text_add(out, (char[]){digits[*byte >> 4], digits[*byte & 15]}, 2);
}

static void add_binary(value_writer *out, gdal_feature *feature, int index)
{
    const gdal_list *bytes = gdal.OGR_F_GetRawFieldRef(feature, index);
    TEXT_ADD(&out->text, "\"");
    add_hex(&out->text, bytes->items, (size_t)bytes->count);
    TEXT_ADD(&out->text, "\"");
}

static void add_moment(value_writer *out, gdal_feature *feature, field_slot slot)
{
    int year = 0, month = 0, day = 0, hour = 0, minute = 0, zone = 0;
    float second = 0;
    gdal.OGR_F_GetFieldAsDateTimeEx(feature, slot.index, &year, &month, &day, &hour, &minute,
                                    &second, &zone);
    int milliseconds = (int)lroundf(second * 1000), offset = (zone - GDAL_UTC) * GDAL_ZONE_MINUTES;
    char text[128], *at = text;
    if (slot.type != FIELD_TIME)
        at += sprintf(at, "%04d-%02d-%02d%s", year, month, day, slot.type == FIELD_DATE ? "" : "T");
    if (slot.type != FIELD_DATE)
        at += sprintf(at, "%02d:%02d:%02d", hour, minute, milliseconds / 1000);
    if (slot.type != FIELD_DATE && milliseconds % 1000)
        at += sprintf(at, ".%03d", milliseconds % 1000);
    if (slot.type == FIELD_DATE_TIME && zone == GDAL_UTC)
        sprintf(at, "Z");
    else if (slot.type == FIELD_DATE_TIME && zone > GDAL_LOCAL_TIME)
        sprintf(at, "%c%02d:%02d", offset < 0 ? '-' : '+', abs(offset) / 60, abs(offset) % 60);
    value_add_string(out, text);
}

static void add_list(value_writer *out, gdal_feature *feature, field_slot slot)
{
    const gdal_list *list = gdal.OGR_F_GetRawFieldRef(feature, slot.index);
    TEXT_ADD(&out->text, "[");
    for (int i = 0; i < list->count; i++) {
        text_add(&out->text, ",", i > 0);
        if (slot.type == FIELD_INTEGER_LIST)
            value_add_integer(out, ((const int *)list->items)[i], slot.subtype);
        else if (slot.type == FIELD_INTEGER64_LIST)
            value_add_integer(out, ((const int64_t *)list->items)[i], slot.subtype);
        else if (slot.type == FIELD_REAL_LIST)
            add_real(out, ((const double *)list->items)[i], slot.subtype);
        else
            value_add_string(out, ((gdal_strings)list->items)[i]);
    }
    TEXT_ADD(&out->text, "]");
}

void value_add_field(value_writer *out, gdal_feature *feature, field_slot slot)
{
    if (!gdal.OGR_F_IsFieldSetAndNotNull(feature, slot.index))
        TEXT_ADD(&out->text, "null");
    else if (slot.type == FIELD_INTEGER || slot.type == FIELD_INTEGER64)
        value_add_integer(out, gdal.OGR_F_GetFieldAsInteger64(feature, slot.index), slot.subtype);
    else if (slot.type == FIELD_REAL)
        add_real(out, gdal.OGR_F_GetFieldAsDouble(feature, slot.index), slot.subtype);
    else if (slot.type == FIELD_BINARY)
        add_binary(out, feature, slot.index);
    else if (slot.type >= FIELD_DATE && slot.type <= FIELD_DATE_TIME)
        add_moment(out, feature, slot);
    else if (is_list_type(slot.type))
        add_list(out, feature, slot);
    else if (slot.subtype == SUBTYPE_JSON)
        add_embedded(out, gdal.OGR_F_GetFieldAsString(feature, slot.index));
    else
        value_add_string(out, gdal.OGR_F_GetFieldAsString(feature, slot.index));
}
