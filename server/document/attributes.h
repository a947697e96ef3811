/* The attributes and columns of a table's rows as JSON, under the names of the library's schema. */
#ifndef DOCUMENT_ATTRIBUTES_H
#define DOCUMENT_ATTRIBUTES_H

#include "document/document.h"
#include "json/text.h"

/* A job that has run: all that a writer needs. */
typedef struct {
    sr_context *context;
    const document *input;
    sr_job *job; /* for its warnings, to which a writer may add */
    const sr_table *table;
    span object_name; /* in TopoJSON, as a JSON string; "layer" if it is empty */
    bool is_for_web;  /* TopoJSON counts from the corner of the map, which saves digits */
} outcome;

typedef struct {
    outcome result;
    const sr_schema *schema;
    text_buffer blanks[2]; /* each layer's names with nulls, for a row with none of its features */
} row_attributes;

/* The plan to run on a document: as sr_plan_split_lists gives it, or `plan` if that has no list. */
const sr_plan *split_property_lists(void *owner, sr_context *context, const sr_plan *plan,
                                    const document *input, problem *failure);

/* What it allocates is `owner`'s. `flags` is SR_SCHEMA_FLAT or 0. */
bool attributes_prepare(row_attributes *all, void *owner, const outcome *result, unsigned flags,
                        problem *failure);

/* Appends `"name":value` for each attribute that a row carries, with commas between them, and
 * returns whether there was any. */
bool attributes_write(const row_attributes *attributes, size_t row, text_buffer *out);

static inline const char *attributes_suffix(const row_attributes *attributes, size_t side,
                                            span name)
{
    return sr_schema_suffix(attributes->schema, side,
                            (sr_bytes){(const uint8_t *)name.start, name.size});
}

/* Appends the JSON value of a column, for a `value` from sr_column_value. */
void column_write(const document *input, const sr_column *column, uint32_t value, text_buffer *out);

#endif
