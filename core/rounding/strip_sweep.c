/* Finds hot pixels by the sweep, for the segments that the cells left to it. Where such a segment
 * passes through a crowd it has been walked, and only the parts between its walks are swept. */
#include "rounding/strip_work.h"

#include "cells/walk.h"
#include "sweep/crossings.h"

static box box_of(const exact_grid *grid, sr_pixel pixel)
{
    return (box){{pixel_first_double(grid, pixel.x), pixel_first_double(grid, pixel.y)},
                 {nextafter(pixel_first_double(grid, pixel.x + 1), -INFINITY),
                  nextafter(pixel_first_double(grid, pixel.y + 1), -INFINITY)}};
}

static sr_status on_crossing(void *user, const crossing *point, const uint32_t *segments,
                             size_t count, box *skip)
{
    (void)segments;
    (void)count;
    strip_work *work = user;
    sr_pixel pixel = crossing_pixel(&work->task->grid, point);
    if (pixel.x < work->bounds->first_column || pixel.x > work->bounds->last_column)
        return SR_OK;
    /* Crossings come in order of x to within a double, which is less than a pixel. */
    TRY(pixel_set_index(&work->hot, 1, pixel.x - 1));
    uint32_t hot = pixel_set_add(&work->hot, pixel);
    note_crossing(work, point, &work->hot, hot);
    /* Skipping crossings has a price, so it waits for a pixel's second one. */
    if (work->hot.marks[hot] & MARK_SWEPT && is_final(work, hot))
        *skip = box_of(&work->task->grid, pixel);
    work->hot.marks[hot] |= MARK_SWEPT;
    return SR_OK;
}

/* An x at which a segment is just past a pixel that it meets or, if `toward` is -1, just before. */
static double x_beside(const exact_grid *grid, const segment *s, sr_pixel pixel, int toward)
{
    int way = toward * way_of(s);
    sr_point beside = estimate_centre(grid, (sr_pixel){pixel.x + toward, pixel.y + way});
    /* A steep segment is in another row long before it is in another column. */
    double share = (beside.y + way * grid->size - s->a.y) / (s->b.y - s->a.y);
    double guess = s->a.x + share * (s->b.x - s->a.x);
    bool is_closer = share >= 0 && share <= 1 && toward * guess < toward * beside.x &&
                     way * side_of_point(grid, s, (sr_point){guess, beside.y}) < 0;
    double x = is_closer ? guess : beside.x;
    return toward > 0 ? MIN(x, s->b.x) : MAX(x, s->a.x);
}

static x_range range_of(const strip_work *work, segment_part part)
{
    const exact_grid *grid = &work->task->grid;
    const segment *s = &work->segments[part.segment];
    const hot_span whole = work->end_pixels[part.segment];
    x_range range = {s->a.x, s->b.x};
    if (part.span.first != whole.first)
        range.from = x_beside(grid, s, work->hot.pixels[part.span.first], -1);
    if (part.span.last != whole.last)
        range.to = x_beside(grid, s, work->hot.pixels[part.span.last], 1);
    return range;
}

static sr_status list_parts(const strip_work *work, sweep_input *input)
{
    const walk *walks = work->walks.items;
    size_t count = work->swept_count;
    for (size_t i = 0; i < work->walks.count; i++)
        count += work->swept[walks[i].segment];
    NEW(input->parts, work->scratch, count);
    NEW(input->segments, work->scratch, count);
    for (uint32_t index = 0, next = 0; index < work->segment_count; index++) {
        if (!work->swept[index])
            continue;
        hot_span rest = work->end_pixels[index];
        for (; next < work->walks.count && walks[next].segment <= index; next++) {
            if (walks[next].segment < index)
                continue;
            input->parts[input->count++] =
                (segment_part){index, {rest.first, walks[next].span.first}};
            rest.first = walks[next].span.last;
        }
        input->parts[input->count++] = (segment_part){index, rest};
    }
    for (size_t i = 0; i < count; i++)
        input->segments[i] = work->segments[input->parts[i].segment];
    return SR_OK;
}

sr_status sweep_for_hot_pixels(strip_work *work, sweep_input *input)
{
    *input = (sweep_input){0};
    sr_free(work->ends);
    pixel_set_drop_index(&work->hot); /* it knows only the pixels with vertices */
    for (size_t index = 0; index < work->segment_count; index++)
        work->swept_count += work->swept[index];
    if (work->swept_count == 0)
        return SR_OK;
    TRY(list_parts(work, input));
    SCRATCH(scratch, work->scratch);
    x_range *ranges = NULL;
    if (input->count > work->swept_count) {
        NEW(ranges, scratch, input->count);
        for (size_t i = 0; i < input->count; i++)
            ranges[i] = range_of(work, input->parts[i]);
    }
    sr_free(work->segments);
    work->segments = NULL;
    crossing_visitor visitor = {.on_crossing = on_crossing, .user = work};
    x_range sides = {nextafter(work->bounds->least_x, -INFINITY), work->bounds->end_x};
    TRY(sweep_crossings(scratch, &work->task->grid, input->segments, ranges, input->count, sides,
                        &visitor));
    pixel_set_drop_index(&work->hot);
    return SR_OK;
}
