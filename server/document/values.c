/* Each value is spelt in one canonical way and looked up in a table, which numbers the distinct
 * spellings. An array or object is spelt with its items' numbers, so no text is spelt twice. */
#include "document/values.h"

#include "json/interner.h"
#include "json/number.h"
#include "json/walk.h"

#include <stdlib.h>
#include <sys/param.h>

typedef struct {
    uint32_t name, value; /* an array's items are named by their index */
} item;

typedef struct {
    scanner scan;
    interner values;
    VECTOR(item) items; /* a stack, of the arrays and objects that are open */
} value_table;

static bool number_spelling(value_table *table, size_t start, uint32_t *number)
{
    return interner_add(&table->values, start, number) ||
           scan_fail_status(&table->scan, SR_NO_MEMORY);
}

/* The digits with no zeros at either end, after the sign and before the exponent. */
static void spell_number(text_buffer *out, span number)
{
    char *first = text_room(out, number.size + 1 + sizeof(int64_t));
    if (!first)
        return;
    *first++ = *number.start == '-' ? '-' : '+';
    char *digits = first;
    const char *at = number.start + (*number.start == '-');
    int64_t exponent = 0;
    for (bool in_fraction = false; at < span_end(number) && (*at | 0x20) != 'e'; at++) {
        exponent -= in_fraction;
        in_fraction |= *at == '.';
        if (*at != '.' && (*at != '0' || digits > first))
            *digits++ = *at;
    }
    for (; digits > first && digits[-1] == '0'; digits--)
        exponent++;
    if (at < span_end(number))
        exponent = (int64_t)((uint64_t)exponent + (uint64_t)strtoll(at + 1, NULL, 10));
    if (digits == first)
        TEXT_ADD(out, "0");
    else
        text_advance(out, put_bytes(digits, (const char *)&exponent, sizeof exponent));
}

/* The first byte tells the kinds of value apart. NaN and Infinity count as the null that they are
 * written back as. */
static bool number_scalar(value_table *table, span value, uint32_t *number)
{
    text_buffer *out = &table->values.spellings;
    size_t start = out->size;
    if (*value.start == '"') {
        TEXT_ADD(out, "\"");
        text_add_decoded(out, value);
    } else if (is_digit(span_end(value)[-1])) {
        spell_number(out, value);
    } else {
        text_add(out, *value.start == 't' ? "t" : *value.start == 'f' ? "f" : "n", 1);
    }
    return number_spelling(table, start, number);
}

static int compare_items(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(item));
}

static const char *number_value(value_table *table, const char *at, uint32_t *number);

static const char *push_item(value_table *table, const char *at, bool is_member, size_t index)
{
    item added = {.name = (uint32_t)index};
    span name;
    if (is_member &&
        (!(at = scan_name(&table->scan, at, &name)) || !number_scalar(table, name, &added.name)))
        return NULL;
    if ((at = number_value(table, at, &added.value)) &&
        !VECTOR_PUSH(table->values.spellings.owner, &table->items, added))
        return scan_fail_status(&table->scan, SR_NO_MEMORY);
    return at;
}

/* Reading has already limited the depth. */
static const char *number_value(value_table *table, const char *at, uint32_t *number)
{
    scanner *scan = &table->scan;
    if (*at != '[' && *at != '{') {
        const char *end = scan_value(scan, at, 0);
        return end && number_scalar(table, span_between(at, end), number) ? end : NULL;
    }
    char closer = *at == '[' ? ']' : '}';
    size_t base = table->items.count;
    for (bool more = scan_open(scan, &at, 0); more; more = scan_next(scan, &at, closer))
        at = push_item(table, at, closer == '}', table->items.count - base);
    if (!at)
        return NULL;
    size_t start = table->values.spellings.size, count = table->items.count - base;
    text_add(&table->values.spellings, &closer, 1);
    if (count > 0 && closer == '}')
        qsort(table->items.items + base, count, sizeof(item), compare_items);
    if (count > 0)
        text_add(&table->values.spellings, (const char *)(table->items.items + base),
                 count * sizeof(item));
    table->items.count = base;
    return number_spelling(table, start, number) ? at : NULL;
}

span property_of(const document *input, size_t feature, const char *name, text_buffer *scratch)
{
    span found = {0}, wanted = span_of(name);
    for (member_walk walk = members_of(input->features.items[feature].properties);
         member_next(&walk);) {
        char *room = walk.name.size > wanted.size ? text_room(scratch, walk.name.size) : NULL;
        if (room && span_equals((span){room, string_decode(walk.name, room)}, wanted))
            found = walk.value;
    }
    return found;
}

static bool is_nothing(span value)
{
    return value.size == 0 || *value.start == 'n' || non_finite_length(value.start) > 0;
}

static bool fill_values(value_table *table, const document *input, const sr_property *property,
                        double *values, bool *is_found)
{
    scanner *scan = &table->scan;
    for (size_t i = 0; i < input->features.count; i++) {
        span value = property_of(input, i, property->name, &table->values.spellings);
        if (table->values.spellings.failed)
            return scan_fail_status(scan, SR_NO_MEMORY);
        if (i % 1024 == 0 && !scan_poll_now(scan, NULL))
            return false;
        *is_found |= value.size > 0;
        values[i] = NAN;
        if (is_nothing(value))
            continue;
        if (property->is_quantity) {
            values[i] = *value.start == 't';
            if ((property->is_flag && strchr("tf", *value.start)) ||
                number_read(value.start, &values[i]))
                continue;
            return problem_set(scan->failure, PROBLEM_BAD_OPTION,
                               "Option %s needs %s, but \"%.80s\" is %.*s in feature %zu.",
                               property->option,
                               property->is_flag ? "true, false or numbers" : "numbers",
                               property->name, (int)MIN(value.size, 60), value.start, i);
        }
        uint32_t group;
        *scan = scan_begin(scan->context, value, scan->failure);
        if (!number_value(table, value.start, &group))
            return false;
        values[i] = group;
    }
    return true;
}

/* False if memory was refused. */
static bool read_value(void *owner, span json, sr_value *value)
{
    *value = (sr_value){.type = SR_VALUE_NULL};
    if (is_nothing(json))
        return true;
    if (*json.start == 't' || *json.start == 'f') {
        *value = (sr_value){SR_VALUE_WHOLE, .whole = *json.start == 't'};
        return true;
    }
    span text = json;
    if (*json.start == '"' && memchr(json.start, '\\', json.size)) {
        char *decoded = sr_alloc(owner, json.size, 1);
        text = (span){decoded, decoded ? string_decode(json, decoded) : 0};
    } else if (*json.start == '"') {
        text = span_between(json.start + 1, span_end(json) - 1);
    }
    *value = (sr_value){is_digit(span_end(json)[-1]) ? SR_VALUE_NUMERAL : SR_VALUE_TEXT,
                        .text = {(const uint8_t *)text.start, text.size}};
    return text.start;
}

static bool give_values(sr_context *context, sr_job *job, size_t index, const char *name,
                        const document *input, problem *failure)
{
    sr_value *values = sr_alloc(context, input->feature_count, sizeof *values);
    text_buffer scratch = {.owner = values};
    sr_status status = values ? SR_OK : SR_NO_MEMORY;
    bool is_found = false;
    for (size_t i = 0; status == SR_OK && i < input->features.count; i++) {
        span json = property_of(input, i, name, &scratch);
        is_found |= json.size > 0;
        if (scratch.failed || !read_value(values, json, &values[i]))
            status = SR_NO_MEMORY;
        else if (i % 1024 == 0)
            status = sr_context_poll(context);
    }
    sr_problem cause;
    bool done = problem_set_status(failure, status) &&
                (sr_job_set_values(job, index, is_found ? values : NULL, &cause) ||
                 problem_adopt(failure, &cause));
    sr_free(values);
    return done;
}

bool give_property(sr_context *context, sr_job *job, size_t index, const sr_property *property,
                   const document *input, problem *failure)
{
    if (property->is_aggregated)
        return give_values(context, job, index, property->name, input, failure);
    double *values = sr_alloc(context, input->feature_count, sizeof *values);
    if (!values)
        return problem_set_status(failure, SR_NO_MEMORY);
    value_table table = {.scan = {.context = context, .failure = failure},
                         .values.spellings.owner = values};
    bool is_found = false;
    sr_problem cause;
    bool done = fill_values(&table, input, property, values, &is_found) &&
                (sr_job_set_property(job, index, is_found ? values : NULL, &cause) ||
                 problem_adopt(failure, &cause));
    sr_free(values);
    return done;
}

static bool note_arrays(sr_job *job, uint32_t feature, span properties, sr_problem *trouble)
{
    size_t commas[SCAN_MAX_DEPTH + 1] = {0}, depth = 0;
    for (const char *at = properties.start; at < span_end(properties);) {
        if ((*at == '[' || *at == '{') && depth < SCAN_MAX_DEPTH)
            commas[++depth] = 0;
        commas[depth] += *at == ',';
        if (*at == ']' && !sr_job_note_array(job, feature, commas[depth] + 1, trouble))
            return false;
        depth -= (*at == ']' || *at == '}') && depth > 0;
        at = *at == '"' ? skip_string(at) : at + 1;
    }
    return true;
}

bool note_property_arrays(sr_job *job, const document *input, problem *failure)
{
    uint32_t last = SR_NONE;
    for (size_t shape = 0; shape < input->types.count; shape++) {
        unsigned type = input->types.items[shape] & SR_TYPE_MASK;
        uint32_t feature = input->shape_features.items[shape];
        if ((type != SR_TYPE_LINE_STRING && type != SR_TYPE_MULTI_LINE_STRING) || feature == last)
            continue;
        span properties = input->features.items[last = feature].properties;
        sr_problem trouble;
        if (properties.size > 0 && memchr(properties.start, '[', properties.size) &&
            !note_arrays(job, feature, properties, &trouble))
            return problem_adopt(failure, &trouble);
    }
    return true;
}
