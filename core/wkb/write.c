/* A table's geometry as WKB. One pass measures the rows and a second fills them, both in parallel.
 */
#include "base/array.h"
#include "job/problem.h"
#include "wkb/wkb.h"

#include <endian.h>
#include <math.h>
#include <string.h>

enum { ROWS_PER_TASK = 256, FETCHED_AHEAD = 24 };

typedef struct {
    const sr_table *table;
    int32_t srid;
    size_t *starts;
    uint8_t *bytes; /* NULL while measuring */
} wkb_writing;

typedef struct {
    const wkb_writing *job;
    size_t size; /* of all that is written, or would be */
    unsigned axes;
    bool has_begun;
} row_writer;

static void put(row_writer *out, const void *bytes, size_t size)
{
    if (out->job->bytes)
        memcpy(out->job->bytes + out->size, bytes, size);
    out->size += size;
}

static void put_word(row_writer *out, uint32_t word)
{
    put(out, &(uint32_t){htole32(word)}, sizeof word);
}

static void put_double(row_writer *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put(out, &(uint64_t){htole64(bits)}, sizeof bits);
}

static void put_header(row_writer *out, uint32_t type)
{
    int32_t srid = out->job->srid;
    bool has_srid = srid != 0 && !out->has_begun;
    if (out->axes & SR_TYPE_Z)
        type += srid ? EWKB_Z : ISO_Z;
    if (out->axes & SR_TYPE_M)
        type += srid ? EWKB_M : ISO_M;
    put(out, &(uint8_t){WKB_LITTLE_ENDIAN}, 1);
    put_word(out, type | (has_srid ? EWKB_SRID : 0));
    if (has_srid)
        put_word(out, (uint32_t)srid);
    out->has_begun = true;
}

static void put_position(row_writer *out, sr_point point, sr_measures extra)
{
    put_double(out, point.x);
    put_double(out, point.y);
    if (out->axes & SR_TYPE_Z)
        put_double(out, extra.z);
    if (out->axes & SR_TYPE_M)
        put_double(out, extra.m);
}

static void put_path(row_writer *out, uint32_t path)
{
    const sr_table *table = out->job->table;
    const uint32_t *members = table->paths.members;
    uint32_t first = table->paths.starts[path], end = table->paths.starts[path + 1];
    if (table->path_kinds[path] != SR_PATH_POINT)
        put_word(out, end - first);
    if (!out->job->bytes) {
        out->size += (end - first) * sizeof(double) * (2 + (size_t)__builtin_popcount(out->axes));
        return;
    }
    for (uint32_t i = first; i < end; i++) {
        if (!table->points && i + FETCHED_AHEAD < table->paths.starts[table->path_count])
            __builtin_prefetch(&table->nodes[members[i + FETCHED_AHEAD]]);
        put_position(out, sr_table_point(table, i),
                     table->measures ? table->measures[i] : (sr_measures){NAN, NAN});
    }
}

/* Writes the point, line or polygon that starts at `path`, and returns the path after it. */
static uint32_t put_part(row_writer *out, unsigned type, uint32_t path, uint32_t end)
{
    uint32_t after = MIN(path + 1, end);
    while (after < end && out->job->table->path_kinds[after] == SR_PATH_HOLE)
        after++;
    put_header(out, type);
    if (type == SR_TYPE_POINT && path == end)
        put_position(out, (sr_point){NAN, NAN}, (sr_measures){NAN, NAN});
    else if (type == SR_TYPE_POLYGON || path == end)
        put_word(out, after - path);
    for (; path < after; path++)
        put_path(out, path);
    return after;
}

/* A collection is followed by its members, in WKB as in the table. */
static void put_shape(row_writer *out, uint32_t shape)
{
    const sr_table *table = out->job->table;
    unsigned type = table->types[shape] & SR_TYPE_MASK;
    uint32_t path = table->shape_starts[shape], end = table->shape_starts[shape + 1], count = 0;
    if (type <= SR_TYPE_POLYGON) {
        put_part(out, type, path, end);
        return;
    }
    for (uint32_t i = path; i < end; i++)
        count += table->path_kinds[i] != SR_PATH_HOLE;
    if (type == SR_TYPE_COLLECTION)
        for (uint32_t i = shape + 1; i < shape + table->spans[shape]; i += table->spans[i])
            count++;
    put_header(out, type);
    put_word(out, count);
    while (path < end)
        path = put_part(out, type - MULTI_OFFSET, path, end);
}

static unsigned axes_of_shapes(const sr_table *table, uint32_t first, uint32_t end)
{
    unsigned axes = 0;
    for (uint32_t shape = first; shape < end; shape++)
        axes |= table->types[shape] & (SR_TYPE_Z | SR_TYPE_M);
    if (!table->measures)
        return axes;
    uint32_t last = table->paths.starts[table->shape_starts[end]];
    for (uint32_t i = table->paths.starts[table->shape_starts[first]]; i < last; i++)
        axes |= (isnan(table->measures[i].z) ? 0 : SR_TYPE_Z) |
                (isnan(table->measures[i].m) ? 0 : SR_TYPE_M);
    return axes;
}

static sr_status put_rows(void *shared, size_t task)
{
    const wkb_writing *job = shared;
    const sr_table *table = job->table;
    for (size_t row = task * ROWS_PER_TASK; row < MIN((task + 1) * ROWS_PER_TASK, table->row_count);
         row++) {
        uint32_t first = table->row_starts[row], end = table->row_starts[row + 1];
        row_writer out = {job, job->bytes ? job->starts[row] : 0, axes_of_shapes(table, first, end),
                          false};
        for (uint32_t shape = first; shape < end; shape++)
            put_shape(&out, shape);
        if (!job->bytes)
            job->starts[row + 1] = out.size;
    }
    return SR_OK;
}

static sr_status put_table(const sr_table *table, int32_t srid, sr_wkb *made)
{
    wkb_writing job = {.table = table, .srid = srid};
    size_t tasks = (table->row_count + ROWS_PER_TASK - 1) / ROWS_PER_TASK;
    NEW(job.starts, made, table->row_count + 1);
    TRY(sr_for_each(memory_context(made), tasks, put_rows, &job));
    job.starts[0] = 0;
    for (size_t row = 0; row < table->row_count; row++)
        job.starts[row + 1] += job.starts[row];
    NEW(job.bytes, made, job.starts[table->row_count]);
    *made = (sr_wkb){job.bytes, job.starts};
    return sr_for_each(memory_context(made), tasks, put_rows, &job);
}

const sr_wkb *sr_wkb_write(const sr_table *table, int32_t srid, sr_problem *problem)
{
    problem->code = NULL;
    sr_wkb *made = sr_alloc((void *)table, 1, sizeof *made);
    if (conclude(made ? put_table(table, srid, made) : SR_NO_MEMORY, problem))
        return made;
    sr_free(made);
    return NULL;
}
