/* The JSON members that GeoJSON and TopoJSON have alike. Each function appends whole members,
 * commas first, or nothing. A list of names ends with an empty one, and may be NULL. */
#ifndef DOCUMENT_MEMBERS_H
#define DOCUMENT_MEMBERS_H

#include "document/attributes.h"

/* ---- Of a row ---- */

typedef struct row_writer row_writer;

/* A block of the context, or NULL with the problem set. No foreign member will have a `reserved`
 * name. */
const row_writer *row_writer_new(const outcome *result, const span *reserved, problem *failure);

/* About how much the next two write together. */
size_t row_writer_usual_size(const row_writer *rows);

void write_row_id(const row_writer *rows, size_t row, text_buffer *out);

/* "properties", the feature's foreign members, and any records. */
void write_row_members(const row_writer *rows, size_t row, text_buffer *out);

/* Leaves out the names of both lists. */
void write_foreign(const document *input, annotations notes, const span *reserved,
                   const span *replaced, text_buffer *out);

/* The brace too. */
static inline void write_geometry_type(unsigned type, text_buffer *out)
{
    span name = type_names[type];
    char *at = text_room(out, name.size + sizeof "{\"type\":\"\"");
    if (at)
        text_advance(out, PUT(put_bytes(PUT(at, "{\"type\":\""), name.start, name.size), "\""));
}

/* What follows x and y in the position of paths.members[index], in a table that has measures. */
void write_measures(const document *input, const sr_table *table, size_t index, text_buffer *out);

/* ---- Of the whole ---- */

/* Whether the table is the input collection again, and so has its bbox and foreign members. */
static inline bool keeps_collection(const sr_table *table)
{
    return table->input_shapes && !table->record_name && !table->carries_second_layer;
}

/* The value of the input collection's last foreign member with this name, or empty. */
span collection_member(const document *input, const char *name);

/* Those that go before the rows: "crs", the collection's own, and the table's summary. */
void write_leading_members(const outcome *result, const span *reserved, text_buffer *out);

/* Those that go after them: "repaired", "collapsed" and "warnings". */
void write_trailing_members(const outcome *result, text_buffer *out);

void write_facts(const sr_fact *facts, size_t count, text_buffer *out);

/* Likewise a member for each list of places. */
void write_places(const sr_table *table, text_buffer *out);

#endif
