/* snap_round, snap_clean and snap_simplify. The first row of a partition does the work for all. */
#include "call.h"

#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "windowapi.h"

#include <math.h>

/* MAIN_OPTION is the grid, or for snap_simplify the share to keep. */
enum { GEOMETRY, MAIN_OPTION, OPTIONS, PROPERTY };

static Datum argument_at(FunctionCallInfo fcinfo, int argument, int row, bool *is_null)
{
    return WinGetFuncArgInPartition(PG_WINDOW_OBJECT(), argument, row, WINDOW_SEEK_HEAD, false,
                                    is_null, NULL);
}

/* The main option or the others as text, which is empty for NULL. */
static char *setting_at(FunctionCallInfo fcinfo, int argument, int row)
{
    bool is_null;
    Datum value = argument_at(fcinfo, argument, row, &is_null);
    if (is_null)
        return "";
    if (get_fn_expr_argtype(fcinfo->flinfo, argument) == TEXTOID)
        return TextDatumGetCString(value);
    double number = DatumGetFloat8(value);
    if (!isfinite(number))
        return psprintf("%g", number);
    char *written = palloc0(SR_NUMBER_SIZE + 1);
    sr_format_number(number, written);
    return written;
}

static void require_same(FunctionCallInfo fcinfo, int argument, int row, const char *first)
{
    if (!get_fn_expr_arg_stable(fcinfo->flinfo, argument) &&
        strcmp(setting_at(fcinfo, argument, row), first) != 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("snapround bad_option: The grid and the options must be the same in all "
                       "rows of a partition."));
}

/* It has no values if the argument was left out. */
static sql_column new_property(FunctionCallInfo fcinfo, int count)
{
    const List *arguments = castNode(WindowFunc, fcinfo->flinfo->fn_expr)->args;
    if (is_left_out(arguments, PROPERTY))
        return (sql_column){0};
    const Node *argument = list_nth(arguments, PROPERTY);
    return (sql_column){palloc(count * sizeof(Datum)), palloc(count * sizeof(bool)),
                        exprType(argument), exprCollation(argument)};
}

static snap_call *run_partition(FunctionCallInfo fcinfo, const char *operation, MemoryContext owner)
{
    int64 row_count = WinGetPartitionRowCount(PG_WINDOW_OBJECT());
    if (row_count > PG_INT32_MAX)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("snapround: the partition has too many rows"));
    int count = (int)row_count;
    const char *setting = setting_at(fcinfo, MAIN_OPTION, 0);
    const char *options = setting_at(fcinfo, OPTIONS, 0), *all;
    bool simplifies = strcmp(operation, "simplify") == 0;
    if (simplifies)
        all = *setting ? psprintf("%s keep=%s", options, setting) : options;
    else
        all = psprintf("%s grid=%s", options, setting);
    snap_call *call =
        call_new(owner, operation, all, &(sr_option){"output", "features"}, !simplifies);
    if (!simplifies && strcmp(sr_plan_value(call->plan, "output"), "features") != 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("snapround bad_option: A window function gives one geometry for each row. "
                       "For other outputs, use snap_table."));
    call_expect(call, get_fn_expr_rettype(fcinfo->flinfo), count);

    sql_column property = new_property(fcinfo, count);
    int16 length = 0;
    bool is_by_value = true, is_null;
    if (property.values)
        get_typlenbyval(property.type, &length, &is_by_value);
    MemoryContext outer = CurrentMemoryContext, scratch = call_new_scratch();
    for (int row = 0; row < count; row++) {
        MemoryContextSwitchTo(scratch);
        require_same(fcinfo, MAIN_OPTION, row, setting);
        require_same(fcinfo, OPTIONS, row, options);
        Datum value = argument_at(fcinfo, GEOMETRY, row, &is_null);
        if (!is_null)
            call_set_feature(call, row, value);
        if (property.values)
            value = argument_at(fcinfo, PROPERTY, row, &property.nulls[row]);
        MemoryContextSwitchTo(outer);
        if (property.values && !property.nulls[row])
            property.values[row] = datumCopy(value, is_by_value, length);
        MemoryContextReset(scratch);
    }
    call_run(call, count, &property);
    return call;
}

static Datum next_row(FunctionCallInfo fcinfo, const char *operation)
{
    struct {
        snap_call *call;
        size_t row;
    } *state = WinGetPartitionLocalMemory(PG_WINDOW_OBJECT(), sizeof *state);
    if (!state->call)
        state->call = run_partition(fcinfo, operation, GetMemoryChunkContext(state));
    /* The table has the features in order, but may leave some out. */
    const sr_table *table = state->call->table;
    int64 feature = WinGetCurrentPosition(PG_WINDOW_OBJECT());
    while (state->row < table->row_count && table->carried[0][state->row] < feature)
        state->row++;
    if (state->row == table->row_count || table->carried[0][state->row] != feature)
        PG_RETURN_NULL();
    return call_geometry(state->call, state->row, &fcinfo->isnull);
}

PG_FUNCTION_INFO_V1(snap_round);
Datum snap_round(PG_FUNCTION_ARGS)
{
    return next_row(fcinfo, "round");
}

PG_FUNCTION_INFO_V1(snap_clean);
Datum snap_clean(PG_FUNCTION_ARGS)
{
    return next_row(fcinfo, "clean");
}

PG_FUNCTION_INFO_V1(snap_simplify);
Datum snap_simplify(PG_FUNCTION_ARGS)
{
    return next_row(fcinfo, "simplify");
}
