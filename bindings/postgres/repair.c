/* snap_repair. It needs no other row, so it is a plain function. */
#include "call.h"

#include "utils/builtins.h"
#include "utils/memutils.h"

PG_FUNCTION_INFO_V1(snap_repair);
Datum snap_repair(PG_FUNCTION_ARGS)
{
    MemoryContext owner = call_new_scratch(), outer = MemoryContextSwitchTo(owner);
    snap_call *call = call_new(owner, "repair", TextDatumGetCString(PG_GETARG_DATUM(1)), NULL, 0);
    call_expect(call, get_fn_expr_rettype(fcinfo->flinfo), 1);
    call_set_feature(call, 0, PG_GETARG_DATUM(0));
    call_run(call, 1, &(sql_column){0});
    MemoryContextSwitchTo(outer);
    fcinfo->isnull = call->table->row_count == 0;
    Datum repaired = fcinfo->isnull ? 0 : call_geometry(call, 0, &fcinfo->isnull);
    MemoryContextDelete(owner);
    return repaired;
}
