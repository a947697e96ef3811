#include "check/distinct.h"

static bool is_first_of_equals(const sort_record *records, size_t i)
{
    return i == 0 || records[i].major != records[i - 1].major ||
           records[i].minor != records[i - 1].minor;
}

/* Merges the records with equal keys. Their indexes are items of `list`, stably sorted. */
static sr_status merge_records(const inspection *check, void *owner, vertex_list list,
                               const sort_record *records, size_t count, distinct_set *distinct)
{
    uint32_t *starts, *members, listed = 0;
    NEW(starts, owner, count + 1);
    NEW(members, owner, count);
    *distinct = (distinct_set){.features = {starts, members}};
    NEW(distinct->colours, owner, count);
    for (size_t i = 0; i < count; i++) /* on its own, this loop can overlap its cache misses */
        members[i] = check->vertex_features[listed_vertex(list, records[i].index)];
    for (size_t i = 0; i < count; i++) {
        uint32_t feature = members[i];
        if (is_first_of_equals(records, i)) {
            distinct->colours[distinct->count] = colour_of(check, feature);
            starts[distinct->count++] = listed;
            members[listed++] = feature;
        } else if (feature != members[listed - 1]) {
            uint32_t *colour = &distinct->colours[distinct->count - 1];
            *colour = blend(*colour, colour_of(check, feature));
            members[listed++] = feature;
        }
    }
    starts[distinct->count] = listed;
    return SR_OK;
}

static sort_record site_record(sr_point point, uint32_t item)
{
    return (sort_record){sort_key(point.x), sort_key(point.y), item};
}

static sr_status merge_sites(const inspection *check, void *owner, vertex_list list,
                             const sort_record *records, site_set *sites)
{
    TRY(merge_records(check, owner, list, records, list.count, &sites->distinct));
    NEW(sites->points, owner, sites->distinct.count);
    NEW(sites->item_sites, owner, list.count);
    sites->list = list;
    for (uint32_t i = 0, site = SR_NONE; i < list.count; i++) {
        site += is_first_of_equals(records, i);
        sites->points[site] =
            (sr_point){value_of_key(records[i].major), value_of_key(records[i].minor)};
        sites->item_sites[records[i].index] = site;
    }
    return SR_OK;
}

sr_status find_sites(const inspection *check, void *owner, vertex_list list, site_set *sites)
{
    SCRATCH(scratch, owner);
    sort_record *records;
    NEW(records, scratch, list.count);
    for (uint32_t i = 0; i < list.count; i++)
        records[i] = site_record(check->lines->points[listed_vertex(list, i)], i);
    TRY(sort_records(scratch, records, list.count));
    return merge_sites(check, owner, list, records, sites);
}

sr_status list_strip_vertices(const inspection *check, size_t index, index_array *vertices)
{
    const strip *bounds = &check->strips.strips[index];
    for (size_t i = 0; i < bounds->run_count; i++) {
        vertex_run run = bounds->runs[i];
        for (uint32_t vertex = run.first; vertex <= run.last; vertex++) {
            double x = check->lines->points[vertex].x;
            if (x >= bounds->least_x && x < bounds->end_x)
                PUSH(vertices, vertex);
        }
    }
    return SR_OK;
}

/* Each strip sorts its own vertices into its own slice of the records. */
typedef struct {
    const inspection *check;
    uint32_t *starts;
    sort_record *records;
} strip_sort;

static sr_status sort_strip(void *shared, size_t index)
{
    const strip_sort *all = shared;
    SCRATCH(scratch, all->starts);
    index_array vertices = {.owner = scratch};
    TRY(list_strip_vertices(all->check, index, &vertices));
    sort_record *records = all->records + all->starts[index];
    for (size_t i = 0; i < vertices.count; i++)
        records[i] = site_record(all->check->lines->points[vertices.items[i]], vertices.items[i]);
    return sort_records(scratch, records, vertices.count);
}

sr_status find_all_sites(const inspection *check, site_set *sites)
{
    SCRATCH(scratch, check->scratch);
    size_t strip_count = check->strips.count;
    strip_sort all = {.check = check};
    NEW(all.starts, scratch, strip_count + 1);
    NEW(all.records, scratch, check->vertex_count);
    for (size_t i = 0; i < strip_count; i++)
        all.starts[i] = check->strips.strips[i].vertex_count;
    TRY(counts_to_starts(all.starts, strip_count));
    TRY(sr_for_each(check->context, strip_count, sort_strip, &all));
    vertex_list every_vertex = {NULL, check->vertex_count};
    return merge_sites(check, check->scratch, every_vertex, all.records, sites);
}

sr_status find_edges(const inspection *check, void *owner, const site_set *sites,
                     const index_array *starts, edge_set *edges)
{
    SCRATCH(scratch, owner);
    sort_record *records;
    size_t count = 0;
    NEW(records, scratch, starts->count);
    for (size_t i = 0; i < starts->count; i++) {
        uint32_t item = starts->items[i];
        uint32_t from = sites->item_sites[item], to = sites->item_sites[item + 1];
        records[count] = (sort_record){MIN(from, to), MAX(from, to), item};
        count += from != to;
    }
    TRY(sort_records(scratch, records, count));
    TRY(merge_records(check, owner, sites->list, records, count, &edges->distinct));
    NEW(edges->ends, owner, edges->distinct.count);
    for (uint32_t i = 0, edge = SR_NONE; i < count; i++) {
        edge += is_first_of_equals(records, i);
        edges->ends[edge] = (sr_edge){(uint32_t)records[i].major, (uint32_t)records[i].minor};
    }
    return SR_OK;
}
