/* Writes the edges' courses out as a graph. */
#include "snap/snap.h"

#include "base/sort.h"
#include "plane/edges.h"
#include "snap/reroute.h"

typedef struct {
    const sr_graph *graph;
    course_list *courses;
    uint32_t *numbers; /* per site, its node in the result */
} snapped_graph;

/* The links of all courses, between sites. */
static sr_status list_links(const snapped_graph *work, edge_array *links)
{
    const uint32_t *nearest = work->courses->sites.nearest;
    RESERVE(links, work->graph->edge_count + 1);
    for (uint32_t edge = 0; edge < work->graph->edge_count; edge++) {
        sr_edge ends = work->graph->edges[edge];
        uint32_t from = nearest[ends.from];
        for (uint32_t i = 0; i < work->courses->ranges[edge].count; i++) {
            uint32_t to = passed_site(work->courses, edge, i);
            PUSH(links, (sr_edge){from, to});
            from = to;
        }
        if (from != nearest[ends.to])
            PUSH(links, (sr_edge){from, nearest[ends.to]});
    }
    return SR_OK;
}

/* The added sites in order, less any that later ones have hidden from every edge and node. */
static sr_status sort_added(void *owner, const snapped_graph *work, const edge_array *links,
                            sort_record **records, size_t *count)
{
    const site_list *sites = &work->courses->sites;
    size_t first = work->graph->node_count;
    bool *is_used;
    NEW_ZEROED(is_used, owner, first + sites->added.count);
    for (size_t i = 0; i < links->count; i++)
        is_used[links->items[i].from] = is_used[links->items[i].to] = true;
    for (size_t node = 0; node < first; node++)
        is_used[sites->nearest[node]] = true;
    NEW(*records, owner, sites->added.count);
    *count = 0;
    for (size_t i = 0; i < sites->added.count; i++)
        if (is_used[first + i])
            (*records)[(*count)++] =
                (sort_record){sites->added.items[i].x, sites->added.items[i].y, first + i};
    return sort_records(owner, *records, *count);
}

static sr_status number_sites(void *owner, snapped_graph *work, const edge_array *links,
                              sr_graph *result)
{
    const sr_graph *graph = work->graph;
    const site_list *sites = &work->courses->sites;
    sort_record *added;
    size_t added_count, count = sites->chosen.count;
    TRY(sort_added(owner, work, links, &added, &added_count));
    sr_pixel *nodes;
    NEW(nodes, result, count + added_count);
    NEW(work->numbers, owner, graph->node_count + sites->added.count);
    result->nodes = nodes;
    result->node_count = count + added_count;
    const uint32_t *chosen = sites->chosen.items;
    for (size_t number = 0, next = 0; number < result->node_count; number++) {
        bool is_added = number - next == count ||
                        (next < added_count && pixel_precedes(site_pixel(sites, added[next].index),
                                                              graph->nodes[chosen[number - next]]));
        uint32_t site = is_added ? added[next++].index : chosen[number - next];
        work->numbers[site] = number;
        nodes[number] = site_pixel(sites, site);
    }
    return SR_OK;
}

/* Appends the nodes that a step passes on its edge, and the one that it reaches. */
static sr_status add_step(const snapped_graph *work, uint32_t from, uint32_t edge,
                          index_array *members)
{
    const sr_edge ends = work->graph->edges[edge];
    const bool forwards = from == ends.from;
    const uint32_t count = work->courses->ranges[edge].count;
    for (uint32_t i = 0; i < count; i++)
        PUSH(members,
             work->numbers[passed_site(work->courses, edge, forwards ? i : count - 1 - i)]);
    uint32_t reached = work->numbers[work->courses->sites.nearest[forwards ? ends.to : ends.from]];
    if (reached != members->items[members->count - 1])
        PUSH(members, reached);
    return SR_OK;
}

static sr_status follow_routes(void *owner, const snapped_graph *work, rounded_layer rounded,
                               sr_graph *result)
{
    sr_lists old = work->graph->routes;
    uint32_t *step_edges, *starts;
    TRY(find_step_edges(owner, rounded, &step_edges));
    NEW(starts, result, result->route_count + 1);
    index_array members = {.owner = result};
    RESERVE(&members, step_count_of(rounded) + 1);
    for (size_t vertex = 0; vertex < result->route_count; vertex++) {
        TRY(poll_at(owner, vertex));
        starts[vertex] = members.count;
        uint32_t step = old.starts[vertex];
        PUSH(&members, work->numbers[work->courses->sites.nearest[old.members[step]]]);
        for (; step < old.starts[vertex + 1]; step++)
            if (step_edges[step] != SR_NONE)
                TRY(add_step(work, old.members[step], step_edges[step], &members));
        members.count -= members.count > starts[vertex] + 1; /* the next vertex's own node */
    }
    starts[result->route_count] = members.count;
    result->routes = (sr_lists){starts, members.items};
    return SR_OK;
}

bool snap_distance_is_valid(const sr_grid *distance, const sr_grid *grid)
{
    pixel_length radius;
    length_set(&radius, distance, grid, 1, 1);
    return length_compare(&radius, 2, 2, 1) <= 0;
}

sr_status snap_graph(void *owner, rounded_layer rounded, const sr_grid *distance,
                     const sr_graph **snapped)
{
    if (!snap_distance_is_valid(distance, &rounded.graph->grid))
        return SR_BAD_ARGUMENT;
    SCRATCH(scratch, owner);
    snapped_graph work = {.graph = rounded.graph};
    NEW(work.courses, scratch, 1);
    TRY(reroute_edges(work.graph, distance, work.courses));
    sr_graph *result;
    NEW(result, scratch, 1);
    *result = *work.graph;
    edge_array links = {.owner = result};
    TRY(list_links(&work, &links));
    TRY(number_sites(scratch, &work, &links, result));
    for (sr_edge *link = links.items; link < links.items + links.count; link++)
        *link = (sr_edge){work.numbers[link->from], work.numbers[link->to]};
    TRY(set_edges(result, &links));
    if (work.graph->routes.starts)
        TRY(follow_routes(scratch, &work, rounded, result));
    *snapped = sr_give(result, owner);
    return SR_OK;
}
