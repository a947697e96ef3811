/* Tables whose rows the operation makes. */
#include "job/table.h"

#include <string.h>

uint8_t type_of_paths(const uint8_t *kinds, size_t count, bool is_multi)
{
    for (size_t i = 1; i < count && !is_multi; i++)
        is_multi = kinds[i] != SR_PATH_HOLE;
    return (is_multi ? SR_TYPE_MULTI_POINT : SR_TYPE_POINT) + kinds[0];
}

enum { ROWS_PER_TASK = 1 << 15 };

/* Rows of one shape each. With no `shape_starts`, that has one path, whose length gives its kind.
 */
typedef struct {
    const uint32_t *shape_starts, *path_starts;
    size_t count;
    uint32_t *row_starts;
    uint8_t *types, *kinds;
} row_making;

static sr_status make_rows(void *shared, size_t task)
{
    const row_making work = *(const row_making *)shared;
    size_t first = task * ROWS_PER_TASK, end = MIN(first + ROWS_PER_TASK, work.count);
    for (size_t i = first; i < end; i++) {
        work.row_starts[i] = (uint32_t)i;
        if (work.shape_starts) {
            const uint32_t *paths = &work.shape_starts[i];
            work.types[i] = type_of_paths(work.kinds + paths[0], paths[1] - paths[0], false);
        } else {
            bool is_line = work.path_starts[i + 1] - work.path_starts[i] > 1;
            work.kinds[i] = is_line ? SR_PATH_LINE : SR_PATH_POINT;
            work.types[i] = is_line ? SR_TYPE_LINE_STRING : SR_TYPE_POINT;
        }
    }
    return SR_OK;
}

static sr_status add_rows(sr_job *job, const sr_shapes *shapes, size_t count)
{
    if (count >= SR_NONE)
        return SR_TOO_LARGE;
    row_making work = {shapes->shape_starts, shapes->paths.starts, count,
                       .kinds = (uint8_t *)shapes->path_kinds};
    NEW(work.row_starts, job, count + 1);
    NEW(work.types, job, count);
    if (!work.shape_starts)
        NEW(work.kinds, job, count);
    work.row_starts[count] = (uint32_t)count;
    sr_table *table = job->table;
    table->row_count = table->shape_count = count;
    table->row_starts = work.row_starts;
    table->shape_starts = work.shape_starts ? work.shape_starts : work.row_starts;
    table->path_count = table->shape_starts[count];
    table->types = work.types;
    table->path_kinds = work.kinds;
    table->paths = shapes->paths;
    if (job->graph) {
        table->nodes = job->graph->nodes;
        table->node_count = job->graph->node_count;
        table->grid = job->graph->grid;
    }
    return sr_for_each(job->context, (count + ROWS_PER_TASK - 1) / ROWS_PER_TASK, make_rows, &work);
}

sr_status table_of_shapes(sr_job *job, const sr_shapes *shapes, size_t count)
{
    TRY(add_rows(job, shapes, count));
    return add_measures(job, shapes->origins);
}

sr_status table_of_paths(sr_job *job, sr_lists paths, size_t count, const uint32_t *origins)
{
    return table_of_shapes(job, &(sr_shapes){.paths = paths, .origins = origins}, count);
}

sr_status table_of_points(sr_job *job, const sr_point *points, size_t count)
{
    static const sr_point none; /* a NULL would stand for nodes */
    uint32_t *numbers;
    TRY(count_up(job, count + 1, &numbers));
    job->table->points = points ? points : &none;
    return add_rows(job, &(sr_shapes){.paths = {numbers, numbers}}, count);
}

sr_status table_add_column(sr_job *job, sr_column column)
{
    const sr_table *table = job->table;
    if (column.stride == 0) {
        column.stride = 1;
        column.count =
            table->record_starts ? table->record_starts[table->row_count] : table->row_count;
    }
    PUSH(&job->columns, column);
    return SR_OK;
}
