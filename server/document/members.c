#include "document/members.h"

#include <sys/param.h>

enum { LABEL_ROOM = 32, COLUMN_ROOM = 1 + LABEL_ROOM + INDEX_ROOM, SAMPLED_ROWS = 16 };

typedef struct {
    sr_column column;
    text_buffer label; /* "name": and then room, so that a short one is copied in one move */
} shown_column;

struct row_writer {
    outcome result;
    row_attributes attributes;
    const span *reserved;
    span replaced[2];
    size_t usual_size, record_room, column_count;
    shown_column columns[];
};

static bool is_listed(span name, const span *list)
{
    while (list && list->size > 0 && string_lookup(name, list, 1, false) != 0)
        list++;
    return list && list->size > 0;
}

void write_foreign(const document *input, annotations notes, const span *reserved,
                   const span *replaced, text_buffer *out)
{
    if (notes.foreign == SR_NONE)
        return;
    for (const foreign_member *member = &input->foreign.items[notes.foreign];;
         member += member->skip) {
        if (!is_listed(member->name, reserved) && !is_listed(member->name, replaced)) {
            TEXT_ADD(out, ",");
            text_add(out, member->name.start, member->name.size);
            TEXT_ADD(out, ":");
            text_add_json(out, member->value, input->has_non_finite);
        }
        if (member->skip == 0)
            return;
    }
}

void write_measures(const document *input, const sr_table *table, size_t index, text_buffer *out)
{
    enum { Z = 2, M, BEYOND };
    sr_measures extra = table->measures[index];
    uint32_t vertex = table->vertices[index];
    position_tail tail =
        vertex < input->tails.count ? input->tails.items[vertex] : (position_tail){.axis = 0};
    unsigned axes = tail.text.size ? tail.axis : !isnan(extra.m) ? BEYOND : !isnan(extra.z) ? M : Z;
    for (unsigned axis = Z; axis < axes; axis++) {
        TEXT_ADD(out, ",");
        text_add_number(out, axis == Z ? extra.z : extra.m);
    }
    if (tail.text.size > 0) {
        TEXT_ADD(out, ",");
        text_add_json(out, tail.text, true);
    }
}

void write_row_id(const row_writer *rows, size_t row, text_buffer *out)
{
    const sr_table *table = rows->result.table;
    if (!table->input_shapes) {
        char *at = text_room(out, sizeof ",\"id\":" + INDEX_ROOM);
        if (at)
            text_advance(out, put_index(PUT(at, ",\"id\":"), row));
        return;
    }
    span id = rows->result.input->features.items[table->carried[0][row]].id;
    if (id.size > 0) {
        TEXT_ADD(out, ",\"id\":");
        text_add_json(out, id, rows->result.input->has_non_finite);
    }
}

/* Writes `opening`, of a few bytes, then a record's members, and closes their object. */
__attribute__((always_inline)) static inline void
write_record(const row_writer *rows, size_t record, span opening, bool follows, text_buffer *out)
{
    size_t room = rows->record_room;
    bool with_nulls = rows->result.table->record_name;
    char *at = text_room(out, room);
    if (!at)
        return;
    at = put_bytes(at, opening.start, opening.size);
    for (const shown_column *shown = rows->columns, *end = shown + rows->column_count; shown < end;
         shown++) {
        uint32_t value = sr_column_value(&shown->column, record);
        if (value == SR_NONE && !with_nulls && !shown->column.shows_nulls)
            continue;
        *at = ',';
        at = memcpy(at + follows, shown->label.bytes, LABEL_ROOM);
        if (shown->label.size > LABEL_ROOM)
            memcpy(at, shown->label.bytes, shown->label.size);
        at += shown->label.size;
        follows = true;
        if (shown->column.type == SR_COLUMN_INTEGER && value != SR_NONE) {
            at = put_index(at, value);
            continue;
        }
        text_advance(out, at);
        column_write(rows->result.input, &shown->column, value, out);
        if (!(at = text_room(out, room)))
            return;
    }
    text_advance(out, PUT(at, "}"));
}

static void write_records(const row_writer *rows, size_t row, text_buffer *out)
{
    const sr_table *table = rows->result.table;
    sr_records records = sr_table_records(table, row);
    TEXT_ADD(out, ",");
    text_add_quoted(out, span_of(table->record_name));
    text_add_string(out, records.is_list ? ":[" : records.first < records.end ? ":" : ":null");
    for (size_t record = records.first; record < records.end; record++)
        write_record(rows, record, span_of(record > records.first ? ",{" : "{"), false, out);
    text_add(out, "]", records.is_list);
}

__attribute__((noinline)) static void write_carried_members(const row_writer *rows, size_t row,
                                                            text_buffer *out)
{
    const sr_table *table = rows->result.table;
    const document *input = rows->result.input;
    const feature_record *feature =
        table->input_shapes ? &input->features.items[table->carried[0][row]] : NULL;
    if (feature && feature->properties.size > 0 && (table->record_name || !rows->column_count)) {
        TEXT_ADD(out, ",\"properties\":");
        text_add_json(out, feature->properties, input->has_non_finite);
    } else {
        TEXT_ADD(out, ",\"properties\":{");
        bool follows = attributes_write(&rows->attributes, row, out);
        if (table->record_name)
            TEXT_ADD(out, "}");
        else
            write_record(rows, row, span_of(""), follows, out);
    }
    if (feature)
        write_foreign(input, feature->notes, rows->reserved, rows->replaced, out);
    if (table->record_name)
        write_records(rows, row, out);
}

void write_row_members(const row_writer *rows, size_t row, text_buffer *out)
{
    if (rows->result.table->carried[0])
        write_carried_members(rows, row, out);
    else
        write_record(rows, row, span_of(",\"properties\":{"), false, out);
}

/* Our own columns vary little, and room for the longest spares a chunk from growing. */
static bool estimate_size(row_writer *rows)
{
    const sr_table *table = rows->result.table;
    size_t longest = 2 * LABEL_ROOM;
    text_buffer sample = {.owner = rows};
    for (size_t i = 0; table->row_count > 4 * SAMPLED_ROWS && i < SAMPLED_ROWS; i++) {
        size_t row = table->row_count * (2 * i + 1) / (2 * SAMPLED_ROWS), before = sample.size;
        write_row_id(rows, row, &sample);
        write_row_members(rows, row, &sample);
        longest = MAX(i > 0 ? longest : 0, sample.size - before);
    }
    rows->usual_size = table->carried[0] && sample.size ? sample.size / SAMPLED_ROWS : longest;
    sr_free(sample.bytes);
    return !sample.failed;
}

const row_writer *row_writer_new(const outcome *result, const span *reserved, problem *failure)
{
    const sr_table *table = result->table;
    row_writer *rows =
        sr_alloc(result->context, 1, sizeof *rows + table->column_count * sizeof *rows->columns);
    if (!rows) {
        problem_set_status(failure, SR_NO_MEMORY);
        return NULL;
    }
    *rows = (row_writer){.result = *result, .reserved = reserved, .record_room = COLUMN_ROOM};
    if (table->record_name)
        rows->replaced[0] = span_of(table->record_name);
    bool is_prepared = attributes_prepare(&rows->attributes, rows, result, 0, failure);
    for (size_t i = 0; is_prepared && i < rows->attributes.schema->column_count; i++) {
        shown_column *shown = &rows->columns[rows->column_count++];
        *shown = (shown_column){rows->attributes.schema->columns[i], {.owner = rows}};
        text_add_quoted(&shown->label, span_of(shown->column.name));
        TEXT_ADD(&shown->label, ":");
        rows->record_room += COLUMN_ROOM + shown->label.size;
        is_prepared =
            text_room(&shown->label, LABEL_ROOM) || problem_set_status(failure, SR_NO_MEMORY);
    }
    if (is_prepared && (estimate_size(rows) || problem_set_status(failure, SR_NO_MEMORY)))
        return rows;
    sr_free(rows);
    return NULL;
}

size_t row_writer_usual_size(const row_writer *rows)
{
    return rows->usual_size;
}
