#include "generalize/linework.h"

#include "exact/big.h"
#include "generalize/islets.h"

/* A pixel is this near to the antimeridian or a pole, in degrees, if the data meant it to be on it.
 */
static const double RIM = 0.001;

enum { MOST_DIGITS = 14, MOST_EXPONENT = 60 };

static const int64_t MOST_PIXELS = 999999999999999;

static void add_chain(linework *lines, const border_map *borders, const uint32_t *nodes,
                      size_t count, uint32_t islet)
{
    bool is_cycle = !(borders->flags[nodes[0]] & NODE_PINNED);
    uint32_t first = (uint32_t)lines->count, last = (uint32_t)(first + count - 1 - is_cycle);
    for (uint32_t i = first; i <= last; i++, nodes++) {
        uint8_t flags = borders->flags[*nodes];
        lines->vertices[i] = (line_vertex){.at = borders->graph.nodes[*nodes],
                                           .before = i - 1,
                                           .after = i + 1,
                                           .node = *nodes,
                                           .scale = 1,
                                           .islet = islet,
                                           .is_pinned = flags & NODE_PINNED,
                                           .is_fixed = flags & NODE_FIXED,
                                           .may_unpin = !(flags & (NODE_FIXED | NODE_ON_LINE))};
    }
    lines->vertices[first].before = is_cycle ? last : SR_NONE;
    lines->vertices[last].after = is_cycle ? first : SR_NONE;
    lines->count = last + 1;
}

/* An edge goes with the last of its rings. */
static uint32_t islet_of_edge(const linework *lines, const edge_use *use)
{
    uint32_t last = 0;
    for (int way = 0; way < 2; way++)
        if (use->rings[way] != SR_NONE)
            last = MAX(last, lines->islets.of_path[use->rings[way]]);
    return use->has_line ? SR_NONE : last;
}

/* The chains, then the single edges between junctions, then the Points that lie on nothing. */
static sr_status add_chains(void *owner, linework *lines, const border_map *borders)
{
    const sr_graph *graph = &borders->graph;
    const chain_list *chains = &borders->chains;
    index_array singles = {.owner = owner}, points = {.owner = owner};
    uint32_t *edge_at; /* per node, one of its edges */
    TRY(new_nones(owner, graph->node_count, &edge_at));
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        sr_edge edge = graph->edges[i];
        edge_at[edge.from] = edge_at[edge.to] = i;
        if (chains->kept[edge.from] && chains->kept[edge.to])
            PUSH(&singles, i);
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        lines->node_count += borders->flags[node] & NODE_USED;
        if (borders->flags[node] & NODE_USED && edge_at[node] == SR_NONE)
            PUSH(&points, node);
    }
    size_t room = chains->nodes.count + 2 * singles.count + points.count;
    if (room >= SR_NONE)
        return SR_TOO_LARGE;
    NEW(lines->vertices, lines, room);
    for (size_t i = 0; i + 1 < chains->starts.count; i++) {
        const uint32_t *start = &chains->starts.items[i], *nodes = chains->nodes.items + *start;
        add_chain(lines, borders, nodes, start[1] - start[0],
                  islet_of_edge(lines, &borders->uses[edge_at[nodes[1]]]));
    }
    for (size_t i = 0; i < singles.count; i++) {
        sr_edge edge = graph->edges[singles.items[i]];
        add_chain(lines, borders, (const uint32_t[]){edge.from, edge.to}, 2,
                  islet_of_edge(lines, &borders->uses[singles.items[i]]));
    }
    for (size_t i = 0; i < points.count; i++)
        add_chain(lines, borders, points.items + i, 1, SR_NONE);
    return SR_OK;
}

/* A bit for the antimeridian and one for the poles, if a vertex is on them. */
static unsigned rims_at(const linework *lines, uint32_t vertex)
{
    sr_pixel at = lines->vertices[vertex].at;
    return (fabs(fabs((double)at.x * lines->degrees) - 180) < RIM) +
           2U * (fabs((double)at.y * lines->degrees) > 90 - RIM);
}

/* Scales each vertex for its latitude, and pins those where a ring that was cut at the rim of the
 * map leaves it. Nothing may then grow past the rim, unless the layer already does. */
static void place_on_globe(linework *lines)
{
    sr_pixel corner = {(int64_t)MIN(180 / lines->degrees + 0.5, (double)MOST_PIXELS),
                       (int64_t)MIN(90 / lines->degrees + 0.5, (double)MOST_PIXELS)};
    lines->limits = (window){{-corner.x, -corner.y}, corner};
    for (uint32_t i = 0; i < lines->count; i++) {
        line_vertex *vertex = &lines->vertices[i];
        vertex->scale = (float)linework_scale_at(lines, vertex->at);
        lines->limits = window_union(lines->limits, (window){vertex->at, vertex->at});
        vertex->may_unpin &= !rims_at(lines, i);
        if (!vertex->is_pinned && rims_at(lines, i))
            vertex->is_pinned = rims_at(lines, i) &
                                ~(rims_at(lines, vertex->before) & rims_at(lines, vertex->after));
    }
}

int trailing_zeros(const linework *lines, bool only_fixed)
{
    int zeros = lines->most_digits;
    for (const line_vertex *at = lines->vertices; at < lines->vertices + lines->count && zeros;
         at++)
        while (
            at->node != SR_NONE && (at->is_fixed || !only_fixed) &&
            (at->at.x % (int64_t)powers_of_ten[zeros] || at->at.y % (int64_t)powers_of_ten[zeros]))
            zeros--;
    return zeros;
}

sr_status linework_build(void *owner, rounded_layer rounded, const sr_shapes *shapes,
                         const linework_options *options, linework **made)
{
    SCRATCH(scratch, owner);
    border_map borders;
    TRY(find_borders(scratch, rounded, shapes, options, &borders));
    linework *lines;
    NEW_ZEROED(lines, scratch, 1);
    TRY(list_islets(owner, &borders, options->metric, &lines->islets));
    TRY(add_chains(scratch, lines, &borders));
    lines->limits = (window){{-MOST_PIXELS, -MOST_PIXELS}, {MOST_PIXELS, MOST_PIXELS}};
    lines->rounded = rounded;
    lines->shapes = shapes;
    lines->most_digits = MAX(0, MIN(MOST_DIGITS, MOST_EXPONENT - rounded.graph->grid.exponent));
    lines->input_digits = trailing_zeros(lines, false);
    if (options->metric.is_scaled) {
        lines->degrees = sr_grid_centre(&rounded.graph->grid, 1);
        place_on_globe(lines);
    }
    *made = sr_give(lines, owner);
    return SR_OK;
}

/* `to` may be `from`. */
static sr_status copy_living(void *owner, const linework *from, linework *to, float *beside)
{
    SCRATCH(scratch, owner);
    uint32_t *numbers, count = 0;
    NEW(numbers, scratch, from->count);
    for (size_t i = 0; i < from->count; count += from->vertices[i++].node != SR_NONE)
        numbers[i] = count;
    if (to != from)
        NEW(to->vertices, to, count);
    for (size_t i = 0; i < from->count; i++) {
        line_vertex vertex = from->vertices[i];
        if (vertex.node == SR_NONE)
            continue;
        vertex.before = vertex.before == SR_NONE ? SR_NONE : numbers[vertex.before];
        vertex.after = vertex.after == SR_NONE ? SR_NONE : numbers[vertex.after];
        to->vertices[numbers[i]] = vertex;
        if (beside)
            beside[numbers[i]] = beside[i];
    }
    to->count = count;
    return SR_OK;
}

sr_status linework_copy(void *owner, const linework *lines, linework **copy)
{
    NEW(*copy, owner, 1);
    **copy = *lines;
    return copy_living(*copy, lines, *copy, NULL);
}

sr_status linework_compact(linework *lines, float *beside)
{
    size_t i = 0;
    while (i < lines->count && lines->vertices[i].node != SR_NONE)
        i++;
    if (i == lines->count)
        return SR_OK;
    return copy_living(lines, lines, lines, beside);
}
