/* Changes the geometry column of a GeoPackage or SQLite table. It is done in SQL because GDAL would
 * write each row whole, with its values as GDAL read them. The file's own triggers keep its spatial
 * index. Others may write to the file until the transaction begins, so it starts by seeing that the
 * layer's geometry is still what was read. */
#include "formats/gdal/drivers.h"
#include "formats/gdal/geometry.h"
#include "formats/gdal/source.h"
#include "formats/gdal/sql.h"
#include "formats/gdal/values.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* SQLite compiles the table's triggers for each statement, which takes longer than a row does. */
enum { ROWS_AT_ONCE = 64, BYTES_AT_ONCE = 64 << 10, NUMBER_ROOM = 32 };

/* GDAL keeps statements that start with BEGIN, COMMIT or ROLLBACK to itself, in forms that vary
 * with its version, and then drops those for a transaction that it did not begin. */
#define TO_SQLITE "/**/ "

typedef enum { AS_GEOPACKAGE = 'G', AS_SPATIALITE = 'S', AS_WKT = 'T', AS_WKB = 'B' } encoding;

typedef struct {
    const outcome *result;
    problem *failure;
    const gdal_source *source;
    const sr_wkb *wkb;
    bool *is_changed; /* per row */
    database file;
    gdal_layer *layer;
    const char *table, *key, *column;
    encoding stored_as;
    int32_t system_id;
    text_buffer scratch, keys;
    bool is_row_by_row; /* to find the row that made a statement of many fail */
    gdal_envelope extent;
} table_update;

static bool goes_on(table_update *edit)
{
    bool is_refused = edit->scratch.failed || edit->keys.failed || edit->file.statement.failed;
    return problem_set_status(edit->failure,
                              is_refused ? SR_NO_MEMORY : sr_context_poll(edit->result->context));
}

static bool warn(table_update *edit, const char *code, const char *detail)
{
    return problem_set_status(edit->failure, sr_job_warn(edit->result->job, code, SR_NONE, detail));
}

static bool fail(table_update *edit, const char *what)
{
    return goes_on(edit) && gdal_fail(edit->failure, "%s, so the file is as it was", what);
}

/* A feature that was skipped as bad keeps what it has, which may be the only copy. */
static size_t mark_changes(table_update *edit, size_t first_feature)
{
    const document *input = edit->result->input;
    size_t row_count = edit->source->keys.count, changes = 0;
    for (size_t row = 0; row < row_count; row++)
        edit->is_changed[row] =
            !span_equals(wkb_at(edit->wkb, row), wkb_at(&edit->source->geometry, row));
    for (size_t i = 0; i < input->skipped.count; i++)
        if (input->skipped.items[i] - first_feature < row_count)
            edit->is_changed[input->skipped.items[i] - first_feature] = false;
    for (size_t row = 0; row < row_count; row++)
        changes += edit->is_changed[row];
    return changes;
}

static void extend(gdal_envelope *extent, gdal_geometry *geometry)
{
    if (!geometry || gdal.OGR_G_IsEmpty(geometry))
        return;
    gdal_envelope box;
    gdal.OGR_G_GetEnvelope(geometry, &box);
    *extent = (gdal_envelope){fmin(extent->min_x, box.min_x), fmax(extent->max_x, box.max_x),
                              fmin(extent->min_y, box.min_y), fmax(extent->max_y, box.max_y)};
}

/* Whether the table has just the rows that were read, with their old geometry or with the result's.
 * Measures its extent on the way. */
static bool table_matches(table_update *edit, bool is_updated)
{
    const gdal_source *source = edit->source;
    edit->extent = (gdal_envelope){INFINITY, -INFINITY, INFINITY, -INFINITY};
    gdal.OGR_L_ResetReading(edit->layer);
    size_t row = 0;
    bool matches = true;
    for (gdal_feature *found; matches && (found = gdal.OGR_L_GetNextFeature(edit->layer)); row++) {
        edit->scratch.size = 0;
        geometry_add_wkb(gdal.OGR_F_GetGeometryRef(found), &edit->scratch);
        extend(&edit->extent, gdal.OGR_F_GetGeometryRef(found));
        matches =
            goes_on(edit) && row < source->keys.count &&
            gdal.OGR_F_GetFID(found) == source->keys.items[row] &&
            span_equals(
                text_span(&edit->scratch),
                wkb_at(is_updated && edit->is_changed[row] ? edit->wkb : &source->geometry, row));
        gdal.OGR_F_Destroy(found);
    }
    gdal.OGR_L_ResetReading(edit->layer);
    gdal_forget();
    return matches && row == source->keys.count;
}

/* By the look of a value that it has, since each flavour of SQLite file says it another way. */
static bool find_encoding(table_update *edit)
{
    const char *letter = sql_text(
        &edit->file,
        "SELECT CASE WHEN typeof(g) = 'text' THEN 'T' WHEN substr(g, 1, 2) = x'4750' THEN 'G' "
        "WHEN substr(g, -1) = x'FE' AND (substr(g, 39, 1) = x'7C' OR substr(g, 2, 1) >= x'80') "
        "AND substr(g, 1, 1) = x'00' THEN 'S' ELSE 'B' END "
        "FROM (SELECT %n AS g FROM %n) WHERE g NOT NULL LIMIT 1",
        edit->column, edit->table);
    edit->stored_as = letter ? (encoding)*letter : AS_WKB;
    if (edit->stored_as != AS_GEOPACKAGE)
        return letter;
    const char *id = sql_text(&edit->file,
                              "SELECT srs_id FROM gpkg_geometry_columns WHERE table_name = %t "
                              "COLLATE NOCASE",
                              edit->table);
    edit->system_id = id ? (int32_t)strtol(id, NULL, 10) : 0;
    return id;
}

/* Clause 2.1.3 of the GeoPackage standard, in this machine's byte order. */
static void add_geopackage_header(table_update *edit, gdal_geometry *geometry)
{
    enum { IS_LITTLE_ENDIAN = BYTE_ORDER == LITTLE_ENDIAN, HAS_XY_ENVELOPE = 2, IS_EMPTY = 16 };
    bool is_empty = gdal.OGR_G_IsEmpty(geometry);
    bool has_envelope =
        !is_empty && gdal.OGR_GT_Flatten(gdal.OGR_G_GetGeometryType(geometry)) != SR_TYPE_POINT;
    const uint8_t start[] = {'G', 'P', 0,
                             IS_LITTLE_ENDIAN | (is_empty ? IS_EMPTY : 0) |
                                 (has_envelope ? HAS_XY_ENVELOPE : 0)};
    gdal_envelope box;
    gdal.OGR_G_GetEnvelope(geometry, &box);
    add_hex(&edit->scratch, start, sizeof start);
    add_hex(&edit->scratch, &edit->system_id, sizeof edit->system_id);
    add_hex(&edit->scratch, &box, has_envelope ? sizeof box : 0);
}

/* Appends an SQL literal to `scratch`. */
static void encode(table_update *edit, gdal_geometry *geometry, span wkb)
{
    text_buffer *out = &edit->scratch;
    char *wkt = NULL;
    if (!geometry) {
        TEXT_ADD(out, "NULL");
    } else if (edit->stored_as == AS_WKT) {
        out->failed |= gdal.OGR_G_ExportToIsoWkt(geometry, &wkt) != 0;
        TEXT_ADD(out, "'");
        text_add_string(out, wkt ? wkt : "");
        gdal.VSIFree(wkt);
    } else {
        TEXT_ADD(out, "x'");
        if (edit->stored_as == AS_GEOPACKAGE)
            add_geopackage_header(edit, geometry);
        add_hex(out, wkb.start, wkb.size);
    }
    text_add(out, "'", geometry != NULL);
}

static bool add_case(table_update *edit, size_t row)
{
    gdal_geometry *geometry;
    if (!geometry_of_row(edit->wkb, row, &geometry, edit->failure))
        return false;
    char key[NUMBER_ROOM];
    snprintf(key, sizeof key, "%" PRId64, edit->source->keys.items[row]);
    text_add(&edit->keys, ",", edit->keys.size > 0);
    text_add_string(&edit->keys, key);
    TEXT_ADD(&edit->scratch, " WHEN ");
    text_add_string(&edit->scratch, key);
    TEXT_ADD(&edit->scratch, " THEN ");
    encode(edit, geometry, wkb_at(edit->wkb, row));
    gdal.OGR_G_DestroyGeometry(geometry);
    return true;
}

/* Changes some rows from `*row` on in one statement, and moves past them. */
static bool update_rows(table_update *edit, size_t *row)
{
    edit->scratch.size = edit->keys.size = 0;
    for (size_t left = edit->is_row_by_row ? 1 : ROWS_AT_ONCE;
         left > 0 && edit->scratch.size < BYTES_AT_ONCE && *row < edit->source->keys.count;
         left -= edit->is_changed[(*row)++])
        if (edit->is_changed[*row] && !add_case(edit, *row))
            return false;
    text_add(&edit->scratch, "", 1);
    text_add(&edit->keys, "", 1);
    if (!goes_on(edit))
        return false;
    const char *cases = edit->scratch.bytes, *keys = edit->keys.bytes;
    if (!*keys ||
        (edit->stored_as == AS_SPATIALITE
             ? SQL_RUN(&edit->file,
                       "UPDATE %n SET %n = GeomFromWKB(CASE %n%s END, SRID(%n)) WHERE %n IN (%s)",
                       edit->table, edit->column, edit->key, cases, edit->column, edit->key, keys)
             : SQL_RUN(&edit->file, "UPDATE %n SET %n = CASE %n%s END WHERE %n IN (%s)",
                       edit->table, edit->column, edit->key, cases, edit->key, keys)))
        return true;
    if (!edit->is_row_by_row) {
        edit->is_row_by_row = true;
        return false;
    }
    return goes_on(edit) &&
           gdal_fail(edit->failure,
                     "The row with id %s did not take its new geometry, so the file is as it was",
                     keys);
}

/* Where `type` follows the column's name in a CREATE TABLE, if that is in just one place. */
static char *find_type(char *definition, const char *column, const char *type)
{
    char *found = NULL;
    for (char *at = definition; (at = strcasestr(at, column)); at++) {
        char *name_end = at + strlen(column), *next = name_end + strspn(name_end, "\"'`] \t\r\n");
        if (at > definition && strchr("\"'`[(, \t\r\n", at[-1]) && next > name_end &&
            strncasecmp(next, type, strlen(type)) == 0) {
            if (found)
                return NULL;
            found = next;
        }
    }
    return found;
}

/* A GeoPackage must have the type in the table's definition too. SQLite has no ALTER COLUMN, and
 * its manual gives these steps for a change that leaves the stored rows as they are. */
static bool widen_geopackage_column(table_update *edit)
{
    database *file = &edit->file;
    const char *table = edit->table, *column = edit->column;
    const char *type =
        sql_text(file, "SELECT type FROM pragma_table_info(%t) WHERE name = %t COLLATE NOCASE",
                 table, column);
    const char *version = sql_text(file, "SELECT schema_version + 1 FROM pragma_schema_version");
    char *definition = sql_text(
        file, "SELECT sql FROM sqlite_master WHERE type = 'table' AND name = %t COLLATE NOCASE",
        table);
    char *place = type && version && definition ? find_type(definition, column, type) : NULL;
    if (!place)
        return false;
    *place = '\0';
    return SQL_RUN(file, "PRAGMA writable_schema = ON") &&
           SQL_RUN(file,
                   "UPDATE sqlite_master SET sql = %t || 'GEOMETRY' || %t WHERE type = 'table' AND "
                   "name = %t COLLATE NOCASE",
                   definition, place + strlen(type), table) &&
           SQL_RUN(file, "PRAGMA schema_version = %s", version) &&
           SQL_RUN(file, "PRAGMA writable_schema = RESET") &&
           sql_text(file,
                    "SELECT 1 FROM pragma_table_info(%t) WHERE name = %t COLLATE NOCASE AND type = "
                    "'GEOMETRY'",
                    table, column) &&
           SQL_RUN(file,
                   "UPDATE gpkg_geometry_columns SET geometry_type_name = 'GEOMETRY' WHERE "
                   "table_name = %t COLLATE NOCASE",
                   table);
}

/* A polygon that falls into parts no longer fits a column of polygons. To make that one of
 * MultiPolygons would change every row, so it becomes one of any geometry. */
static bool widen_column_if_needed(table_update *edit)
{
    unsigned declared = gdal.OGR_GT_Flatten(gdal.OGR_L_GetGeomType(edit->layer)), misfit = 0;
    for (size_t row = 0; !misfit && row < edit->source->keys.count; row++) {
        unsigned type = edit->is_changed[row] ? wkb_type(wkb_at(edit->wkb, row)) % 1000 : 0;
        misfit = type && !gdal.OGR_GT_IsSubClassOf(type, declared) ? type : 0;
    }
    if (!misfit)
        return true;
    if (edit->stored_as == AS_GEOPACKAGE
            ? !widen_geopackage_column(edit)
            : !SQL_RUN(&edit->file,
                       "UPDATE geometry_columns SET geometry_type = geometry_type / 1000 * 1000 "
                       "WHERE f_table_name = %t COLLATE NOCASE AND f_geometry_column = %t COLLATE "
                       "NOCASE",
                       edit->table, edit->column))
        return fail(edit, "Some results do not fit the column's type, which cannot be changed");
    char detail[160];
    snprintf(detail, sizeof detail,
             "Some features are of type %s, so the column now takes any geometry.",
             gdal.OGRGeometryTypeToName(misfit));
    return warn(edit, "geometry_changed", detail);
}

static bool store_extent(table_update *edit)
{
    const gdal_envelope *box = &edit->extent;
    char bounds[4 * NUMBER_ROOM] = "NULL, NULL, NULL, NULL";
    if (isfinite(box->min_x + box->min_y + box->max_x + box->max_y))
        snprintf(bounds, sizeof bounds, "%.18g, %.18g, %.18g, %.18g", box->min_x, box->min_y,
                 box->max_x, box->max_y);
    if (edit->stored_as == AS_GEOPACKAGE)
        return SQL_RUN(&edit->file,
                       "UPDATE gpkg_contents SET (min_x, min_y, max_x, max_y) = (%s), "
                       "last_change = strftime(%t) WHERE table_name = %t COLLATE NOCASE",
                       bounds, "%Y-%m-%dT%H:%M:%fZ", edit->table);
    return !sql_text(&edit->file,
                     "SELECT 1 FROM sqlite_master WHERE name = 'geometry_columns_statistics'") ||
           SQL_RUN(&edit->file,
                   "UPDATE geometry_columns_statistics SET (extent_min_x, extent_min_y, "
                   "extent_max_x, extent_max_y) = (%s) WHERE f_table_name = %t COLLATE NOCASE AND "
                   "f_geometry_column = %t COLLATE NOCASE",
                   bounds, edit->table, edit->column);
}

/* Without cache_spill the file itself is written only during the commit. */
static bool run_transaction(table_update *edit)
{
    database *file = &edit->file;
    if (!SQL_RUN(file, "PRAGMA busy_timeout = 5000") ||
        !SQL_RUN(file, "PRAGMA cache_spill = OFF") || !SQL_RUN(file, TO_SQLITE "BEGIN IMMEDIATE"))
        return fail(edit, "It cannot be locked for writing");
    edit->layer = gdal.GDALDatasetGetLayerByName(file->dataset, edit->table);
    if (!edit->layer || !table_matches(edit, false))
        return fail(edit, "Another program changed the layer's geometry during the run");
    if (!find_encoding(edit))
        return fail(edit, "Its table cannot be queried");
    if (!widen_column_if_needed(edit))
        return false;
    for (size_t row = 0; row < edit->source->keys.count;)
        if (!update_rows(edit, &row))
            return false;
    if (!table_matches(edit, true))
        return fail(edit, "The table, with its triggers, did not keep the result exactly");
    return (store_extent(edit) && goes_on(edit) && SQL_RUN(file, TO_SQLITE "COMMIT")) ||
           fail(edit, "The changes cannot be committed");
}

/* On closing a SpatiaLite file GDAL writes its statistics, and commits whatever came before. */
static bool open_and_update(table_update *edit, const char *path)
{
    edit->file.dataset = driver_open(path, GDAL_OPEN_UPDATE, NULL, edit->failure);
    if (!edit->file.dataset)
        return false;
    bool done = run_transaction(edit);
    if (!done) {
        gdal.GDALDatasetExecuteSQL(edit->file.dataset, TO_SQLITE "ROLLBACK", NULL, NULL);
        gdal.GDALDatasetExecuteSQL(edit->file.dataset, "PRAGMA query_only = ON", NULL, NULL);
    }
    gdal.GDALClose(edit->file.dataset);
    return done;
}

/* A statement that fails may have ended the transaction, so a second try starts afresh. */
static bool update_table(table_update *edit, const gdal_output *output)
{
    size_t first_feature = document_layer_start(edit->result->input, output->edited_layer);
    if (edit->result->input->skipped.count > 0 &&
        !warn(edit, "skipped", "In the table, those features keep the geometry that they had."))
        return false;
    return mark_changes(edit, first_feature) == 0 || open_and_update(edit, output->path) ||
           (edit->is_row_by_row && open_and_update(edit, output->path));
}

bool gdal_update(const gdal_output *output, const outcome *result, problem *failure)
{
    const gdal_source *source = source_of(result->input, output->edited_layer);
    const char *key = gdal.OGR_L_GetFIDColumn(source->layer);
    bool *is_changed = sr_alloc(result->context, source->keys.count, sizeof *is_changed);
    if (!is_changed)
        return problem_set_status(failure, SR_NO_MEMORY);
    sr_problem refusal;
    table_update edit = {.result = result,
                         .failure = failure,
                         .source = source,
                         .wkb = sr_wkb_write(result->table, 0, &refusal),
                         .is_changed = is_changed,
                         .file.statement.owner = is_changed,
                         .table = gdal.OGR_L_GetName(source->layer),
                         .key = *key ? key : "_rowid_",
                         .column = gdal.OGR_L_GetGeometryColumn(source->layer),
                         .scratch.owner = is_changed,
                         .keys.owner = is_changed};
    bool done = edit.wkb ? update_table(&edit, output) : problem_adopt(failure, &refusal);
    sr_free(edit.wkb);
    sr_free(is_changed);
    return done;
}
