#include "formats/gdal/csv.h"

#include "formats/gdal/drivers.h"

#include <stdio.h>
#include <zlib.h>

#define GEOMETRY_NAMES "wkt geometry geom the_geom wkb wkb_geometry wkt_geom"
#define BLANKS " \t\r"

enum { SNIFFED_BYTES = 4096, NAME_ROOM = 64 };

bool is_csv(const char *path)
{
    return is_among(path_extension(path), ".csv .tsv .psv") || path_ends_in(path, ".csv.gz") ||
           path_ends_in(path, ".tsv.gz");
}

/* The first line with a cell that names geometry, or 0. */
static int find_header(const char *text)
{
    int line = 1;
    for (size_t size; *text; text += size + (text[size] != '\0')) {
        size = strcspn(text, ",;|\"\n" BLANKS);
        if (is_part_among(text, size, GEOMETRY_NAMES))
            return line;
        line += text[size] == '\n';
    }
    return 0;
}

/* GDAL drops what follows one on its line, in silence. */
static bool refuse_zero_bytes(const char *path, problem *failure)
{
    char block[SNIFFED_BYTES];
    gzFile file = gzopen(path, "rbe");
    bool is_text = true;
    for (int size; file && is_text && (size = gzread(file, block, sizeof block)) > 0;)
        is_text = !memchr(block, '\0', (size_t)size);
    if (file)
        gzclose(file);
    return is_text || problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                                  "It has zero bytes. If it is UTF-16, save it as UTF-8 or convert "
                                  "it with `iconv -f UTF-16 -t UTF-8`. If not, remove them.");
}

/* Says why no geometry was found, unless GDAL's reason is the best that there is. */
static void explain(const char *path, bool has_opened, problem *failure)
{
    char head[SNIFFED_BYTES + 1] = "";
    path_peek(path, head, SNIFFED_BYTES);
    const char *text = head + strspn(head, "\xef\xbb\xbf\"");
    int header = find_header(text);
    if (starts_with(text, "sep="))
        problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "It starts with Excel's line \"sep=\". Remove that line.");
    else if (header > 1)
        problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "Its header seems to be on line %d. Remove the title or other lines above it.",
                    header);
    else if (header == 1)
        problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "GDAL finds no column of geometry in its header. It needs two columns or more, "
                    "with only commas, semicolons or tabs between their names.");
    else if (has_opened)
        problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "No column is named for geometry. Put WKT or hexadecimal WKB in one with any "
                    "of these names: " GEOMETRY_NAMES ".");
}

static gdal_definition *fields_of(gdal_dataset *dataset)
{
    return gdal.OGR_L_GetLayerDefn(gdal.GDALDatasetGetLayer(dataset, 0));
}

gdal_dataset *csv_open(const char *path, csv_file *file, problem *failure)
{
    if (!refuse_zero_bytes(path, failure))
        return NULL;
    char column[sizeof "GEOM_POSSIBLE_NAMES=" + NAME_ROOM] = "";
    const char *options[] = {"KEEP_GEOM_COLUMNS=YES", NULL, NULL};
    gdal_dataset *as_text = driver_open(path, 0, options, failure), *dataset = NULL;
    gdal_definition *fields = as_text ? fields_of(as_text) : NULL;
    bool has_geometry = fields && gdal.OGR_FD_GetGeomFieldCount(fields) > 0;
    for (int i = 0; fields && !has_geometry && i < gdal.OGR_FD_GetFieldCount(fields); i++) {
        has_geometry = is_among(field_name_at(fields, i), GEOMETRY_NAMES);
        snprintf(column, sizeof column, "GEOM_POSSIBLE_NAMES=%s", field_name_at(fields, i));
        options[1] = column;
    }
    options[0] = "KEEP_GEOM_COLUMNS=NO";
    if (!has_geometry)
        explain(path, as_text, failure);
    else if ((dataset = driver_open(path, 0, options, failure)))
        *file = (csv_file){as_text, fields_of(dataset)};
    if (!dataset)
        gdal.GDALClose(as_text);
    return dataset;
}

bool csv_check_row(const csv_file *file, gdal_feature *feature)
{
    gdal_feature *row = gdal.OGR_L_GetFeature(gdal.GDALDatasetGetLayer(file->as_text, 0),
                                              gdal.OGR_F_GetFID(feature));
    gdal_definition *fields = fields_of(file->as_text);
    bool has_text = !row;
    for (int i = 0; row && i < gdal.OGR_FD_GetFieldCount(fields); i++) {
        const char *text = gdal.OGR_F_GetFieldAsString(row, i);
        if (!text[strspn(text, BLANKS)])
            continue;
        has_text = true;
        if (gdal.OGR_FD_GetFieldIndex(file->fields, field_name_at(fields, i)) < 0)
            snprintf(gdal_said.error, sizeof gdal_said.error,
                     "\"%.80s\" is neither WKT nor hexadecimal WKB.", text);
    }
    gdal.OGR_F_Destroy(row);
    return has_text;
}
