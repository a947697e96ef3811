/* snap_table and snap_table_with: any operation on arrays of geometry, with the library's table as
 * its rows. */
#include "call.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/lsyscache.h"

enum { OPERATION, OPTIONS, LAYER, OTHER_LAYER, PROPERTY };
enum { WITH_ATTRIBUTES = LAYER + 1, WITH_OTHER_LAYER };

/* Returns the length. A NULL array is empty and has no values. */
static size_t read_array(FunctionCallInfo fcinfo, int argument, sql_column *column)
{
    *column = (sql_column){.type = get_element_type(get_fn_expr_argtype(fcinfo->flinfo, argument)),
                           .collation = PG_GET_COLLATION()};
    if (PG_ARGISNULL(argument))
        return 0;
    ArrayType *array = PG_GETARG_ARRAYTYPE_P(argument);
    if (ARR_NDIM(array) > 1 || (ARR_NDIM(array) == 1 && ARR_LBOUND(array)[0] != 1))
        ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
                errmsg("snapround: an array must have one dimension, and start at subscript 1"));
    int16 length;
    bool is_by_value;
    char alignment;
    int count;
    get_typlenbyvalalign(column->type, &length, &is_by_value, &alignment);
    deconstruct_array(array, column->type, length, is_by_value, alignment, &column->values,
                      &column->nulls, &count);
    return count;
}

/* ---- Columns and facts as JSON ---- */

static void write_number(StringInfo json, double value)
{
    char written[SR_NUMBER_SIZE];
    appendBinaryStringInfo(json, written, (int)sr_format_number(value, written));
}

static void begin_item(StringInfo json)
{
    if (!strchr("[{", json->data[json->len - 1]))
        appendStringInfoChar(json, ',');
}

static void begin_member(StringInfo json, const char *name)
{
    begin_item(json);
    escape_json(json, name);
    appendStringInfoChar(json, ':');
}

static void write_value(StringInfo json, const snap_call *call, const sr_column *column,
                        uint32_t value)
{
    if (value == SR_NONE) {
        appendStringInfoString(json, "null");
    } else if (column->type == SR_COLUMN_WHOLE) {
        appendStringInfo(json, "%lld", (long long)column->wholes[value]);
    } else if (column->type == SR_COLUMN_ATTRIBUTE) {
        JsonbValue *attribute = attribute_of(call->attributes, value, column->aggregate->name);
        JsonbToCString(json, &JsonbValueToJsonb(attribute)->root, 0);
    } else if (column->type == SR_COLUMN_WORD) {
        escape_json(json, column->words[value]);
    } else if (column->type == SR_COLUMN_LIST) {
        appendStringInfoChar(json, '[');
        for (size_t i = column->lists.starts[value]; i < column->lists.starts[value + 1]; i++) {
            begin_item(json);
            write_number(json, column->lists.members[i]);
        }
        appendStringInfoChar(json, ']');
    } else {
        write_number(json, column->type == SR_COLUMN_NUMBER ? column->numbers[value] : value);
    }
}

/* It spells out the nulls that the service does. */
static void write_record(StringInfo json, const snap_call *call, size_t record)
{
    const sr_schema *schema = call->schema;
    appendStringInfoChar(json, '{');
    for (size_t i = 0; i < schema->column_count; i++) {
        const sr_column *column = &schema->columns[i];
        uint32_t value = sr_column_value(column, record);
        if (value == SR_NONE && !schema->record_name && !column->shows_nulls)
            continue;
        begin_member(json, column->name);
        write_value(json, call, column, value);
    }
    appendStringInfoChar(json, '}');
}

static Datum properties_of(const snap_call *call, size_t row)
{
    const char *name = call->schema->record_name;
    sr_records records = sr_table_records(call->table, row);
    StringInfoData json;
    initStringInfo(&json);
    if (name) {
        appendStringInfoChar(&json, '{');
        begin_member(&json, name);
    }
    appendStringInfoString(&json, records.is_list                ? "["
                                  : records.first == records.end ? "null"
                                                                 : "");
    for (size_t record = records.first; record < records.end; record++) {
        if (records.is_list)
            begin_item(&json);
        write_record(&json, call, record);
    }
    appendStringInfoString(&json, records.is_list ? "]}" : name ? "}" : "");
    return DirectFunctionCall1(jsonb_in, CStringGetDatum(json.data));
}

/* Without it, a search that stopped at its limit would look complete. */
static void report_summary(const sr_table *table)
{
    StringInfoData words;
    initStringInfo(&words);
    for (size_t i = 0; i < table->summary_count; i++) {
        const sr_fact *fact = &table->summary[i];
        appendStringInfo(&words, " %s=", fact->name);
        if (fact->type == SR_FACT_NUMBER)
            write_number(&words, fact->number);
        else if (fact->type == SR_FACT_FLAG)
            appendStringInfoString(&words, fact->number != 0 ? "true" : "false");
        else
            appendStringInfoString(&words, fact->text);
    }
    if (words.len > 0)
        ereport(NOTICE, errmsg("snapround:%s", words.data));
}

/* ---- The function ---- */

static void put_row(ReturnSetInfo *result, snap_call *call, size_t first_count, size_t row)
{
    enum { GEOMETRY, SUBSCRIPT, OTHER_SUBSCRIPT, PROPERTIES, COLUMN_COUNT };
    Datum values[COLUMN_COUNT] = {[PROPERTIES] = properties_of(call, row)};
    bool nulls[COLUMN_COUNT] = {[SUBSCRIPT] = true, [OTHER_SUBSCRIPT] = true};
    values[GEOMETRY] = call_geometry(call, row, &nulls[GEOMETRY]);
    for (size_t side = 0; side < 2; side++) {
        uint32_t feature = call->table->carried[side] ? call->table->carried[side][row] : SR_NONE;
        if (feature == SR_NONE)
            continue;
        bool is_other = feature >= first_count;
        values[SUBSCRIPT + is_other] = Int32GetDatum(feature - is_other * first_count + 1);
        nulls[SUBSCRIPT + is_other] = false;
    }
    tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

static char *text_argument(FunctionCallInfo fcinfo, int argument)
{
    return PG_ARGISNULL(argument) ? "" : TextDatumGetCString(PG_GETARG_DATUM(argument));
}

/* The other layer's may be left out, and are then null. */
static void read_attributes(FunctionCallInfo fcinfo, size_t first_count, size_t count,
                            sql_column *objects)
{
    sql_column given;
    size_t length = read_array(fcinfo, WITH_ATTRIBUTES, &given);
    if (length != count && length != first_count)
        ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
                errmsg("snapround: the attributes array must be as long as the first layer, or as "
                       "the layers together"));
    *objects = (sql_column){palloc(count * sizeof(Datum)), palloc(count * sizeof(bool)),
                            .type = given.type};
    for (size_t i = 0; i < count; i++)
        if (!(objects->nulls[i] = i >= length || given.nulls[i]))
            objects->values[i] = JsonbPGetDatum(DatumGetJsonbP(given.values[i]));
}

static Datum give_table(FunctionCallInfo fcinfo, bool with_attributes)
{
    InitMaterializedSRF(fcinfo, 0);
    MemoryContext owner = call_new_scratch(), outer = MemoryContextSwitchTo(owner);
    snap_call *call =
        call_new(owner, text_argument(fcinfo, OPERATION), text_argument(fcinfo, OPTIONS), NULL, 0);
    sql_column first, other, property;
    size_t first_count = read_array(fcinfo, LAYER, &first);
    int other_argument = with_attributes ? WITH_OTHER_LAYER : OTHER_LAYER;
    size_t count = first_count + read_array(fcinfo, other_argument, &other);
    call->attributes = with_attributes ? &property : NULL;
    if (with_attributes)
        read_attributes(fcinfo, first_count, count, &property);
    else if (read_array(fcinfo, PROPERTY, &property) != count && property.nulls)
        ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
                errmsg("snapround: the property array must be as long as the layers together"));
    call_expect(call, first.type, count);
    /* A NULL that was computed, as by array_agg of no rows, is an empty layer. */
    call->has_two_layers =
        !is_left_out(castNode(FuncExpr, fcinfo->flinfo->fn_expr)->args, other_argument);

    MemoryContext scratch = call_new_scratch();
    MemoryContextSwitchTo(scratch);
    for (size_t i = 0; i < count; i++) {
        const sql_column *layer = i < first_count ? &first : &other;
        size_t index = i < first_count ? i : i - first_count;
        if (!layer->nulls[index])
            call_set_feature(call, i, layer->values[index]);
        MemoryContextReset(scratch);
    }
    call_run(call, first_count, &property);
    report_summary(call->table);
    for (size_t row = 0; row < call->table->row_count; row++) {
        CHECK_FOR_INTERRUPTS();
        MemoryContextReset(scratch);
        put_row((ReturnSetInfo *)fcinfo->resultinfo, call, first_count, row);
    }
    MemoryContextSwitchTo(outer);
    MemoryContextDelete(owner);
    return 0;
}

PG_FUNCTION_INFO_V1(snap_table);
Datum snap_table(PG_FUNCTION_ARGS)
{
    return give_table(fcinfo, false);
}

PG_FUNCTION_INFO_V1(snap_table_with);
Datum snap_table_with(PG_FUNCTION_ARGS)
{
    return give_table(fcinfo, true);
}
