#include "formats/gdal/write.h"

#include "document/members.h"
#include "document/tails.h"
#include "formats/gdal/crs.h"
#include "formats/gdal/writer.h"

#include <strings.h>

/* The caller destroys the list. */
static char **list_options(const gdal_writer *out)
{
    const driver_traits *traits = out->format->traits;
    char **options = gdal.CSLDuplicate(traits->layer_options), room[NAME_ROOM];
    /* With no geometry and no index, GDAL 3.6 would leave the file empty. */
    if (traits->index_reorders && out->result->table->path_count > 0)
        options = gdal.CSLSetNameValue(options, "SPATIAL_INDEX", "NO");
    if (traits->has_code_page) {
        const char *page =
            out->model ? gdal.GDALGetMetadataItem(out->model->layer, "SOURCE_ENCODING", "SHAPEFILE")
                       : NULL;
        options = gdal.CSLSetNameValue(options, "ENCODING", page && *page ? page : "UTF-8");
    }
    if (!traits->is_database)
        return options;
    /* The user's fields keep their names, and these two columns give way. */
    const char *geometry = out->model ? gdal.OGR_L_GetGeometryColumn(out->model->layer) : "";
    size_t count = out->fields.count;
    options =
        gdal.CSLSetNameValue(options, "FID", writer_free_name(out, out->key_name, count, room));
    return gdal.CSLSetNameValue(options, "GEOMETRY_NAME",
                                writer_free_name(out, *geometry ? geometry : "geom", count, room));
}

static bool make_way(gdal_writer *out, gdal_dataset *dataset, const char *name)
{
    for (int i = gdal.GDALDatasetGetLayerCount(dataset); i-- > 0;) {
        gdal_layer *old = gdal.GDALDatasetGetLayer(dataset, i);
        if (strcasecmp(gdal.OGR_L_GetName(old), name) == 0 &&
            gdal.GDALDatasetDeleteLayer(dataset, i) != 0)
            return gdal_fail(out->failure, "Its layer \"%.80s\" cannot be replaced", name);
    }
    return true;
}

static bool write_rows(gdal_writer *out, gdal_layer *layer)
{
    gdal_feature *feature = gdal.OGR_F_Create(gdal.OGR_L_GetLayerDefn(layer));
    bool done = feature || problem_set_status(out->failure, SR_NO_MEMORY);
    for (size_t row = 0; done && row < out->result->table->row_count; row++) {
        gdal.OGR_F_SetFID(feature,
                          out->format->traits->is_database ? writer_key(out, row) : GDAL_NO_FID);
        done = writer_fill(out, row, feature) &&
               (out->format->traits->is_faithful || writer_note_row(out, feature)) &&
               (gdal.OGR_L_CreateFeature(layer, feature) == 0 ||
                gdal_fail(out->failure, "%s did not take row %zu", out->format->name, row));
    }
    gdal.OGR_F_Destroy(feature);
    return done;
}

static bool write_layer(gdal_writer *out, gdal_dataset *dataset, const char *name, gdal_crs *system)
{
    const gdal_format *format = out->format;
    if (out->adds_to_file && !make_way(out, dataset, name))
        return false;
    char **options = list_options(out);
    gdal_layer *layer =
        gdal.GDALDatasetCreateLayer(dataset, name, system, out->geometry_type, options);
    gdal.CSLDestroy(options);
    if (!layer)
        return gdal_fail(out->failure, "%s cannot hold the layer \"%.80s\"", format->name, name);
    /* Under another name it is another layer, and may not share the first one's identifier. */
    if (out->model && format->driver == gdal.GDALGetDatasetDriver(out->model->dataset) &&
        format->traits->is_database && strcmp(name, gdal.OGR_L_GetName(out->model->layer)) == 0)
        gdal.GDALSetMetadata(layer, gdal.GDALGetMetadata(out->model->layer, NULL), NULL);
    if (!writer_create_fields(out, dataset, layer))
        return false;
    bool is_transaction = gdal.GDALDatasetStartTransaction(dataset, false) == 0;
    gdal_forget();
    return write_rows(out, layer) &&
           (!is_transaction || gdal.GDALDatasetCommitTransaction(dataset) == 0 ||
            gdal_fail(out->failure, "The rows were not stored"));
}

static bool write_file(gdal_writer *out, const char *path, const char *name, gdal_crs *system)
{
    const gdal_format *format = out->format;
    /* The file is temporary: the caller flushes it or throws it away. */
    gdal.CPLSetConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF");
    gdal_forget();
    gdal_dataset *dataset = out->adds_to_file
                                ? driver_open(path, GDAL_OPEN_UPDATE, NULL, out->failure)
                                : gdal.GDALCreate(format->driver, path, 0, 0, 0, 0, NULL);
    if (!dataset)
        return !out->adds_to_file && gdal_fail(out->failure, "It cannot be created");
    bool written = write_layer(out, dataset, name, system);
    int others = out->adds_to_file ? gdal.GDALDatasetGetLayerCount(dataset) - 1 : 0;
    gdal.GDALClose(dataset);
    if (!written || *gdal_said.error)
        return written && gdal_fail(out->failure, "It was not written whole");
    if (*gdal_said.warning && format->traits->is_faithful &&
        !writer_warn(out, "gdal", SR_NONE, "%s", gdal_said.warning))
        return false;
    return others == 0 ||
           writer_warn(out, "layers_kept", SR_NONE,
                       "The result is layer \"%.80s\", beside %d that the file had.", name, others);
}

static const char *name_layer(gdal_writer *out, const char *fallback)
{
    const document *input = out->result->input;
    const gdal_source *source = input->layers.count ? source_of(input, out->layer) : NULL;
    if (source)
        return gdal.OGR_L_GetName(source->layer);
    span name = collection_member(input, "name");
    if (out->layer == 0 && name.size > strlen("\"\"") && *name.start == '"')
        return string_decoded(out->memory, name);
    return span_copy(out->memory, span_between(path_name(fallback), path_extension(fallback)));
}

static bool write_and_compare(gdal_writer *out, const char *path, const char *name)
{
    if (!name)
        return problem_set_status(out->failure, SR_NO_MEMORY);
    bool is_lost;
    RELEASED gdal_crs *found = crs_of_input(out->result->input, &is_lost);
    bool is_faithful = out->format->traits->is_faithful;
    /* Given none, a GeoPackage would say that the coordinates are degrees. */
    if (!found && is_faithful)
        found = crs_named("LOCAL_CS[\"Undefined Cartesian SRS\"]");
    gdal_crs *system = is_faithful || crs_is_defined(found) ? found : NULL;
    return (!is_lost || writer_warn(out, "crs_lost", SR_NONE,
                                    "GDAL does not know the input's coordinate system, so "
                                    "the file has none.")) &&
           write_file(out, path, name, system) &&
           (out->is_trial || writer_compare(out, path, name, system));
}

bool write_table(const gdal_output *output, const char *path, const outcome *result,
                 const sr_wkb *trial, problem *failure)
{
    if (!problem_set_status(failure, warn_of_lost_tails(result, false)))
        return false;
    void *memory = sr_alloc(result->context, 0, 0);
    if (!memory)
        return problem_set_status(failure, SR_NO_MEMORY);
    /* Unlike JSON, a field can hold NaN and Infinity. */
    document input = *result->input;
    input.has_non_finite = false;
    outcome exact = *result;
    exact.input = &input;
    gdal_writer out = {
        .format = output->format,
        .adds_to_file = output->adds_to_file,
        .is_trial = trial,
        .result = &exact,
        .failure = failure,
        .memory = memory,
        .row.owner = memory,
        .scratch.owner = memory,
        .values = {.text.owner = memory, .context = result->context, .rounds_floats = true},
        .id_field = NO_FIELD};
    sr_problem refusal;
    bool done = ((out.wkb = trial ? trial : sr_wkb_write(result->table, 0, &refusal)) ||
                 problem_adopt(failure, &refusal)) &&
                attributes_prepare(&out.attributes, memory, &exact, SR_SCHEMA_FLAT, failure) &&
                writer_define_layer(&out) &&
                write_and_compare(&out, path,
                                  output->layer_name ? output->layer_name : name_layer(&out, path));
    sr_free(trial ? NULL : out.wkb);
    sr_free(memory);
    return done;
}
