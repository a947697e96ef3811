/* Each distinct segment searches a tree of the sites for those beside it. The tree has them in k-d
 * order, which fixes the order of the findings, and lets a search skip a range of that order. */
#include "base/poll.h"
#include "check/searches.h"
#include "near/distance.h"
#include "near/kd_order.h"
#include "near/segment_tree.h"
#include "plane/edges.h"

enum { LEAVES_PER_TASK = 512 };

/* Where the runs that start at a place in the order end: of one colour, and on one line. */
typedef struct {
    uint32_t colour_end, line_end;
} site_runs;

typedef struct {
    const inspection *check;
    const site_set *sites;
    radius near;
    kd_order order;
    sr_point *points; /* in that order */
    site_runs *runs;
    segment_tree *tree;
    edge_set edges;
    uint32_t *edge_starts; /* per site, the first edge from it */
} edge_search;

/* The edges that start in one leaf of the order. */
typedef struct {
    const edge_search *search;
    finding_batch *batch;
    index_array edges;
    ARRAY(reaching_segment) queries;
} leaf_edges;

static uint32_t colour_at(const edge_search *search, uint32_t place)
{
    return search->sites->distinct.colours[search->order.points[place]];
}

static segment query_line(const leaf_edges *leaf, uint32_t query)
{
    return (segment){leaf->queries.items[query].a, leaf->queries.items[query].b};
}

static bool has_colour_of(const leaf_edges *leaf, uint32_t query, uint32_t place)
{
    uint32_t colour = leaf->search->edges.distinct.colours[leaf->edges.items[query]];
    return colour != MIXED && colour == colour_at(leaf->search, place);
}

/* Sites that all have the edge's colour, or all lie on its line, would be tried in vain. */
static bool skips_sites(void *user, uint32_t query, uint32_t first, uint32_t end)
{
    const leaf_edges *leaf = user;
    const edge_search *search = leaf->search;
    if (search->runs[first].colour_end >= end && has_colour_of(leaf, query, first))
        return true;
    if (search->runs[first].line_end < end)
        return false;
    const segment line = query_line(leaf, query);
    return side_of_point(search->near.grid, &line, search->points[first]) == 0 &&
           side_of_point(search->near.grid, &line, search->points[end - 1]) == 0;
}

static sr_status try_site(void *user, uint32_t query, uint32_t place)
{
    const leaf_edges *leaf = user;
    const edge_search *search = leaf->search;
    const segment line = query_line(leaf, query);
    const sr_point p = search->points[place];
    if (!is_near_inside(&search->near, &line, p) || has_colour_of(leaf, query, place))
        return SR_OK;
    TRY(involve_distinct(leaf->batch, &search->sites->distinct, search->order.points[place]));
    TRY(involve_distinct(leaf->batch, &search->edges.distinct, leaf->edges.items[query]));
    return batch_drop_if_alike(leaf->batch)
               ? SR_OK
               : batch_report(leaf->batch, (finding){p, .fault = SR_FAULT_NEAR_EDGE});
}

static sr_status search_edges(const void *shared, size_t task, finding_batch *batch)
{
    const edge_search *search = shared;
    const uint32_t *leaf_starts = search->order.leaf_starts.items;
    SCRATCH(scratch, batch->check->scratch);
    leaf_edges leaf = {search, batch, .edges.owner = scratch, .queries.owner = scratch};
    const near_search beside = {try_site, &leaf, skips_sites, .only_beside = true};
    size_t end = MIN((task + 1) * LEAVES_PER_TASK, search->order.leaf_starts.count - 1);
    for (size_t i = task * LEAVES_PER_TASK; i < end; i++) {
        leaf.edges.count = leaf.queries.count = 0;
        for (uint32_t place = leaf_starts[i]; place < leaf_starts[i + 1]; place++) {
            const uint32_t *starts = &search->edge_starts[search->order.points[place]];
            for (uint32_t edge = starts[0]; edge < starts[1]; edge++) {
                TRY(batch_step(batch));
                sr_point to = search->sites->points[search->edges.ends[edge].to];
                PUSH(&leaf.edges, edge);
                PUSH(&leaf.queries,
                     (reaching_segment){search->points[place], to, search->near.length});
            }
        }
        TRY(segment_tree_search(search->tree, leaf.queries.items, leaf.queries.count, &beside));
    }
    return SR_OK;
}

static reaching_segment point_at(const void *points, uint32_t place)
{
    sr_point p = ((const sr_point *)points)[place];
    return (reaching_segment){p, p, 0};
}

static bool is_straight_from(const edge_search *search, uint32_t place)
{
    if (place + 2 >= search->sites->distinct.count)
        return false;
    const segment line = segment_between(search->points[place], search->points[place + 1]);
    return side_of_point(search->near.grid, &line, search->points[place + 2]) == 0;
}

static sr_status find_runs(const edge_search *search, site_runs *runs)
{
    const uint32_t *starts = search->order.leaf_starts.items, count = search->sites->distinct.count;
    for (size_t leaf = search->order.leaf_starts.count - 1; leaf-- > 0;) {
        TRY(poll_at(runs, leaf));
        /* Only whole leaves are skipped, so one bend is enough to know. */
        const bool may_be_straight = is_straight_from(search, starts[leaf]);
        for (uint32_t i = starts[leaf + 1]; i-- > starts[leaf];) {
            bool is_alike = i + 1 < count && colour_at(search, i) != MIXED &&
                            colour_at(search, i) == colour_at(search, i + 1);
            bool is_straight = may_be_straight && is_straight_from(search, i);
            runs[i] = (site_runs){is_alike ? runs[i + 1].colour_end : i + 1,
                                  is_straight ? runs[i + 1].line_end : i + 2};
        }
    }
    return SR_OK;
}

static sr_status index_sites(void *owner, edge_search *search)
{
    const uint32_t count = search->sites->distinct.count;
    TRY(kd_order_find(owner, search->sites->points, count, &search->order));
    NEW(search->points, owner, count);
    NEW(search->runs, owner, count);
    for (uint32_t i = 0; i < count; i++)
        search->points[i] = search->sites->points[search->order.points[i]];
    TRY(find_runs(search, search->runs));
    return segment_tree_build(owner, count, point_at, search->points, GROUP_AS_LISTED,
                              &search->tree);
}

static sr_status index_edges(const inspection *check, edge_search *search)
{
    SCRATCH(scratch, check->scratch);
    const sr_lines *lines = check->lines;
    index_array starts = {.owner = scratch};
    RESERVE(&starts, check->vertex_count - lines->path_count);
    for (size_t path = 0; path < lines->path_count; path++)
        for (uint32_t v = lines->path_starts[path]; v + 1 < lines->path_starts[path + 1]; v++)
            PUSH(&starts, v);
    TRY(find_edges(check, check->scratch, search->sites, &starts, &search->edges));
    return list_edge_starts(check->scratch, search->edges.ends, search->edges.distinct.count,
                            search->sites->distinct.count, &search->edge_starts);
}

/* The two do not depend on each other. */
static sr_status prepare(void *shared, size_t part)
{
    edge_search *search = shared;
    return part ? index_edges(search->check, search) : index_sites(search->check->scratch, search);
}

sr_status find_near_edges(inspection *check, const site_set *sites)
{
    if (check->vertex_count == check->lines->path_count)
        return SR_OK;
    edge_search search = {check, sites, .near = radius_of(&check->grid, check->options->distance)};
    TRY(sr_for_each(check->context, 2, prepare, &search));
    size_t tasks = (search.order.leaf_starts.count - 1 + LEAVES_PER_TASK - 1) / LEAVES_PER_TASK;
    return findings_search(check, tasks, search_edges, &search);
}
