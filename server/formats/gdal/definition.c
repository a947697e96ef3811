#include "formats/gdal/writer.h"

#include <sys/param.h>

static bool declare_field(gdal_writer *out, const gdal_source *source, int index, const char *name)
{
    gdal_field *declared = gdal.OGR_FD_GetFieldDefn(source->definition, index);
    int width = gdal.OGR_Fld_GetWidth(declared), precision = gdal.OGR_Fld_GetPrecision(declared);
    table_field *field = writer_find_field(out, span_of(name), 0);
    if (!field && !(field = writer_add_field(out, span_of(name))))
        return false;
    if (!field->declared) {
        field->source = source;
        field->declared = declared;
        field->width = width;
        field->precision = precision;
    } else if (gdal.OGR_Fld_GetType(field->declared) != gdal.OGR_Fld_GetType(declared) ||
               gdal.OGR_Fld_GetSubType(field->declared) != gdal.OGR_Fld_GetSubType(declared)) {
        field->source = NULL;
    } else {
        int whole = MAX(field->width - field->precision, width - precision);
        bool is_bounded = field->width && width;
        field->precision = is_bounded ? MAX(field->precision, precision) : 0;
        field->width = is_bounded ? whole + field->precision : 0;
    }
    return true;
}

/* A field keeps its type and its place even if no row has a value for it. */
static bool declare_layer(gdal_writer *out, size_t layer)
{
    const gdal_source *source = source_of(out->result->input, layer);
    for (int i = 0; source && i < source->field_count; i++) {
        const char *name = source->field_names[i];
        const char *suffix = attributes_suffix(&out->attributes, layer > 0, span_of(name));
        if (suffix &&
            !((name = writer_join(out, name, suffix)) && declare_field(out, source, i, name)))
            return false;
    }
    return true;
}

/* Those that the rows come from; all of them if there is no row to tell by. */
static bool declare_layers(gdal_writer *out)
{
    const sr_table *table = out->result->table;
    const document *input = out->result->input;
    const uint32_t *carried = table->carried[0];
    if (!carried || input->layers.count == 0)
        return true;
    size_t first = SIZE_MAX, last = 0;
    for (size_t row = 0; row < table->row_count; row++)
        if (carried[row] != SR_NONE) {
            first = MIN(first, carried[row]);
            last = MAX(last, carried[row]);
        }
    bool is_all = first > last || table->carried[1];
    out->layer = is_all ? 0 : document_layer_of(input, first);
    last = is_all ? input->layers.count - 1 : document_layer_of(input, last);
    if (table->input_shapes && out->layer == last)
        out->model = source_of(input, last);
    for (size_t layer = out->layer; layer <= last; layer++) {
        /* The names of an empty layer are not told apart from the other's. */
        bool is_empty =
            document_layer_start(input, layer) == document_layer_start(input, layer + 1);
        if (!(is_empty && table->carried[1] && table->row_count > 0) && !declare_layer(out, layer))
            return false;
    }
    return true;
}

/* A column of one attribute's values has the type that their files declare, if they all do. */
static bool declare_attribute_column(gdal_writer *out, const sr_column *column)
{
    const sr_table *table = out->result->table;
    const document *input = out->result->input;
    size_t layer_count = table->carries_second_layer ? 1 : input->layers.count;
    for (size_t layer = 0; layer < layer_count; layer++)
        if (!source_of(input, layer))
            return true;
    for (size_t layer = 0; layer < layer_count; layer++) {
        const gdal_source *source = source_of(input, layer);
        for (int i = 0; i < source->field_count; i++)
            if (strcmp(source->field_names[i], column->aggregate->name) == 0 &&
                !declare_field(out, source, i, column->name))
                return false;
    }
    return true;
}

static bool declare_columns(gdal_writer *out)
{
    static const unsigned kinds[] = {
        [SR_COLUMN_INTEGER] = KIND_INTEGER,
        [SR_COLUMN_NUMBER] = KIND_REAL,
        [SR_COLUMN_WORD] = KIND_STRING,
        [SR_COLUMN_LIST] = KIND_LIST | KIND_INTEGER << KIND_LIST_SHIFT,
        [SR_COLUMN_IDS] = KIND_LIST,
        [SR_COLUMN_WHOLE] = KIND_LONG,
        [SR_COLUMN_ATTRIBUTE] = 0,
    };
    const sr_schema *schema = out->attributes.schema;
    for (size_t i = 0; i < schema->column_count; i++) {
        const char *name = schema->columns[i].name;
        table_field *field = writer_find_field(out, span_of(name), 0);
        if (!field && !(field = writer_add_field(out, span_of(name))))
            return false;
        field->source = NULL;
        field->is_own = true;
        /* A large double is written with neither point nor exponent, but is no integer. */
        if (schema->columns[i].type == SR_COLUMN_NUMBER)
            field->kinds &= ~(unsigned)(KIND_LONGER | KIND_OTHER);
        field->kinds |= kinds[schema->columns[i].type];
        if (schema->columns[i].type == SR_COLUMN_ATTRIBUTE &&
            !declare_attribute_column(out, &schema->columns[i]))
            return false;
    }
    return true;
}

/* Whether the attributes all have types that their files declare and the format has. Integers of 64
 * bits may fit a format without them, which only their values tell. */
static bool are_all_declared(const gdal_writer *out)
{
    bool has_long = driver_lists(out->format->driver, "DMD_CREATIONFIELDDATATYPES", "Integer64");
    for (size_t i = 0; i < out->fields.count; i++) {
        const table_field *field = &out->fields.items[i];
        if (!field->source ||
            (!has_long && gdal.OGR_Fld_GetType(field->declared) == FIELD_INTEGER64))
            return false;
    }
    for (size_t layer = 0; layer < out->result->input->layers.count; layer++)
        if (!source_of(out->result->input, layer))
            return false;
    return true;
}

static bool infer_kinds(gdal_writer *out)
{
    const sr_table *table = out->result->table;
    const document *input = out->result->input;
    bool with_attributes = !are_all_declared(out);
    for (size_t row = 0; row < table->row_count; row++) {
        if (!writer_load_row(out, row, with_attributes))
            return false;
        /* With two layers side by side, each field is of one alone. */
        uint32_t feature =
            table->carried[0] && !table->carried[1] ? table->carried[0][row] : SR_NONE;
        bool is_undeclared =
            feature != SR_NONE && !source_of(input, document_layer_of(input, feature));
        for (size_t i = 0; i < out->fields.count; i++) {
            table_field *field = &out->fields.items[i];
            unsigned kind = value_kind(field->value);
            field->kinds |= kind;
            if (kind && is_undeclared)
                field->source = NULL;
        }
    }
    return true;
}

static bool refuse_mixture(gdal_writer *out, unsigned types)
{
    unsigned first = (unsigned)__builtin_ctz(types), last = 31 - (unsigned)__builtin_clz(types);
    return problem_set(out->failure, PROBLEM_UNSUPPORTED_FORMAT,
                       "%s holds points, lines or polygons alone, and the result has %s%s%s. Write "
                       "a .gpkg or .fgb file instead, or ask for another --output.",
                       out->format->name, gdal.OGRGeometryTypeToName(first),
                       first == last ? "" : " and ",
                       first == last ? "" : gdal.OGRGeometryTypeToName(last));
}

/* Features keep their types if their layer had no one type. Otherwise it keeps having one. */
static bool choose_geometry_type(gdal_writer *out)
{
    enum { ISO_Z = 1, ISO_M = 2 };
    const sr_table *table = out->result->table;
    const gdal_source *model = out->model;
    unsigned types = 0, multi_types = 0, axes = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        unsigned code = wkb_type(wkb_at(out->wkb, row));
        types |= code ? 1U << code % 1000 : 0;
        multi_types |= code ? 1U << multi_type(code % 1000) : 0;
        axes |= code / 1000;
    }
    unsigned declared = model ? gdal.OGR_GT_GetLinear(gdal.OGR_L_GetGeomType(model->layer)) : 0;
    out->geometry_type = declared;
    if (!types)
        return true;
    bool has_one_kind = out->format->traits->has_one_kind;
    bool is_one_kind = __builtin_popcount(multi_types) == 1;
    if (has_one_kind && (!is_one_kind || types == 1U << SR_TYPE_COLLECTION))
        return refuse_mixture(out, types);
    bool needs_type = has_one_kind || !table->input_shapes || gdal.OGR_GT_Flatten(declared);
    bool is_one_type = __builtin_popcount(types) == 1;
    out->promotes = needs_type && is_one_kind && !is_one_type;
    unsigned type = out->promotes                           ? (unsigned)__builtin_ctz(multi_types)
                    : is_one_type && (needs_type || !model) ? (unsigned)__builtin_ctz(types)
                                                            : GDAL_ANY_GEOMETRY;
    out->geometry_type = gdal.OGR_GT_SetModifier(type, (axes & ISO_Z) != 0, (axes & ISO_M) != 0);
    if (!out->promotes || !model || has_one_kind ||
        driver_traits_of(gdal.GDALGetDatasetDriver(model->dataset))->has_one_kind)
        return true;
    return writer_warn(out, "geometry_changed", SR_NONE,
                       "Some features have several parts, so all are now of type %s.",
                       gdal.OGRGeometryTypeToName(type));
}

bool writer_define_layer(gdal_writer *out)
{
    return declare_layers(out) && choose_geometry_type(out) && infer_kinds(out) &&
           declare_columns(out) && writer_place_ids(out);
}
