/* Each distinct segment looks down the tree of sites for those in the rectangle beside it. Doubles
 * only rule nodes out, with a margin for rounding; every site that is left is decided exactly. */
#include "check/searches.h"
#include "check/site_tree.h"
#include "near/distance.h"

enum { LEAVES_PER_TASK = 512 };

typedef struct {
    const inspection *check;
    const site_set *sites;
    site_tree tree;
    radius near;
    edge_set edges;
    uint32_t *edge_starts; /* per site, the first edge from it */
} edge_search;

typedef struct {
    segment edge;
    uint32_t index, colour;
    box bounds;
    ruler line;
    double reach_across, reach_beyond; /* how far out from its sides, and past its ends, to look */
} probe;

static probe probe_for(const edge_search *search, uint32_t index)
{
    sr_edge ends = search->edges.ends[index];
    segment edge = {search->sites->points[ends.from], search->sites->points[ends.to]};
    ruler line = ruler_along(edge);
    double reach = radius_reach(&search->near, 0) + line.error;
    /* Rounding can turn a short edge noticeably, and its ends' perpendiculars with it. */
    double beyond = line.error * (2 + reach / line.length) + reach * RELATIVE_ERROR;
    box bounds = {{edge.a.x - reach, MIN(edge.a.y, edge.b.y) - reach},
                  {edge.b.x + reach, MAX(edge.a.y, edge.b.y) + reach}};
    return (probe){edge, index, search->edges.groups.colours[index], bounds, line, reach, beyond};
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
           node_is_on_line(search->near.grid, node, &look->edge);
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
        TRY(involve_group(batch, &search->edges.groups, look->index));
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

typedef ARRAY(probe) probe_array;

/* The lowest node that holds every site in the bounds of any of the probes. */
static size_t common_node(const site_tree *tree, const probe_array *probes)
{
    box all = probes->items[0].bounds;
    for (size_t i = 1; i < probes->count; i++) {
        const box *one = &probes->items[i].bounds;
        all = (box){{MIN(all.low.x, one->low.x), MIN(all.low.y, one->low.y)},
                    {MAX(all.high.x, one->high.x), MAX(all.high.y, one->high.y)}};
    }
    size_t node = 1;
    while (node < tree->first_leaf) {
        const site_node *halves = &tree->nodes[2 * node];
        bool left = overlaps(&all, halves[0].bounds.low, halves[0].bounds.high);
        bool right = overlaps(&all, halves[1].bounds.low, halves[1].bounds.high);
        if (left == right)
            break;
        node = 2 * node + right;
    }
    return node;
}

/* The edges that start in one leaf lie close together, so they share the way down. */
static sr_status search_edges(const void *shared, size_t task, finding_batch *batch)
{
    const edge_search *search = shared;
    const site_tree *tree = &search->tree;
    SCRATCH(scratch, batch->check->scratch);
    probe_array probes = {.owner = scratch};
    size_t end = MIN((task + 1) * LEAVES_PER_TASK, tree->first_leaf);
    for (size_t leaf = task * LEAVES_PER_TASK; leaf < end; leaf++) {
        probes.count = 0;
        for (size_t i = tree->leaf_starts[leaf]; i < tree->leaf_starts[leaf + 1]; i++) {
            const uint32_t *starts = &search->edge_starts[tree->sites[i]];
            for (uint32_t edge = starts[0]; edge < starts[1]; edge++)
                PUSH(&probes, probe_for(search, edge));
        }
        size_t node = probes.count ? common_node(tree, &probes) : 0;
        for (size_t i = 0; i < probes.count; i++) {
            TRY(batch_step(batch));
            TRY(search_below(search, &probes.items[i], node, batch));
        }
    }
    return SR_OK;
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
    NEW_ZEROED(search->edge_starts, check->scratch, search->sites->groups.count + 1);
    for (size_t edge = 0; edge < search->edges.groups.count; edge++)
        search->edge_starts[search->edges.ends[edge].from]++;
    return counts_to_starts(search->edge_starts, search->sites->groups.count);
}

/* The two do not depend on each other. */
static sr_status prepare(void *shared, size_t part)
{
    edge_search *search = shared;
    const inspection *check = search->check;
    return part ? index_edges(check, search)
                : site_tree_build(check->scratch, &check->grid, search->sites, &search->tree);
}

sr_status find_near_edges(inspection *check, const site_set *sites)
{
    if (check->vertex_count == check->lines->path_count)
        return SR_OK;
    edge_search search = {check, sites, .near = radius_of(&check->grid, check->options->distance)};
    TRY(sr_for_each(check->context, 2, prepare, &search));
    size_t tasks = (search.tree.first_leaf + LEAVES_PER_TASK - 1) / LEAVES_PER_TASK;
    return findings_search(check, tasks, search_edges, &search);
}
