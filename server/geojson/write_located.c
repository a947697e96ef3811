/* The queries of locate, each as it came with a "location" added. */
#include "geojson/members.h"
#include "geojson/write.h"

enum { USUAL_QUERY_SIZE = 224 };

typedef struct {
    const geojson_document *document;
    const uint32_t *queries;
    const sr_locations *locations;
} located_writing;

static void write_location(text_buffer *out, const sr_locations *locations, size_t index)
{
    static const char *const places[] = {
        [SR_ON_OUTSIDE] = "outside",
        [SR_ON_FACE] = "face",
        [SR_ON_EDGE] = "edge",
        [SR_ON_NODE] = "node",
    };
    sr_location location = locations->locations[index];
    TEXT_ADD(out, ",\"location\":{\"on\":\"");
    text_add_string(out, places[location.on]);
    TEXT_ADD(out, "\",\"face\":");
    if (location.on == SR_ON_FACE)
        text_add_index(out, location.index);
    else
        TEXT_ADD(out, "null");
    TEXT_ADD(out, ",\"sources\":");
    text_add_list(out, locations->sources, location.sources);
    TEXT_ADD(out, "}");
}

static void write_point(text_buffer *out, const geojson_document *document,
                        const feature_record *feature)
{
    annotations notes = document->geometries.items[feature->first_shape].notes;
    uint32_t vertex = document_first_vertex(document, feature->first_shape);
    sr_point point = document->points.items[vertex];
    measures extra = document_measures(document, vertex);
    extent bounds = EMPTY_EXTENT;
    extent_add(&bounds, point, extra.z);
    write_bbox(out, feature->notes, &bounds);
    TEXT_ADD(out, ",\"geometry\":{\"type\":\"Point\"");
    write_bbox(out, notes, &bounds);
    TEXT_ADD(out, ",\"coordinates\":[");
    text_add_number(out, point.x);
    TEXT_ADD(out, ",");
    text_add_number(out, point.y);
    write_measures(out, extra);
    TEXT_ADD(out, "]");
    write_foreign(out, document, notes, NULL, 0);
    TEXT_ADD(out, "}");
}

static void write_range(const void *source, size_t first, size_t end, text_buffer *out)
{
    static const span replaced = SPAN_OF("location");
    const located_writing *job = source;
    for (size_t i = first; i < end; i++) {
        const feature_record *feature = &job->document->features.items[job->queries[i]];
        write_feature_start(out, job->document, feature);
        write_point(out, job->document, feature);
        write_properties(out, job->document, feature);
        write_foreign(out, job->document, feature->notes, &replaced, 1);
        write_location(out, job->locations, i);
        TEXT_ADD(out, FEATURE_END);
    }
}

static size_t bytes_before(const void *source, size_t index)
{
    (void)source;
    return index * USUAL_QUERY_SIZE;
}

void write_located(geojson_writer *writer, const geojson_document *document,
                   const uint32_t *queries, size_t count, const sr_locations *locations)
{
    located_writing job = {document, queries, locations};
    writer_features(writer, &(feature_run){count, bytes_before, write_range, &job});
}
