#include "coverage/partition.h"

#include "exact/lattice.h"

static sr_status label_patches(const patchwork *patches, const land_claims *claims,
                               bool keeps_overlaps, partition *plane, uint32_t *labels)
{
    for (uint32_t feature = 0; feature < plane->feature_count; feature++)
        PUSH(&plane->kinds,
             (land_kind){feature, claims->feature_zones ? claims->feature_zones[feature] : 0,
                         .is_fixed = claims->is_fixed && claims->is_fixed[feature]});
    for (uint32_t i = 0; i < 2 * plane->zone_count; i++)
        PUSH(&plane->kinds, (land_kind){SR_NONE, i / 2, .is_crack = i % 2});
    for (uint32_t patch = 0; patch < patches->count; patch++) {
        labels[patch] = claims->owners[patch];
        if (labels[patch] == SR_NONE) {
            labels[patch] = gap_label(plane, claims->patch_zones ? claims->patch_zones[patch] : 0);
        } else if (keeps_overlaps && depth_of(patches, patch) > 1) {
            land_kind overlap = plane->kinds.items[labels[patch]];
            overlap.is_overlap = true;
            labels[patch] = plane->kinds.count;
            PUSH(&plane->kinds, overlap);
        }
    }
    return SR_OK;
}

sr_status begin_partition(void *owner, const patchwork *patches, const land_claims *claims,
                          bool keeps_overlaps, partition *plane)
{
    const sr_graph *graph = patches->graph;
    *plane =
        (partition){graph->grid,      {.owner = owner}, graph->node_count,     {.owner = owner},
                    {.owner = owner}, {.owner = owner}, claims->feature_count, claims->zone_count};
    SCRATCH(scratch, owner);
    uint32_t *labels;
    NEW(labels, scratch, patches->count);
    TRY(label_patches(patches, claims, keeps_overlaps, plane, labels));
    /* The spare room usually saves growing them. */
    RESERVE(&plane->nodes, graph->node_count + graph->node_count / 32 + 8);
    RESERVE(&plane->edges, graph->edge_count + graph->edge_count / 4 + 8);
    RESERVE(&plane->labels, 2 * plane->edges.capacity);
    PUSH_ALL(&plane->nodes, graph->nodes, graph->node_count);
    PUSH_ALL(&plane->edges, graph->edges, graph->edge_count);
    plane->labels.count = 2 * graph->edge_count;
    for (size_t half = 0; half < plane->labels.count; half++)
        plane->labels.items[half] =
            patches->sides[half] == OUTSIDE ? gap_label(plane, 0) : labels[patches->sides[half]];
    return SR_OK;
}

sr_status map_gaps(void *owner, const partition *plane, unsigned needs, border_map *gaps)
{
    sr_graph graph = graph_of(plane);
    return map_borders(owner, &graph, plane->sorted_count, plane->labels.items,
                       plane->feature_count, needs, gaps);
}

sr_status add_frame(partition *plane, double width)
{
    window box = {plane->nodes.items[0], plane->nodes.items[0]};
    for (size_t node = 0; node < plane->nodes.count; node++) {
        sr_pixel at = plane->nodes.items[node];
        box = (window){{MIN(box.low.x, at.x), MIN(box.low.y, at.y)},
                       {MAX(box.high.x, at.x), MAX(box.high.y, at.y)}};
    }
    int64_t margin = (int64_t)MIN(
        4 * width + 4 + (double)MAX(box.high.x - box.low.x, box.high.y - box.low.y) / 4, 1e15);
    uint32_t first = plane->nodes.count;
    for (uint32_t i = 0; i < FRAME_CORNERS; i++) {
        PUSH(&plane->nodes, (sr_pixel){i == 1 || i == 2 ? box.high.x + margin : box.low.x - margin,
                                       i < 2 ? box.low.y - margin : box.high.y + margin});
        PUSH(&plane->edges, (sr_edge){first + i, first + (i + 1) % FRAME_CORNERS});
        PUSH_ALL(&plane->labels, ((uint32_t[]){gap_label(plane, 0), SR_NONE}), 2);
    }
    return SR_OK;
}

sr_status find_arrivals(void *owner, const partition *plane, uint32_t **arrivals)
{
    TRY(new_nones(owner, plane->nodes.count, arrivals));
    uint32_t *found = *arrivals;
    for (uint32_t edge = 0; edge < plane->edges.count; edge++) {
        const uint32_t *sides = &plane->labels.items[forward_half(edge)];
        if (sides[0] == sides[1] || MAX(sides[0], sides[1]) >= plane->feature_count)
            continue;
        sr_edge ends = plane->edges.items[edge];
        found[ends.from] = found[ends.from] == SR_NONE ? ends.to : ends.from;
        found[ends.to] = found[ends.to] == SR_NONE ? ends.from : ends.to;
    }
    return SR_OK;
}
