#include "formats/gdal/writer.h"

enum {
    INTEGER_KINDS = KIND_INTEGER | KIND_LONG | KIND_LONGER,
    REAL_KINDS = KIND_INTEGER | KIND_LONG | KIND_REAL,
    TEXT_KINDS = KIND_STRING | KIND_DATE | KIND_DATE_TIME,
};

/* The narrowest that holds every value exactly. False if only their text would. */
static bool infer_type(unsigned kinds, int *type, int *subtype)
{
    static const struct {
        unsigned kinds;
        int type, list_type, subtype;
    } choices[] = {
        {KIND_STRING, FIELD_STRING, FIELD_STRING_LIST, SUBTYPE_NONE},
        {KIND_BOOLEAN, FIELD_INTEGER, FIELD_INTEGER_LIST, SUBTYPE_BOOLEAN},
        {KIND_INTEGER, FIELD_INTEGER, FIELD_INTEGER_LIST, SUBTYPE_NONE},
        {INTEGER_KINDS, FIELD_INTEGER64, FIELD_INTEGER64_LIST, SUBTYPE_NONE},
        {REAL_KINDS, FIELD_REAL, FIELD_REAL_LIST, SUBTYPE_NONE},
        {KIND_DATE, FIELD_DATE, FIELD_STRING_LIST, SUBTYPE_NONE},
        {KIND_DATE_TIME, FIELD_DATE_TIME, FIELD_STRING_LIST, SUBTYPE_NONE},
        {TEXT_KINDS, FIELD_STRING, FIELD_STRING_LIST, SUBTYPE_NONE},
    };
    unsigned outer = kinds & ((1U << KIND_LIST_SHIFT) - 1);
    bool is_list = outer == KIND_LIST;
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++)
        if (!((is_list ? kinds >> KIND_LIST_SHIFT : outer) & ~choices[i].kinds)) {
            *type = is_list ? choices[i].list_type : choices[i].type;
            *subtype = choices[i].subtype;
            return true;
        }
    bool is_json = !(outer & ~(unsigned)(KIND_LIST | KIND_OBJECT));
    *type = FIELD_STRING;
    *subtype = is_json ? SUBTYPE_JSON : SUBTYPE_NONE;
    return is_json;
}

/* What the format has in place of a type that it lacks. Text holds anything. */
static void fit_type(const gdal_writer *out, unsigned kinds, int *type, int *subtype)
{
    if (*type == FIELD_INTEGER || *type == FIELD_REAL || *type == FIELD_STRING ||
        driver_lists(out->format->driver, "DMD_CREATIONFIELDDATATYPES",
                     gdal.OGR_GetFieldTypeName(*type)))
        return;
    *subtype = is_list_type(*type) ? SUBTYPE_JSON : SUBTYPE_NONE;
    *type = *type == FIELD_INTEGER64 && !(kinds & ~(unsigned)KIND_INTEGER) ? FIELD_INTEGER
                                                                           : FIELD_STRING;
}

static bool choose_type(gdal_writer *out, table_field *field)
{
    if (field->source) {
        field->type = gdal.OGR_Fld_GetType(field->declared);
        field->subtype = gdal.OGR_Fld_GetSubType(field->declared);
        return true;
    }
    bool is_exact = infer_type(field->kinds, &field->type, &field->subtype);
    fit_type(out, field->kinds, &field->type, &field->subtype);
    return is_exact || field->is_own ||
           writer_warn(out, "field_changed", SR_NONE,
                       "No one type holds all the values of field \"%.80s\", so it is text.",
                       field->name.start);
}

static void copy_details(const gdal_writer *out, const table_field *field, gdal_dataset *dataset,
                         gdal_field *made)
{
    gdal_field *declared = field->declared;
    gdal.OGR_Fld_SetWidth(made, field->width);
    gdal.OGR_Fld_SetPrecision(made, field->precision);
    gdal.OGR_Fld_SetAlternativeName(made, gdal.OGR_Fld_GetAlternativeNameRef(declared));
    const char *name = gdal.OGR_Fld_GetDomainName(declared);
    void *domain = *name ? gdal.GDALDatasetGetFieldDomain(field->source->dataset, name) : NULL;
    if (domain && (gdal.GDALDatasetGetFieldDomain(dataset, name) ||
                   gdal.GDALDatasetAddFieldDomain(dataset, domain, NULL)))
        gdal.OGR_Fld_SetDomainName(made, name);
    if (out->model && !field->is_own) { /* other rows may repeat a feature, or have none */
        gdal.OGR_Fld_SetNullable(made, gdal.OGR_Fld_IsNullable(declared));
        gdal.OGR_Fld_SetUnique(made, gdal.OGR_Fld_IsUnique(declared));
        gdal.OGR_Fld_SetDefault(made, gdal.OGR_Fld_GetDefault(declared));
    }
}

static bool create_field(gdal_writer *out, size_t index, gdal_dataset *dataset, gdal_layer *layer)
{
    table_field *field = &out->fields.items[index];
    int type = field->type, subtype = field->subtype;
    fit_type(out, field->kinds, &type, &subtype);
    char room[NAME_ROOM];
    const char *name = *field->name.start ? field->name.start : "field";
    gdal_field *made = gdal.OGR_Fld_Create(writer_free_name(out, name, index, room), type);
    gdal.OGR_Fld_SetSubType(made, subtype);
    if (field->source && type == field->type)
        copy_details(out, field, dataset, made);
    gdal_definition *definition = gdal.OGR_L_GetLayerDefn(layer);
    int place = gdal.OGR_FD_GetFieldCount(definition);
    gdal_forget();
    int error = gdal.OGR_L_CreateField(layer, made, true);
    gdal.OGR_Fld_Destroy(made);
    /* A format that declares no types, such as DXF, has only fields of its own. */
    if (error && gdal.GDALGetMetadataItem(out->format->driver, "DMD_CREATIONFIELDDATATYPES", NULL))
        return gdal_fail(out->failure, "%s cannot hold field \"%.80s\"", out->format->name, name);
    if (gdal.OGR_FD_GetFieldCount(definition) > place) {
        field->slot = field_slot_at(definition, place);
        name = field_name_at(definition, place);
    } else { /* one that the format always has, such as KML's Name */
        place = gdal.OGR_FD_GetFieldIndex(definition, name);
        field->slot = place == NO_FIELD ? field->slot : field_slot_at(definition, place);
    }
    return (field->stored_name = writer_join(out, name, ""));
}

bool writer_create_fields(gdal_writer *out, gdal_dataset *dataset, gdal_layer *layer)
{
    for (size_t i = 0; i < out->fields.count; i++)
        if (!out->fields.items[i].is_key &&
            !(choose_type(out, &out->fields.items[i]) && create_field(out, i, dataset, layer)))
            return false;
    return true;
}
