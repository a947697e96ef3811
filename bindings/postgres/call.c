#include "call.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include <unistd.h>

PG_MODULE_MAGIC;

/* Starting threads would cost a smaller input more than they save. */
enum { LEAST_BYTES_FOR_THREADS = 32 * 1024 };

static int max_memory_kilobytes = 2 * 1024 * 1024, max_threads = 4;

void _PG_init(void); /* NOLINT(bugprone-reserved-identifier): PostgreSQL's name */
void _PG_init(void)
{
    DefineCustomIntVariable("snapround.max_memory", "The most memory that one call may use.", NULL,
                            &max_memory_kilobytes, max_memory_kilobytes, 64, PG_INT32_MAX,
                            PGC_USERSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("snapround.max_threads", "The most threads that one call may use.",
                            NULL, &max_threads, max_threads, 1, 256, PGC_USERSET, 0, NULL, NULL,
                            NULL);
    MarkGUCPrefixReserved("snapround");
}

/* ---- Errors and warnings ---- */

static int sql_state(const char *code)
{
    static const struct {
        const char *code;
        int state;
    } states[] = {
        {"bad_option", ERRCODE_INVALID_PARAMETER_VALUE},
        {"out_of_range", ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE},
        {"memory_limit", ERRCODE_CONFIGURATION_LIMIT_EXCEEDED},
        {"check_failed", ERRCODE_CHECK_VIOLATION},
    };
    for (size_t i = 0; i < lengthof(states); i++)
        if (strcmp(code, states[i].code) == 0)
            return states[i].state;
    return ERRCODE_DATA_EXCEPTION;
}

/* The library's advice on how to give a second layer is for requests and files. */
static void advise_in_sql(sr_problem *problem)
{
    char *advice = strstr(problem->detail, "Send two FeatureCollections");
    if (advice)
        strlcpy(advice, "Pass other_layer, as '{}' if it is empty.",
                sizeof problem->detail - (advice - problem->detail));
}

__attribute__((noreturn)) static void fail(sr_problem *problem)
{
    advise_in_sql(problem);
    /* A long quotation may have been cut inside a character. */
    char *detail = problem->detail;
    int length = (int)strlen(detail), valid;
    while ((valid = pg_encoding_verifymbstr(GetDatabaseEncoding(), detail, length)) < length)
        detail[valid] = '?';
    int state = sql_state(problem->code);
    ereport(ERROR, errcode(state), errmsg("snapround %s: %s", problem->code, detail),
            state == ERRCODE_CONFIGURATION_LIMIT_EXCEEDED
                ? errhint("snapround.max_memory is %d kB.", max_memory_kilobytes)
                : 0);
}

static void *needed(void *block)
{
    if (block)
        return block;
    sr_problem problem;
    sr_status_explain(SR_NO_MEMORY, &problem);
    fail(&problem);
}

static void warn(const char *code, const char *detail, size_t count, const uint32_t *features,
                 size_t feature_count)
{
    StringInfoData list;
    initStringInfo(&list);
    for (size_t i = 0; i < Min(feature_count, SR_LISTED_FEATURES); i++)
        appendStringInfo(&list, "%s%u", i ? ", " : "", features[i]);
    ereport(WARNING, errmsg("snapround %s (%zu): %s", code, count, detail),
            list.len ? errdetail("Features, counted from 0: %s", list.data) : 0);
}

static void report_warnings(const sr_job *job, const sr_table *table)
{
    if (table->collapsed_count > 0)
        warn("collapsed", "A geometry has no length or area left on this grid.",
             table->collapsed_count, table->collapsed, table->collapsed_count);
    const sr_warning *next;
    for (size_t i = 0; (next = sr_job_warning_at(job, i)); i++)
        warn(next->code, next->detail, next->count, next->features, next->feature_count);
}

/* ---- Setting up ---- */

static void release(void *context)
{
    sr_free(context);
}

static const sr_operation *find_operation(const char *name)
{
    const sr_operation *operation = sr_operation_named(name);
    if (operation)
        return operation;
    StringInfoData names;
    initStringInfo(&names);
    for (size_t i = 0; (operation = sr_operation_at(i)); i++)
        appendStringInfo(&names, "%s%s", i ? ", " : "", sr_operation_name(operation));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("snapround bad_option: \"%s\" is not an operation. Use one of %s.", name,
                   names.data));
}

/* Cuts `text` up in place. */
static size_t split_options(char *text, sr_option *options)
{
    size_t count = 0;
    for (char *word; (word = strsep(&text, " \t\r\n&"));) {
        if (!*word)
            continue;
        options[count].name = strsep(&word, "=");
        options[count++].value = word;
    }
    return count;
}

snap_call *call_new(MemoryContext owner, const char *operation, const char *options,
                    const sr_option *defaults, size_t default_count)
{
    sr_option *all = palloc((strlen(options) / 2 + 1 + default_count) * sizeof *all);
    size_t count = split_options(pstrdup(options), all);
    for (size_t i = 0; i < default_count; i++) {
        size_t given = 0;
        while (given < count && strcmp(all[given].name, defaults[i].name) != 0)
            given++;
        if (given == count)
            all[count++] = defaults[i];
    }

    snap_call *call = MemoryContextAllocZero(owner, sizeof *call);
    call->context = needed(sr_context_new(NULL, NULL));
    call->release = (MemoryContextCallback){.func = release, .arg = call->context};
    MemoryContextRegisterResetCallback(owner, &call->release);
    sr_context_set_budget(call->context, (size_t)max_memory_kilobytes * 1024);

    sr_problem problem;
    call->plan = sr_plan_new(call->context, find_operation(operation), all, count, &problem);
    if (!call->plan)
        fail(&problem);
    return call;
}

void call_expect(snap_call *call, Oid geometry_type, size_t count)
{
    Oid function, parameter;
    bool is_varlena;
    getTypeBinaryOutputInfo(geometry_type, &function, &is_varlena);
    fmgr_info_cxt(function, &call->send, GetMemoryChunkContext(call));
    getTypeBinaryInputInfo(geometry_type, &function, &parameter);
    fmgr_info_cxt(function, &call->receive, GetMemoryChunkContext(call));
    call->geometry_type = geometry_type;
    call->count = count;
    call->items = needed(sr_alloc(call->context, count, sizeof *call->items));
    memset(call->items, 0, count * sizeof *call->items);
}

/* The library lets an unknown SRID agree with any, and would give that row the others'. */
static void take_srid(snap_call *call, const uint8_t *wkb)
{
    enum { EWKB_SRID_FLAG = 0x20 };
    bool is_little_endian = wkb[0], has_srid = wkb[is_little_endian ? 4 : 1] & EWKB_SRID_FLAG;
    if (call->byte_count > 0 && has_srid != call->has_srid)
        fail(&(sr_problem){"crs_mismatch", "Some geometries have an SRID and others have none. "
                                           "Give them one with ST_SetSRID."});
    call->has_srid = has_srid;
    uint32 srid = 0;
    for (int i = 0; has_srid && i < 4; i++)
        srid = srid << 8 | wkb[is_little_endian ? 8 - i : 5 + i];
    call->srid = (int32)srid;
}

void call_set_feature(snap_call *call, size_t index, Datum geometry)
{
    CHECK_FOR_INTERRUPTS();
    const bytea *wkb = SendFunctionCall(&call->send, geometry);
    size_t size = VARSIZE(wkb) - VARHDRSZ;
    void *copy = needed(sr_alloc(call->items, size, 1));
    call->items[index] = (sr_bytes){memcpy(copy, VARDATA(wkb), size), size};
    take_srid(call, copy);
    call->byte_count += size;
}

/* ---- Running ---- */

static const double *take_property(const snap_call *call, const sql_column *column)
{
    const sr_property *wanted = sr_plan_property_at(call->plan, 0);
    bool is_given = false;
    for (size_t i = 0; column->nulls && i < call->count; i++)
        is_given |= !column->nulls[i];
    const char *fault = NULL;
    if (sr_plan_property_at(call->plan, 1))
        fault = "Two options name a property, but there is one property argument. Use "
                "snap_table_with.";
    else if (wanted && (wanted->is_aggregated || (wanted->is_list && !column->nulls)))
        fault =
            psprintf("Option %s needs properties by name. Use snap_table_with.", wanted->option);
    else if (wanted && !column->nulls && call->count > 0)
        fault = psprintf("Option %s needs the property argument.", wanted->option);
    else if (!wanted && is_given)
        fault = "The property argument is given, but no option names a property.";
    if (fault)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("snapround bad_option: %s", fault));
    return wanted ? property_numbers(column, call->count, wanted) : NULL;
}

/* One of the two, as the property needs; neither if no feature has it. */
typedef struct {
    const double *numbers;
    const sr_value *values;
} given_property;

static given_property *take_properties(snap_call *call, const sql_column *column)
{
    if (!call->attributes) {
        given_property *only = palloc0(sizeof *only);
        only->numbers = take_property(call, column);
        return only;
    }
    size_t key_count, count = 0;
    const sr_bytes *keys = keys_with_commas(call->attributes, call->count, &key_count);
    sr_problem problem;
    if (!(call->plan = sr_plan_split_lists(call->context, call->plan, keys, key_count, &problem)))
        fail(&problem);
    while (sr_plan_property_at(call->plan, count))
        count++;
    given_property *all = palloc0(count * sizeof *all);
    for (size_t i = 0; i < count; i++) {
        const sr_property *wanted = sr_plan_property_at(call->plan, i);
        if (wanted->is_aggregated)
            all[i].values = attribute_values(call->attributes, call->count, wanted);
        else
            all[i].numbers = attribute_numbers(call->attributes, call->count, wanted);
    }
    return all;
}

static bool give_properties(const sr_plan *plan, sr_job *job, const given_property *given,
                            sr_problem *problem)
{
    const sr_property *wanted;
    for (size_t i = 0; (wanted = sr_plan_property_at(plan, i)); i++)
        if (!(wanted->is_aggregated ? sr_job_set_values(job, i, given[i].values, problem)
                                    : sr_job_set_property(job, i, given[i].numbers, problem)))
            return false;
    return true;
}

typedef struct {
    snap_call *call;
    size_t first_count;
    const given_property *properties;
    const char *crs;
    const sr_job *job; /* NULL after a problem */
    sr_problem problem;
} job_run;

static void run_job(void *argument)
{
    job_run *run = argument;
    snap_call *call = run->call;
    sr_problem *problem = &run->problem;
    const sr_features *features = sr_wkb_read(call->plan, call->items, call->count, problem);
    sr_free(call->items);
    sr_job *job = features ? sr_job_new(call->plan, features, problem) : NULL;
    bool done = job && sr_job_add_layer(job, run->first_count, run->crs, problem) &&
                (!call->has_two_layers ||
                 sr_job_add_layer(job, call->count - run->first_count, NULL, problem)) &&
                give_properties(call->plan, job, run->properties, problem) &&
                sr_job_run(job, &call->table, problem) &&
                (call->schema = sr_schema_new(call->table, 0, NULL, 0, 0, problem)) &&
                (call->wkb = sr_wkb_write(call->table, features->srid, problem));
    run->job = done ? job : NULL;
}

static size_t thread_count(const snap_call *call)
{
    if (call->byte_count < LEAST_BYTES_FOR_THREADS)
        return 1;
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return Min(max_threads, Max(cores, 1));
}

void call_run(snap_call *call, size_t first_count, const sql_column *property)
{
    job_run run = {call, first_count, .properties = take_properties(call, property)};
    if (call->has_srid && sr_plan_needs_units(call->plan))
        run.crs = system_definition(call->geometry_type, call->srid);
    run_interruptibly(call->context, thread_count(call), run_job, &run);
    if (!run.job)
        fail(&run.problem);
    report_warnings(run.job, call->table);
}

Datum call_geometry(snap_call *call, size_t row, bool *is_null)
{
    const size_t *starts = &call->wkb->starts[row];
    size_t size = starts[1] - starts[0];
    *is_null = size == 0;
    if (*is_null)
        return 0;
    if (!AllocSizeIsValid(size))
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("snapround: a geometry of %zu bytes is too large for PostgreSQL", size));
    StringInfoData wkb = {.data = (char *)call->wkb->bytes + starts[0], .len = (int)size};
    return ReceiveFunctionCall(&call->receive, &wkb, InvalidOid, -1);
}
