/* The borders and lines of a layer while they are being simplified: each once, however many
 * features share it, as a linked list of vertices. */
#ifndef GENERALIZE_LINEWORK_H
#define GENERALIZE_LINEWORK_H

#include "exact/ground.h"
#include "exact/lattice.h"
#include "layer/layer.h"

/* A junction has a vertex for each chain that ends there. An edge has the number of its first
 * vertex. */
typedef struct {
    sr_pixel at;
    uint32_t before, after; /* SR_NONE at the ends of a chain; a ring with no junction has none */
    uint32_t node;          /* that it began as, or SR_NONE once it is gone */
    /* Twice the area that the edge has lost on its left, which a later collapse gives back. */
    float debt;
    float scale;    /* of east-west lengths here */
    uint32_t islet; /* the one whose dropping takes the chain away, or SR_NONE */
    bool is_pinned;
    bool is_fixed;  /* pinned, and not even moved to a coarser grid */
    bool may_unpin; /* a junction of rings alone, which stops being one if islets are dropped */
    uint8_t tries;  /* how far it has got among its edits, since its edges last changed */
} line_vertex;

/* The parts and holes that may be dropped, all called islets here, in the order in which they go.
 */
typedef struct {
    size_t count;
    float *costs;      /* never decreasing; comparable with those of collapses */
    uint32_t *of_path; /* per path of the shapes, its islet or SR_NONE */
} islet_list;

typedef struct {
    rounded_layer rounded; /* what it was made from */
    const sr_shapes *shapes;
    islet_list islets; /* which copies share */
    size_t islets_dropped;
    line_vertex *vertices; /* chain by chain, in an order that depends on the geometry alone */
    size_t count;
    size_t node_count; /* the distinct vertices that are left */
    int input_digits;  /* the zeros that all their pixels end in */
    int most_digits;   /* that a grid can be coarser by */
    bool was_steered;  /* a collapse was put off because the goal was near */
    window limits;     /* that no vertex may leave */
    double degrees;    /* in a pixel, or 0 if the layer is not in degrees */
    double swept_area; /* by all collapses so far, in square pixels on the ground */
} linework;

typedef struct {
    const bool *is_fixed; /* per feature */
    bool keeps_outline;   /* what only one polygon has is fixed too */
    ground_metric metric;
} linework_options;

/* `shapes` are those that sr_rebuild made of the rounded layer. The result is a block, but its
 * islets belong to `owner`. */
sr_status linework_build(void *owner, rounded_layer rounded, const sr_shapes *shapes,
                         const linework_options *options, linework **made);

/* A copy without the vertices that are gone. */
sr_status linework_copy(void *owner, const linework *lines, linework **copy);

/* Closes the gaps that those vertices have left, in `lines` and in a number for each, if given. */
sr_status linework_compact(linework *lines, float *beside);

/* The zeros that the pixels of all vertices end in, or of all that are fixed. */
int trailing_zeros(const linework *lines, bool only_fixed);

/* Where an edge ends. The last vertex of a chain, or a Point, is an edge of no length. */
static inline sr_pixel end_of_edge(const line_vertex *vertices, size_t edge)
{
    return vertices[vertices[edge].after == SR_NONE ? edge : vertices[edge].after].at;
}

static inline sr_point offset_from(sr_pixel origin, sr_pixel pixel)
{
    return (sr_point){(double)(pixel.x - origin.x), (double)(pixel.y - origin.y)};
}

static inline double linework_scale_at(const linework *lines, sr_pixel at)
{
    return lines->degrees > 0 ? east_west_scale((double)at.y * lines->degrees) : 1;
}

/* For a layer in degrees, twice the area between an edge and the great circle that D3 draws for it.
 * As a cost, it keeps the vertices that a border along a parallel needs. D3 also goes the short way
 * round, so no edge may come near to half a turn. */
static inline double bulge_of(const linework *lines, sr_point edge, double scale)
{
    double span = fabs(edge.x) * lines->degrees, x = edge.x * scale;
    return span > 120
               ? INFINITY
               : (x * x + edge.y * edge.y) * span * sqrt(1 - scale * scale) * (M_PI / 180 / 6);
}

#endif
