#include "formats/gdal/sql.h"

static void add_quoted(text_buffer *out, const char *string, char quote)
{
    text_add(out, &quote, 1);
    for (; *string; string++) {
        text_add(out, string, 1);
        text_add(out, string, *string == quote);
    }
    text_add(out, &quote, 1);
}

char *sql_text(database *file, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    text_buffer *out = &file->statement;
    out->size = 0;
    for (const char *mark; (mark = strchr(pattern, '%')); pattern = mark + strlen("%s")) {
        text_add(out, pattern, (size_t)(mark - pattern));
        const char *argument = va_arg(arguments, const char *);
        if (mark[1] == 's')
            text_add_string(out, argument);
        else
            add_quoted(out, argument, mark[1] == 'n' ? '"' : '\'');
    }
    va_end(arguments);
    text_add(out, pattern, strlen(pattern) + 1);
    gdal_forget();
    gdal_layer *rows =
        out->failed ? NULL : gdal.GDALDatasetExecuteSQL(file->dataset, out->bytes, NULL, NULL);
    if (!rows)
        return NULL;
    gdal_feature *row = gdal.OGR_L_GetNextFeature(rows);
    char *value = row ? span_copy(out->owner, span_of(gdal.OGR_F_GetFieldAsString(row, 0))) : NULL;
    out->failed |= row && !value;
    gdal.OGR_F_Destroy(row);
    gdal.GDALDatasetReleaseResultSet(file->dataset, rows);
    return value;
}
