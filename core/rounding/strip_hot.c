/* Finds the pixels that crossings make hot. A cell tries all its pairs, and then knows all its hot
 * pixels, so it also finds which segments meet them. The sweep takes the segments that are left. */
#include "rounding/strip_work.h"

#include "cells/screen.h"
#include "sweep/crossings.h"

/* In the units of cell_worker. A new pixel earns about what the sweeps would spend on it. */
enum { LANES_PER_UNIT = 24, COST_OF_PAIR = 2, COST_OF_HIT = 3, CREDIT_FOR_PIXEL = 60 };

typedef struct {
    strip_work *work;
    screen *sieve;
    const window *area;
    const uint32_t *items;
    size_t count;
    index_array hot;  /* the cell's hot pixels */
    index_array keys; /* a hash of each, made when first needed */
    int64_t cost;
} cell;

/* Whether no further crossing in a pixel could change anything. */
static bool is_settled(const strip_work *work, uint32_t hot)
{
    return !work->task->find_magnets || work->hot.marks[hot] & MARK_MAGNET;
}

static void note_crossing(strip_work *work, const crossing *point, uint32_t hot)
{
    if (!is_settled(work, hot) &&
        !crossing_is_centre(&work->task->plane, point, work->hot.pixels[hot]))
        work->hot.marks[hot] |= MARK_MAGNET;
}

/* ---- Cells ---- */

/* `hot` has room for one more, so that this needs no branch. */
static inline void list_pixel(cell *here, uint32_t hot, bool in_cell)
{
    uint8_t *marks = &here->work->hot.marks[in_cell ? hot : 0];
    here->hot.items[here->hot.count] = hot;
    here->hot.count += in_cell & !(*marks & MARK_LISTED);
    *marks |= in_cell ? MARK_LISTED : 0;
}

static sr_status load_cell(cell *here)
{
    const strip_work *work = here->work;
    const window area = *here->area;
    screen *sieve = here->sieve;
    here->hot.count = here->keys.count = 0;
    RESERVE(&here->hot, 2 * here->count + 1);
    for (size_t i = 0; i < here->count; i++) {
        uint32_t item = here->items[i];
        node_span span = work->spans[item];
        sieve->vertices[i] = work->vertices[item];
        sieve->a_names[i] = span.first;
        sieve->b_names[i] = span.last;
        list_pixel(here, span.first, window_holds(&area, work->ends[item].a));
        list_pixel(here, span.last, window_holds(&area, work->ends[item].b));
    }
    screen_load(sieve, &area, work->ends, here->items, here->count);
    return SR_OK;
}

static uint32_t key_of(sr_pixel pixel)
{
    return (uint32_t)pixel.x * 0x9e3779b1U + (uint32_t)pixel.y;
}

/* Only this cell can know of its pixels, and its short list is in cache as a strip's table is not.
 */
static sr_status heat_in_cell(cell *here, sr_pixel pixel, uint32_t *hot)
{
    pixel_set *all = &here->work->hot;
    index_array *keys = &here->keys;
    const size_t count = here->hot.count;
    RESERVE(keys, count - keys->count + 1);
    for (size_t i = keys->count; i < count; i++)
        keys->items[i] = key_of(all->pixels[here->hot.items[i]]);
    keys->count = count;
    const uint32_t key = key_of(pixel);
    uint32_t matches = 0;
    for (size_t i = 0; i < (count & ~(size_t)3); i++) /* whole vectors, and then the rest */
        matches += keys->items[i] == key;
    for (size_t i = matches ? 0 : count & ~(size_t)3; i < count; i++) {
        *hot = here->hot.items[i];
        if (keys->items[i] == key && same_pixel(all->pixels[*hot], pixel))
            return SR_OK;
    }
    TRY(pixel_set_reserve(all, 1));
    *hot = pixel_set_append(all, pixel);
    PUSH(&here->hot, *hot);
    keys->items[keys->count++] = key;
    here->cost -= CREDIT_FOR_PIXEL;
    return SR_OK;
}

static sr_status try_pair(cell *here, uint32_t first, uint32_t second)
{
    strip_work *work = here->work;
    here->cost += COST_OF_PAIR;
    if (second >= work->segment_count ||
        !segments_cross(&work->task->plane, &work->segments[first], &work->segments[second]))
        return SR_OK;
    crossing point = crossing_of(&work->segments[first], &work->segments[second]);
    sr_pixel pixel = crossing_pixel(&work->task->plane, &point);
    if (!window_holds(here->area, pixel))
        return SR_OK;
    uint32_t hot;
    TRY(heat_in_cell(here, pixel, &hot));
    note_crossing(work, &point, hot);
    return SR_OK;
}

static sr_status find_crossings(cell *here)
{
    bool one_pixel = same_pixel(here->area->low, here->area->high);
    for (size_t first = 0; first < here->count && here->items[first] < here->work->segment_count;
         first += SCREEN_BATCH) {
        if (one_pixel && here->hot.count == 1 && is_settled(here->work, here->hot.items[0]))
            break;
        size_t filled = screen_pairs(here->sieve, first);
        here->cost += (int64_t)(filled * (filled - first) / LANES_PER_UNIT);
        for (size_t i = 0; i < filled; i++)
            for (uint32_t bits = here->sieve->passed[i]; bits; bits &= bits - 1)
                TRY(try_pair(here, here->items[i],
                             here->items[first + (size_t)__builtin_ctz(bits)]));
    }
    return SR_OK;
}

static bool meets(const strip_work *work, uint32_t item, sr_pixel pixel)
{
    window around = window_around(work->ends[item].a, work->ends[item].b);
    return item < work->segment_count && window_holds(&around, pixel) &&
           (around.low.x == around.high.x || around.low.y == around.high.y ||
            side_of_pixel(&work->task->plane, &work->segments[item], pixel) == 0);
}

static sr_status find_hits(cell *here, const uint32_t *batch, size_t count)
{
    strip_work *work = here->work;
    sr_pixel pixels[SCREEN_BATCH];
    for (size_t i = 0; i < count; i++)
        pixels[i] = work->hot.pixels[batch[i]];
    screen_pixels(here->sieve, pixels, batch, count);
    here->cost += (int64_t)(count * here->count / LANES_PER_UNIT);
    for (size_t i = 0; i < here->count; i++) {
        for (uint32_t bits = here->sieve->passed[i]; bits; bits &= bits - 1) {
            int lane = __builtin_ctz(bits);
            here->cost += COST_OF_HIT;
            work->hot.marks[batch[lane]] |= MARK_CROWDED;
            mark_ends(work, work->spans[here->items[i]], MARK_CROWDED);
            if (meets(work, here->items[i], pixels[lane]))
                PUSH(&work->hits, (hit){here->items[i], batch[lane]});
        }
    }
    return SR_OK;
}

static sr_status work_cell(void *user, const window *area, const uint32_t *items, size_t count,
                           int64_t *spent)
{
    cell *here = user;
    if (items[0] >= here->work->segment_count) /* only points */
        return SR_OK;
    here->area = area;
    here->items = items;
    here->count = count;
    here->cost = (int64_t)count;
    TRY(load_cell(here));
    TRY(find_crossings(here));
    for (size_t first = 0; first < here->hot.count; first += SCREEN_BATCH)
        TRY(find_hits(here, here->hot.items + first,
                      MIN(here->hot.count - first, (size_t)SCREEN_BATCH)));
    *spent += here->cost;
    return SR_OK;
}

static sr_status work_cells(strip_work *work)
{
    SCRATCH(scratch, work->scratch);
    cell here = {.work = work, .hot = {.owner = scratch}, .keys = {.owner = scratch}};
    NEW_ZEROED(here.sieve, scratch, 1);
    window area = {{work->bounds->first_column, INT64_MIN / 4},
                   {work->bounds->last_column, INT64_MAX / 4}};
    return split_into_cells(scratch, work->ends, work->item_count, area,
                            &(cell_visitor){.work = work_cell, .user = &here}, work->hard);
}

/* ---- The sweep ---- */

static box box_of(const frame *plane, sr_pixel pixel)
{
    return (box){{pixel_first_double(plane, pixel.x), pixel_first_double(plane, pixel.y)},
                 {nextafter(pixel_first_double(plane, pixel.x + 1), -INFINITY),
                  nextafter(pixel_first_double(plane, pixel.y + 1), -INFINITY)}};
}

static sr_status on_crossing(void *user, const crossing *point, const uint32_t *segments,
                             size_t count, box *quiet)
{
    (void)segments;
    (void)count;
    strip_work *work = user;
    sr_pixel pixel = crossing_pixel(&work->task->plane, point);
    if (pixel.x < work->bounds->first_column || pixel.x > work->bounds->last_column)
        return SR_OK;
    /* Crossings come in order of x to within a double, which is less than a pixel. */
    TRY(pixel_set_index(&work->hot, 1, pixel.x - 1));
    uint32_t hot = pixel_set_add(&work->hot, pixel);
    note_crossing(work, point, hot);
    /* Skipping crossings has a price, so it waits for a pixel's second one. */
    if (work->hot.marks[hot] & MARK_SWEPT && is_settled(work, hot))
        *quiet = box_of(&work->task->plane, pixel);
    work->hot.marks[hot] |= MARK_SWEPT;
    return SR_OK;
}

static sr_status sweep_hard_segments(strip_work *work)
{
    for (uint32_t item = 0; item < work->segment_count; item++) {
        work->hard[item] |= work->task->sweep_only;
        if (!work->hard[item])
            continue;
        work->segments[work->hard_items.count] = work->segments[item];
        PUSH(&work->hard_items, item);
    }
    if (work->hard_items.count == 0)
        return SR_OK;
    crossing_visitor visitor = {.on_crossing = on_crossing, .user = work};
    return sweep_crossings(work->scratch, &work->task->plane, work->segments,
                           work->hard_items.count, nextafter(work->bounds->least_x, -INFINITY),
                           work->bounds->end_x, &visitor);
}

sr_status find_hot_pixels(strip_work *work)
{
    if (!work->task->sweep_only)
        TRY(work_cells(work));
    sr_free(work->ends);
    work->ends = NULL;
    return sweep_hard_segments(work);
}
