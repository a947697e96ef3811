/* The input features again, with their rounded geometry. */
#include "geojson/node_text.h"
#include "geojson/rebuilt.h"

enum {
    FEATURE_TEXT = sizeof "{\"type\":\"Feature\",\"id\":,\"geometry\":{\"type\":\"MultiPolygon\","
                          "\"coordinates\":[[[]]]},\"properties\":" FEATURE_END,
    USUAL_MEASURES_SIZE = 8,
};

typedef struct {
    rebuilt_layer layer;
    size_t feature_bytes, node_bytes;
} rebuilt_writing;

/* Accepts the index past the last feature. */
static size_t first_shape_of(const geojson_document *document, size_t feature)
{
    return feature < document->features.count ? document->features.items[feature].first_shape
                                              : document->geometries.count;
}

static bool feature_collapsed(const rebuilt_layer *layer, size_t index)
{
    const feature_record *feature = &layer->document->features.items[index];
    return feature->has_geometry && geometry_collapsed(layer, feature->first_shape);
}

static void write_feature(const rebuilt_layer *layer, size_t index, text_buffer *out)
{
    const geojson_document *document = layer->document;
    const feature_record *feature = &document->features.items[index];
    bool is_lost = layer->policy != COLLAPSED_KEEP && feature_collapsed(layer, index);
    if (is_lost && layer->policy == COLLAPSED_DROP)
        return;
    write_feature_start(out, document, feature);
    if (feature->notes.bbox_axes > 0) {
        extent bounds =
            extent_of_shapes(layer, feature->first_shape, first_shape_of(document, index + 1));
        write_bbox(out, feature->notes, &bounds);
    }
    TEXT_ADD(out, ",\"geometry\":");
    if (feature->has_geometry && !is_lost)
        write_geometry(out, layer, feature->first_shape);
    else
        TEXT_ADD(out, "null");
    write_properties(out, document, feature);
    write_foreign(out, document, feature->notes, NULL, 0);
    TEXT_ADD(out, FEATURE_END);
}

static void write_range(const void *source, size_t first, size_t end, text_buffer *out)
{
    const rebuilt_writing *job = source;
    for (size_t i = first; i < end; i++)
        write_feature(&job->layer, i, out);
}

static size_t bytes_before(const void *source, size_t index)
{
    const rebuilt_writing *job = source;
    const sr_shapes *shapes = job->layer.shapes;
    size_t path = shapes->shape_starts[first_shape_of(job->layer.document, index)];
    return index * job->feature_bytes + shapes->paths.starts[path] * job->node_bytes;
}

static size_t mean_copied_size(const geojson_document *document)
{
    size_t total = 0;
    for (size_t i = 0; i < document->features.count; i++)
        total += document->features.items[i].id.size + document->features.items[i].properties.size;
    return total / (document->features.count + 1);
}

static void write_collapsed(text_buffer *out, const rebuilt_layer *layer)
{
    TEXT_ADD(out, ",\"collapsed\":[");
    for (size_t i = 0, written = 0; i < layer->document->features.count; i++) {
        if (!feature_collapsed(layer, i))
            continue;
        if (written++ > 0)
            TEXT_ADD(out, ",");
        text_add_index(out, i);
    }
    TEXT_ADD(out, "]");
}

void write_rebuilt(geojson_writer *writer, const geojson_document *document, const sr_graph *graph,
                   const sr_shapes *shapes, collapse_policy policy)
{
    static const span replaced[] = {SPAN_OF("metrics"), SPAN_OF("collapsed")};
    rebuilt_writing job = {{document, graph, shapes, policy},
                           FEATURE_TEXT + mean_copied_size(document),
                           usual_node_size(graph) + strlen("[],") +
                               (document->measures.count > 0 ? USUAL_MEASURES_SIZE : 0)};
    write_foreign(&writer->tail, document, document->notes, replaced,
                  sizeof replaced / sizeof *replaced);
    if (document->notes.bbox_axes > 0) {
        extent bounds = extent_of_shapes(&job.layer, 0, document->geometries.count);
        write_bbox(&writer->tail, document->notes, &bounds);
    }
    writer_features(writer,
                    &(feature_run){document->features.count, bytes_before, write_range, &job});
    write_collapsed(&writer->tail, &job.layer);
}
