/* Sites are chosen among the nodes, and each edge takes the course of the sites nearest to it.
 * Where a link of a course grazes a third site, another site on the edge draws the link back.
 * Adding sites is the only step in which order matters, so it runs on one thread, in the order of
 * the edges. */
#include "snap/reroute.h"

#include "base/sort.h"
#include "near/segment_tree.h"
#include "snap/course.h"
#include "snap/snap.h"

/* A site that is near an edge, in that edge's list. */
typedef struct {
    uint32_t site, next;
} near_site;

typedef struct {
    const sr_graph *graph;
    course_list *courses;
    site_list *sites;
    pixel_length clearance, reach; /* the second is the radius plus the clearance */
    segment_tree *tree;
    ARRAY(near_site) near_sites;
    uint32_t *first_near; /* per edge, its list; an edge with none stays as it is */
    bool *is_queued;      /* per edge: its course must be found again */
    index_array queue;
} snapper;

static reaching_segment edge_with_reach(const void *user, uint32_t index)
{
    const snapper *work = user;
    const sr_pixel *nodes = work->graph->nodes;
    sr_edge edge = work->graph->edges[index];
    return reaching_between(nodes[edge.from], nodes[edge.to], work->reach.reach);
}

static sr_status list_near_site(void *user, uint32_t site, uint32_t edge)
{
    snapper *work = user;
    PUSH(&work->near_sites, (near_site){site, work->first_near[edge]});
    work->first_near[edge] = work->near_sites.count - 1;
    return SR_OK;
}

/* Sites are mostly chosen on one thread, so the others build the tree meanwhile. */
static sr_status prepare(void *shared, size_t part)
{
    snapper *work = shared;
    return part ? sites_choose(work->courses, work->graph, &work->courses->radius, work->sites)
                : segment_tree_build(work->queue.owner, work->graph->edge_count, edge_with_reach,
                                     work, GROUP_BY_PLACE, &work->tree);
}

/* Finds and keeps an edge's course, which has no stops if the edge shrinks to a site. */
static sr_status follow_edge(const snapper *work, uint32_t index, course *way)
{
    sr_edge edge = work->graph->edges[index];
    passed_range *found = &work->courses->ranges[index];
    course_begin(way, edge);
    if (work->sites->nearest[edge.from] != work->sites->nearest[edge.to]) {
        const near_site *near = work->near_sites.items;
        for (uint32_t i = work->first_near[index]; i != SR_NONE; i = near[i].next)
            TRY(course_add(way, near[i].site));
        TRY(course_find(way));
    }
    index_array *passed = &work->courses->passed[index / EDGES_PER_BATCH];
    if (found->first + found->count == passed->count) /* its last course can be written over */
        passed->count = found->first;
    found->first = passed->count;
    for (size_t stop = 1; stop + 1 < way->stops.count; stop++)
        PUSH(passed, course_stop(way, stop)->site);
    found->count = passed->count - found->first;
    return SR_OK;
}

static sr_status follow_edges(void *shared, size_t task)
{
    const snapper *work = shared;
    SCRATCH(scratch, work->courses->passed);
    course way = course_new(scratch, work->sites, &work->clearance);
    work->courses->passed[task] = (index_array){.owner = work->courses->passed};
    size_t end = MIN((task + 1) * EDGES_PER_BATCH, work->graph->edge_count);
    for (size_t edge = task * EDGES_PER_BATCH; edge < end; edge++) {
        if (work->first_near[edge] == SR_NONE)
            continue;
        TRY(follow_edge(work, edge, &way));
        for (size_t stop = 0; stop + 1 < way.stops.count; stop++)
            work->is_queued[edge] |= course_grazes(&way, stop);
    }
    return SR_OK;
}

/* For the site just added. What else the tree gives depends on the number of threads, so it must
 * not reach the queue. */
static sr_status queue_if_near(void *user, uint32_t query, uint32_t edge)
{
    (void)query;
    snapper *work = user;
    const sr_pixel *nodes = work->graph->nodes;
    const sr_edge ends = work->graph->edges[edge];
    uint32_t site = work->graph->node_count + work->sites->added.count - 1;
    if (length_to_segment(&work->reach, nodes[ends.from], nodes[ends.to],
                          site_pixel(work->sites, site)) >= 0)
        return SR_OK;
    if (!work->is_queued[edge])
        PUSH(&work->queue, edge);
    work->is_queued[edge] = true;
    return list_near_site(work, site, edge);
}

static sr_status add_site(snapper *work, sr_pixel at)
{
    TRY(sites_add(work->sites, at));
    size_t first = work->queue.count;
    const reaching_segment query = reaching_between(at, at, 0);
    TRY(segment_tree_search(work->tree, &query, 1,
                            &(near_search){.visit = queue_if_near, .user = work}));
    return sort_indexes(work->queue.owner, work->queue.items + first, work->queue.count - first,
                        NULL, NULL);
}

/* Adds a site for each link that grazes, unless it would be too near the one just added. */
static sr_status add_sites_for_grazes(snapper *work, const course *way)
{
    const pixel_array *added = &work->sites->added;
    for (size_t stop = 0, known = added->count; stop + 1 < way->stops.count; stop++) {
        if (!course_grazes(way, stop))
            continue;
        sr_pixel at = course_midway(way, stop);
        if (added->count == known ||
            length_to_point(work->sites->radius, added->items[added->count - 1], at) >= 0)
            TRY(add_site(work, at));
    }
    return SR_OK;
}

static sr_status reroute_queued(void *owner, snapper *work)
{
    for (size_t edge = 0; edge < work->graph->edge_count; edge++)
        if (work->is_queued[edge])
            PUSH(&work->queue, edge);
    course way = course_new(owner, work->sites, &work->clearance);
    for (size_t next = 0; next < work->queue.count; next++) { /* which grows on the way */
        TRY(sr_context_poll(memory_context(owner)));
        work->is_queued[work->queue.items[next]] = false;
        TRY(follow_edge(work, work->queue.items[next], &way));
        TRY(add_sites_for_grazes(work, &way));
    }
    return SR_OK;
}

sr_status reroute_edges(const sr_graph *graph, const sr_grid *distance, course_list *courses)
{
    SCRATCH(scratch, courses);
    snapper work = {graph, courses, &courses->sites, .near_sites.owner = scratch,
                    .queue.owner = scratch};
    const int parts = SNAP_CLEARANCE_PARTS;
    length_set(&courses->radius, distance, &graph->grid, 1, 1);
    length_set(&work.clearance, distance, &graph->grid, 1, parts);
    length_set(&work.reach, distance, &graph->grid, parts + 1, parts);
    TRY(sr_for_each(memory_context(courses), 2, prepare, &work));
    TRY(new_nones(scratch, graph->edge_count, &work.first_near));
    TRY(segment_tree_search_nodes(work.tree, graph->nodes, &work.sites->chosen, list_near_site,
                                  &work));
    size_t batches = (graph->edge_count + EDGES_PER_BATCH - 1) / EDGES_PER_BATCH;
    NEW(courses->passed, courses, batches);
    NEW_ZEROED(courses->ranges, courses, graph->edge_count);
    NEW_ZEROED(work.is_queued, scratch, graph->edge_count);
    TRY(sr_for_each(memory_context(courses), batches, follow_edges, &work));
    return reroute_queued(scratch, &work);
}
