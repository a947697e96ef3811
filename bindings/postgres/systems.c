/* Like ST_Transform, the functions read spatial_ref_sys and are still immutable and parallel safe:
 * a system's definition is taken never to change, and the query only reads. */
#include "call.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

char *system_definition(Oid geometry_type, int32 srid)
{
    /* The table is beside PostGIS's type, whatever the search path holds. */
    HeapTuple type = SearchSysCache1(TYPEOID, ObjectIdGetDatum(geometry_type));
    if (!HeapTupleIsValid(type))
        elog(ERROR, "cache lookup failed for type %u", geometry_type);
    Oid schema = ((Form_pg_type)GETSTRUCT(type))->typnamespace;
    ReleaseSysCache(type);
    char *query =
        psprintf("SELECT srtext FROM %s WHERE srid OPERATOR(pg_catalog.=) %d",
                 quote_qualified_identifier(get_namespace_name(schema), "spatial_ref_sys"), srid);
    char *definition = psprintf("SRID %d", srid);
    MemoryContext outer = CurrentMemoryContext;
    SPI_connect();
    if (SPI_execute(query, true, 1) == SPI_OK_SELECT && SPI_processed == 1) {
        const char *text = SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1);
        if (text && strchr(text, '['))
            definition = MemoryContextStrdup(outer, text);
    }
    SPI_finish();
    return definition;
}
