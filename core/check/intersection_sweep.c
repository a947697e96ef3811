/* Intersections among the segments that the cells handed back, by the sweep. All the segments at a
 * point in an unworked cell are here; any other point that the sweep comes upon has its finding
 * already. */
#include "check/intersection_pairs.h"
#include "sweep/crossings.h"

/* What the sweep may take for each edge, site and finding without any of it being wasted. */
enum { STEPS_PER_EDGE = 2, STEPS_PER_SITE = 2, STEPS_PER_FINDING = 16 };

typedef struct {
    swept_edges swept;
    size_t site_ahead; /* the first site that is not left of the last crossing */
    size_t steps, allowance;
    bool is_finished; /* by trying pairs */
} sweep_search;

static sr_status visit_sites_before(swept_edges *swept, size_t end)
{
    while (swept->sites_visited < end && is_sought(swept->check, SR_FAULT_TOUCH))
        TRY(visit_next_site(swept));
    return SR_OK;
}

static sr_status on_touch(void *user, uint32_t point, uint32_t touched)
{
    swept_edges *swept = &((sweep_search *)user)->swept;
    size_t site = point - swept->edges.distinct.count;
    TRY(visit_sites_before(swept, site + 1));
    return add_touch(swept, touched);
}

/* Reports what lies wholly before `point`, so that a limit can end the sweep early. */
static sr_status advance_to(sweep_search *search, const crossing *point)
{
    swept_edges *swept = &search->swept;
    const exact_grid *grid = swept->part->grid;
    size_t passed = search->site_ahead;
    while (!crossing_is_by(grid, point, swept->sites.points[search->site_ahead].x))
        search->site_ahead++;
    if (search->site_ahead > passed && search->site_ahead >= swept->sites_visited) {
        TRY(visit_sites_before(swept, search->site_ahead));
        TRY(intersections_report(&swept->touches));
    }
    if (swept->crossings.all.count > 0 && !crossing_is_by(grid, point, swept->crossings_by))
        TRY(intersections_report(&swept->crossings));
    return SR_OK;
}

/* Crossings that make no finding can cost the sweep more than all the unlike pairs would. Returns
 * SR_CANCELLED to end the sweep if the rest has been found that way. */
static sr_status leave_if_wasteful(sweep_search *search)
{
    swept_edges *swept = &search->swept;
    size_t useful = STEPS_PER_EDGE * swept->edges.distinct.count +
                    STEPS_PER_SITE * search->site_ahead +
                    STEPS_PER_FINDING * swept->part->batch->found.findings.count;
    bool hides_crossings =
        swept->check->options->colours || !is_sought(swept->check, SR_FAULT_CROSSING);
    if (!hides_crossings || swept->crossings.all.count > 0 ||
        search->steps <= useful + search->allowance)
        return SR_OK;
    TRY(try_unlike_pairs(swept, search->steps - useful, &search->allowance));
    search->is_finished = search->allowance == 0;
    return search->is_finished ? SR_CANCELLED : SR_OK;
}

static sr_status on_crossing(void *user, const crossing *point, const uint32_t *edges, size_t count,
                             box *skip)
{
    sweep_search *search = user;
    swept_edges *swept = &search->swept;
    TRY(batch_step(swept->part->batch));
    TRY(advance_to(search, point));
    TRY(leave_if_wasteful(search));
    if (is_sought(swept->check, SR_FAULT_CROSSING))
        return owns_crossing(swept->part, point) ? add_crossing(swept, point, edges, count) : SR_OK;
    /* No touch can come before the next site. */
    double far = swept->check->magnitude, next_x = swept->sites.points[search->site_ahead].x;
    *skip = (box){{-far, -far}, {nextafter(next_x, -INFINITY), far}};
    return SR_OK;
}

sr_status search_by_sweep(strip_search *part)
{
    SCRATCH(scratch, part->batch->check->scratch);
    sweep_search search = {0};
    swept_edges *swept = &search.swept;
    TRY(swept_edges_load(swept, scratch, part));
    size_t site_count = swept->sites.distinct.count, count = swept->edges.distinct.count;
    if (site_count == 0)
        return SR_OK;
    if (is_sought(swept->check, SR_FAULT_TOUCH))
        count += site_count;
    x_range sides = {nextafter(part->bounds->least_x, -INFINITY), part->bounds->end_x};
    const crossing_visitor visitor = {on_crossing, on_touch, &search, &search.steps};
    sr_status status =
        sweep_crossings(scratch, part->grid, swept->segments, NULL, count, sides, &visitor);
    if (search.is_finished)
        return SR_OK;
    TRY(status);
    TRY(intersections_report(&swept->crossings));
    TRY(visit_sites_before(swept, site_count));
    return intersections_report(&swept->touches);
}
