#include "coverage/finish.h"

#include "coverage/borders.h"
#include "plane/edges.h"

static sr_status merge_once(void *owner, partition *plane, part_rule rule, size_t *count)
{
    SCRATCH(scratch, owner);
    sr_graph graph = graph_of(plane);
    border_map borders;
    TRY(map_borders(scratch, &graph, plane->sorted_count, plane->labels.items, 0, 0, &borders));
    labelling faces = {&borders.map, .label_count = plane->kinds.count};
    size_t face_count = borders.map.first_edges.count;
    uint32_t *merged;
    NEW(merged, scratch, face_count);
    TRY(list_single_labels(scratch, borders.labels, face_count, &faces.labels));
    TRY(merge_small_parts(scratch, &faces, rule, merged, count));
    for (uint32_t half = 0; half < 2 * borders.graph.edge_count; half++)
        if (borders.map.faces[half] != OUTSIDE)
            plane->labels.items[source_half(&borders, half)] = merged[borders.map.faces[half]];
    return SR_OK;
}

sr_status merge_partition(void *owner, partition *plane, const cleaning *options, size_t *count)
{
    SCRATCH(scratch, owner);
    uint32_t *groups;
    TRY(new_nones(scratch, plane->kinds.count, &groups));
    for (size_t feature = 0; feature < plane->feature_count; feature++) {
        land_kind kind = plane->kinds.items[feature];
        if (!kind.is_fixed)
            groups[feature] = options->zones ? options->zones[feature] : kind.zone;
    }
    /* An islet that becomes one feature's may outgrow the part that was that feature's largest. */
    for (size_t merged = 1; merged > 0; *count += merged)
        TRY(merge_once(scratch, plane, (part_rule){options->least_part, groups, false}, &merged));
    return SR_OK;
}

static sr_status pin_trusted_borders(void *owner, const partition *plane, const border_map *borders,
                                     bool **is_pinned)
{
    NEW_ZEROED(*is_pinned, owner, borders->graph.node_count);
    for (uint32_t edge = 0; edge < borders->graph.edge_count; edge++) {
        uint32_t half = borders->source_edges[edge];
        land_kind left = plane->kinds.items[plane->labels.items[half]];
        land_kind right = plane->kinds.items[plane->labels.items[twin(half)]];
        sr_edge ends = borders->graph.edges[edge];
        if (left.is_fixed || right.is_fixed || left.zone != right.zone)
            (*is_pinned)[ends.from] = (*is_pinned)[ends.to] = true;
    }
    return SR_OK;
}

sr_status simplify_partition(void *owner, const partition *plane, simplify_options options,
                             const sr_graph **simplified, bool **is_kept)
{
    SCRATCH(scratch, owner);
    sr_graph graph = graph_of(plane);
    border_map borders;
    bool *is_pinned;
    TRY(map_borders(scratch, &graph, plane->sorted_count, plane->labels.items, 0, 0, &borders));
    TRY(pin_trusted_borders(scratch, plane, &borders, &is_pinned));
    options.is_pinned = is_pinned;
    edge_array edges = {.owner = scratch};
    RESERVE(&edges, borders.graph.edge_count + 1); /* so that even an empty graph has an array */
    PUSH_ALL(&edges, borders.graph.edges, borders.graph.edge_count);
    graph = borders.graph;
    TRY(set_edges(&graph, &edges));
    const sr_layer no_paths = {.shape_count = 0};
    TRY(simplify_graph(owner, (rounded_layer){&no_paths, &graph}, &options, simplified));
    NEW_ZEROED(*is_kept, owner, plane->nodes.count);
    for (size_t node = 0, kept = 0; kept < (*simplified)->node_count; node++) {
        sr_pixel at = graph.nodes[node], next = (*simplified)->nodes[kept];
        kept += (*is_kept)[borders.source_nodes[node]] = at.x == next.x && at.y == next.y;
    }
    return SR_OK;
}
