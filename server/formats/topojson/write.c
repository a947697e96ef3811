#include "formats/topojson/write.h"

#include "document/members.h"
#include "document/tails.h"
#include "formats/topojson/arcs.h"

#include <sys/param.h>

enum { USUAL_OBJECT_SIZE = 40, USUAL_USE_SIZE = 8, USUAL_ARC_SIZE = 24, USUAL_STEP_SIZE = 10 };

/* A foreign member cannot keep one of these names. */
static const span RESERVED[] = {SPAN_OF("arcs"),        SPAN_OF("objects"),    SPAN_OF("transform"),
                                SPAN_OF("coordinates"), SPAN_OF("geometries"), {0}};

typedef struct {
    const sr_table *table;
    const row_writer *rows;
    topology cut;
    bool is_quantized; /* positions are whole pixels from `origin`, and not coordinates */
    sr_pixel origin;
} topology_writing;

static bool fits_32_bits(sr_pixel from, sr_pixel to)
{
    return to.x - from.x == (int32_t)(to.x - from.x) && to.y - from.y == (int32_t)(to.y - from.y);
}

/* The specification's integers have 32 bits. The origin moves to the middle of pixels that need
 * more, and where even that does not do, nothing is quantized. */
static bool choose_origin(const outcome *result, const topology *cut, sr_pixel *origin)
{
    const sr_table *table = result->table;
    const uint32_t *members = table->paths.members;
    size_t count = table->paths.starts[table->path_count];
    sr_pixel low = count ? table->nodes[members[0]] : (sr_pixel){0, 0}, high = low;
    for (size_t i = 1; i < count; i++) {
        sr_pixel pixel = table->nodes[members[i]];
        low = (sr_pixel){MIN(low.x, pixel.x), MIN(low.y, pixel.y)};
        high = (sr_pixel){MAX(high.x, pixel.x), MAX(high.y, pixel.y)};
    }
    *origin = result->is_for_web ? low : (sr_pixel){0, 0};
    if (!fits_32_bits(*origin, low) || !fits_32_bits(*origin, high))
        *origin = (sr_pixel){high.x - (high.x - low.x) / 2, high.y - (high.y - low.y) / 2};
    bool fits = fits_32_bits(*origin, low) && fits_32_bits(*origin, high);
    for (size_t i = 0; i < cut->arcs.count && fits && !fits_32_bits(low, high); i++)
        for (arc run = cut->arcs.items[i]; run.first != run.last && fits;) {
            sr_pixel from = table->nodes[members[run.first]];
            run.first += run.last > run.first ? 1 : -1;
            fits = fits_32_bits(from, table->nodes[members[run.first]]);
        }
    return fits;
}

static char *put_integer(char *at, int64_t value)
{
    *at = '-';
    return put_index(at + (value < 0), value < 0 ? -(uint64_t)value : (uint64_t)value);
}

/* If quantized, it is relative to `origin`, which it then replaces. */
static void write_position(const topology_writing *job, uint32_t index, sr_pixel *origin,
                           text_buffer *out)
{
    const sr_table *table = job->table;
    uint32_t member = table->paths.members[index];
    char *at = text_room(out, POINT_ROOM + sizeof "[]");
    if (!at)
        return;
    at = PUT(at, "[");
    if (table->points) {
        at = put_point(at, table->points[member]);
    } else if (!job->is_quantized) {
        at = put_pixel(at, &table->grid, table->nodes[member]);
    } else {
        sr_pixel pixel = table->nodes[member];
        at = put_integer(PUT(put_integer(at, pixel.x - origin->x), ","), pixel.y - origin->y);
        *origin = pixel;
    }
    text_advance(out, PUT(at, "]"));
}

static void write_arcs(const void *source, size_t first, size_t end, text_buffer *out)
{
    const topology_writing *job = source;
    for (size_t i = first; i < end; i++) {
        arc run = job->cut.arcs.items[i];
        sr_pixel origin = job->origin;
        TEXT_ADD(out, "[");
        write_position(job, run.first, &origin, out);
        /* An arc has two positions at least, even for a line of one. */
        do {
            run.first += (run.last > run.first) - (run.last < run.first);
            TEXT_ADD(out, ",");
            write_position(job, run.first, &origin, out);
        } while (run.first != run.last);
        TEXT_ADD(out, "],");
    }
}

static size_t bytes_before_arc(const void *source, size_t index)
{
    const topology *cut = &((const topology_writing *)source)->cut;
    size_t steps = index < cut->arcs.count ? cut->arcs.items[index].steps_before : cut->steps;
    return index * USUAL_ARC_SIZE + steps * USUAL_STEP_SIZE;
}

static void write_path(const topology_writing *job, uint32_t path, text_buffer *out)
{
    if (job->table->path_kinds[path] == SR_PATH_POINT) {
        sr_pixel origin = job->origin;
        write_position(job, job->table->paths.starts[path], &origin, out);
        return;
    }
    char *at;
    uint32_t first = job->cut.path_starts[path], end = job->cut.path_starts[path + 1];
    for (uint32_t i = first; i < end && (at = text_room(out, INDEX_ROOM + sizeof "[-")); i++) {
        *at = i == first ? '[' : ',';
        text_advance(out, put_integer(at + 1, job->cut.uses.items[i]));
    }
    TEXT_ADD(out, "]");
}

/* Leaves the object open. Recursion follows nested collections, which are limited. */
static void write_shape(const topology_writing *job, size_t shape, text_buffer *out)
{
    const sr_table *table = job->table;
    const uint8_t *kinds = table->path_kinds;
    unsigned type = table->types[shape] & SR_TYPE_MASK;
    uint32_t first = table->shape_starts[shape], end = table->shape_starts[shape + 1];
    if (first == end && type != SR_TYPE_COLLECTION) {
        TEXT_ADD(out, "{\"type\":null");
        return;
    }
    write_geometry_type(type, out);
    if (type == SR_TYPE_COLLECTION) {
        TEXT_ADD(out, ",\"geometries\":[");
        for (size_t i = shape + 1; i < shape + table->spans[shape]; i += table->spans[i]) {
            text_add(out, ",", i > shape + 1);
            write_shape(job, i, out);
            TEXT_ADD(out, "}");
        }
        TEXT_ADD(out, "]");
        return;
    }
    text_add_string(out, kinds[first] == SR_PATH_POINT ? ",\"coordinates\":" : ",\"arcs\":");
    text_add(out, "[", type >= SR_TYPE_MULTI_POINT);
    for (uint32_t path = first; path < end; path++) {
        text_add(out, ",", path > first);
        text_add(out, "[", kinds[path] == SR_PATH_SHELL);
        write_path(job, path, out);
        text_add(out, "]",
                 kinds[path] >= SR_PATH_SHELL &&
                     (path + 1 == end || kinds[path + 1] != SR_PATH_HOLE));
    }
    text_add(out, "]", type >= SR_TYPE_MULTI_POINT);
}

static void write_objects(const void *source, size_t first, size_t end, text_buffer *out)
{
    const topology_writing *job = source;
    for (size_t row = first; row < end; row++) {
        if (job->table->row_starts[row] < job->table->row_starts[row + 1])
            write_shape(job, job->table->row_starts[row], out);
        else
            TEXT_ADD(out, "{\"type\":null");
        write_row_id(job->rows, row, out);
        write_row_members(job->rows, row, out);
        TEXT_ADD(out, "},");
    }
}

static size_t bytes_before_object(const void *source, size_t row)
{
    const topology_writing *job = source;
    size_t uses = job->cut.path_starts[job->table->shape_starts[job->table->row_starts[row]]];
    return row * (USUAL_OBJECT_SIZE + row_writer_usual_size(job->rows)) + uses * USUAL_USE_SIZE;
}

/* Readers differ on a third number, and one arc can serve features whose heights differ. */
static sr_status warn_of_measures(const outcome *result)
{
    const sr_table *table = result->table;
    sr_status status = SR_OK;
    for (size_t row = 0; table->measures && row < table->row_count && status == SR_OK; row++) {
        uint32_t at = table->paths.starts[table->shape_starts[table->row_starts[row]]];
        uint32_t end = table->paths.starts[table->shape_starts[table->row_starts[row + 1]]];
        while (at < end && isnan(table->measures[at].z) && isnan(table->measures[at].m))
            at++;
        if (at < end)
            status = sr_job_warn(result->job, "z_lost",
                                 table->carried[0] ? table->carried[0][row] : SR_NONE,
                                 "TopoJSON is written without Z and M. Another format keeps them.");
    }
    return status;
}

static void write_topology(const outcome *result, const topology_writing *job, json_writer *writer)
{
    text_buffer *out = &writer->tail;
    TEXT_ADD(out, "{\"type\":\"Topology\"");
    write_leading_members(result, RESERVED, out);
    char *at = job->is_quantized ? text_room(out, 64 + 2 * POINT_ROOM) : NULL;
    if (at) {
        const sr_grid *grid = &job->table->grid;
        at = put_pixel(PUT(at, ",\"transform\":{\"scale\":["), grid, (sr_pixel){1, 1});
        text_advance(out, PUT(put_pixel(PUT(at, "],\"translate\":["), grid, job->origin), "]}"));
    }
    span name = result->object_name.size ? result->object_name : span_of("\"layer\"");
    TEXT_ADD(out, ",\"objects\":{");
    text_add(out, name.start, name.size);
    TEXT_ADD(out, ":{\"type\":\"GeometryCollection\",\"geometries\":");
    writer_items(writer,
                 &(item_run){job->table->row_count, bytes_before_object, write_objects, job});
    TEXT_ADD(out, "}},\"arcs\":");
    writer_items(writer, &(item_run){job->cut.arcs.count, bytes_before_arc, write_arcs, job});
}

void topojson_write(const outcome *result, json_writer *writer, problem *failure)
{
    topology_writing job = {result->table, .rows = row_writer_new(result, RESERVED, failure)};
    void *memory = job.rows ? sr_alloc(result->context, 0, 0) : NULL;
    writer_fail(writer,
                memory ? cut_arcs(result->context, memory, job.table, &job.cut) : SR_NO_MEMORY);
    writer_fail(writer, warn_of_measures(result));
    writer_fail(writer, warn_of_lost_tails(result, false));
    if (writer->status == SR_OK) {
        job.is_quantized = !job.table->points && choose_origin(result, &job.cut, &job.origin);
        write_topology(result, &job, writer);
    }
    sr_free(memory);
    sr_free(job.rows);
}
