/* Crossings and touches, on the strips, cells and sweep that rounding uses. */
#include "cells/strips.h"
#include "check/contact_strip.h"
#include "check/searches.h"

enum {
    PIXEL_DIGITS = 11,
    /* Strips are cut as if for this many threads, so that the order of findings is fixed. */
    NOMINAL_THREADS = 1,
};

typedef struct {
    frame plane;
    bool has_pixels; /* false for coordinates too large for any grid */
    strip_list strips;
} contact_search;

/* Here pixels only share out the work, and fine ones do that best. A decimal grid of our own may
 * stand in whenever every coordinate means its shortest decimal on both grids. */
static frame choose_plane(const inspection *check)
{
    const sr_grid *given = check->options->grid;
    if (given && (given->denominator != 1 ||
                  check->magnitude * check->plane.inverse * (double)given->numerator > 1e14))
        return check->plane;
    int exponent = (int)ceil(log10(MAX(check->magnitude, 1e-60))) - PIXEL_DIGITS;
    return frame_of(&(sr_grid){1, 1, MIN(MAX(exponent, -60), 60)});
}

/* A repeated vertex makes no segment, but a path of nothing else is still a point. */
static sr_status list_ends(const sr_point *points, const strip *bounds, edge_array *ends)
{
    size_t most = 0;
    for (size_t i = 0; i < bounds->run_count; i++)
        most += MAX(bounds->runs[i].last - bounds->runs[i].first, 1);
    RESERVE(ends, most);
    for (size_t i = 0; i < bounds->run_count; i++) {
        vertex_run run = bounds->runs[i];
        size_t count_before = ends->count;
        for (uint32_t vertex = run.first; vertex < run.last; vertex++)
            if (!same_point(points[vertex], points[vertex + 1]))
                ends->items[ends->count++] = (sr_edge){vertex, vertex + 1};
        if (ends->count == count_before)
            ends->items[ends->count++] = (sr_edge){run.first, run.first};
    }
    return SR_OK;
}

static sr_status search_strip(const void *shared, size_t index, finding_batch *batch)
{
    const contact_search *search = shared;
    const strip *bounds = &search->strips.strips[index];
    SCRATCH(scratch, batch->check->scratch);
    edge_array ends = {.owner = scratch};
    TRY(list_ends(batch->check->lines->points, bounds, &ends));
    contact_strip part = {batch,      &search->plane, bounds,
                          ends.items, ends.count,     .found_in_cells = {.owner = scratch}};
    NEW(part.hard, scratch, part.count);
    memset(part.hard, !search->has_pixels, part.count * sizeof *part.hard);
    if (search->has_pixels)
        TRY(search_cells(&part));
    return sweep_hard_segments(&part);
}

sr_status find_contacts(inspection *check)
{
    SCRATCH(scratch, check->scratch);
    contact_search search = {.plane = choose_plane(check)};
    search.has_pixels = check->magnitude < search.plane.limit;
    if (!search.has_pixels)
        search.plane = check->plane;
    size_t threads = search.has_pixels ? NOMINAL_THREADS : 0;
    TRY(cut_into_strips(scratch, &search.plane, check->lines, threads, &search.strips));
    return findings_search(check, search.strips.count, search_strip, &search);
}
