/* Equal vertices, or equal segments, taken as one thing with a list of features. Searches then pay
 * nothing for repeats. */
#ifndef CHECK_DISTINCT_H
#define CHECK_DISTINCT_H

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
} distinct_set;

static inline const uint32_t *distinct_features(const distinct_set *distinct, size_t index,
                                                size_t *count)
{
    *count = distinct->features.starts[index + 1] - distinct->features.starts[index];
    return distinct->features.members + distinct->features.starts[index];
}

static inline sr_status involve_distinct(finding_batch *batch, const distinct_set *distinct,
                                         size_t index)
{
    size_t count;
    const uint32_t *features = distinct_features(distinct, index, &count);
    return batch_involve(batch, features, count);
}

/* Distinct vertices, sorted by x, then y. */
typedef struct {
    distinct_set distinct;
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
    distinct_set distinct;
    sr_edge *ends; /* sites; from < to */
} edge_set;

/* A segment runs from each of the rising items in `starts` to the next item. */
sr_status find_edges(const inspection *check, void *owner, const site_set *sites,
                     const index_array *starts, edge_set *edges);

#endif
