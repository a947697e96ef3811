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

static gdal_layer *execute(database *file, const char *pattern, va_list arguments)
{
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
    text_add(out, pattern, strlen(pattern) + 1);
    gdal_forget();
    return out->failed ? NULL : gdal.GDALDatasetExecuteSQL(file->dataset, out->bytes, NULL, NULL);
}

gdal_layer *sql_select(database *file, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    gdal_layer *rows = execute(file, pattern, arguments);
    va_end(arguments);
    return rows;
}

static char *first_value(database *file, gdal_layer *rows)
{
    gdal_feature *row = rows ? gdal.OGR_L_GetNextFeature(rows) : NULL;
    text_buffer value = {.owner = file->statement.owner};
    if (row) {
        text_add_string(&value, gdal.OGR_F_GetFieldAsString(row, 0));
        text_add(&value, "", 1);
        gdal.OGR_F_Destroy(row);
    }
    if (rows)
        gdal.GDALDatasetReleaseResultSet(file->dataset, rows);
    file->statement.failed |= value.failed;
    return value.failed ? NULL : value.bytes;
}

bool sql_run(database *file, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    sr_free(first_value(file, execute(file, pattern, arguments)));
    va_end(arguments);
    return !*gdal_said.error && !file->statement.failed;
}

char *sql_text(database *file, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    char *value = first_value(file, execute(file, pattern, arguments));
    va_end(arguments);
    return value;
}
