/* From a value of any SQL type to the number that the library takes for a property. */
#include "call.h"

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include <math.h>

typedef struct {
    const sql_column *column;
    FmgrInfo *compare;
} ordering;

static int compare_rows(const void *a, const void *b, void *user)
{
    CHECK_FOR_INTERRUPTS();
    const ordering *order = user;
    const Datum *values = order->column->values;
    return DatumGetInt32(FunctionCall2Coll(order->compare, order->column->collation,
                                           values[*(const size_t *)a], values[*(const size_t *)b]));
}

/* Values that are equal in SQL get one number. */
static void rank(const sql_column *column, size_t *rows, size_t count, double *numbers)
{
    ordering order = {column,
                      &lookup_type_cache(column->type, TYPECACHE_CMP_PROC_FINFO)->cmp_proc_finfo};
    if (!OidIsValid(order.compare->fn_oid))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                errmsg("snapround bad_option: A property of type %s cannot be compared. Cast it.",
                       format_type_be(column->type)));
    qsort_arg(rows, count, sizeof *rows, compare_rows, &order);
    for (size_t i = 0; i < count; i++) {
        bool repeats = i > 0 && compare_rows(&rows[i - 1], &rows[i], &order) == 0;
        numbers[rows[i]] = repeats ? numbers[rows[i - 1]] : (double)i;
    }
}

/* Text is the one form that all types of number have. But how many digits a float prints is a
 * setting of the session, so floats do not use their output function. */
static double number_of(Datum value, Oid type, Oid output, bool is_flag)
{
    if (type == BOOLOID && is_flag)
        return DatumGetBool(value);
    if (type == FLOAT8OID)
        return DatumGetFloat8(value);
    char *written = type == FLOAT4OID ? float_to_shortest_decimal(DatumGetFloat4(value))
                                      : OidOutputFunctionCall(output, value);
    double number = DatumGetFloat8(DirectFunctionCall1(float8in, CStringGetDatum(written)));
    pfree(written);
    return number;
}

static void convert(const sql_column *column, const size_t *rows, size_t count, bool is_flag,
                    double *numbers)
{
    Oid type = getBaseType(column->type), output;
    bool is_varlena;
    getTypeOutputInfo(type, &output, &is_varlena);
    for (size_t i = 0; i < count; i++) {
        CHECK_FOR_INTERRUPTS();
        numbers[rows[i]] = number_of(column->values[rows[i]], type, output, is_flag);
    }
}

double *property_numbers(const sql_column *column, size_t count, const sr_property *wanted)
{
    double *numbers = palloc(count * sizeof *numbers);
    size_t *rows = palloc(count * sizeof *rows), row_count = 0;
    for (size_t row = 0; row < count; row++) {
        numbers[row] = NAN;
        if (!column->nulls[row])
            rows[row_count++] = row;
    }
    if (wanted->is_quantity)
        convert(column, rows, row_count, wanted->is_flag, numbers);
    else
        rank(column, rows, row_count, numbers);
    return numbers;
}
