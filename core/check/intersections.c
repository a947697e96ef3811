/* Crossings and touches, on the strips, cells and sweep that rounding uses. */
#include "check/intersections.h"
#include "check/searches.h"

enum { PREFETCH_RUNS = 8 };

typedef struct {
    sr_point point;
    sr_pixel pixel;
} placed_point;

static inline placed_point place(const inspection *check, uint32_t vertex)
{
    sr_point point = check->lines->points[vertex];
    return (placed_point){point, check->has_pixels ? pixel_of(&check->pixel_grid, point)
                                                   : (sr_pixel){0, 0}};
}

/* Returns whether the path runs from the segment's `b` to its `a`. */
static inline bool add_segment(strip_search *part, uint32_t vertex, const placed_point *from,
                               const placed_point *to)
{
    bool reversed = point_precedes(to->point, from->point);
    const placed_point *both[] = {from, to}, *a = both[reversed], *b = both[!reversed];
    part->vertices[part->count] = vertex;
    part->segments[part->count] = (segment){a->point, b->point};
    part->pixels[part->count++] = (pixel_pair){a->pixel, b->pixel};
    return reversed;
}

/* A repeated vertex makes no segment, but a path of nothing else is still a point. */
static void load_run(strip_search *part, vertex_run run)
{
    const inspection *check = part->batch->check;
    size_t first = part->count;
    uint32_t link = first ? part->links[first - 1] + 1 : 0;
    placed_point recent[2];
    recent[run.first % 2] = place(check, run.first);
    bool was_reversed = false;
    for (uint32_t vertex = run.first; vertex < run.last; vertex++) {
        placed_point *from = &recent[vertex % 2], *to = &recent[!(vertex % 2)];
        *to = place(check, vertex + 1);
        if (coincide(from->point, to->point))
            continue;
        size_t at = part->count;
        bool reversed = add_segment(part, vertex, from, to);
        const segment *last = &part->segments[at - (at > first)];
        bool bends = sign_is_certain(estimate_area(last, to->point, 0));
        bool may_fold = (reversed != was_reversed) & !bends;
        part->links[at] = link += 1 + may_fold;
        was_reversed = reversed;
    }
    if (part->count == first) {
        add_segment(part, run.first, &recent[run.first % 2], &recent[run.first % 2]);
        part->links[first] = link + 1;
    }
}

static sr_status load_segments(strip_search *part, void *owner)
{
    const sr_point *points = part->batch->check->lines->points;
    const vertex_run *runs = part->bounds->runs;
    size_t most = 0, run_count = part->bounds->run_count;
    for (size_t i = 0; i < run_count; i++)
        most += MAX(runs[i].last - runs[i].first, 1);
    NEW(part->segments, owner, most);
    NEW(part->vertices, owner, most);
    NEW(part->pixels, owner, most);
    NEW(part->links, owner, most);
    for (size_t i = 0; i < run_count; i++) {
        vertex_run ahead = runs[MIN(i + PREFETCH_RUNS, run_count - 1)];
        __builtin_prefetch(&points[ahead.first]);
        __builtin_prefetch(&points[ahead.last]);
        load_run(part, runs[i]);
    }
    return SR_OK;
}

static sr_status search_strip(const void *unused, size_t index, finding_batch *batch)
{
    (void)unused;
    const inspection *check = batch->check;
    SCRATCH(scratch, check->scratch);
    strip_search part = {batch, &check->pixel_grid, &check->strips.strips[index],
                         .found_in_cells = intersections_new(scratch, batch)};
    TRY(load_segments(&part, scratch));
    NEW(part.swept, scratch, part.count);
    memset(part.swept, !check->has_pixels, part.count * sizeof *part.swept);
    if (check->has_pixels)
        TRY(search_cells(&part));
    return search_by_sweep(&part);
}

sr_status find_intersections(inspection *check)
{
    return findings_search(check, check->strips.count, search_strip, NULL);
}
