/* Each distinct segment looks down the tree of sites for those in the rectangle beside it. Doubles
 * only rule nodes out, with a margin for rounding; every site that is left is decided exactly. */
#include "check/distance.h"
#include "check/searches.h"
#include "check/site_tree.h"

enum { VERTICES_PER_TASK = 1 << 12 };

typedef struct {
    const site_set *sites;
    site_tree tree;
    radius near;
    group_set edges;
} edge_search;

typedef struct {
    segment edge;
    uint32_t index, colour;
    box bounds;
    ruler line;
    double reach_across, reach_beyond; /* how far out from its sides, and past its ends, to look */
} probe;

static probe probe_for(const edge_search *search, uint32_t index, segment edge)
{
    ruler line = ruler_along(edge);
    double reach = radius_reach(&search->near, 0) + line.error;
    /* Rounding can turn a short edge noticeably, and its ends' perpendiculars with it. */
    double beyond = line.error * (2 + reach / line.length) + reach * RELATIVE_ERROR;
    box bounds = {{edge.a.x - reach, MIN(edge.a.y, edge.b.y) - reach},
                  {edge.b.x + reach, MAX(edge.a.y, edge.b.y) + reach}};
    return (probe){edge, index, search->edges.colours[index], bounds, line, reach, beyond};
}

static inline bool overlaps(const box *area, sr_point low, sr_point high)
{
    return (low.x <= area->high.x) & (high.x >= area->low.x) & (low.y <= area->high.y) &
           (high.y >= area->low.y);
}

static bool both_outside(double first, double second, double least, double most)
{
    return (first < least && second < least) || (first > most && second > most);
}

static bool is_ruled_out(const edge_search *search, const probe *look, const site_node *node)
{
    const ruler *line = &look->line;
    segment diagonal = node_diagonal(node);
    double across = look->reach_across + node->band, beyond = look->reach_beyond + node->band;
    return both_outside(ruler_across(line, diagonal.a), ruler_across(line, diagonal.b), -across,
                        across) ||
           both_outside(ruler_ahead(line, diagonal.a), ruler_ahead(line, diagonal.b), -beyond,
                        line->length + beyond) ||
           node_is_on_line(search->near.plane, node, &look->edge);
}

static sr_status search_leaf(const edge_search *search, const probe *look, size_t leaf,
                             finding_batch *batch)
{
    const site_tree *tree = &search->tree;
    TRY(batch_step(batch));
    for (size_t i = tree->leaf_starts[leaf]; i < tree->leaf_starts[leaf + 1]; i++) {
        sr_point p = tree->points[i];
        if (!overlaps(&look->bounds, p, p) || same_point(p, look->edge.a) ||
            same_point(p, look->edge.b) || !is_near_inside(&search->near, &look->edge, p) ||
            blend(look->colour, search->sites->groups.colours[tree->sites[i]]) != MIXED)
            continue;
        TRY(involve_group(batch, &search->sites->groups, tree->sites[i]));
        TRY(involve_group(batch, &search->edges, look->index));
        if (!batch_drop_if_alike(batch))
            TRY(batch_report(batch, SR_FAULT_NEAR_EDGE, p));
    }
    return SR_OK;
}

static sr_status search_below(const edge_search *search, const probe *look, size_t node,
                              finding_batch *batch)
{
    const site_tree *tree = &search->tree;
    for (;;) {
        if (blend(look->colour, tree->nodes[node].colour) != MIXED)
            return SR_OK;
        if (node >= tree->first_leaf)
            break;
        const site_node *halves = &tree->nodes[2 * node];
        bool left = overlaps(&look->bounds, halves[0].bounds.low, halves[0].bounds.high);
        bool right = overlaps(&look->bounds, halves[1].bounds.low, halves[1].bounds.high);
        if (left == right && (!left || is_ruled_out(search, look, &tree->nodes[node])))
            return SR_OK;
        if (left == right)
            TRY(search_below(search, look, 2 * node, batch));
        node = 2 * node + right;
    }
    if (is_ruled_out(search, look, &tree->nodes[node]))
        return SR_OK;
    return search_leaf(search, look, node - tree->first_leaf, batch);
}

/* Edges are taken in the order of the input, where each is usually beside the last. */
static sr_status search_edges(const void *shared, size_t task, finding_batch *batch)
{
    const edge_search *search = shared;
    const sr_point *points = batch->check->lines->points;
    size_t end = MIN((task + 1) * VERTICES_PER_TASK, batch->check->vertex_count);
    for (size_t vertex = task * VERTICES_PER_TASK; vertex < end; vertex++) {
        uint32_t edge = search->edges.item_groups[vertex];
        if (edge == SR_NONE || search->edges.first_items[edge] != vertex)
            continue;
        probe look = probe_for(search, edge, segment_between(points[vertex], points[vertex + 1]));
        TRY(batch_step(batch));
        TRY(search_below(search, &look, 1, batch));
    }
    return SR_OK;
}

static sr_status group_edges(const inspection *check, edge_search *search)
{
    SCRATCH(scratch, check->scratch);
    const sr_lines *lines = check->lines;
    sort_record *records;
    size_t count = 0;
    NEW(records, scratch, check->vertex_count - lines->path_count);
    for (size_t path = 0; path < lines->path_count; path++) {
        for (uint32_t v = lines->path_starts[path]; v + 1 < lines->path_starts[path + 1]; v++) {
            records[count] = edge_record(search->sites, v);
            count += records[count].major != records[count].minor;
        }
    }
    TRY(sort_records(scratch, records, count));
    vertex_list every_vertex = {NULL, check->vertex_count};
    return group_records(check, check->scratch, every_vertex, records, count, &search->edges);
}

sr_status find_near_edges(inspection *check, const site_set *sites)
{
    edge_search search = {sites, .near = radius_of(&check->plane, check->options->distance)};
    TRY(group_edges(check, &search));
    if (search.edges.count == 0)
        return SR_OK;
    TRY(site_tree_build(check->scratch, &check->plane, sites, &search.tree));
    size_t tasks = (check->vertex_count + VERTICES_PER_TASK - 1) / VERTICES_PER_TASK;
    return findings_search(check, tasks, search_edges, &search);
}
