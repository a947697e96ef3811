#include "formats/geojson/write.h"

#include "document/members.h"
#include "document/tails.h"
#include "formats/geojson/write_geometry.h"

#include <sys/param.h>

#define BEFORE_COORDINATES(type) ",\"geometry\":{\"type\":\"" type "\",\"coordinates\":"

enum { USUAL_MEASURES_SIZE = 8 };

typedef struct {
    geometry_source geometry;
    const row_writer *rows;
    size_t row_bytes, member_bytes;
} feature_writing;

static void write_feature(const feature_writing *job, size_t row, text_buffer *out)
{
    const sr_table *table = job->geometry.table;
    uint32_t first = table->row_starts[row], end = table->row_starts[row + 1];
    fetch_room_ahead(out);
    TEXT_ADD(out, "{\"type\":\"Feature\"");
    write_row_id(job->rows, row, out);
    if (table->input_shapes)
        write_bbox_of(table, job->geometry.input->features.items[table->carried[0][row]].notes,
                      first, end, out);
    TEXT_ADD(out, ",\"geometry\":");
    if (first < end)
        write_geometry(&job->geometry, first, out);
    else
        TEXT_ADD(out, "null");
    write_row_members(job->rows, row, out);
}

/* Graphs and triangles are by far the largest replies, and all their rows are such: one path of a
 * few nodes, whose text is ready. */
static inline bool write_short_feature(const feature_writing *job, size_t row, text_buffer *out)
{
    enum { MOST_NODES = 8, ROOM = 128 + INDEX_ROOM + MOST_NODES * (POINT_ROOM + sizeof "],[") };
    const sr_table *table = job->geometry.table;
    const node_page *pages = job->geometry.pages;
    const uint32_t *members = table->paths.members;
    uint32_t first = table->paths.starts[row], end = table->paths.starts[row + 1];
    sr_path_kind kind = table->path_kinds[row];
    char *at;
    if (end - first > MOST_NODES || !(at = text_room(out, ROOM)))
        return false;
    fetch_room_ahead(out);
    at = put_index(PUT(at, "{\"type\":\"Feature\",\"id\":"), row);
    at = kind == SR_PATH_POINT  ? PUT(at, BEFORE_COORDINATES("Point") "[")
         : kind == SR_PATH_LINE ? PUT(at, BEFORE_COORDINATES("LineString") "[[")
                                : PUT(at, BEFORE_COORDINATES("Polygon") "[[[");
    bool fetches = kind == SR_PATH_SHELL && row + FETCHED_AHEAD < table->row_count;
    for (uint32_t i = first; i < end; i++) {
        if (fetches)
            fetch_node(pages, members[i + FETCHED_AHEAD]);
        at = PUT(put_node(at, pages, members[i]), "],[");
    }
    at -= strlen(",[");
    at = kind == SR_PATH_POINT  ? PUT(at, "}")
         : kind == SR_PATH_LINE ? PUT(at, "]}")
                                : PUT(at, "]]}");
    text_advance(out, at);
    write_row_members(job->rows, row, out);
    return true;
}

static void write_range(const void *source, size_t first, size_t end, text_buffer *out)
{
    const feature_writing *job = source;
    const sr_table *table = job->geometry.table;
    /* Nodes have text only for rows that an operation made, and there each shape has paths. */
    bool may_be_short = job->geometry.pages && !table->measures &&
                        table->shape_count == table->row_count &&
                        table->path_count == table->row_count;
    for (size_t row = first; row < end; row++) {
        if (!may_be_short || !write_short_feature(job, row, out))
            write_feature(job, row, out);
        TEXT_ADD(out, "},\n");
    }
}

static size_t bytes_before(const void *source, size_t row)
{
    const feature_writing *job = source;
    const sr_table *table = job->geometry.table;
    return row * job->row_bytes +
           table->paths.starts[table->shape_starts[table->row_starts[row]]] * job->member_bytes;
}

static sr_status prepare(sr_context *context, feature_writing *job)
{
    const sr_table *table = job->geometry.table;
    job->row_bytes = row_writer_usual_size(job->rows) +
                     sizeof "{\"type\":\"Feature\",\"geometry\":{\"type\":\"LineString\","
                            "\"coordinates\":[[]]}},\n";
    job->member_bytes = (table->points ? SR_NUMBER_SIZE : usual_node_size(table)) + strlen("[],") +
                        (table->measures ? USUAL_MEASURES_SIZE : 0);
    /* Features come path by path, which keeps even nodes that they share out of each other's way.
     */
    if (!table->points && !table->input_shapes &&
        table->paths.starts[table->path_count] >= 2 * table->node_count)
        return node_text_make(context, table, &job->geometry.pages);
    return SR_OK;
}

void geojson_write(const outcome *result, json_writer *writer, problem *failure)
{
    const sr_table *table = result->table;
    feature_writing job = {{table, result->input, NULL},
                           .rows = row_writer_new(result, NULL, failure)};
    if (!job.rows)
        return;
    writer_fail(writer, warn_of_lost_tails(result, true));
    writer_fail(writer, prepare(result->context, &job));
    TEXT_ADD(&writer->tail, "{\"type\":\"FeatureCollection\"");
    write_leading_members(result, NULL, &writer->tail);
    if (keeps_collection(table))
        write_bbox_of(table, result->input->notes, 0, table->shape_count, &writer->tail);
    TEXT_ADD(&writer->tail, ",\"features\":");
    writer_items(writer, &(item_run){table->row_count, bytes_before, write_range, &job});
    sr_free(job.geometry.pages);
    sr_free(job.rows);
}

void geojson_write_sample(const outcome *result, size_t most, text_buffer *out, problem *failure)
{
    feature_writing job = {{result->table, result->input, NULL},
                           .rows = row_writer_new(result, NULL, failure)};
    TEXT_ADD(out, "[");
    for (size_t row = 0; job.rows && row < MIN(most, result->table->row_count); row++) {
        text_add_string(out, row > 0 ? ",\n" : "\n");
        write_feature(&job, row, out);
        TEXT_ADD(out, "}");
    }
    TEXT_ADD(out, "]");
    sr_free(job.rows);
}
