/* The graph, which is by far the largest reply: these two loops write over 100 bytes an item. */
#include "geojson/made_feature.h"
#include "geojson/node_text.h"
#include "geojson/write.h"

#define SOURCES ",\"sources\":"

enum {
    NODE_TEXT = MADE_FEATURE_SIZE("Point", "[]\"degree\":"),
    EDGE_TEXT = MADE_FEATURE_SIZE("LineString", "[[],[]]\"from\":,\"to\":"),
    ITEM_ROOM = EDGE_TEXT + 3 * INDEX_ROOM + 2 * POINT_ROOM,
};

typedef struct {
    const sr_graph *graph;
    const sr_sources *sources;
    node_text nodes;
    uint32_t *degrees;
    size_t node_bytes, edge_bytes;
} graph_writing;

/* Ends a feature whose text so far runs to `at`. */
static inline void end_feature(text_buffer *out, char *at, const sr_lists *sources, size_t index)
{
    if (!sources) {
        text_advance(out, PUT(at, AFTER_PROPERTIES));
        return;
    }
    text_advance(out, at);
    TEXT_ADD(out, SOURCES);
    text_add_list(out, *sources, index);
    TEXT_ADD(out, AFTER_PROPERTIES);
}

static void write_nodes(const graph_writing *job, size_t first, size_t end, text_buffer *out)
{
    char *at;
    for (size_t node = first; node < end && (at = text_room(out, ITEM_ROOM)); node++) {
        fetch_room_ahead(out);
        at = put_index(PUT(at, BEFORE_ID), node);
        at = put_node(PUT(at, BEFORE_COORDINATES("Point") "["), &job->nodes, (uint32_t)node);
        at = put_index(PUT(at, "]" BEFORE_PROPERTIES "\"degree\":"), job->degrees[node]);
        end_feature(out, at, job->sources && !job->degrees[node] ? &job->sources->nodes : NULL,
                    node);
    }
}

static void write_edges(const graph_writing *job, size_t first, size_t end, text_buffer *out)
{
    char *at;
    for (size_t i = first; i < end && (at = text_room(out, ITEM_ROOM)); i++) {
        sr_edge edge = job->graph->edges[i];
        fetch_room_ahead(out);
        at = put_index(PUT(at, BEFORE_ID), job->graph->node_count + i);
        at = put_node(PUT(at, BEFORE_COORDINATES("LineString") "[["), &job->nodes, edge.from);
        at = put_node(PUT(at, "],["), &job->nodes, edge.to);
        at = put_index(PUT(at, "]]" BEFORE_PROPERTIES "\"from\":"), edge.from);
        at = put_index(PUT(at, ",\"to\":"), edge.to);
        end_feature(out, at, job->sources ? &job->sources->edges : NULL, i);
    }
}

/* Items are the nodes and then the edges. */
static size_t edges_before(const graph_writing *job, size_t item)
{
    return item > job->graph->node_count ? item - job->graph->node_count : 0;
}

static void write_items(const void *source, size_t first, size_t end, text_buffer *out)
{
    const graph_writing *job = source;
    write_nodes(job, first, end - edges_before(job, end), out);
    write_edges(job, edges_before(job, first), edges_before(job, end), out);
}

static size_t bytes_before(const void *source, size_t item)
{
    const graph_writing *job = source;
    size_t edges = edges_before(job, item);
    size_t sources = job->sources ? job->sources->edges.starts[edges] : 0;
    return (item - edges) * job->node_bytes + edges * job->edge_bytes + sources * USUAL_SOURCE_SIZE;
}

static sr_status prepare(sr_context *context, graph_writing *job)
{
    const sr_graph *graph = job->graph;
    sr_status status = node_text_make(context, graph, &job->nodes);
    if (status != SR_OK)
        return status;
    if (!(job->degrees = sr_alloc(job->nodes.pages, graph->node_count, sizeof *job->degrees)))
        return SR_NO_MEMORY;
    memset(job->degrees, 0, graph->node_count * sizeof *job->degrees);
    for (size_t i = 0; i < graph->edge_count; i++) {
        job->degrees[graph->edges[i].from]++;
        job->degrees[graph->edges[i].to]++;
    }
    size_t node_size = job->nodes.usual_size + index_size(graph->node_count);
    job->node_bytes = NODE_TEXT + node_size + 1;
    job->edge_bytes = EDGE_TEXT + 2 * node_size +
                      index_size(graph->node_count + graph->edge_count) +
                      (job->sources ? sizeof SOURCES "[]" : 0);
    return SR_OK;
}

void write_graph(geojson_writer *writer, const sr_graph *graph, const sr_sources *sources)
{
    graph_writing job = {.graph = graph, .sources = sources};
    writer_fail(writer, prepare(writer->context, &job));
    writer_features(writer, &(feature_run){graph->node_count + graph->edge_count, bytes_before,
                                           write_items, &job});
    sr_free(job.nodes.pages);
}
