#include "coverage/outlines.h"

#include "layer/labels.h"

typedef struct {
    rounded_layer rounded;
    const uint32_t *step_edges, *owners;
} ring_search;

/* The first step of a ring that is still on its feature's border, or SR_NONE. */
static uint32_t first_step_kept(ring_search rings, uint32_t path, uint32_t feature)
{
    uint32_t end = first_step_of(rings.rounded, path + 1);
    for (uint32_t step = first_step_of(rings.rounded, path); step < end; step++) {
        uint32_t edge = rings.step_edges[step];
        if (edge != SR_NONE && (rings.owners[forward_half(edge)] == feature) !=
                                   (rings.owners[twin(forward_half(edge))] == feature))
            return step;
    }
    return SR_NONE;
}

static sr_status hint_rings(void *owner, ring_search rings, size_t edge_count,
                            const border_map *borders, labelling *faces)
{
    const sr_layer *layer = rings.rounded.layer;
    ring_hint *hints;
    NEW(hints, owner, layer->lines.path_count);
    faces->hints = hints;
    SCRATCH(scratch, owner);
    uint32_t *places;
    NEW(places, scratch, edge_count);
    for (uint32_t edge = 0; edge < borders->graph.edge_count; edge++)
        places[edge_of(borders->source_edges[edge])] = edge;
    for (uint32_t shape = 0, path = 0; shape < layer->shape_count; shape++) {
        TRY(poll_at(owner, shape));
        for (uint32_t feature = layer->shape_features[shape]; path < layer->shape_starts[shape + 1];
             path++) {
            uint32_t step = first_step_kept(rings, path, feature);
            if (step == SR_NONE)
                continue;
            uint32_t edge = places[rings.step_edges[step]];
            sr_edge ends = borders->graph.edges[edge];
            bool forward =
                borders->source_nodes[ends.from] == rings.rounded.graph->routes.members[step];
            hints[faces->hint_count++] = (ring_hint){feature, edge, forward ? ends.from : ends.to};
        }
    }
    return SR_OK;
}

static sr_status outline_borders(void *owner, const border_map *borders, labelling faces,
                                 sr_shapes *shapes)
{
    SCRATCH(scratch, owner);
    faces.map = &borders->map;
    TRY(list_single_labels(scratch, borders->labels, borders->map.first_edges.count,
                           &faces.labels));
    TRY(outline_labels(owner, &faces, shapes));
    uint32_t *nodes = (uint32_t *)shapes->paths.members;
    for (size_t i = 0; i < shapes->paths.starts[shapes->path_count]; i++)
        nodes[i] = borders->source_nodes[nodes[i]];
    return SR_OK;
}

sr_status outline_features(void *owner, partition *plane, rounded_layer rounded,
                           const uint32_t *step_edges, sr_shapes *shapes)
{
    SCRATCH(scratch, owner);
    uint32_t *owners = plane->labels.items;
    for (size_t half = 0; half < plane->labels.count; half++)
        owners[half] = owners[half] < plane->feature_count ? owners[half] : SR_NONE;
    sr_graph graph = graph_of(plane);
    border_map borders;
    TRY(map_borders(scratch, &graph, plane->sorted_count, owners, 0, 0, &borders));
    labelling faces = {.label_count = plane->feature_count};
    TRY(hint_rings(scratch, (ring_search){rounded, step_edges, owners}, graph.edge_count, &borders,
                   &faces));
    return outline_borders(owner, &borders, faces, shapes);
}

sr_status outline_changes(void *owner, const partition *plane, sr_shapes *shapes)
{
    SCRATCH(scratch, owner);
    border_map borders;
    TRY(map_gaps(scratch, plane, 0, &borders));
    labelling faces = {0};
    for (size_t face = 0; face < borders.map.first_edges.count; face++)
        borders.labels[face] = borders.labels[face] == SR_NONE ? SR_NONE : faces.label_count++;
    return outline_borders(owner, &borders, faces, shapes);
}
