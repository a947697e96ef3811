#include "document/attributes.h"

#include "json/interner.h"
#include "json/walk.h"

/* What is known of a name where rows carry two layers. */
typedef struct {
    size_t holders[2];    /* the features of each layer that have it */
    uint32_t last_holder; /* one more than that feature */
    unsigned suffixes;    /* how many make it a name of its own; 0 unless it is shared */
} name_use;

struct row_attributes {
    outcome result;
    interner names;
    VECTOR(name_use) uses;
    /* Per layer, as nulls, its names: for a row with none of its features. */
    text_buffer blanks[2];
};

/* Past this many, only a name that all of a layer's features have gets a null. Free-form tags would
 * otherwise make a reply of every name times every row. */
enum { MOST_BLANKS = 256 };

static const char *const SUFFIXES[] = {"_1", "_2"};

static bool count_name(row_attributes *all, span name, uint32_t feature, size_t side)
{
    text_buffer *spellings = &all->names.spellings;
    size_t start = spellings->size;
    uint32_t number;
    text_add_decoded(spellings, name);
    if (!interner_add(&all->names, start, &number) ||
        (number == all->uses.count && !VECTOR_PUSH(all, &all->uses, (name_use){.suffixes = 0})))
        return false;
    name_use *use = &all->uses.items[number];
    use->holders[side] += use->last_holder != feature + 1;
    use->last_holder = feature + 1;
    return true;
}

/* "a" becomes "a_1" and "a_2" or, if either of those is taken, "a_1_1" and "a_2_2". */
static bool choose_suffixes(row_attributes *all, uint32_t number)
{
    span name = interner_at(&all->names, number);
    text_buffer tried[2] = {{.owner = all}, {.owner = all}};
    for (bool is_taken = true; is_taken; all->uses.items[number].suffixes++) {
        is_taken = false;
        for (size_t side = 0; side < 2; side++) {
            text_add(&tried[side], name.start, tried[side].size ? 0 : name.size);
            text_add_string(&tried[side], SUFFIXES[side]);
            if (tried[side].failed)
                return false;
            span longer = {tried[side].bytes, tried[side].size};
            is_taken |= interner_find(&all->names, longer) != SR_NONE;
        }
    }
    for (size_t side = 0; side < 2; side++) {
        size_t start = all->names.spellings.size;
        text_add(&all->names.spellings, tried[side].bytes, tried[side].size);
        sr_free(tried[side].bytes);
        if (!interner_add(&all->names, start, &number))
            return false;
    }
    return true;
}

/* Follows a quoted name. */
static void add_suffixes(text_buffer *out, unsigned count, size_t side)
{
    if (out->failed)
        return;
    out->size--;
    for (unsigned i = 0; i < count; i++)
        text_add_string(out, SUFFIXES[side]);
    TEXT_ADD(out, "\":");
}

static sr_status survey_names(row_attributes *all)
{
    const document *input = all->result.input;
    size_t first_count = document_layer_start(input, 1);
    for (uint32_t feature = 0; feature < input->feature_count; feature++) {
        if (feature % 1024 == 0 && sr_context_poll(all->result.context) != SR_OK)
            return SR_CANCELLED;
        member_walk walk = members_of(input->features.items[feature].properties);
        while (member_next(&walk))
            if (!count_name(all, walk.name, feature, feature >= first_count))
                return SR_NO_MEMORY;
    }
    const size_t counts[] = {first_count, input->feature_count - first_count};
    size_t blank_counts[2] = {0};
    for (uint32_t number = 0; number < all->uses.count; number++) {
        const name_use *use = &all->uses.items[number];
        if (use->holders[0] > 0 && use->holders[1] > 0 && !choose_suffixes(all, number))
            return SR_NO_MEMORY;
        for (size_t side = 0; side < 2; side++) {
            if (use->holders[side] == 0 ||
                (blank_counts[side]++ >= MOST_BLANKS && use->holders[side] < counts[side]))
                continue;
            text_add_quoted(&all->blanks[side], interner_at(&all->names, number));
            add_suffixes(&all->blanks[side], use->suffixes, side);
            TEXT_ADD(&all->blanks[side], "null,");
        }
    }
    return all->blanks[0].failed || all->blanks[1].failed ? SR_NO_MEMORY : SR_OK;
}

const row_attributes *attributes_prepare(void *owner, const outcome *result, problem *failure)
{
    row_attributes *all = sr_alloc(owner, 1, sizeof *all);
    sr_status status = all ? SR_OK : SR_NO_MEMORY;
    if (all)
        *all = (row_attributes){.result = *result,
                                .names.spellings.owner = all,
                                .blanks = {{.owner = all}, {.owner = all}}};
    if (all && result->table->carried[1])
        status = survey_names(all);
    if (status == SR_OK)
        return all;
    sr_free(all);
    problem_set_status(failure, status);
    return NULL;
}

static bool spells(span name, const char *string)
{
    return name.size == strlen(string) && memcmp(name.start, string, name.size) == 0;
}

static bool is_column(const sr_table *table, span name)
{
    for (size_t i = 0; i < table->column_count && !table->record_name; i++)
        if (spells(name, table->columns[i].name))
            return true;
    return false;
}

static bool is_carried(const sr_table *table, span name)
{
    return table->only_property ? spells(name, table->only_property) : !is_column(table, name);
}

static unsigned suffix_count(const row_attributes *all, span name)
{
    uint32_t number = interner_find(&all->names, name);
    return number < all->uses.count ? all->uses.items[number].suffixes
                                    : is_column(all->result.table, name);
}

bool attributes_name(const row_attributes *attributes, size_t side, span name, text_buffer *out)
{
    if (!is_carried(attributes->result.table, name))
        return false;
    text_add(out, name.start, name.size);
    for (unsigned left = suffix_count(attributes, name); left > 0; left--)
        text_add_string(out, SUFFIXES[side]);
    return true;
}

/* Whether some name could be renamed or left out. Ours all start with "sr_" beside the user's. */
static bool needs_sorting_out(const sr_table *table, span properties)
{
    return table->carried[1] || table->only_property ||
           (table->column_count > 0 && (memmem(properties.start, properties.size, "sr_", 3) ||
                                        memchr(properties.start, '\\', properties.size)));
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
        span name = {room, string_decode(walk.name, room)};
        if (!is_carried(table, name))
            continue;
        unsigned suffixes = suffix_count(all, name);
        text_add(out, walk.name.start, walk.name.size);
        add_suffixes(out, suffixes, side);
        text_add_json(out, walk.value, non_finite);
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
        if (feature != SR_NONE)
            write_side(attributes, attributes->result.input->features.items[feature].properties,
                       side, out);
        else if (blanks->size > 0)
            text_add(out, blanks->bytes, blanks->size);
    }
    if (out->size == start && table->only_property) {
        text_add_quoted(out, span_of(table->only_property));
        add_suffixes(out, suffix_count(attributes, span_of(table->only_property)), 0);
        TEXT_ADD(out, "null,");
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

void column_write(const document *input, const sr_column *column, uint32_t value, text_buffer *out)
{
    if (value == SR_NONE)
        TEXT_ADD(out, "null");
    else if (column->type == SR_COLUMN_INTEGER)
        text_add_index(out, value);
    else if (column->type == SR_COLUMN_NUMBER)
        text_add_number(out, column->numbers[value]);
    else if (column->type == SR_COLUMN_WORD)
        text_add_quoted(out, span_of(column->words[value]));
    else if (column->type == SR_COLUMN_LIST)
        text_add_list(out, column->lists, value);
    else
        write_ids(input, column->lists, value, out);
}

bool column_is_shown(const document *input, const sr_column *column)
{
    bool is_shown = column->type != SR_COLUMN_IDS;
    for (size_t i = 0; i < input->features.count && !is_shown; i++)
        is_shown = input->features.items[i].id.size > 0;
    return is_shown;
}
