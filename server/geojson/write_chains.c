/* Joined lines: a LineString per chain, or a Point for a lone node. */
#include "geojson/made_feature.h"
#include "geojson/node_text.h"
#include "geojson/write.h"

enum { CHAIN_TEXT = MADE_FEATURE_SIZE("LineString", "[]\"sources\":[]") };

typedef struct {
    const sr_graph *graph;
    const sr_chains *chains;
    const sr_sources *sources;
    size_t chain_bytes, node_bytes;
} chain_writing;

static void write_chain(const chain_writing *job, size_t index, text_buffer *out)
{
    const sr_graph *graph = job->graph;
    sr_lists nodes = job->chains->nodes;
    uint32_t first = nodes.starts[index], end = nodes.starts[index + 1];
    uint32_t edge = job->chains->first_edges[index];
    TEXT_ADD(out, BEFORE_ID);
    text_add_index(out, index);
    if (edge == SR_NONE) {
        TEXT_ADD(out, BEFORE_COORDINATES("Point"));
        text_add_pixel(out, &graph->grid, graph->nodes[nodes.members[first]]);
    } else {
        TEXT_ADD(out, BEFORE_COORDINATES("LineString") "[");
        for (uint32_t i = first; i < end; i++) {
            text_add_pixel(out, &graph->grid, pixel_on_path(graph, nodes, job->chains->count, i));
            text_add(out, i + 1 < end ? "," : "]", 1);
        }
    }
    TEXT_ADD(out, BEFORE_PROPERTIES);
    if (job->sources) {
        TEXT_ADD(out, "\"sources\":");
        text_add_list(out, edge == SR_NONE ? job->sources->nodes : job->sources->edges,
                      edge == SR_NONE ? nodes.members[first] : edge);
    }
    TEXT_ADD(out, AFTER_PROPERTIES);
}

static void write_range(const void *job, size_t first, size_t end, text_buffer *out)
{
    for (size_t i = first; i < end; i++)
        write_chain(job, i, out);
}

static size_t bytes_before(const void *source, size_t index)
{
    const chain_writing *job = source;
    return index * job->chain_bytes + job->chains->nodes.starts[index] * job->node_bytes;
}

void write_chains(geojson_writer *writer, const sr_graph *graph, const sr_chains *chains,
                  const sr_sources *sources)
{
    chain_writing job = {graph, chains, sources,
                         CHAIN_TEXT + index_size(chains->count) + USUAL_SOURCE_SIZE,
                         usual_node_size(graph) + strlen("[],")};
    writer_features(writer, &(feature_run){chains->count, bytes_before, write_range, &job});
}
