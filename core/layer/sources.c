/* Turns "where each feature goes" into "which features are here", by a counting sort of the steps.
 */
#include "layer/layer.h"
#include "plane/edges.h"

sr_status list_features_by_key(void *owner, rounded_layer rounded, const uint32_t *keys,
                               size_t key_count, sr_lists *lists)
{
    const sr_layer *layer = rounded.layer;
    SCRATCH(scratch, owner);
    entry_array entries = {.owner = scratch};
    uint32_t *latest; /* per key; features never decrease, so this leaves out every repeat */
    TRY(new_nones(scratch, key_count, &latest));
    for (uint32_t shape = 0, step = 0; shape < layer->shape_count; shape++) {
        uint32_t feature = layer->shape_features[shape];
        for (uint32_t end = first_step_of(rounded, layer->shape_starts[shape + 1]); step < end;
             step++) {
            TRY(poll_at(owner, step));
            if (keys[step] != SR_NONE && latest[keys[step]] != feature)
                PUSH(&entries, (list_entry){keys[step], latest[keys[step]] = feature});
        }
    }
    return group_entries(owner, &entries, key_count, lists);
}

static sr_status list_lone_node_features(void *owner, rounded_layer rounded, uint32_t *keys,
                                         sr_lists *lists)
{
    const sr_graph *graph = rounded.graph;
    SCRATCH(scratch, owner);
    uint8_t *degrees;
    TRY(count_degrees(scratch, graph->edges, graph->edge_count, graph->node_count, &degrees));
    for (size_t step = 0, count = step_count_of(rounded); step < count; step++) {
        uint32_t node = graph->routes.members[step];
        keys[step] = degrees[node] ? SR_NONE : node;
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
