/* Cuts a shape's own graph out of the layer's, by sorting its steps by node and then by edge. */
#include "layer/shape.h"

#include "base/sort.h"

/* Sorts a record per step by node, with vertices before the segments that pass. Each record has
 * its origin in the low half of `minor`. */
static sr_status sort_steps_by_node(void *owner, const outline *own, sort_record *records)
{
    const sr_layer *layer = own->rounded.layer;
    sr_lists routes = own->rounded.graph->routes;
    uint32_t first = layer->lines.path_starts[layer->shape_starts[own->shape]];
    uint32_t end = layer->lines.path_starts[layer->shape_starts[own->shape + 1]];
    for (uint32_t vertex = first, count = 0; vertex < end; vertex++) {
        for (uint32_t step = routes.starts[vertex]; step < routes.starts[vertex + 1]; step++) {
            int64_t passes = step > routes.starts[vertex];
            records[count] = (sort_record){routes.members[step], passes << 32 | vertex, count};
            count++;
        }
    }
    return sort_records(owner, records, own->step_count);
}

static sr_status number_nodes(void *owner, outline *own, sort_record *records)
{
    TRY(sort_steps_by_node(owner, own, records));
    sr_pixel *nodes;
    NEW(nodes, owner, own->step_count);
    NEW(own->visits, owner, own->step_count);
    NEW(own->step_nodes, owner, own->step_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < own->step_count; i++) {
        if (i == 0 || records[i].major != records[i - 1].major) {
            own->visits[count] = (visit){(uint32_t)records[i].major, (uint32_t)records[i].minor};
            nodes[count++] = own->rounded.graph->nodes[records[i].major];
        }
        own->step_nodes[records[i].index] = count - 1;
    }
    own->graph.nodes = nodes;
    own->graph.node_count = count;
    return SR_OK;
}

/* Makes a record for each step that moves, and returns how many. */
static uint32_t list_moves(const outline *own, sort_record *records)
{
    const uint32_t *paths = &own->rounded.layer->shape_starts[own->shape];
    uint32_t base = first_step_of(own->rounded, paths[0]), count = 0;
    for (uint32_t path = paths[0], step = 0; path < paths[1]; path++, step++) {
        for (uint32_t last = first_step_of(own->rounded, path + 1) - base - 1; step < last;
             step++) {
            uint32_t a = own->step_nodes[step], b = own->step_nodes[step + 1];
            if (a != b)
                records[count++] = (sort_record){MIN(a, b), MAX(a, b), step};
        }
    }
    return count;
}

static sr_status number_edges(void *owner, outline *own, sort_record *records)
{
    uint32_t move_count = list_moves(own, records), count = 0;
    TRY(sort_records(owner, records, move_count));
    sr_edge *edges;
    NEW(edges, owner, move_count);
    TRY(new_nones(owner, own->step_count, &own->step_edges));
    for (uint32_t i = 0; i < move_count; i++) {
        sr_edge edge = {(uint32_t)records[i].major, (uint32_t)records[i].minor};
        if (count == 0 || edge.from != edges[count - 1].from || edge.to != edges[count - 1].to)
            edges[count++] = edge;
        own->step_edges[records[i].index] = count - 1;
    }
    own->graph.edges = edges;
    own->graph.edge_count = count;
    return SR_OK;
}

sr_status outline_extract(void *owner, rounded_layer rounded, uint32_t shape, outline *own)
{
    const uint32_t *paths = &rounded.layer->shape_starts[shape];
    uint32_t step_count = first_step_of(rounded, paths[1]) - first_step_of(rounded, paths[0]);
    *own = (outline){.rounded = rounded, .shape = shape, .step_count = step_count};
    sort_record *records;
    NEW(records, owner, step_count);
    TRY(number_nodes(owner, own, records));
    TRY(number_edges(owner, own, records));
    sr_free(records);
    return SR_OK;
}
