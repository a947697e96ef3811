#include "check/intersection_pairs.h"

enum { PAIRS_PER_STEP = 64 };

typedef struct {
    swept_edges *swept;
    sort_record *by_colour; /* the edges */
    size_t count;
    bool *overlaps_unlike; /* per edge */
    intersection_list found;
    size_t found_most;
} pairing;

/* Places in `by_colour`. */
typedef struct {
    size_t first, end;
} colour_range;

/* The edges that can make no finding with something of this colour alone. */
static colour_range alike(const pairing *work, uint32_t colour)
{
    size_t end = records_from(work->by_colour, work->count, (int64_t)colour + 1, 0);
    return (colour_range){colour == MIXED ? end : records_from(work->by_colour, end, colour, 0),
                          end};
}

static size_t count_pairs(const pairing *work)
{
    const swept_edges *swept = work->swept;
    size_t pairs = 0;
    for (size_t i = 0; i < work->count && is_sought(swept->check, SR_FAULT_CROSSING); i++)
        pairs += MIN(i, alike(work, (uint32_t)work->by_colour[i].major).first);
    for (size_t site = swept->sites_visited;
         site < swept->sites.distinct.count && is_sought(swept->check, SR_FAULT_TOUCH); site++) {
        colour_range same = alike(work, swept->sites.distinct.colours[site]);
        pairs += (work->count - (same.end - same.first)) / 4; /* most take one comparison */
    }
    return pairs;
}

static sr_status try_edges(pairing *work, uint32_t edge, colour_range others, bool are_unlike)
{
    const swept_edges *swept = work->swept;
    const exact_grid *grid = swept->part->grid;
    const segment *s = &swept->segments[edge];
    for (size_t i = others.first; i < others.end && work->found.all.count <= work->found_most;
         i++) {
        const uint32_t other = work->by_colour[i].index;
        const segment *t = &swept->segments[other];
        if ((i + 1) % STEPS_PER_POLL == 0)
            TRY(batch_poll(swept->part->batch));
        if (s->b.x < t->a.x || t->b.x < s->a.x || other == edge)
            continue;
        int from = side_of_point(grid, s, t->a), to = side_of_point(grid, s, t->b);
        if (from == 0 && to == 0 && are_unlike)
            work->overlaps_unlike[edge] = work->overlaps_unlike[other] = true;
        crossing point;
        if (from * to < 0 && find_crossing(grid, s, t, &point) &&
            !crossing_is_by(grid, &point, swept->crossings_by) &&
            owns_crossing(swept->part, &point))
            PUSH(&work->found.all, (intersection){.place = point});
    }
    return batch_step(swept->part->batch);
}

/* Where unlike colours cross, each edge there crosses an unlike one, unless it overlaps one. */
static sr_status find_crossings(pairing *work)
{
    for (size_t i = 0; i < work->count; i++) {
        size_t end = MIN(i, alike(work, (uint32_t)work->by_colour[i].major).first);
        TRY(try_edges(work, work->by_colour[i].index, (colour_range){0, end}, true));
    }
    for (uint32_t edge = 0; edge < work->count; edge++)
        if (work->overlaps_unlike[edge])
            TRY(try_edges(work, edge, alike(work, work->swept->edges.distinct.colours[edge]),
                          false));
    return SR_OK;
}

static sr_status try_site(const pairing *work, size_t site, colour_range edges)
{
    swept_edges *swept = work->swept;
    const sr_point p = swept->sites.points[site];
    for (size_t i = edges.first; i < edges.end; i++) {
        const uint32_t edge = work->by_colour[i].index;
        const segment *s = &swept->segments[edge];
        if ((i + 1) % STEPS_PER_POLL == 0)
            TRY(batch_poll(swept->part->batch));
        const double bottom = bottom_of(s), top = top_of(s);
        if (((s->a.x < p.x) & (p.x < s->b.x) & (bottom <= p.y) & (p.y <= top)) &&
            side_of_point(swept->part->grid, s, p) == 0)
            TRY(add_touch(swept, edge));
    }
    return SR_OK;
}

/* Reports the touches up to the x of a crossing, or all of them. */
static sr_status report_touches(const pairing *work, const crossing *until)
{
    swept_edges *swept = work->swept;
    const strip *bounds = swept->part->bounds;
    while (is_sought(swept->check, SR_FAULT_TOUCH) &&
           swept->sites_visited < swept->sites.distinct.count) {
        const size_t site = swept->sites_visited;
        const double x = swept->sites.points[site].x;
        if (until && crossing_is_by(swept->part->grid, until, nextafter(x, -INFINITY)))
            break;
        TRY(visit_next_site(swept));
        if (x < bounds->least_x || x >= bounds->end_x)
            continue;
        colour_range same = alike(work, swept->sites.distinct.colours[site]);
        TRY(try_site(work, site, (colour_range){0, same.first}));
        TRY(try_site(work, site, (colour_range){same.end, work->count}));
        if (swept->touches.all.count > 0)
            TRY(try_site(work, site, same));
    }
    return intersections_report(&swept->touches);
}

static sr_status report_all(pairing *work)
{
    swept_edges *swept = work->swept;
    TRY(intersections_sort(&work->found));
    for (size_t i = 0; i < work->found.all.count; i++) {
        const crossing *point = &intersection_by_rank(&work->found, i)->place;
        if (!crossing_is_by(swept->part->grid, point, swept->crossings_by)) {
            TRY(intersections_report(&swept->crossings));
            TRY(report_touches(work, point));
        }
        const uint32_t edges[] = {(uint32_t)(point->first - swept->segments),
                                  (uint32_t)(point->second - swept->segments)};
        TRY(add_crossing(swept, point, edges, 2));
    }
    TRY(intersections_report(&swept->crossings));
    return report_touches(work, NULL);
}

sr_status try_unlike_pairs(swept_edges *swept, size_t wasted_steps, size_t *allowance)
{
    SCRATCH(scratch, swept->check->scratch);
    pairing work = {swept, .count = swept->edges.distinct.count,
                    .found = intersections_new(scratch, swept->part->batch)};
    NEW(work.by_colour, scratch, work.count);
    for (uint32_t edge = 0; edge < work.count; edge++)
        work.by_colour[edge] = (sort_record){swept->edges.distinct.colours[edge], 0, edge};
    TRY(sort_records(scratch, work.by_colour, work.count));
    *allowance = count_pairs(&work) / PAIRS_PER_STEP;
    if (wasted_steps <= *allowance)
        return SR_OK;

    /* With crossings to spare, the sweep is likely to reach the limit, and it holds none of them.
     * The limit itself must have no say, since the two put touches at other places in the order. */
    *allowance = 4 * wasted_steps;
    work.found_most = 4 * work.count + wasted_steps;
    NEW_ZEROED(work.overlaps_unlike, scratch, work.count);
    if (is_sought(swept->check, SR_FAULT_CROSSING))
        TRY(find_crossings(&work));
    if (work.found.all.count > work.found_most)
        return SR_OK;
    *allowance = 0;
    return report_all(&work);
}
