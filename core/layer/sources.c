/* Turns "where each feature goes" into "which features are here", by a counting sort of the steps.
 * Features never decrease along the steps, so every list comes out sorted. */
#include "layer/layer.h"

#include <string.h>

/* Closes the gaps that leaving out repeats has made: list i ends at ends[i]. */
static void close_gaps(uint32_t *starts, const uint32_t *ends, uint32_t *members, size_t count)
{
    uint32_t written = 0;
    for (size_t list = 0; list < count; list++) {
        uint32_t read = starts[list];
        starts[list] = written;
        while (read < ends[list])
            members[written++] = members[read++];
    }
    starts[count] = written;
}

sr_status list_features_by_key(void *owner, rounded_layer rounded, const uint32_t *keys,
                               size_t key_count, sr_lists *lists)
{
    const sr_layer *layer = rounded.layer;
    uint32_t *starts, *ends, *members;
    NEW_ZEROED(starts, owner, key_count + 1);
    for (size_t step = 0, count = step_count_of(rounded); step < count; step++)
        if (keys[step] != SR_NONE)
            starts[keys[step]]++;
    TRY(counts_to_starts(starts, key_count));
    NEW(members, owner, starts[key_count]);
    NEW(ends, owner, key_count);
    memcpy(ends, starts, key_count * sizeof *ends);
    for (uint32_t shape = 0, step = 0; shape < layer->shape_count; shape++) {
        uint32_t feature = layer->shape_features[shape];
        for (uint32_t end = first_step_of(rounded, layer->shape_starts[shape + 1]); step < end;
             step++) {
            TRY(poll_at(owner, step));
            uint32_t key = keys[step];
            if (key != SR_NONE && (ends[key] == starts[key] || members[ends[key] - 1] != feature))
                members[ends[key]++] = feature;
        }
    }
    close_gaps(starts, ends, members, key_count);
    sr_free(ends);
    *lists = (sr_lists){starts, members};
    return SR_OK;
}

static sr_status list_lone_node_features(void *owner, rounded_layer rounded, uint32_t *keys,
                                         sr_lists *lists)
{
    const sr_graph *graph = rounded.graph;
    SCRATCH(scratch, owner);
    bool *has_edge;
    NEW_ZEROED(has_edge, scratch, graph->node_count);
    for (size_t edge = 0; edge < graph->edge_count; edge++)
        has_edge[graph->edges[edge].from] = has_edge[graph->edges[edge].to] = true;
    for (size_t step = 0, count = step_count_of(rounded); step < count; step++) {
        uint32_t node = graph->routes.members[step];
        keys[step] = has_edge[node] ? SR_NONE : node;
    }
    return list_features_by_key(owner, rounded, keys, graph->node_count, lists);
}

sr_status sr_find_sources(sr_context *context, const sr_layer *layer, const sr_graph *graph,
                          const sr_sources **sources)
{
    if (!context || !sources)
        return SR_BAD_ARGUMENT;
    *sources = NULL;
    rounded_layer rounded = {layer, graph};
    TRY(rounded_layer_validate(rounded));
    SCRATCH(scratch, context);
    sr_sources *result;
    NEW(result, scratch, 1);
    uint32_t *keys;
    TRY(find_step_edges(scratch, rounded, &keys));
    TRY(list_features_by_key(result, rounded, keys, graph->edge_count, &result->edges));
    TRY(list_lone_node_features(result, rounded, keys, &result->nodes));
    *sources = sr_give(result, context);
    return SR_OK;
}
