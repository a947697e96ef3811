/* Intersections in small cells, by trying each pair that the screen lets through. */
#include "cells/screen.h"
#include "check/intersections.h"

enum {
    /* Beyond this, as where many segments meet in one pixel, all pairs cost more than the sweep. */
    PAIRED_MOST = 64,
    /* In the splitter's units. */
    PAIRS_PER_UNIT = 16,
    INTERSECTION_COST = 16,
    FINDING_CREDIT = 96,
};

typedef struct {
    strip_search *part;
    const inspection *check;
    screen *sieve;
    intersection_list pending;
    /* Where unlike colours cross, each segment there crosses one of another colour, unless it
     * overlaps one. So crossings within a colour matter only in a cell that has such an overlap. */
    bool skips_alike, has_unlike_overlap;
} cell_search;

static uint32_t feature_of(const cell_search *search, uint32_t index)
{
    return search->check->vertex_features[search->part->vertices[index]];
}

static sr_status involve_pair(cell_search *search, uint32_t i, uint32_t j)
{
    uint32_t features[] = {feature_of(search, i), feature_of(search, j)};
    return intersections_involve(&search->pending, features, 2);
}

static inline bool is_inside(const exact_grid *grid, const segment *s, sr_point p)
{
    bool in_box = (p.x >= s->a.x) & (p.x <= s->b.x) & (p.y >= MIN(s->a.y, s->b.y)) &
                  (p.y <= MAX(s->a.y, s->b.y));
    bool is_start = coincide(p, s->a), is_end = coincide(p, s->b);
    return (in_box & !is_start & !is_end) && side_of_point(grid, s, p) == 0;
}

/* Whether two segments are equal, or share an end and plainly meet nowhere else. */
static inline bool only_join(const segment *s, const segment *t)
{
    bool start_together = coincide(s->a, t->a), end_together = coincide(s->b, t->b);
    bool follows = coincide(s->a, t->b), precedes = coincide(s->b, t->a);
    if (start_together == end_together)
        return start_together | follows | precedes;
    const sr_point *far_end = start_together ? &t->b : &t->a;
    return sign_is_certain(estimate_area(s, *far_end, 0));
}

/* Whether an end of segment `i` lies inside segment `j`, in this cell. */
static inline sr_status try_ends(cell_search *search, const window *cell, uint32_t i, uint32_t j)
{
    const segment *s = &search->part->segments[i], *t = &search->part->segments[j];
    for (int end = 0; end < 2; end++) {
        sr_point p = end ? s->b : s->a;
        if (is_inside(search->part->grid, t, p) &&
            window_holds(cell, end ? search->part->pixels[i].b : search->part->pixels[i].a)) {
            TRY(intersections_add(&search->pending, crossing_at_vertex(p)));
            TRY(involve_pair(search, i, j));
        }
    }
    return SR_OK;
}

static bool are_collinear(const exact_grid *grid, const segment *s, const segment *t)
{
    return side_of_point(grid, s, t->a) == 0 && side_of_point(grid, s, t->b) == 0;
}

static sr_status try_pair(cell_search *search, const window *cell, uint32_t i, uint32_t j)
{
    const exact_grid *grid = search->part->grid;
    const segment *s = &search->part->segments[i], *t = &search->part->segments[j];
    bool may_cross = is_sought(search->check, SR_FAULT_CROSSING);
    if (may_cross && search->skips_alike) {
        const uint32_t *colours = search->check->options->colours;
        may_cross = colours[feature_of(search, i)] != colours[feature_of(search, j)];
        search->has_unlike_overlap |= may_cross && are_collinear(grid, s, t);
    }
    if (only_join(s, t))
        return SR_OK;
    crossing point;
    if (may_cross && find_crossing(grid, s, t, &point)) {
        if (!window_holds(cell, crossing_pixel(grid, &point)))
            return SR_OK;
        TRY(intersections_add(&search->pending, point));
        return involve_pair(search, i, j);
    }
    if (is_sought(search->check, SR_FAULT_TOUCH)) {
        TRY(try_ends(search, cell, i, j));
        TRY(try_ends(search, cell, j, i));
    }
    return SR_OK;
}

static bool has_unlike_colours(void *user, const uint32_t *segments, size_t count)
{
    const cell_search *search = user;
    uint32_t colour = colour_of(search->check, feature_of(search, segments[0]));
    for (size_t i = 1; i < count && colour != MIXED; i++)
        colour = blend(colour, colour_of(search->check, feature_of(search, segments[i])));
    return colour == MIXED;
}

static sr_status try_screened_pairs(cell_search *search, const window *cell,
                                    const uint32_t *segments, size_t count, int64_t *spent)
{
    screen *sieve = search->sieve;
    screening pairs = {.most_tried = SIZE_MAX, .most_passed = SIZE_MAX};
    TRY(screen_load(sieve, cell, search->part->pixels, search->part->links, segments, count));
    TRY(screen_pairs(sieve, &pairs));
    for (size_t i = 0; i < pairs.count; i++)
        TRY(try_pair(search, cell, pairs.passed[i].segment, pairs.passed[i].other));
    *spent += (int64_t)pairs.count;
    return SR_OK;
}

static sr_status search_cell(void *user, const window *cell, const uint32_t *segments, size_t count,
                             int64_t *spent)
{
    cell_search *search = user;
    finding_batch *batch = search->part->batch;
    if (count > PAIRED_MOST) {
        for (size_t i = 0; i < count; i++)
            search->part->swept[segments[i]] = true;
        return SR_OK;
    }
    TRY(batch_step(batch));
    search->skips_alike = search->check->options->colours;
    search->has_unlike_overlap = false;
    TRY(try_screened_pairs(search, cell, segments, count, spent));
    if (search->has_unlike_overlap) {
        search->skips_alike = false;
        TRY(try_screened_pairs(search, cell, segments, count, spent));
    }
    size_t pending = search->pending.all.count, found_before = batch->found.findings.count;
    if (pending > 0)
        TRY(intersections_report(&search->pending));
    *spent += (int64_t)(count * count / 2 / PAIRS_PER_UNIT + pending * INTERSECTION_COST) -
              (int64_t)(batch->found.findings.count - found_before) * FINDING_CREDIT;
    return SR_OK;
}

sr_status search_cells(strip_search *part)
{
    const inspection *check = part->batch->check;
    SCRATCH(scratch, check->scratch);
    cell_search search = {part, check, .pending = intersections_new(scratch, part->batch)};
    search.pending.record = &part->found_in_cells;
    TRY(screen_new(scratch, false, &search.sieve));
    int64_t top = pixel_index(part->grid, check->magnitude) + 1;
    window area = {{part->bounds->first_column, -top}, {part->bounds->last_column, top}};
    cell_visitor visitor = {.work = search_cell,
                            .is_wanted = check->options->colours ? has_unlike_colours : NULL,
                            .user = &search};
    return split_into_cells(scratch, part->pixels, part->count, area, &visitor, part->swept);
}
