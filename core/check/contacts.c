/* Crossings and touches, on the strips, cells and sweep that rounding uses. */
#include "check/contact_strip.h"
#include "check/searches.h"

enum { PREFETCH_RUNS = 8 };

static void add_segment(contact_strip *part, uint32_t vertex, sr_point from, sr_point to)
{
    part->vertices[part->count] = vertex;
    part->segments[part->count++] = segment_between(from, to);
}

/* A repeated vertex makes no segment, but a path of nothing else is still a point. */
static sr_status load_segments(contact_strip *part, void *owner)
{
    const sr_point *points = part->batch->check->lines->points;
    const vertex_run *runs = part->bounds->runs;
    size_t most = 0, run_count = part->bounds->run_count;
    for (size_t i = 0; i < run_count; i++)
        most += MAX(runs[i].last - runs[i].first, 1);
    NEW(part->segments, owner, most);
    NEW(part->vertices, owner, most);
    for (size_t i = 0; i < run_count; i++) {
        vertex_run run = runs[i], ahead = runs[MIN(i + PREFETCH_RUNS, run_count - 1)];
        __builtin_prefetch(&points[ahead.first]);
        __builtin_prefetch(&points[ahead.last]);
        size_t count_before = part->count;
        for (uint32_t vertex = run.first; vertex < run.last; vertex++)
            if (!same_point(points[vertex], points[vertex + 1]))
                add_segment(part, vertex, points[vertex], points[vertex + 1]);
        if (part->count == count_before)
            add_segment(part, run.first, points[run.first], points[run.first]);
    }
    return SR_OK;
}

static sr_status search_strip(const void *unused, size_t index, finding_batch *batch)
{
    (void)unused;
    const inspection *check = batch->check;
    SCRATCH(scratch, check->scratch);
    contact_strip part = {batch, &check->plane_of_pixels, &check->strips.strips[index],
                          .found_in_cells = {.owner = scratch}};
    TRY(load_segments(&part, scratch));
    NEW(part.hard, scratch, part.count);
    memset(part.hard, !check->has_pixels, part.count * sizeof *part.hard);
    if (check->has_pixels)
        TRY(search_cells(&part));
    return sweep_hard_segments(&part);
}

sr_status find_contacts(inspection *check)
{
    return findings_search(check, check->strips.count, search_strip, NULL);
}
