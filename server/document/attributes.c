#include "document/attributes.h"

#include "document/values.h"
#include "json/interner.h"
#include "json/walk.h"

/* Past this many, only a name that all of a layer's features have gets a null. Free-form tags would
 * otherwise make a reply of every name times every row. */
enum { MOST_BLANKS = 256 };

typedef struct {
    size_t counts[2];      /* of the features in each layer that have the name */
    uint32_t last_feature; /* one more than the last of them */
} name_use;

/* The attributes' names. */
typedef struct {
    interner distinct;
    VECTOR(name_use) uses;
    VECTOR(sr_bytes) listed; /* the first layer's, then the second's */
    size_t first_count;
} name_list;

static sr_status list_names(void *owner, sr_context *context, const document *input,
                            name_list *names)
{
    for (uint32_t feature = 0; feature < input->feature_count; feature++) {
        if (feature % 1024 == 0 && sr_context_poll(context) != SR_OK)
            return SR_CANCELLED;
        member_walk walk = members_of(input->features.items[feature].properties);
        while (member_next(&walk)) {
            size_t start = names->distinct.spellings.size;
            uint32_t number;
            text_add_decoded(&names->distinct.spellings, walk.name);
            if (!interner_add(&names->distinct, start, &number) ||
                (number == names->uses.count &&
                 !VECTOR_PUSH(owner, &names->uses, (name_use){.last_feature = 0})))
                return SR_NO_MEMORY;
            name_use *use = &names->uses.items[number];
            use->counts[feature >= document_layer_start(input, 1)] +=
                use->last_feature != feature + 1;
            use->last_feature = feature + 1;
        }
    }
    for (size_t side = 0; side < 2; side++) {
        names->first_count = names->listed.count;
        for (uint32_t number = 0; number < names->uses.count; number++) {
            span name = interner_at(&names->distinct, number);
            if (names->uses.items[number].counts[side] > 0 &&
                !VECTOR_PUSH(owner, &names->listed,
                             (sr_bytes){(const uint8_t *)name.start, name.size}))
                return SR_NO_MEMORY;
        }
    }
    return SR_OK;
}

const sr_plan *split_property_lists(void *owner, sr_context *context, const sr_plan *plan,
                                    const document *input, problem *failure)
{
    const sr_property *property;
    for (size_t i = 0; (property = sr_plan_property_at(plan, i)) && !property->is_list; i++)
        continue;
    if (!property)
        return plan;
    name_list names = {.distinct.spellings.owner = owner};
    sr_problem cause;
    if (!problem_set_status(failure, list_names(owner, context, input, &names)))
        return NULL;
    if (!(plan = sr_plan_split_lists(owner, plan, names.listed.items, names.listed.count, &cause)))
        problem_adopt(failure, &cause);
    return plan;
}

/* Follows a quoted name. */
static void add_suffix(text_buffer *out, const char *suffix)
{
    out->size -= !out->failed;
    if (*suffix)
        text_add_string(out, suffix);
    TEXT_ADD(out, "\":");
}

static void add_blank(row_attributes *all, size_t side, span name)
{
    const char *suffix = attributes_suffix(all, side, name);
    if (!suffix)
        return;
    text_add_quoted(&all->blanks[side], name);
    add_suffix(&all->blanks[side], suffix);
    TEXT_ADD(&all->blanks[side], "null,");
}

static bool make_blanks(row_attributes *all, const name_list *names)
{
    const document *input = all->result.input;
    for (size_t side = 0; side < 2; side++) {
        size_t features = document_layer_start(input, side + 1) - document_layer_start(input, side);
        for (uint32_t number = 0, seen = 0; number < names->uses.count; number++) {
            size_t count = names->uses.items[number].counts[side];
            if (count > 0 && (seen++ < MOST_BLANKS || count == features))
                add_blank(all, side, interner_at(&names->distinct, number));
        }
    }
    return !all->blanks[0].failed && !all->blanks[1].failed;
}

static bool has_ids(const document *input)
{
    for (size_t i = 0; i < input->features.count; i++)
        if (input->features.items[i].id.size > 0)
            return true;
    return false;
}

/* Whether an aggregate, which comes last, may have the name of an attribute. */
static bool has_aggregates_beside_attributes(const sr_table *table)
{
    return table->carried[0] && !table->only_property && table->column_count > 0 &&
           sr_column_aggregate(&table->columns[table->column_count - 1]);
}

bool attributes_prepare(row_attributes *all, void *owner, const outcome *result, unsigned flags,
                        problem *failure)
{
    *all = (row_attributes){*result, .blanks = {{.owner = owner}, {.owner = owner}}};
    name_list names = {.distinct.spellings.owner = owner};
    if ((result->table->carried[1] || has_aggregates_beside_attributes(result->table)) &&
        !problem_set_status(failure, list_names(owner, result->context, result->input, &names)))
        return false;
    if (result->table->column_count > 0 && has_ids(result->input))
        flags |= SR_SCHEMA_IDS;
    sr_problem cause;
    if (!(all->schema = sr_schema_new(result->table, flags, names.listed.items, names.first_count,
                                      names.listed.count, &cause)))
        return problem_adopt(failure, &cause);
    return make_blanks(all, &names) || problem_set_status(failure, SR_NO_MEMORY);
}

/* Whether some name could be renamed or left out. Ours all start with "sr_" beside the user's. */
static bool needs_sorting_out(const sr_table *table, span properties)
{
    return table->carried[1] ||
           (table->column_count > 0 && (memmem(properties.start, properties.size, "sr_", 3) ||
                                        memchr(properties.start, '\\', properties.size)));
}

static void write_property(const document *input, uint32_t feature, const char *name,
                           text_buffer *out)
{
    span value = property_of(input, feature, name, out);
    text_add_json(out, value.size ? value : span_of("null"), value.size && input->has_non_finite);
}

/* Each is followed by a comma. */
static void write_side(const row_attributes *all, span properties, size_t side, text_buffer *out)
{
    const sr_table *table = all->result.table;
    bool non_finite = all->result.input->has_non_finite;
    member_walk walk = members_of(properties);
    if (walk.next && !needs_sorting_out(table, properties)) {
        text_add_json(out, span_between(walk.next, span_end(properties) - 1), non_finite);
        TEXT_ADD(out, ",");
        return;
    }
    while (member_next(&walk)) {
        char *room = text_room(out, walk.name.size);
        if (!room)
            return;
        const char *suffix =
            attributes_suffix(all, side, (span){room, string_decode(walk.name, room)});
        if (!suffix)
            continue;
        text_add(out, walk.name.start, walk.name.size);
        add_suffix(out, suffix);
        text_add_json(out, walk.value, non_finite);
        TEXT_ADD(out, ",");
    }
}

/* Those that the rows are grouped by, with a null for one that is missing. */
static void write_keys(const row_attributes *all, uint32_t feature, text_buffer *out)
{
    const sr_table *table = all->result.table;
    for (size_t i = 0; i < table->only_property_count; i++) {
        const char *name = table->only_properties[i];
        text_add_quoted(out, span_of(name));
        add_suffix(out, attributes_suffix(all, 0, span_of(name)));
        write_property(all->result.input, feature, name, out);
        TEXT_ADD(out, ",");
    }
}

bool attributes_write(const row_attributes *attributes, size_t row, text_buffer *out)
{
    const sr_table *table = attributes->result.table;
    size_t start = out->size;
    for (size_t side = 0; side < 2 && table->carried[side]; side++) {
        uint32_t feature = table->carried[side][row];
        const text_buffer *blanks = &attributes->blanks[side];
        if (table->only_property)
            write_keys(attributes, feature, out);
        else if (feature != SR_NONE)
            write_side(attributes, attributes->result.input->features.items[feature].properties,
                       side, out);
        else if (blanks->size > 0)
            text_add(out, blanks->bytes, blanks->size);
    }
    bool any = out->size > start;
    out->size -= any;
    return any;
}

static void write_ids(const document *input, sr_lists lists, uint32_t list, text_buffer *out)
{
    TEXT_ADD(out, "[");
    for (uint32_t i = lists.starts[list]; i < lists.starts[list + 1]; i++) {
        span id = input->features.items[lists.members[i]].id;
        if (i > lists.starts[list])
            TEXT_ADD(out, ",");
        text_add_json(out, id.size > 0 ? id : span_of("null"), id.size && input->has_non_finite);
    }
    TEXT_ADD(out, "]");
}

static void write_whole(int64_t whole, text_buffer *out)
{
    text_add(out, "-", whole < 0);
    text_add_index(out, whole < 0 ? -(uint64_t)whole : (uint64_t)whole);
}

void column_write(const document *input, const sr_column *column, uint32_t value, text_buffer *out)
{
    if (value == SR_NONE)
        TEXT_ADD(out, "null");
    else if (column->type == SR_COLUMN_INTEGER)
        text_add_index(out, value);
    else if (column->type == SR_COLUMN_NUMBER)
        text_add_number(out, column->numbers[value]);
    else if (column->type == SR_COLUMN_WHOLE)
        write_whole(column->wholes[value], out);
    else if (column->type == SR_COLUMN_ATTRIBUTE)
        write_property(input, value, column->aggregate->name, out);
    else if (column->type == SR_COLUMN_WORD)
        text_add_quoted(out, span_of(column->words[value]));
    else if (column->type == SR_COLUMN_LIST)
        text_add_list(out, column->lists, value);
    else
        write_ids(input, column->lists, value, out);
}
