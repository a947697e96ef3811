/* The names of a table's columns, ours and the caller's. */
#include "base/hash.h"
#include "job/job.h"

#include <string.h>

typedef struct {
    sr_bytes name;
    bool is_in[2];           /* each layer; a name that a suffix made is in neither */
    size_t uses;             /* by attributes that are carried, and columns */
    const char *suffixes[2]; /* NULL unless it is in both */
} known_name;

typedef struct {
    sr_schema shown;
    const sr_table *table;
    known_name *names;
    uint32_t name_count, *slots;
    size_t slot_count; /* 0 unless rows carry two layers or have aggregates */
} schema_block;

static bool same_name(sr_bytes a, sr_bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.bytes, b.bytes, a.size) == 0);
}

static sr_bytes name_of(const char *text)
{
    return (sr_bytes){(const uint8_t *)text, strlen(text)};
}

/* The slot that holds this name, or the empty one where it belongs. */
static uint32_t *slot_of(const schema_block *all, sr_bytes name)
{
    uint64_t hash = hash_seed(all);
    for (size_t i = 0; i < name.size; i++)
        hash = hash_mix(hash, name.bytes[i]);
    for (;; hash++) {
        uint32_t *slot = &all->slots[hash & (all->slot_count - 1)];
        if (*slot == SR_NONE || same_name(all->names[*slot].name, name))
            return slot;
    }
}

static known_name *add_name(schema_block *all, sr_bytes name)
{
    uint32_t *slot = slot_of(all, name);
    if (*slot == SR_NONE)
        all->names[ *slot = all->name_count++] = (known_name){.name = name};
    return &all->names[*slot];
}

/* "a" becomes "a_1" and "a_2" or, if either of those is taken, "a_1_1" and "a_2_2". */
static sr_status choose_suffixes(schema_block *all, known_name *shared)
{
    sr_bytes candidates[2] = {shared->name, shared->name};
    do {
        TRY(sr_context_poll(memory_context(all)));
        for (size_t side = 0; side < 2; side++) {
            uint8_t *longer;
            NEW(longer, all, candidates[side].size + sizeof "_1");
            memcpy(longer, candidates[side].bytes, candidates[side].size);
            memcpy(longer + candidates[side].size, side ? "_2" : "_1", sizeof "_1");
            if (shared->suffixes[side])
                sr_free(candidates[side].bytes);
            candidates[side] = (sr_bytes){longer, candidates[side].size + strlen("_1")};
            shared->suffixes[side] = (const char *)longer + shared->name.size;
        }
    } while (*slot_of(all, candidates[0]) != SR_NONE || *slot_of(all, candidates[1]) != SR_NONE);
    add_name(all, candidates[0]);
    add_name(all, candidates[1]);
    return SR_OK;
}

/* For this many names, and as many again that suffixes make. */
static sr_status make_room(schema_block *all, size_t count)
{
    if (count >= SR_NONE / 2)
        return SR_TOO_LARGE;
    NEW(all->names, all, 2 * count);
    return hash_table_renew(all, 2 * count, &all->slots, &all->slot_count);
}

/* The sum of "a" becomes "a_sum" or, if that is taken, "a_sum_sum". */
static sr_status add_aggregate_suffix(schema_block *all, sr_column *column)
{
    do {
        TRY(sr_context_poll(memory_context(all)));
        char *longer;
        NEW(longer, all, strlen(column->name) + sizeof "_" + strlen(column->aggregate->option));
        stpcpy(stpcpy(stpcpy(longer, column->name), "_"), column->aggregate->option);
        column->name = longer;
    } while (*slot_of(all, name_of(column->name)) != SR_NONE);
    add_name(all, name_of(column->name));
    return SR_OK;
}

/* An aggregate has its property's name, unless an attribute or another column has that too. */
static sr_status name_aggregates(schema_block *all, const sr_bytes *names, size_t first_count,
                                 size_t count)
{
    const sr_table *table = all->table;
    sr_column *columns = (sr_column *)all->shown.columns;
    size_t column_count = all->shown.column_count;
    if (!table->carried[0] || table->only_property)
        count = 0;
    TRY(make_room(all, count + table->only_property_count + column_count));
    for (size_t i = table->carries_second_layer ? first_count : 0; i < count; i++)
        add_name(all, names[i])->uses++;
    for (size_t i = 0; i < table->only_property_count; i++)
        add_name(all, name_of(table->only_properties[i]))->uses++;
    for (size_t i = 0; i < column_count; i++)
        add_name(all, name_of(columns[i].name))->uses++;
    for (size_t i = 0; i < column_count; i++)
        if (sr_column_aggregate(&columns[i]) && add_name(all, name_of(columns[i].name))->uses > 1)
            TRY(add_aggregate_suffix(all, &columns[i]));
    return SR_OK;
}

static sr_status tell_layers_apart(schema_block *all, const sr_bytes *names, size_t first_count,
                                   size_t count)
{
    TRY(make_room(all, count));
    for (size_t i = 0; i < count; i++)
        add_name(all, names[i].size ? names[i] : name_of(""))->is_in[i >= first_count] = true;
    for (size_t i = 0; i < all->name_count; i++)
        if (all->names[i].is_in[0] && all->names[i].is_in[1])
            TRY(choose_suffixes(all, &all->names[i]));
    return SR_OK;
}

static sr_status list_columns(schema_block *all, const sr_table *table, unsigned flags)
{
    sr_column *columns;
    NEW(columns, all, table->column_count);
    all->shown = (sr_schema){columns, 0, flags & SR_SCHEMA_FLAT ? NULL : table->record_name};
    for (size_t i = 0; i < table->column_count; i++) {
        sr_column column = table->columns[i];
        if (table->record_name && !all->shown.record_name) {
            char *name;
            NEW(name, all, sizeof "sr_" + strlen(column.name));
            stpcpy(stpcpy(name, "sr_"), column.name);
            column.name = name;
        }
        if (column.type != SR_COLUMN_IDS || flags & SR_SCHEMA_IDS)
            columns[all->shown.column_count++] = column;
    }
    return SR_OK;
}

const sr_schema *sr_schema_new(const sr_table *table, unsigned flags, const sr_bytes *names,
                               size_t first_count, size_t count, sr_problem *problem)
{
    problem->code = NULL;
    schema_block *all = sr_alloc((void *)table, 1, sizeof *all);
    if (all)
        *all = (schema_block){.table = table};
    sr_status status = all ? list_columns(all, table, flags) : SR_NO_MEMORY;
    if (status == SR_OK && table->carried[1])
        status = tell_layers_apart(all, names, first_count, count);
    else if (status == SR_OK && table->column_count > 0 &&
             sr_column_aggregate(&table->columns[table->column_count - 1]))
        status = name_aggregates(all, names, first_count, count);
    if (conclude(status, problem))
        return &all->shown;
    sr_free(all);
    return NULL;
}

const char *sr_schema_suffix(const sr_schema *schema, size_t side, sr_bytes name)
{
    const schema_block *all = (const schema_block *)schema;
    const sr_table *table = all->table;
    bool is_key = false;
    for (size_t i = 0; i < table->only_property_count; i++)
        is_key |= same_name(name, name_of(table->only_properties[i]));
    if (table->only_property && !is_key)
        return NULL;
    /* Our column replaces an earlier result's, unless the rows are grouped by that. */
    for (size_t i = 0; i < schema->column_count && !schema->record_name; i++)
        if (same_name(name, name_of(schema->columns[i].name)))
            return is_key ? "_1" : NULL;
    uint32_t known = all->slot_count ? *slot_of(all, name) : SR_NONE;
    const char *suffix = known == SR_NONE ? NULL : all->names[known].suffixes[side > 0];
    return suffix ? suffix : "";
}
