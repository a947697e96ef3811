/* All pairs of sites closer than a radius, in O(n log n + k) time and O(n) space, after Vigneron's
 * "Reporting intersections among thick objects". As there, a slab as thin as the radius is a
 * one-dimensional problem, and a packing argument pays for every pair that is tried in vain. Here
 * the sites are already sorted, so one walk cuts the slabs in place of the recursion on medians.
 * A tree would not have that bound, and a node_index takes pixels and holds all slabs at once. */
#include "check/searches.h"
#include "near/distance.h"

enum { SITES_PER_TASK = 1 << 13 };

typedef struct {
    const site_set *sites;
    radius near;
    index_array task_starts; /* each is the first site of a slab */
} pair_search;

typedef struct {
    sr_point point;
    uint32_t site, colour;
    uint32_t next_unlike; /* the next entry that is not of this one's colour alone */
} entry;

/* Sites sorted by y. */
typedef ARRAY(entry) slab;
typedef ARRAY(sort_record) record_array;

/* Sites in slabs that are not neighbours are at least the radius apart. */
static size_t slab_end(const pair_search *search, size_t start)
{
    const sr_point *points = search->sites->points;
    size_t end = start, count = search->sites->distinct.count;
    if (start < count) {
        double last_x = points[start].x + radius_reach(&search->near, fabs(points[start].x));
        while (end < count && points[end].x <= last_x)
            end++;
    }
    return end;
}

static sr_status fill_slab(const pair_search *search, size_t start, record_array *records,
                           slab *filled)
{
    const site_set *sites = search->sites;
    size_t count = slab_end(search, start) - start;
    filled->count = 0;
    RESERVE(records, count);
    RESERVE(filled, count);
    for (size_t i = 0; i < count; i++)
        records->items[i] = (sort_record){sort_key(sites->points[start + i].y), 0, start + i};
    TRY(sort_records(records->owner, records->items, count));
    filled->count = count;
    for (size_t i = count; i-- > 0;) {
        uint32_t site = records->items[i].index, colour = sites->distinct.colours[site];
        bool run_goes_on = i + 1 < count && filled->items[i + 1].colour == colour;
        uint32_t next_unlike = run_goes_on ? filled->items[i + 1].next_unlike : i + 1;
        filled->items[i] = (entry){sites->points[site], site, colour, next_unlike};
    }
    return SR_OK;
}

static sr_status report_pair(const pair_search *search, const entry *one, const entry *other,
                             finding_batch *batch)
{
    sr_point p = one->point, q = other->point;
    TRY(involve_distinct(batch, &search->sites->distinct, one->site));
    TRY(involve_distinct(batch, &search->sites->distinct, other->site));
    sr_point midway = {p.x / 2 + q.x / 2, p.y / 2 + q.y / 2};
    return batch_drop_if_alike(batch)
               ? SR_OK
               : batch_report(batch, (finding){midway, .fault = SR_FAULT_NEAR_VERTEX});
}

/* Tries `one` against the entries from `first` up to the height `top`. */
static inline sr_status try_pairs(const pair_search *search, const entry *one, const slab *others,
                                  size_t first, double top, finding_batch *batch)
{
    for (size_t i = first; i < others->count && others->items[i].point.y <= top;) {
        const entry *other = &others->items[i];
        if (blend(one->colour, other->colour) != MIXED) {
            i = other->next_unlike;
            continue;
        }
        TRY(batch_step(batch));
        if (points_are_near(&search->near, one->point, other->point))
            TRY(report_pair(search, one, other, batch));
        i++;
    }
    return SR_OK;
}

static sr_status search_slab(const pair_search *search, const slab *own, const slab *next,
                             finding_batch *batch)
{
    for (size_t i = 0, lowest = 0; i < own->count; i++) {
        const entry *one = &own->items[i];
        double reach = radius_reach(&search->near, fabs(one->point.y));
        while (lowest < next->count && next->items[lowest].point.y < one->point.y - reach)
            lowest++;
        TRY(try_pairs(search, one, own, i + 1, one->point.y + reach, batch));
        TRY(try_pairs(search, one, next, lowest, one->point.y + reach, batch));
    }
    return SR_OK;
}

static sr_status search_slabs(const void *shared, size_t task, finding_batch *batch)
{
    const pair_search *search = shared;
    SCRATCH(scratch, batch->check->scratch);
    record_array records = {.owner = scratch};
    slab slabs[2] = {{.owner = scratch}, {.owner = scratch}};
    size_t start = search->task_starts.items[task];
    TRY(fill_slab(search, start, &records, &slabs[0]));
    for (int own = 0; start < search->task_starts.items[task + 1]; own = !own) {
        start += slabs[own].count;
        TRY(fill_slab(search, start, &records, &slabs[!own]));
        TRY(search_slab(search, &slabs[own], &slabs[!own], batch));
    }
    return SR_OK;
}

sr_status find_near_vertices(inspection *check, const site_set *sites)
{
    pair_search search = {sites, radius_of(&check->grid, check->options->distance),
                          .task_starts = {.owner = check->scratch}};
    PUSH(&search.task_starts, 0);
    for (size_t end = 0, task_start = 0; end < sites->distinct.count;) {
        end = slab_end(&search, end);
        if (end - task_start >= SITES_PER_TASK || end == sites->distinct.count) {
            PUSH(&search.task_starts, end);
            task_start = end;
        }
    }
    return findings_search(check, search.task_starts.count - 1, search_slabs, &search);
}
