#include "rounding/edges.h"

#include "base/hash.h"
#include "base/sort.h"

sr_status edges_tidy(edge_array *edges, size_t node_count)
{
    SCRATCH(scratch, edges->owner);
    sr_edge *items = edges->items;
    uint32_t *ends, *targets;
    NEW_ZEROED(ends, scratch, node_count + 1);
    NEW(targets, scratch, edges->count);
    for (size_t i = 0; i < edges->count; i++)
        ends[MIN(items[i].from, items[i].to)]++;
    TRY(counts_to_starts(ends, node_count));
    for (size_t i = 0; i < edges->count; i++) {
        sr_edge edge = edge_between(items[i].from, items[i].to);
        targets[ends[edge.from]++] = edge.to;
    }

    size_t kept = 0;
    for (uint32_t from = 0, start = 0; from < node_count; start = ends[from++]) {
        if (ends[from] - start > 1)
            TRY(sort_indexes(scratch, targets + start, ends[from] - start, NULL, NULL));
        for (uint32_t i = start, previous = SR_NONE; i < ends[from]; previous = targets[i++]) {
            items[kept] = (sr_edge){from, targets[i]};
            kept += targets[i] != previous;
        }
    }
    edges->count = kept;
    return SR_OK;
}

static size_t first_not_before(const sr_edge *edges, size_t count, sr_edge edge)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (edge_key(edges[middle]) < edge_key(edge))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t edges_find(const draft *graph, sr_edge edge)
{
    size_t place = first_not_before(graph->edges, graph->edge_count, edge);
    bool found = place < graph->edge_count && edge_key(graph->edges[place]) == edge_key(edge);
    return found ? (uint32_t)place : SR_NONE;
}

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

/* The entry that holds the edge's number, or the empty one where it would go. */
static uint32_t *entry_for(const edge_set *set, sr_edge edge)
{
    for (uint64_t place = hash_mix(hash_seed(set->table), edge_key(edge));; place++) {
        uint32_t *entry = &set->table[place & (set->table_size - 1)];
        if (*entry == SR_NONE || edge_key(set->edges.items[*entry]) == edge_key(edge))
            return entry;
    }
}

uint32_t edge_set_find(const edge_set *set, sr_edge edge)
{
    return set->table ? *entry_for(set, edge) : SR_NONE;
}

sr_status edge_set_add(edge_set *set, sr_edge edge, uint32_t *number)
{
    if (2 * set->edges.count >= set->table_size) {
        TRY(hash_table_renew(set->edges.owner, 2 * set->edges.count, &set->table,
                             &set->table_size));
        for (uint32_t i = 0; i < set->edges.count; i++)
            *entry_for(set, set->edges.items[i]) = i;
    }
    uint32_t *entry = entry_for(set, edge);
    if (*entry == SR_NONE) {
        PUSH(&set->edges, edge);
        *entry = (uint32_t)set->edges.count - 1;
    }
    *number = *entry;
    return SR_OK;
}
