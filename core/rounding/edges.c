#include "rounding/edges.h"

#include "base/sort.h"

sr_status edges_replace(draft *graph, const bool *removed, edge_array *added)
{
    TRY(edges_tidy(added, graph->node_count));
    if (graph->edge_count + added->count >= SR_NONE)
        return SR_TOO_LARGE;
    sr_edge *merged;
    NEW(merged, graph, graph->edge_count + added->count);
    size_t count = 0, next = 0;
    for (size_t i = 0; i < graph->edge_count; i++) {
        sr_edge edge = graph->edges[i];
        if (removed[i])
            continue;
        for (; next < added->count && edge_key(added->items[next]) <= edge_key(edge); next++)
            if (edge_key(added->items[next]) != edge_key(edge))
                merged[count++] = added->items[next];
        merged[count++] = edge;
    }
    while (next < added->count)
        merged[count++] = added->items[next++];
    sr_free(graph->edges);
    graph->edges = merged;
    graph->edge_count = count;
    return SR_OK;
}

/* Sorted nodes are in the order of a rising segment. A falling one takes each column downwards. */
static void order_downwards(const sr_pixel *pixels, uint32_t *nodes, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && pixels[nodes[end]].x == pixels[nodes[first]].x)
            end++;
        for (size_t i = first, j = end - 1; i < j; i++, j--) {
            uint32_t node = nodes[i];
            nodes[i] = nodes[j];
            nodes[j] = node;
        }
    }
}

sr_status sort_along(void *owner, const sr_pixel *pixels, uint32_t *nodes, size_t count,
                     bool falling)
{
    TRY(sort_indexes(owner, nodes, count, NULL, NULL));
    if (falling)
        order_downwards(pixels, nodes, count);
    return SR_OK;
}
