#include "formats/gdal/drivers.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_DRIVERS = 16 };

static const driver_traits TRAITS[] = {
    {"GPKG", .is_database = true, .is_faithful = true},
    {"SQLite", {"LAUNDER=NO"}, .is_database = true},
    {"ESRI Shapefile", .also_holds = "deleted records and long numbers",
     .geometry_files = ".shp .shx", .has_one_kind = true, .has_code_page = true},
    {"FlatGeobuf", .also_holds = "a spatial index and metadata", .index_reorders = true},
    {"CSV", .layer_options = {"GEOMETRY=AS_WKT", "CREATE_CSVT=YES"},
     .also_holds = "the separator, and the name and place of the geometry's column"},
    {"GeoJSONSeq", .layer_options = {"COORDINATE_PRECISION=15"}},
    {"GPX", .vertex_layers = "route_points track_points", .has_one_kind = true,
     .also_holds = "the times and names of points"},
    {"DXF", .also_holds = "colours, text and blocks"},
    {0},
};

const driver_traits *driver_traits_of(gdal_driver *driver)
{
    const driver_traits *traits = TRAITS;
    while (traits->driver && strcmp(traits->driver, gdal.GDALGetDriverShortName(driver)) != 0)
        traits++;
    return traits;
}

bool driver_lists(gdal_driver *driver, const char *list, const char *word)
{
    return is_among(word, gdal.GDALGetMetadataItem(driver, list, NULL));
}

/* An extension may have two parts, as in shp.zip. */
static bool driver_claims(gdal_driver *driver, const char *path)
{
    for (const char *dot = path_name(path); (dot = strchr(dot, '.')); dot++)
        if (driver_lists(driver, "DMD_EXTENSIONS", dot + 1))
            return gdal.GDALGetMetadataItem(driver, "DCAP_VECTOR", NULL);
    return false;
}

/* Fills a list that ends at a NULL, and says whether there is any in it. */
static bool list_drivers(const char *path, const char **names)
{
    size_t count = 0;
    for (int i = 0; i < gdal.GDALGetDriverCount() && count < MOST_DRIVERS; i++)
        if (driver_claims(gdal.GDALGetDriver(i), path))
            names[count++] = gdal.GDALGetDriverShortName(gdal.GDALGetDriver(i));
    names[count] = NULL;
    return count > 0;
}

/* A database whose writer died in a commit cannot be read until it has been opened for update. */
static bool roll_back_journal(const char *path, gdal_strings drivers)
{
    char real[PATH_MAX], journal[PATH_MAX];
    if (!realpath(path, real) || path_print(journal, "%s-journal", real) || access(journal, F_OK))
        return false;
    gdal_dataset *opened =
        gdal.GDALOpenEx(path, GDAL_OPEN_UPDATE | GDAL_OPEN_VECTOR, drivers, NULL, NULL);
    gdal.GDALClose(opened);
    return opened;
}

gdal_dataset *driver_open(const char *path, unsigned flags, gdal_strings options, problem *failure)
{
    static const char *const in_zip[] = {"ESRI Shapefile", "OpenFileGDB", NULL};
    /* The @ keeps a driver that lacks the option quiet. */
    static const char *const usual[] = {"@WRITE_GFS=NO", "@DOWNLOAD_SCHEMA=NO",
                                        "@KEEP_GEOM_COLUMNS=NO", NULL};
    char name[PATH_MAX + sizeof "/vsigzip/"];
    const char *listed[MOST_DRIVERS + 1];
    gdal_strings drivers = listed;
    bool is_gzip = path_ends_in(path, ".gz");
    snprintf(name, sizeof name, "%.*s", (int)(strlen(path) - (is_gzip ? strlen(".gz") : 0)), path);
    bool is_claimed = list_drivers(name, listed);
    bool is_zip = !is_claimed && path_ends_in(path, ".zip");
    if (!is_claimed && !is_zip) {
        problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "It is not GeoJSON, and the installed GDAL reads no format with its "
                    "extension. `ogrinfo --formats` lists those that it has.");
        return NULL;
    }
    snprintf(name, sizeof name, "%s%s", is_gzip ? "/vsigzip/" : is_zip ? "/vsizip/" : "", path);
    gdal_dataset *opened = NULL;
    for (int tries = 0; !opened && (tries == 0 || (tries == 1 && roll_back_journal(name, drivers)));
         tries++) {
        gdal_forget();
        opened = gdal.GDALOpenEx(name, flags | GDAL_OPEN_VECTOR | GDAL_OPEN_VERBOSE,
                                 is_zip ? in_zip : drivers, options ? options : usual, NULL);
    }
    if (!opened)
        gdal_fail(failure, "It cannot be opened as %s", is_zip ? "a zipped Shapefile" : *drivers);
    return opened;
}

bool layer_is_content(gdal_dataset *dataset, gdal_layer *layer)
{
    const char *repeats = driver_traits_of(gdal.GDALGetDatasetDriver(dataset))->vertex_layers;
    return !repeats || (!is_among(gdal.OGR_L_GetName(layer), repeats) &&
                        gdal.OGR_L_GetFeatureCount(layer, true) > 0);
}

gdal_layer *first_content_layer(gdal_dataset *dataset, int *count)
{
    int first = 0;
    *count = 0;
    for (int i = gdal.GDALDatasetGetLayerCount(dataset); i-- > 0;)
        if (layer_is_content(dataset, gdal.GDALDatasetGetLayer(dataset, i))) {
            first = i;
            ++*count;
        }
    return gdal.GDALDatasetGetLayer(dataset, first);
}

static gdal_driver *find_writer(const char *path)
{
    for (int i = 0; i < gdal.GDALGetDriverCount(); i++) {
        gdal_driver *driver = gdal.GDALGetDriver(i);
        if (driver_claims(driver, path) && gdal.GDALGetMetadataItem(driver, "DCAP_CREATE", NULL) &&
            !gdal.GDALGetMetadataItem(driver, "DCAP_NONSPATIAL", NULL))
            return driver;
    }
    return NULL;
}

static bool is_sqlite(const char *path)
{
    static const char magic[] = "SQLite format 3";
    char head[sizeof magic];
    return path_peek(path, head, sizeof head) == sizeof head &&
           memcmp(head, magic, sizeof head) == 0;
}

static int count_layers(const char *path)
{
    gdal_dataset *old = access(path, F_OK) == 0 ? driver_open(path, 0, NULL, &(problem){0}) : NULL;
    int count = 0;
    if (old)
        first_content_layer(old, &count);
    gdal.GDALClose(old);
    return count;
}

bool gdal_writes(const char *path)
{
    return gdal_load(&(problem){0}) && find_writer(path);
}

bool gdal_choose_format(sr_context *context, gdal_output *output, problem *failure)
{
    if (!gdal_load(failure))
        return false;
    gdal_driver *driver = find_writer(output->path);
    if (!driver)
        return problem_set(failure, PROBLEM_BAD_OPTION,
                           "No format with this extension can be written. Use .geojson, .topojson, "
                           "either with .gz, or one that the installed GDAL writes geometry to, "
                           "such as .gpkg, .shp or .fgb.");
    gdal_format *format = sr_alloc(context, 1, sizeof *format);
    if (!format)
        return problem_set_status(failure, SR_NO_MEMORY);
    *format = (gdal_format){driver, gdal.GDALGetDriverShortName(driver), driver_traits_of(driver)};
    output->format = format;
    output->is_database = format->traits->is_database;
    int count =
        count_layers(output->path); /* which also rolls a database back, before it is copied */
    output->adds_to_file = output->is_database && is_sqlite(output->path);
    return count <= 1 || output->is_database ||
           problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                       "It has %d layers, which would all be replaced by one. Remove it, or write "
                       "to another file.",
                       count);
}
