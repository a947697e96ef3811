/* A subdivision: a Polygon per piece. */
#include "geojson/made_feature.h"
#include "geojson/node_text.h"
#include "geojson/write.h"

enum {
    PIECE_TEXT = MADE_FEATURE_SIZE("Polygon", "[[]]\"face\":,\"sources\":[]"),
    USUAL_OFF_GRID_EXTRA = 8,
};

typedef struct {
    const sr_pieces *pieces;
    node_text nodes; /* unless the pieces have corners of their own */
    size_t corner_count, piece_bytes, corner_bytes;
} piece_writing;

static void write_ring(const piece_writing *job, size_t ring, text_buffer *out)
{
    const sr_pieces *pieces = job->pieces;
    uint32_t first = pieces->rings.starts[ring], end = pieces->rings.starts[ring + 1];
    char *at;
    for (uint32_t i = first; i < end && (at = text_room(out, POINT_ROOM + sizeof ",[]")); i++) {
        uint32_t corner = pieces->rings.members[i];
        if (!pieces->corners && i + FETCHED_AHEAD < job->corner_count)
            fetch_node(&job->nodes, pieces->rings.members[i + FETCHED_AHEAD]);
        fetch_room_ahead(out);
        at = i == first ? PUT(at, "[[") : PUT(at, ",[");
        at = pieces->corners ? put_point(at, pieces->corners[corner])
                             : put_node(at, &job->nodes, corner);
        text_advance(out, PUT(at, "]"));
    }
    TEXT_ADD(out, "]");
}

static void write_range(const void *source, size_t first, size_t end, text_buffer *out)
{
    const piece_writing *job = source;
    const sr_pieces *pieces = job->pieces;
    for (size_t i = first; i < end; i++) {
        TEXT_ADD(out, BEFORE_ID);
        text_add_index(out, i);
        TEXT_ADD(out, BEFORE_COORDINATES("Polygon") "[");
        for (uint32_t ring = pieces->piece_starts[i]; ring < pieces->piece_starts[i + 1]; ring++) {
            write_ring(job, ring, out);
            text_add(out, ring + 1 < pieces->piece_starts[i + 1] ? "," : "]", 1);
        }
        TEXT_ADD(out, BEFORE_PROPERTIES "\"face\":");
        text_add_index(out, pieces->faces[i]);
        TEXT_ADD(out, ",\"sources\":");
        text_add_list(out, pieces->face_sources, pieces->faces[i]);
        TEXT_ADD(out, AFTER_PROPERTIES);
    }
}

static size_t bytes_before(const void *source, size_t index)
{
    const piece_writing *job = source;
    size_t corners = job->pieces->rings.starts[job->pieces->piece_starts[index]];
    return index * job->piece_bytes + corners * job->corner_bytes;
}

void write_pieces(geojson_writer *writer, const sr_graph *graph, const sr_pieces *pieces)
{
    piece_writing job = {.pieces = pieces,
                         .corner_count = pieces->rings.starts[pieces->piece_starts[pieces->count]],
                         .piece_bytes = PIECE_TEXT + index_size(pieces->count) +
                                        index_size(pieces->face_count) + USUAL_SOURCE_SIZE};
    if (pieces->corners)
        job.nodes.usual_size = usual_node_size(graph) + USUAL_OFF_GRID_EXTRA;
    else
        writer_fail(writer, node_text_make(writer->context, graph, &job.nodes));
    job.corner_bytes = job.nodes.usual_size + strlen("[],");
    writer_features(writer, &(feature_run){pieces->count, bytes_before, write_range, &job});
    sr_free(job.nodes.pages);
}
