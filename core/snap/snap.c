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

/* Leaves out any added site that later ones have hidden from every edge and node. */
static sr_status number_sites(void *owner, snapped_graph *work, const edge_array *links,
                              sr_graph *result)
{
    const site_list *sites = &work->courses->sites;
    const size_t site_count = work->graph->node_count + sites->added.count;
    uint32_t *is_used;
    NEW_ZEROED(is_used, owner, site_count);
    for (size_t i = 0; i < links->count; i++)
        is_used[links->items[i].from] = is_used[links->items[i].to] = true;
    for (size_t node = 0; node < work->graph->node_count; node++)
        is_used[sites->nearest[node]] = true;
    sort_record *added;
    size_t added_count = 0;
    NEW(added, owner, sites->added.count);
    for (uint32_t site = work->graph->node_count; site < site_count; site++)
        if (is_used[site])
            added[added_count++] =
                (sort_record){site_pixel(sites, site).x, site_pixel(sites, site).y, site};
    TRY(sort_records(owner, added, added_count));
    const size_t count = sites->chosen.count + added_count;
    sr_pixel *nodes;
    NEW(nodes, result, count);
    work->numbers = is_used;
    /* The chosen sites are in order already, so the few added ones are merged in. */
    for (size_t number = 0, chosen = 0; number < count; number++) {
        bool is_added = chosen == sites->chosen.count ||
                        (number - chosen < added_count &&
                         pixel_precedes(site_pixel(sites, added[number - chosen].index),
                                        site_pixel(sites, sites->chosen.items[chosen])));
        uint32_t site = is_added ? added[number - chosen].index : sites->chosen.items[chosen++];
        work->numbers[site] = number;
        nodes[number] = site_pixel(sites, site);
    }
    result->nodes = nodes;
    result->node_count = count;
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
