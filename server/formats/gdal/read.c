/* A layer's geometry is gathered as WKB, and its ids and fields as one JSON text. */
#include "formats/gdal/crs.h"
#include "formats/gdal/csv.h"
#include "formats/gdal/drivers.h"
#include "formats/gdal/geometry.h"
#include "formats/gdal/source.h"
#include "formats/gdal/sql.h"
#include "formats/gdal/values.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    const gdal_inputs *inputs;
    gdal_source *source;
    document *part;
    problem *failure;
    void *scratch;
    bool keeps_records;
    field_slot *slots;
    value_writer *labels; /* each field's name, as a JSON string */
    value_writer json;
    text_buffer wkb;
    VECTOR(size_t) wkb_starts; /* one more than there are features */
    size_t count;
    csv_file csv;
    bool is_refused; /* some memory was */
} reader;

__attribute__((format(printf, 4, 5))) static void warn(reader *in, const char *code, size_t feature,
                                                       const char *format, ...)
{
    char detail[sizeof in->failure->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    gdal_source *source = in->source;
    size_t count = source->warnings.count;
    early_warning added = {code, count ? source->warnings.items[count - 1].detail : "",
                           (uint32_t)feature};
    if (strcmp(added.detail, detail) != 0)
        added.detail = span_copy(source, span_of(detail));
    in->is_refused |= !added.detail || !VECTOR_PUSH(source, &source->warnings, added);
}

static bool choose_layer(reader *in)
{
    gdal_source *source = in->source;
    size_t total = (size_t)gdal.GDALDatasetGetLayerCount(source->dataset), count = 0, chosen;
    gdal_layer **layers = sr_alloc(in->scratch, total, sizeof *layers);
    const char **names = sr_alloc(in->scratch, total, sizeof *names);
    if (!layers || !names)
        return problem_set_status(in->failure, SR_NO_MEMORY);
    for (size_t i = 0; i < total; i++) {
        layers[count] = gdal.GDALDatasetGetLayer(source->dataset, (int)i);
        if (layers[count] && gdal.OGR_L_GetGeomType(layers[count]) != GDAL_NO_GEOMETRY &&
            (in->inputs->choice->count > 0 || layer_is_content(source->dataset, layers[count]))) {
            names[count] = gdal.OGR_L_GetName(layers[count]);
            count++;
        }
    }
    if (!import_choose_layer(in->inputs->choice, names, count, &chosen, in->failure))
        return false;
    source->layer = layers[chosen];
    source->definition = gdal.OGR_L_GetLayerDefn(source->layer);
    /* That driver would hoard the features of the other layers, and then give up. */
    if (strcmp(format_name_of(source->dataset), "OSM") == 0) {
        char statement[128];
        snprintf(statement, sizeof statement, "SET interest_layers = %s", names[chosen]);
        gdal.GDALDatasetExecuteSQL(source->dataset, statement, NULL, NULL);
    }
    return true;
}

static bool list_fields(reader *in)
{
    gdal_source *source = in->source;
    size_t count = (size_t)(source->field_count = gdal.OGR_FD_GetFieldCount(source->definition));
    source->field_names = sr_alloc(source, count, sizeof *source->field_names);
    in->slots = sr_alloc(in->scratch, count, sizeof *in->slots);
    in->labels = sr_alloc(in->scratch, count, sizeof *in->labels);
    if (!source->field_names || !in->slots || !in->labels)
        return false;
    for (int i = 0; i < source->field_count; i++) {
        in->slots[i] = field_slot_at(source->definition, i);
        in->labels[i] = (value_writer){.text.owner = in->scratch};
        value_add_string(&in->labels[i], field_name_at(source->definition, i));
        if (in->labels[i].text.failed ||
            !(source->field_names[i] = string_decoded(source, text_span(&in->labels[i].text))))
            return false;
    }
    return true;
}

static void add_record(reader *in, gdal_feature *feature)
{
    text_buffer *text = &in->json.text;
    size_t start = text->size;
    if (gdal.OGR_F_GetFID(feature) != GDAL_NO_FID)
        value_add_integer(&in->json, gdal.OGR_F_GetFID(feature), SUBTYPE_NONE);
    size_t id_end = text->size;
    TEXT_ADD(text, "{");
    in->json.saw_bad_text = false;
    for (int i = 0; i < in->source->field_count; i++) {
        in->json.saw_bad_text |= in->labels[i].saw_bad_text;
        text_add(text, ",", i > 0);
        text_add(text, in->labels[i].text.bytes, in->labels[i].text.size);
        TEXT_ADD(text, ":");
        value_add_field(&in->json, feature, in->slots[i]);
    }
    TEXT_ADD(text, "}");
    /* The text may still move, so its spans have only their sizes. */
    feature_record record = {
        {NULL, id_end - start}, {NULL, text->size - id_end}, NULL, NO_ANNOTATIONS};
    in->is_refused |= !VECTOR_PUSH(in->part->memory, &in->part->features, record);
    if (in->json.saw_bad_text)
        warn(in, "encoding_guessed", in->count,
             "Text that is not UTF-8 was read as Latin-1. For a Shapefile, name its code page in "
             "a .cpg file, or in the variable SHAPE_ENCODING.");
}

/* GDAL tells of a damaged feature by its error alone, and gives what it could read. */
static bool add_feature(reader *in, gdal_feature *feature)
{
    gdal_geometry *geometry = gdal.OGR_F_GetGeometryRef(feature);
    if (!geometry && in->csv.as_text && !csv_check_row(&in->csv, feature))
        return true;
    if (*gdal_said.error && (geometry || !import_skips_bad(in->inputs->plan)))
        return gdal_fail(in->failure, "The feature with id %" PRId64 " cannot be read",
                         gdal.OGR_F_GetFID(feature));
    if (*gdal_said.error)
        warn(in, "skipped", in->count, "A geometry that GDAL cannot read was made null.");
    *gdal_said.error = '\0';
    if (geometry_add_wkb(geometry, &in->wkb))
        warn(in, "curves_lost", in->count,
             "Curve types were read as lines and polygons, and arcs as straight segments.");
    if (in->keeps_records)
        add_record(in, feature);
    in->count++;
    gdal_source *source = in->source;
    sr_status status = sr_context_poll(in->inputs->context);
    if (in->wkb.failed || in->json.text.failed || in->is_refused ||
        !VECTOR_PUSH(in->wkb.owner, &in->wkb_starts, in->wkb.size) ||
        (source->is_destination && !VECTOR_PUSH(source, &source->keys, gdal.OGR_F_GetFID(feature))))
        status = SR_NO_MEMORY;
    return problem_set_status(in->failure, status);
}

static bool add_features(reader *in)
{
    *gdal_said.error = '\0';
    gdal.OGR_L_ResetReading(in->source->layer);
    for (gdal_feature *feature; (feature = gdal.OGR_L_GetNextFeature(in->source->layer));) {
        bool added = add_feature(in, feature);
        gdal.OGR_F_Destroy(feature);
        if (!added)
            return false;
    }
    if (*gdal_said.error)
        return gdal_fail(in->failure, "It cannot be read past %zu features", in->count);
    if (*gdal_said.warning)
        warn(in, "gdal", SR_NONE, "%s", gdal_said.warning);
    return true;
}

/* SQLite holds any value in any column, and GDAL goes by the column's declared type. */
static void warn_of_cut_values(reader *in, database *file, const char *column, int type)
{
    const char *table = gdal.OGR_L_GetName(in->source->layer);
    if (type == FIELD_INTEGER && sql_text(file,
                                          "SELECT 1 FROM %n WHERE %n NOT BETWEEN -2147483648 "
                                          "AND 2147483647 LIMIT 1",
                                          table, column))
        warn(in, "value_changed", SR_NONE,
             "GDAL reads column \"%.80s\" as integers of 32 bits, and not every value is one.",
             column);
    if (type == FIELD_DATE_TIME &&
        sql_text(file,
                 "SELECT 1 FROM %n WHERE typeof(%n) = 'text' AND instr(%n, '.') AND "
                 "CAST(substr(%n, instr(%n, '.') + 4) AS INTEGER) > 0 AND "
                 "%n GLOB '*.[0-9][0-9][0-9][0-9]*' LIMIT 1",
                 table, column, column, column, column, column))
        warn(in, "value_changed", SR_NONE,
             "GDAL reads column \"%.80s\" to the millisecond, and some values are finer.", column);
}

static void warn_of_unread_columns(reader *in)
{
    static const char *const lost = "was not read: GDAL does not know its type, or it is a second "
                                    "geometry.";
    gdal_source *source = in->source;
    if (!driver_traits_of(gdal.GDALGetDatasetDriver(source->dataset))->is_database) {
        for (int i = 1; i < gdal.OGR_FD_GetGeomFieldCount(source->definition); i++)
            warn(in, "field_lost", SR_NONE, "Column \"%.80s\" %s",
                 gdal.OGR_GFld_GetNameRef(gdal.OGR_FD_GetGeomFieldDefn(source->definition, i)),
                 lost);
        return;
    }
    database file = {source->dataset, .statement.owner = in->scratch};
    char place[INDEX_ROOM + 1];
    for (size_t i = 0;; i++) {
        *put_index(place, i) = '\0';
        const char *name =
            sql_text(&file,
                     "SELECT name FROM pragma_table_xinfo(%t) WHERE hidden <> 1 AND name COLLATE "
                     "NOCASE NOT IN (%t, %t) LIMIT 1 OFFSET %s",
                     gdal.OGR_L_GetName(source->layer), gdal.OGR_L_GetFIDColumn(source->layer),
                     gdal.OGR_L_GetGeometryColumn(source->layer), place);
        if (!name)
            break;
        int index = gdal.OGR_FD_GetFieldIndex(source->definition, name);
        if (index < 0)
            warn(in, "field_lost", SR_NONE, "Column \"%.80s\" %s", name, lost);
        else
            warn_of_cut_values(in, &file, name, in->slots[index].type);
    }
    in->is_refused |= file.statement.failed;
}

static bool store_records(reader *in)
{
    document *part = in->part;
    text_buffer *text = &in->json.text;
    size_t records_size = text->size;
    value_add_string(&in->json, gdal.OGR_L_GetName(in->source->layer));
    size_t name_size = text->size - records_size;
    text_add(text, (const char[SCAN_PADDING]){0}, SCAN_PADDING);
    if (text->failed)
        return false;
    const char *at = text->bytes;
    for (size_t i = 0; i < part->features.count; i++) {
        feature_record *record = &part->features.items[i];
        record->id.start = at;
        record->properties.start = span_end(record->id);
        at = span_end(record->properties);
    }
    part->has_attributes = in->source->field_count > 0;
    part->has_non_finite |= in->json.saw_non_finite;
    return import_name(part, (span){at, name_size});
}

static bool store_geometry(reader *in, const sr_wkb *all)
{
    sr_bytes *items = sr_alloc(in->scratch, in->count, sizeof *items);
    if (!items)
        return problem_set_status(in->failure, SR_NO_MEMORY);
    for (size_t i = 0; i < in->count; i++) {
        span wkb = wkb_at(all, i);
        items[i] = (sr_bytes){wkb.size ? (const uint8_t *)wkb.start : NULL, wkb.size};
    }
    sr_problem refusal;
    const sr_features *features = sr_wkb_read(in->inputs->plan, items, in->count, &refusal);
    if (!features)
        return problem_adopt(in->failure, &refusal);
    sr_give(features, in->scratch);
    return (document_add_features(in->part, features) && store_records(in) && !in->is_refused) ||
           problem_set_status(in->failure, SR_NO_MEMORY);
}

static bool read_layer(reader *in, const char *path)
{
    document *part = in->part;
    if (!choose_layer(in))
        return false;
    layer_record layer = {.file = path, .native = in->source};
    if (!list_fields(in) ||
        !crs_describe(gdal.OGR_L_GetSpatialRef(in->source->layer), part->memory, &layer) ||
        !VECTOR_PUSH(part->memory, &part->layers, layer) ||
        !VECTOR_PUSH(in->wkb.owner, &in->wkb_starts, 0))
        return problem_set_status(in->failure, SR_NO_MEMORY);
    part->crs = layer.crs;
    if (!add_features(in))
        return false;
    if (in->keeps_records)
        warn_of_unread_columns(in);
    sr_wkb geometry = {(const uint8_t *)in->wkb.bytes, in->wkb_starts.items};
    if (in->source->is_destination)
        in->source->geometry = geometry;
    return store_geometry(in, &geometry);
}

/* The path may name another part of the same dataset, or a file that refers to it. */
static bool reads_file(gdal_dataset *dataset, const char *path, const struct stat *file)
{
    bool is_read = path_leads_to(path, file);
    char **parts = gdal.GDALGetFileList(dataset);
    for (char **part = parts; part && *part; part++)
        is_read |= path_leads_to(*part, file);
    gdal.CSLDestroy(parts);
    return is_read;
}

bool gdal_read(gdal_inputs *inputs, const char *path, document *part, problem *failure)
{
    gdal_source *source = sr_alloc(part->memory, 1, sizeof *source);
    void *scratch = source ? sr_alloc(source, 0, 0) : NULL;
    if (!scratch)
        return problem_set_status(failure, SR_NO_MEMORY);
    csv_file csv = {0};
    gdal_dataset *dataset = !gdal_load(failure) ? NULL
                            : is_csv(path)      ? csv_open(path, &csv, failure)
                                                : driver_open(path, 0, NULL, failure);
    if (!dataset)
        return false;
    *source = (gdal_source){.dataset = dataset, .earlier = inputs->opened};
    inputs->opened = source;
    source->is_destination = inputs->destination && reads_file(dataset, path, inputs->destination);
    if (source->is_destination)
        inputs->destination_format = format_name_of(dataset);
    reader in = {.inputs = inputs,
                 .source = source,
                 .part = part,
                 .failure = failure,
                 .scratch = scratch,
                 .keeps_records = sr_plan_needs_attributes(inputs->plan),
                 .json = {.text.owner = part->memory, .context = inputs->context},
                 .wkb.owner = source->is_destination ? source : scratch,
                 .csv = csv};
    bool done = read_layer(&in, path);
    gdal.GDALClose(csv.as_text);
    sr_free(scratch);
    return done;
}

bool gdal_add_warnings(const outcome *result, bool copies_fields, problem *failure)
{
    const document *input = result->input;
    for (size_t layer = 0; layer < input->layers.count; layer++) {
        const gdal_source *source = source_of(input, layer);
        uint32_t first = (uint32_t)document_layer_start(input, layer);
        for (size_t i = 0; source && i < source->warnings.count; i++) {
            early_warning kept = source->warnings.items[i];
            if (!copies_fields && !is_among(kept.code, "curves_lost skipped"))
                continue;
            kept.feature += kept.feature == SR_NONE ? 0 : first;
            if (!problem_set_status(failure,
                                    sr_job_warn(result->job, kept.code, kept.feature, kept.detail)))
                return false;
        }
    }
    return true;
}

void gdal_close(gdal_inputs *inputs)
{
    for (; inputs->opened; inputs->opened = inputs->opened->earlier)
        gdal.GDALClose(inputs->opened->dataset);
}
