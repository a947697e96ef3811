/* Equal vertices, or equal segments, taken as one thing with a list of features. Searches then pay
 * nothing for repeats. */
#ifndef CHECK_GROUPS_H
#define CHECK_GROUPS_H

#include "base/sort.h"
#include "check/findings.h"

/* Some vertices, in an order that keeps their features rising. An item is a place in the list. */
typedef struct {
    const uint32_t *vertices; /* NULL for every vertex */
    size_t count;
} vertex_list;

static inline uint32_t listed_vertex(vertex_list list, size_t item)
{
    return list.vertices ? list.vertices[item] : (uint32_t)item;
}

typedef struct {
    size_t count;
    uint32_t *colours;
    sr_lists features;
} group_set;

static inline const uint32_t *group_features(const group_set *groups, size_t group, size_t *count)
{
    *count = groups->features.starts[group + 1] - groups->features.starts[group];
    return groups->features.members + groups->features.starts[group];
}

static inline sr_status involve_group(finding_batch *batch, const group_set *groups, size_t group)
{
    size_t count;
    const uint32_t *features = group_features(groups, group, &count);
    return batch_involve(batch, features, count);
}

/* Distinct vertices, sorted by x, then y. */
typedef struct {
    group_set groups;
    sr_point *points;
    vertex_list list;
    uint32_t *item_sites;
} site_set;

sr_status find_sites(const inspection *check, void *owner, vertex_list list, site_set *sites);

/* The same for every vertex, in parallel. */
sr_status find_all_sites(const inspection *check, site_set *sites);

/* Appends the vertices that lie in a strip, in rising order. */
sr_status list_strip_vertices(const inspection *check, size_t index, index_array *vertices);

/* Distinct segments of some length, sorted by their ends. */
typedef struct {
    group_set groups;
    sr_edge *ends; /* sites; from < to */
} edge_set;

/* A segment runs from each of the rising items in `starts` to the next item. */
sr_status find_edges(const inspection *check, void *owner, const site_set *sites,
                     const index_array *starts, edge_set *edges);

#endif
