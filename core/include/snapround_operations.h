/* libsnapround's operations: features in, a table out. Every front end stands on this header.
 *
 *     sr_plan_new     an operation and its options, as text
 *     sr_wkb_read     features from WKB, unless they are flat arrays already
 *     sr_job_new      the plan on those features; then declare layers and give properties
 *     sr_job_run      a table, and warnings
 *     sr_wkb_write    its geometry as WKB, unless the arrays serve
 *     sr_schema_new   the names of its columns, ours and the caller's
 *
 * Attributes never enter the library: a row names the features whose attributes it carries.
 * Plans, features and jobs are blocks of a context, as in snapround.h. Later releases may append
 * members to sr_table and sr_schema; the other structs are fixed. */
#ifndef SNAPROUND_OPERATIONS_H
#define SNAPROUND_OPERATIONS_H

#include "snapround.h"

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/* ---- Problems ---- */

/* Why a call returned false or NULL. */
typedef struct {
    /* "bad_option", "bad_geometry", "out_of_range", "too_deep", "crs_mismatch", "memory_limit",
     * "time_limit" (cancelled) or "check_failed". The text is static. */
    const char *code;
    char detail[512]; /* what is wrong and what to do; it may quote the caller's bytes */
} sr_problem;

/* The problem that a status other than SR_OK amounts to. */
void sr_status_explain(sr_status status, sr_problem *problem);

/* ---- Operations and options ---- */

typedef struct sr_operation sr_operation;

/* NULL for an unknown name, or past the last index. */
const sr_operation *sr_operation_named(const char *name);
const sr_operation *sr_operation_at(size_t index);
const char *sr_operation_name(const sr_operation *operation);
const char *sr_operation_summary(const sr_operation *operation);

typedef struct {
    const char *name;   /* "grid" */
    const char *values; /* "classic|simplified|...", or a placeholder such as "SIZE" */
    const char *help;   /* one line, with the default */
    bool is_switch;     /* takes true or false */
} sr_option_info;

const sr_option_info *sr_operation_option_at(const sr_operation *operation, size_t index);

typedef struct {
    const char *name, *value; /* a switch with a NULL value is true */
} sr_option;

typedef struct sr_plan sr_plan;

/* Checks and copies the options. Any number of jobs may share a plan. */
const sr_plan *sr_plan_new(sr_context *context, const sr_operation *operation,
                           const sr_option *options, size_t option_count, sr_problem *problem);

/* What an option was given or defaults to, or NULL. */
const char *sr_plan_value(const sr_plan *plan, const char *name);

/* Whether the plan's grid, if it has one, holds a coordinate. One that has a unit, or is auto,
 * depends on the data, and here holds whatever it might. `problem` may be NULL. */
bool sr_plan_holds(const sr_plan *plan, double coordinate, sr_problem *problem);

/* Whether a property is needed, or the table will refer to the features' attributes or ids. */
bool sr_plan_needs_attributes(const sr_plan *plan);

/* Whether an option has a unit, so that the job must know those of the coordinates. */
bool sr_plan_needs_units(const sr_plan *plan);

/* An attribute that an option names, and that the caller turns into a number per feature. */
typedef struct {
    const char *option, *name;
    bool is_quantity; /* the numbers are its values; else any that are equal where its values are */
    bool is_flag;     /* a quantity that may also be true or false, which are 1 and 0 */
    bool is_aggregated; /* it is given by sr_job_set_values instead */
    bool is_list;       /* the name has commas, and may be several names */
} sr_property;

const sr_property *sr_plan_property_at(const sr_plan *plan, size_t index);

typedef struct {
    const uint8_t *bytes; /* NULL for a null geometry */
    size_t size;
} sr_bytes;

/* A copy of a plan with a property for each name in its lists. A name keeps its commas if it is
 * among `names`, those of the features' attributes. Without this call, each list is one name. The
 * copy is freed with `owner`, a block or the context of the plan, which must outlive it. */
const sr_plan *sr_plan_split_lists(void *owner, const sr_plan *plan, const sr_bytes *names,
                                   size_t count, sr_problem *problem);

/* ---- Features ---- */

/* A shape's type is one of WKB's, and may have SR_TYPE_Z and SR_TYPE_M added. Those two need only
 * be said where the measures do not show them, as for an empty shape. */
enum {
    SR_TYPE_POINT = 1,
    SR_TYPE_LINE_STRING,
    SR_TYPE_POLYGON,
    SR_TYPE_MULTI_POINT,
    SR_TYPE_MULTI_LINE_STRING,
    SR_TYPE_MULTI_POLYGON,
    SR_TYPE_COLLECTION,
    SR_TYPE_MASK = 7,
    SR_TYPE_Z = 8,
    SR_TYPE_M = 16,
    SR_TYPE_OPEN_RING = 32, /* in features only: a ring lacked its last vertex, and was given one */
};

/* Collections nest no deeper than this. */
#define SR_MOST_NESTING 128

typedef struct {
    double z, m; /* NaN where there is none */
} sr_measures;

/* A feature has no shape if its geometry is null, and otherwise one, unless that is a collection:
 * a shape with no paths, whose members are the shapes after it. */
typedef struct {
    size_t count;
    sr_layer layer;        /* all the features, whatever layers they are declared to be in */
    const uint8_t *types;  /* per shape */
    const uint32_t *spans; /* per shape: itself and all inside it. NULL if none is a collection */
    const sr_measures *measures; /* of the first `measure_count` vertices */
    size_t measure_count;
    const uint32_t *skipped; /* the features that a reader made null under skip_bad */
    size_t skipped_count;
    int32_t srid; /* as EWKB has it, or 0 */
} sr_features;

/* Reads a feature from each item: ISO WKB or EWKB, in either byte order, with Z and M. Rings are
 * closed and empty parts left out. Curves are refused, and so are items with different SRIDs. */
const sr_features *sr_wkb_read(const sr_plan *plan, const sr_bytes *items, size_t count,
                               sr_problem *problem);

/* ---- Tables ---- */

typedef enum {
    SR_COLUMN_INTEGER,   /* the value itself */
    SR_COLUMN_NUMBER,    /* numbers[value] */
    SR_COLUMN_WORD,      /* words[value], which is plain ASCII */
    SR_COLUMN_LIST,      /* list `value` of `lists` */
    SR_COLUMN_IDS,       /* the ids of the features in that list */
    SR_COLUMN_WHOLE,     /* wholes[value] */
    SR_COLUMN_ATTRIBUTE, /* the attribute aggregate->name of feature `value`, in its own type */
} sr_column_type;

typedef struct {
    const char *name;
    sr_column_type type;
    bool shows_nulls; /* a format that can leave a value out writes null all the same */
    union {
        const double *numbers;
        const int64_t *wholes;
    };
    union {
        const char *const *words;     /* only in a column of words */
        const sr_property *aggregate; /* read it through sr_column_aggregate */
    };
    sr_lists lists;
    /* Read these through sr_column_value. */
    const uint32_t *values;
    size_t first, count, stride;
} sr_column;

/* NULL unless the column is an aggregate. Those come after all others. */
static inline const sr_property *sr_column_aggregate(const sr_column *column)
{
    return column->type == SR_COLUMN_WORD ? NULL : column->aggregate;
}

/* SR_NONE if the record has no value here. */
static inline uint32_t sr_column_value(const sr_column *column, size_t record)
{
    size_t index = record - column->first;
    if (index >= column->count)
        return SR_NONE;
    return column->values ? column->values[index * column->stride] : (uint32_t)index;
}

/* Something true of a whole table. The facts of one group stand together. */
typedef struct {
    const char *group, *name; /* the group may be NULL */
    enum { SR_FACT_NUMBER, SR_FACT_FLAG, SR_FACT_TEXT } type;
    double number;    /* 0 or 1 for a flag */
    const char *text; /* plain ASCII */
} sr_fact;

/* A place that is worth a look, such as a wide gap. The places of one list stand together. */
typedef struct {
    const char *list; /* its name among the metrics */
    sr_point at;
    double width;
    const char *width_text; /* as a warning would give it, in plain ASCII */
} sr_spot;

typedef struct {
    size_t row_count, shape_count, path_count;

    /* Geometry, as in sr_features. Row r has shapes row_starts[r] up to row_starts[r + 1]. */
    const uint32_t *row_starts, *shape_starts, *spans;
    const uint8_t *types, *path_kinds;
    sr_lists paths;         /* members index `points` or, if that is NULL, `nodes` */
    const sr_point *points; /* for geometry that need not be on the grid */
    const sr_pixel *nodes;
    size_t node_count;
    sr_grid grid;
    /* Beside paths.members, and NULL if there are none: its measures, and the input vertex that it
     * is, or SR_NONE. */
    const sr_measures *measures;
    const uint32_t *vertices;

    /* Row r carries the attributes of carried[0][r] and carried[1][r], where those arrays are not
     * NULL and the feature is not SR_NONE. With both, they are of the first and the second layer.
     * sr_schema_suffix says which attributes, and under what names. */
    const uint32_t *carried[2];
    const char *only_property; /* if not NULL, the first of `only_properties` */
    /* Unless NULL, rows are the input features themselves, ids and all, and this is the input shape
     * that each shape was. Otherwise a row's id is its index. */
    const uint32_t *input_shapes;

    /* Our own columns, whose values are per record. Read them through sr_schema_new and
     * sr_table_records. Record r belongs to row r, unless there is a `record_name`. */
    const sr_column *columns;
    size_t column_count;
    const char *record_name;
    const uint32_t *record_starts;

    const uint32_t *collapsed; /* features with nothing left; NULL where that does not apply */
    size_t collapsed_count;
    const sr_fact *summary, *metrics;
    size_t summary_count, metric_count;
    bool has_findings; /* a check found a fault */
    const sr_spot *places;
    size_t place_count;

    /* The features that `repair` changed, in order, and why; NULL for any other operation. */
    const uint32_t *repaired;
    const char *const *repair_reasons;
    size_t repaired_count;
    const char *const *only_properties; /* if there are any, no other attribute is carried */
    size_t only_property_count;
    bool carries_second_layer; /* alone, in carried[0] */
} sr_table;

/* The coordinates of paths.members[index]. */
static inline sr_point sr_table_point(const sr_table *table, size_t index)
{
    uint32_t member = table->paths.members[index];
    if (table->points)
        return table->points[member];
    sr_point centre = {sr_grid_centre(&table->grid, table->nodes[member].x),
                       sr_grid_centre(&table->grid, table->nodes[member].y)};
    return centre;
}

/* A row has a list of records, one for each point of a MultiPoint, or else one record or none. */
typedef struct {
    size_t first, end;
    bool is_list;
} sr_records;

static inline sr_records sr_table_records(const sr_table *table, size_t row)
{
    sr_records records = {row, row + 1, false};
    if (table->record_name) {
        uint32_t shape = table->row_starts[row];
        records.first = table->record_starts[row];
        records.end = table->record_starts[row + 1];
        records.is_list = shape < table->row_starts[row + 1] &&
                          (table->types[shape] & SR_TYPE_MASK) == SR_TYPE_MULTI_POINT;
    }
    return records;
}

/* Our own columns as a format should write them, after the attributes. */
typedef struct {
    const sr_column *columns;
    size_t column_count;
    const char *record_name; /* if not NULL, a row's records are one value of this name */
} sr_schema;

enum {
    SR_SCHEMA_FLAT = 1, /* values cannot nest, so records become columns that start with "sr_" */
    SR_SCHEMA_IDS = 2,  /* some feature has an id, so columns of ids are wanted */
};

/* `names` are those of the attributes: the first layer's `first_count`, then the second's. They
 * are read only if the rows carry both layers or have aggregates, and must then outlive the
 * result. That is freed with the table's job, or alone. */
const sr_schema *sr_schema_new(const sr_table *table, unsigned flags, const sr_bytes *names,
                               size_t first_count, size_t count, sr_problem *problem);

/* What to add to the name of an attribute of carried[side]: mostly "", but "_1" or the like where
 * two columns would share a name. NULL if the rows do not carry that attribute. */
const char *sr_schema_suffix(const sr_schema *schema, size_t side, sr_bytes name);

/* Row r is bytes[starts[r]] up to bytes[starts[r + 1]], which is nothing for a null geometry. */
typedef struct {
    const uint8_t *bytes;
    const size_t *starts;
} sr_wkb;

/* Little-endian ISO WKB or, with an `srid` other than 0, EWKB. A row has Z or M if any of its
 * vertices does, with NaN for the others. The result is freed with the table's job, or alone. */
const sr_wkb *sr_wkb_write(const sr_table *table, int32_t srid, sr_problem *problem);

/* ---- Jobs ---- */

typedef struct sr_job sr_job;

/* The plan and the features' arrays must outlive the job. */
sr_job *sr_job_new(const sr_plan *plan, const sr_features *features, sr_problem *problem);

/* Declares the next `count` features a layer; any left over are one more. `crs` names its
 * coordinate system, or is NULL. It must agree with the other layers', however it is spelt. */
bool sr_job_add_layer(sr_job *job, size_t count, const char *crs, sr_problem *problem);

typedef enum {
    SR_UNITS_UNKNOWN, /* says nothing */
    SR_UNITS_DEGREES, /* x is a longitude and y a latitude */
    SR_UNITS_LENGTH,  /* each is `metres` long */
    SR_UNITS_GEOJSON, /* degrees, if no layer names a crs and the coordinates could be */
} sr_units;

/* That test of SR_UNITS_GEOJSON: whether all the points are in the range of degrees. */
bool sr_could_be_degrees(const sr_lines *lines);

/* Says what a layer's coordinates are in, so that options may have units. The layers share one
 * system, so once is enough. Unless told, the library goes by the `crs`, if that is WKT or one of
 * the most common codes. */
bool sr_job_set_units(sr_job *job, sr_units units, double metres, sr_problem *problem);

/* Gives the plan's property `index`: a number per feature, NaN where the value is null or missing.
 * NULL says that no feature has such a property, which is refused. */
bool sr_job_set_property(sr_job *job, size_t index, const double *values, sr_problem *problem);

typedef struct {
    enum {
        SR_VALUE_NULL,
        SR_VALUE_WHOLE,
        SR_VALUE_REAL,    /* NaN is null */
        SR_VALUE_NUMERAL, /* a number, written as a decimal in `text` */
        SR_VALUE_TEXT,    /* anything else. Where a number is needed, it must spell one */
    } type;
    union {
        int64_t whole;
        double real;
        sr_bytes text;
    };
} sr_value;

/* The same for a property that is aggregated, with a value per feature. */
bool sr_job_set_values(sr_job *job, size_t index, const sr_value *values, sr_problem *problem);

/* Says that an attribute of a feature is an array this long, so that there is a warning if it was
 * in step with a line and is so no longer. */
bool sr_job_note_array(sr_job *job, uint32_t feature, size_t length, sr_problem *problem);

/* Gives the bytes that a table would be written in, with the job's warnings as they stand. */
typedef sr_status sr_measure(void *user, const sr_table *table, size_t *bytes);

/* The option `size` calls this for a few trial tables while the job runs. With none, a table counts
 * as GeoJSON with no attributes. */
void sr_job_set_measure(sr_job *job, sr_measure *measure, void *user);

/* Runs a job, once. The table belongs to the job. After a failure it is NULL, except that
 * "check_failed" leaves the findings there. */
bool sr_job_run(sr_job *job, const sr_table **table, sr_problem *problem);

#define SR_LISTED_FEATURES 100

/* Something was lost or changed that the user may not expect. */
typedef struct {
    const char *code, *detail;
    size_t count;
    uint32_t features[SR_LISTED_FEATURES]; /* the first that it concerns */
    size_t feature_count;
} sr_warning;

const sr_warning *sr_job_warning_at(const sr_job *job, size_t index);

/* Counts one more case, before the run or after it; `feature` may be SR_NONE. Cases with the same
 * code and detail make one warning, in which a feature counts once. */
sr_status sr_job_warn(sr_job *job, const char *code, uint32_t feature, const char *detail);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
