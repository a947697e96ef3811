#include "geojson/read.h"

#include "geojson/place.h"
#include "geojson/reader.h"

enum { USUAL_BYTES_PER_POINT = 32 };

bool reader_begin(reader *in, void *owner, size_t size)
{
    geojson_document *document = in->document;
    *document = (geojson_document){
        .memory = sr_alloc(owner, 0, 0), .text = in->scan.text, .notes = {.foreign = SR_NONE}};
    /* The core is given no null arrays, even for an empty layer. */
    if (document->memory &&
        VECTOR_RESERVE(document->memory, &document->points, size / USUAL_BYTES_PER_POINT + 1) &&
        VECTOR_RESERVE(document->memory, &document->path_kinds, 1) &&
        VECTOR_RESERVE(document->memory, &document->shape_features, 1) &&
        READER_PUSH(in, path_starts, 0))
        return true;
    return reader_no_memory(in);
}

static bool read_sequence(reader *in)
{
    const char *at = scan_gap(in->scan.text.start), *end = span_end(in->scan.text);
    if (at == end)
        return scan_fail(&in->scan, at, PROBLEM_BAD_JSON,
                         "The input is empty. Send GeoJSON: with curl, `--data-binary @FILE`.");
    for (; at < end; at = scan_gap(at))
        if (!(at = read_text(in, at)) || !scan_poll(&in->scan, at))
            return false;
    return READER_PUSH(in, shape_starts, (uint32_t)in->document->path_kinds.count) ||
           reader_no_memory(in);
}

/* Replaces the problem with the first fault of syntax, if there is one. The reader may have taken
 * that for a fault of GeoJSON, or stopped before it. */
static void check_syntax(scanner *scan)
{
    scan->polled_at = scan->text.start;
    for (const char *at = scan_gap(scan->text.start); at < span_end(scan->text); at = scan_gap(at))
        if (!(at = scan_value(scan, at, 0)) || !scan_poll(scan, at))
            return;
}

/* The points are the largest array, and their spare room would count against the rounding. */
static void trim_points(geojson_document *document)
{
    sr_point *trimmed = sr_realloc(document->points.items, document->points.count, sizeof *trimmed);
    if (trimmed) {
        document->points.items = trimmed;
        document->points.capacity = document->points.count;
    }
}

bool geojson_read(sr_context *context, span text, bool keep_records, geojson_document *document,
                  problem *failure)
{
    reader in = {.scan = scan_begin(context, text, failure),
                 .document = document,
                 .keep_records = keep_records};
    bool done = reader_begin(&in, context, text.size) && read_ahead(&in) && read_sequence(&in) &&
                finish_batches(&in);
    sr_free(in.batches);
    document->has_non_finite = in.scan.saw_non_finite;
    if (done) {
        trim_points(document);
        return true;
    }
    if (in.scan.failed_at)
        check_syntax(&in.scan);
    return in.scan.failed_at && place_problem(context, text, in.scan.failed_at, failure);
}
