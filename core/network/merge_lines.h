/* Merges edges end to end into the longest lines, label by label. */
#ifndef NETWORK_MERGE_LINES_H
#define NETWORK_MERGE_LINES_H

#include "layer/layer.h"
#include "layer/paths.h"

/* An edge in one direction or, with one node at both ends, a point. */
typedef struct {
    visit ends[2];
} directed_edge;

/* Edges, each with a label that has it only once. Start one with an owner for both arrays. */
typedef struct {
    ARRAY(directed_edge) edges;
    index_array labels;
} labelled_edges;

static inline sr_status add_labelled_edge(labelled_edges *all, uint32_t label, visit from, visit to)
{
    PUSH(&all->edges, (directed_edge){{from, to}});
    PUSH(&all->labels, label);
    return SR_OK;
}

/* Adds the edges of a layer's lines, labelled by the group of their feature. */
sr_status add_line_edges(labelled_edges *all, rounded_layer rounded, const uint32_t *groups);

/* Makes shape i of the edges with label i. A line goes on through a node where just two of them
 * meet, and runs as most of its edges do, or else as its first does. A label with no edge counts as
 * collapsed. */
sr_status merge_lines(void *owner, const labelled_edges *all, size_t label_count, bool has_origins,
                      sr_shapes *shapes);

#endif
