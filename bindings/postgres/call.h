/* One operation, from SQL values to SQL values.
 *
 * PostgreSQL's errors jump, and its allocator knows no threads. So while the library runs,
 * PostgreSQL is called only to answer interrupts, and only on the session's thread. Geometry passes
 * as EWKB, through its type's send and receive functions, so no PostGIS header is needed. */
#ifndef POSTGRES_CALL_H
#define POSTGRES_CALL_H

#include "postgres.h"

#include "fmgr.h"
#include "nodes/primnodes.h"
#include "snapround_operations.h"
#include "utils/jsonb.h"
#include "utils/memutils.h"

/* PostgreSQL puts all modules in one namespace. */
#pragma GCC visibility push(hidden)

/* A value for each feature. */
typedef struct {
    Datum *values;
    bool *nulls;
    Oid type, collation;
} sql_column;

typedef struct {
    sr_context *context;
    const sr_plan *plan;
    sr_bytes *items; /* owns their bytes */
    size_t count, byte_count;
    bool has_two_layers, has_srid;
    const sql_column *attributes; /* NULL, or a jsonb object per feature */
    int32 srid;
    Oid geometry_type;
    const sr_table *table;
    const sr_schema *schema;
    const sr_wkb *wkb;
    FmgrInfo send, receive;
    MemoryContextCallback release;
} snap_call;

/* The call lasts until `owner` is reset, as it is after an error. `options` are words of the form
 * name=value, and each of `defaults` applies unless they have its name. */
snap_call *call_new(MemoryContext owner, const char *operation, const char *options,
                    const sr_option *defaults, size_t default_count);

/* Makes room for `count` features, all null until they are set. */
void call_expect(snap_call *call, Oid geometry_type, size_t count);
void call_set_feature(snap_call *call, size_t index, Datum geometry);

/* Fills `table`, and reports the warnings. The first layer has `first_count` features. */
void call_run(snap_call *call, size_t first_count, const sql_column *property);

Datum call_geometry(snap_call *call, size_t row, bool *is_null);

/* Whether an argument is a constant NULL, which is what the optional ones default to. */
static inline bool is_left_out(const List *arguments, int index)
{
    const Node *argument = list_nth(arguments, index);
    return IsA(argument, Const) && ((const Const *)argument)->constisnull;
}

/* For what one row leaves behind. */
static inline MemoryContext call_new_scratch(void)
{
    return AllocSetContextCreate(CurrentMemoryContext, "snapround row", ALLOCSET_DEFAULT_SIZES);
}

/* Calls the library on `context`, and nothing of PostgreSQL's. */
typedef void library_work(void *argument);

/* If an interrupt raises an error, the work is cancelled and has ended before that jumps. */
void run_interruptibly(sr_context *context, size_t threads, library_work *work, void *argument);

/* The WKT that spatial_ref_sys has for an SRID, or else a name for messages. */
char *system_definition(Oid geometry_type, int32 srid);

/* The column as sr_job_set_property takes it. */
double *property_numbers(const sql_column *column, size_t count, const sr_property *wanted);

/* ---- A column of jsonb objects, which are the features' attributes ---- */

/* Their keys that have a comma. */
sr_bytes *keys_with_commas(const sql_column *objects, size_t count, size_t *key_count);

/* The value of a key in one of them, or NULL. */
JsonbValue *attribute_of(const sql_column *objects, size_t feature, const char *key);

/* These give NULL if no object has the property. */
double *attribute_numbers(const sql_column *objects, size_t count, const sr_property *property);
sr_value *attribute_values(const sql_column *objects, size_t count, const sr_property *property);

#pragma GCC visibility pop

#endif
