/* Who uses each edge of a rebuilt layer, and so which nodes must stay. */
#ifndef GENERALIZE_BORDERS_H
#define GENERALIZE_BORDERS_H

#include "generalize/linework.h"
#include "simplify/chains.h"

typedef struct {
    uint32_t rings[2]; /* the paths that run forward and back on it, or SR_NONE */
    bool has_line;
    bool has_overlap; /* more rings do */
} edge_use;

enum {
    NODE_USED = 1,
    NODE_PINNED = 2,
    NODE_ON_LINE = 4, /* or a Point */
    NODE_FIXED = 8,
};

typedef struct {
    const sr_shapes *shapes;
    sr_layer layer; /* the same, without its points */
    sr_graph graph; /* with just the edges that the shapes use */
    edge_use *uses; /* per edge */
    uint8_t *flags; /* per node, a set of NODE_ values */
    chain_list chains;
} border_map;

sr_status find_borders(void *owner, rounded_layer rounded, const sr_shapes *shapes,
                       const linework_options *options, border_map *borders);

static inline bool is_outline(const edge_use *use)
{
    return (use->rings[0] == SR_NONE) != (use->rings[1] == SR_NONE) && !use->has_overlap;
}

#endif
