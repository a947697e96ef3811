/* The plane as cleaning has it so far: a plane graph, with a label on each side of each edge. */
#ifndef COVERAGE_PARTITION_H
#define COVERAGE_PARTITION_H

#include "coverage/borders.h"
#include "coverage/patches.h"

/* What a label stands for. A feature's own land has the feature's number. */
typedef struct {
    uint32_t owner; /* SR_NONE for a gap */
    uint32_t zone;  /* under `fit`, one more than the reference polygon; else 0 */
    bool is_fixed;
    bool is_crack;   /* a part of an open gap that was closed off, to be filled */
    bool is_overlap; /* still told apart from its owner's land, to be listed */
} land_kind;

typedef struct {
    sr_grid grid;
    pixel_array nodes;   /* the rounded graph's, and then the new ones in no order */
    size_t sorted_count; /* of the first sort */
    edge_array edges;    /* likewise. One with the same label on both sides is not there */
    index_array labels;  /* per half-edge */
    ARRAY(land_kind) kinds;
    size_t feature_count, zone_count;
} partition;

/* With `keeps_overlaps`, each overlap has a label of its own. */
sr_status begin_partition(void *owner, const patchwork *patches, const land_claims *claims,
                          bool keeps_overlaps, partition *plane);

/* Each zone has two labels after the features': this one, and the next for its cracks. */
static inline uint32_t gap_label(const partition *plane, uint32_t zone)
{
    return plane->feature_count + 2 * zone;
}

static inline sr_graph graph_of(const partition *plane)
{
    return (sr_graph){plane->grid, plane->nodes.items, plane->nodes.count, plane->edges.items,
                      .edge_count = plane->edges.count};
}

/* The plane map of the gaps and of the overlaps that are kept apart. Other faces have no label. */
sr_status map_gaps(void *owner, const partition *plane, unsigned needs, border_map *gaps);

enum { FRAME_CORNERS = 4 };

/* Makes the outside a gap like the others, with room for a disc of `width` pixels all round the
 * layer. The frame's nodes and edges are the last, and have no label beyond them. */
sr_status add_frame(partition *plane, double width);

/* Per node, the far end of its one edge between two features; else SR_NONE or the node itself. */
sr_status find_arrivals(void *owner, const partition *plane, uint32_t **arrivals);

#endif
