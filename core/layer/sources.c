/* Turns "where each feature goes" into "which features are here", by a counting sort of the steps.
 * Features never decrease along the steps, so every list comes out sorted. */
#include "layer/layer.h"

sr_status list_stretches_by_key(void *owner, const stretch_array *stretches, const uint32_t *keys,
                                size_t key_count, sr_lists *lists)
{
    uint32_t *starts, *members;
    NEW_ZEROED(starts, owner, key_count + 2);
    uint32_t *cursors = starts + 1; /* each ends up as the start of the next list */
    for (size_t i = 0; i < stretches->count; i++)
        for (uint32_t step = stretches->items[i].first; step < stretches->items[i].end; step++)
            if (keys[step] != SR_NONE)
                cursors[keys[step]]++;
    TRY(counts_to_starts(cursors, key_count));
    NEW(members, owner, cursors[key_count]);
    for (uint32_t i = 0; i < stretches->count; i++) {
        for (uint32_t step = stretches->items[i].first; step < stretches->items[i].end; step++) {
            TRY(poll_at(owner, step));
            if (keys[step] != SR_NONE)
                members[cursors[keys[step]]++] = i;
        }
    }
    *lists = (sr_lists){starts, members};
    return SR_OK;
}

sr_status list_features_by_key(void *owner, rounded_layer rounded, const uint32_t *keys,
                               size_t key_count, sr_lists *lists)
{
    const sr_layer *layer = rounded.layer;
    SCRATCH(scratch, owner);
    stretch_array shapes = {.owner = scratch};
    for (size_t shape = 0; shape < layer->shape_count; shape++)
        PUSH(&shapes, (stretch){first_step_of(rounded, layer->shape_starts[shape]),
                                first_step_of(rounded, layer->shape_starts[shape + 1]),
                                layer->shape_features[shape]});
    TRY(list_stretches_by_key(owner, &shapes, keys, key_count, lists));

    /* The lists are still ours to change: put each shape's feature in its place, less repeats. */
    uint32_t *starts = (uint32_t *)lists->starts, *members = (uint32_t *)lists->members;
    for (uint32_t key = 0, read = 0, written = 0; key < key_count; key++) {
        for (; read < starts[key + 1]; read++) {
            uint32_t feature = layer->shape_features[members[read]];
            if (written == starts[key] || members[written - 1] != feature)
                members[written++] = feature;
        }
        starts[key + 1] = written;
    }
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
    *sources = memory_give(result, context);
    return SR_OK;
}
