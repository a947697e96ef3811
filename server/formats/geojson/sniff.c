#include "formats/geojson/sniff.h"

#include "common/path.h"

#include <ctype.h>
#include <sys/param.h>

#define USE_GDAL                                                                                   \
    "Name the file on the command line, or convert it, for example with `ogr2ogr -f GeoJSON "      \
    "out.geojson FILE`."
#define USE_GZIP "Unpack it, and send the GeoJSON as it is or in gzip."
#define USE_ICONV "Convert it, for example with `iconv -f UTF-32 -t UTF-8`."
#define SEND_FILE "Send the file's contents alone: with curl, `--data-binary @FILE`."
#define SEEMS "The input seems to be %s, not GeoJSON. %s"

enum { SNIFFED_BYTES = 512 };

static bool refuse(problem *failure, const char *format, const char *advice)
{
    return problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT, SEEMS, format, advice);
}

bool refuse_binary_formats(span bytes, problem *failure)
{
    static const struct {
        span magic;
        const char *format, *advice;
    } signatures[] = {
        {SPAN_OF("PK\3\4"), "a zip file",
         "Unzip it and send the GeoJSON inside, as it is or in gzip. If it holds a shapefile, "
         "convert that with `ogr2ogr -f GeoJSON out.geojson /vsizip/FILE.zip`."},
        {SPAN_OF("PK\5\6"), "an empty zip file", USE_GZIP},
        {SPAN_OF("\0\0\x27\x0a"), "a shapefile", USE_GDAL},
        {SPAN_OF("SQLite format 3"), "a GeoPackage or another SQLite file", USE_GDAL},
        {SPAN_OF("fgb\3"), "FlatGeobuf", USE_GDAL},
        {SPAN_OF("PAR1"), "Parquet", PARQUET_ADVICE},
        {SPAN_OF("BZh"), "a bzip2 file", USE_GZIP},
        {SPAN_OF("\3757zXZ"), "an xz file", USE_GZIP},
        {SPAN_OF("7z\xbc\xaf"), "a 7-Zip file", USE_GZIP},
        {SPAN_OF("\x28\xb5\x2f\xfd"), "a Zstandard file", USE_GZIP},
        {SPAN_OF("\x1f\x8b"), "gzip many times over", USE_GZIP},
        {SPAN_OF("\x78\x9c"), "a zlib stream", USE_GZIP},
        {SPAN_OF("\xff\xfe\0\0"), "UTF-32 text", USE_ICONV},
        {SPAN_OF("\0\0\xfe\xff"), "UTF-32 text", USE_ICONV},
        {SPAN_OF("{\0\0\0"), "UTF-32 text", USE_ICONV},
        {SPAN_OF("\0\0\0{"), "UTF-32 text", USE_ICONV},
    };
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        span magic = signatures[i].magic;
        if (bytes.size >= magic.size && bytes.start[0] == magic.start[0] &&
            memcmp(bytes.start, magic.start, magic.size) == 0)
            return refuse(failure, signatures[i].format, signatures[i].advice);
    }
    return true;
}

static bool is_wkt(const char *at)
{
    static const char *const words[] = {"POINT", "LINESTRING", "POLYGON", "GEOMETRYCOLLECTION"};
    if (starts_with(at, "SRID="))
        return true;
    at += starts_with(at, "MULTI") ? strlen("MULTI") : 0;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (starts_with(at, words[i]) && strchr(" (ZM", at[strlen(words[i])]))
            return true;
    return false;
}

static bool is_binary(span head)
{
    for (const char *at = head.start; at < span_end(head); at++)
        if (iscntrl((unsigned char)*at) && !isspace((unsigned char)*at))
            return true;
    return false;
}

static bool is_file_name(span head)
{
    return !memchr(head.start, '{', head.size) && memmem(head.start, head.size, "json", 4) &&
           memchr(head.start, '.', head.size);
}

bool refuse_text_formats(span text, problem *failure)
{
    const char *at = scan_gap(text.start);
    if (*at == '{' || *at == '[' || at == span_end(text))
        return true;
    span head = {at, MIN((size_t)(span_end(text) - at), SNIFFED_BYTES)};
    if (starts_with(at, "--"))
        return refuse(failure, "a multipart form", SEND_FILE);
    if (*at == '<')
        return refuse(failure, "XML, such as KML, GML or GPX, or a web page", USE_GDAL);
    if (is_wkt(at))
        return refuse(failure, "WKT",
                      "Convert it, for example with ST_AsGeoJSON in PostGIS or "
                      "shapely.to_geojson in Python.");
    if (is_binary(head))
        return refuse(failure, "binary data", USE_GDAL);
    if (starts_with(at, "%7B") || memmem(head.start, head.size, "=%7B", 4))
        return refuse(failure, "a URL-encoded form", SEND_FILE);
    if (is_file_name(head))
        return refuse(failure, "the name of a file", SEND_FILE);
    return true;
}

bool refuse_json_formats(scanner *scan, const char *object, span type)
{
    static const span topology = SPAN_OF("Topology");
    static const char *const esri_members[] = {"geometryType", "spatialReference", "attributes",
                                               "rings", "paths"};
    if (type.size > 0 && string_lookup(type, &topology, 1, true) == 0)
        return scan_fail(scan, object, PROBLEM_UNSUPPORTED_FORMAT,
                         "This is a TopoJSON topology, which cannot stand inside an array or an "
                         "object. On the command line, it must also be alone in its file.");
    bool is_esri = false;
    for (size_t i = 0; i < sizeof esri_members / sizeof *esri_members && !is_esri; i++)
        is_esri = scan_find_member(scan, object, esri_members[i]);
    /* A feature set may have nothing else to show for itself than its first feature. */
    const char *features = is_esri ? NULL : scan_find_member(scan, object, "features");
    if (features && *features == '[' && *scan_space(features + 1) == '{')
        is_esri = scan_find_member(scan, scan_space(features + 1), "attributes");
    if (is_esri)
        return scan_fail(scan, object, PROBLEM_UNSUPPORTED_FORMAT, SEEMS, "Esri JSON",
                         "Ask the ArcGIS service for f=geojson, or convert it with "
                         "`ogr2ogr -f GeoJSON out.geojson FILE`.");
    return true;
}
