#include "formats/gdal/writer.h"

#include <stdio.h>
#include <strings.h>

/* More than most formats hold. It bounds the search for a name. */
enum { MOST_FIELDS = 10000 };

table_field *writer_find_field(gdal_writer *out, span name, size_t likely)
{
    size_t count = out->fields.count;
    for (size_t tried = 0, i = likely; tried < count; tried++, i++) {
        i = i < count ? i : 0;
        if (span_equals(out->fields.items[i].name, name) && (int)i != out->id_field)
            return &out->fields.items[i];
    }
    return NULL;
}

table_field *writer_add_field(gdal_writer *out, span name)
{
    if (out->fields.count == MOST_FIELDS) {
        problem_set(out->failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "The features have over %d different properties. Write GeoJSON instead.",
                    MOST_FIELDS);
        return NULL;
    }
    const char *copy = span_copy(out->memory, name);
    table_field added = {.name = {copy, name.size}, .slot.index = NO_FIELD};
    if (!copy || !VECTOR_PUSH(out->memory, &out->fields, added)) {
        problem_set_status(out->failure, SR_NO_MEMORY);
        return NULL;
    }
    return &out->fields.items[out->fields.count - 1];
}

const char *writer_free_name(const gdal_writer *out, const char *wanted, size_t count,
                             char room[NAME_ROOM])
{
    const char *name = wanted;
    for (size_t i = 0, number = 1; i < count;) {
        const table_field *field = &out->fields.items[i++];
        if (!field->is_key &&
            strcasecmp(field->stored_name ? field->stored_name : field->name.start, name) == 0) {
            snprintf(room, NAME_ROOM, "%.200s_%zu", wanted, ++number);
            name = room;
            i = 0;
        }
    }
    return name;
}

char *writer_join(gdal_writer *out, const char *start, const char *end)
{
    char *whole = sr_alloc(out->memory, strlen(start) + strlen(end) + 1, 1);
    if (whole)
        stpcpy(stpcpy(whole, start), end);
    else
        problem_set_status(out->failure, SR_NO_MEMORY);
    return whole;
}

bool writer_warn(gdal_writer *out, const char *code, size_t row, const char *format, ...)
{
    char detail[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    sr_status status = sr_job_warn(out->result->job, code, writer_feature(out, row), detail);
    return problem_set_status(out->failure, status);
}
