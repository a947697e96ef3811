/* Sites are chosen among the nodes, and each edge takes the course of the sites nearest to it.
 * Where a link of a course grazes a third site, another site on the edge draws the link back.
 * Adding sites is the only step in which order matters, so it runs on one thread, in the order of
 * the edges. */
#include "snap/settle.h"

#include "base/sort.h"
#include "near/segment_tree.h"
#include "snap/course.h"
#include "snap/snap.h"

typedef struct {
    const sr_graph *graph;
    settled_courses *courses;
    site_list *sites;
    pixel_length clearance, both;
    segment_tree *tree;
    /* An edge's near sites are a list, linked through `segment` once that has been read. An edge
     * with none stays as it is. */
    pair_array pairs;
    uint32_t *latest_pairs; /* per edge */
    bool *unsettled;        /* per edge: its course must be found again */
    index_array queue;
} snapper;

static reaching_segment edge_with_reach(const void *user, uint32_t index)
{
    const snapper *work = user;
    const sr_pixel *nodes = work->graph->nodes;
    sr_edge edge = work->graph->edges[index];
    return (reaching_segment){nodes[edge.from], nodes[edge.to], work->both.reach};
}

static void link_pair(snapper *work, uint32_t pair)
{
    uint32_t *edge = &work->pairs.items[pair].segment, *latest = &work->latest_pairs[*edge];
    *edge = *latest;
    *latest = pair;
}

/* Sites are mostly chosen on one thread, so the others build the tree meanwhile. */
static sr_status prepare(void *shared, size_t part)
{
    snapper *work = shared;
    return part ? sites_choose(work->courses, work->graph, &work->courses->radius, work->sites)
                : segment_tree_build(work->pairs.owner, work->graph->edge_count, edge_with_reach,
                                     work, &work->tree);
}

static sr_status find_near_sites(void *owner, snapper *work)
{
    const sr_graph *graph = work->graph;
    SCRATCH(scratch, owner);
    pair_batches found;
    TRY(segment_tree_find_nodes(scratch, work->tree, graph->nodes, &work->sites->chosen, &found));
    NEW(work->latest_pairs, owner, graph->edge_count);
    memset(work->latest_pairs, 0xff, graph->edge_count * sizeof *work->latest_pairs);
    size_t total = 0;
    for (size_t i = 0; i < found.count; i++)
        total += found.batches[i].count;
    RESERVE(&work->pairs, total + total / 8);
    for (const pair_array *batch = found.batches; batch < found.batches + found.count; batch++) {
        for (size_t i = 0; i < batch->count; i++) {
            work->pairs.items[work->pairs.count] = batch->items[i];
            link_pair(work, work->pairs.count++);
        }
    }
    return SR_OK;
}

/* Finds and keeps an edge's course, which has no stops if the edge shrinks to a site. */
static sr_status follow_edge(const snapper *work, uint32_t index, course *way)
{
    sr_edge edge = work->graph->edges[index];
    detour *found = &work->courses->detours[index];
    course_begin(way, edge);
    if (work->sites->nearest[edge.from] != work->sites->nearest[edge.to]) {
        for (uint32_t pair = work->latest_pairs[index]; pair != SR_NONE;
             pair = work->pairs.items[pair].segment)
            TRY(course_add(way, work->pairs.items[pair].point));
        TRY(course_find(way));
    }
    index_array *passed = &work->courses->passed[index / EDGES_PER_BATCH];
    if (found->end == passed->count) /* its last course can be written over */
        passed->count = found->first;
    found->first = passed->count;
    for (size_t stop = 1; stop + 1 < way->stops.count; stop++)
        PUSH(passed, course_stop(way, stop)->site);
    found->end = passed->count;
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
        if (work->latest_pairs[edge] == SR_NONE)
            continue;
        TRY(follow_edge(work, edge, &way));
        for (size_t stop = 0; stop + 1 < way.stops.count; stop++)
            work->unsettled[edge] |= course_grazes(&way, stop);
    }
    return SR_OK;
}

/* The tree's stray pairs depend on the number of threads, so they must not reach the queue. */
static sr_status add_site(snapper *work, sr_pixel at)
{
    uint32_t site;
    TRY(sites_add(work->sites, at, &site));
    size_t first_pair = work->pairs.count, first_queued = work->queue.count;
    TRY(segment_tree_find(work->tree, at, site, &work->pairs));
    for (size_t pair = first_pair; pair < work->pairs.count; pair++) {
        uint32_t edge = work->pairs.items[pair].segment;
        reaching_segment line = edge_with_reach(work, edge);
        if (length_to_segment(&work->both, line.a, line.b, at) >= 0)
            continue;
        link_pair(work, pair);
        if (!work->unsettled[edge])
            PUSH(&work->queue, edge);
        work->unsettled[edge] = true;
    }
    return sort_indexes(work->queue.owner, work->queue.items + first_queued,
                        work->queue.count - first_queued, NULL, NULL);
}

/* Adds a site for each link that grazes, unless it would be too near the one just added. */
static sr_status draw_back(snapper *work, const course *way)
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

static sr_status settle_in_turn(void *owner, snapper *work)
{
    for (size_t edge = 0; edge < work->graph->edge_count; edge++)
        if (work->unsettled[edge])
            PUSH(&work->queue, edge);
    course way = course_new(owner, work->sites, &work->clearance);
    for (size_t next = 0; next < work->queue.count; next++) { /* which grows on the way */
        TRY(sr_context_poll(memory_context(owner)));
        work->unsettled[work->queue.items[next]] = false;
        TRY(follow_edge(work, work->queue.items[next], &way));
        TRY(draw_back(work, &way));
    }
    return SR_OK;
}

sr_status settle_courses(const sr_graph *graph, const sr_grid *distance, settled_courses *courses)
{
    SCRATCH(scratch, courses);
    snapper work = {graph, courses, &courses->sites, .pairs.owner = scratch,
                    .queue.owner = scratch};
    const int parts = SNAP_CLEARANCE_PARTS;
    length_set(&courses->radius, distance, &graph->grid, 1, 1);
    length_set(&work.clearance, distance, &graph->grid, 1, parts);
    length_set(&work.both, distance, &graph->grid, parts + 1, parts);
    TRY(sr_for_each(memory_context(courses), 2, prepare, &work));
    TRY(find_near_sites(scratch, &work));
    size_t batches = (graph->edge_count + EDGES_PER_BATCH - 1) / EDGES_PER_BATCH;
    NEW(courses->passed, courses, batches);
    NEW_ZEROED(courses->detours, courses, graph->edge_count);
    NEW_ZEROED(work.unsettled, scratch, graph->edge_count);
    TRY(sr_for_each(memory_context(courses), batches, follow_edges, &work));
    return settle_in_turn(scratch, &work);
}
