/* Turns a strip's vertices into hot pixels, and lists its distinct segments. Segments that can
 * neither make a pixel hot nor meet a third one become edges here, which at a coarse grid is most
 * of them. */
#include "rounding/strip_work.h"

#include "base/poll.h"

#include <string.h>

/* Arrays start out large enough for a usual strip of a map. Beyond that they grow as they fill,
 * since repeats may leave them nearly empty. */
enum { FIRST_PIXELS_MOST = 8000, PREFETCH_RUNS = 8, BATCH = 64 };

typedef struct {
    sr_point point;
    sr_pixel pixel;
    uint32_t vertex;
    uint32_t hot; /* SR_NONE outside the strip */
    uint32_t pixel_hash;
    uint32_t segment_hash; /* of the segment that ends here: odd, or 0 if there is none */
} placed_vertex;

typedef struct {
    strip_work *work;
    uint32_t *table; /* of segments, by their coordinates */
    size_t table_size;
    uint64_t seed;
    size_t room; /* for segments and points */
    size_t batches;
    /* Vertices are placed a batch ahead, so that no look-up waits for arithmetic or for memory. The
     * first is the last of the batch before. */
    placed_vertex batch[1 + BATCH];
} loader;

static sr_status make_room(loader *load, size_t needed)
{
    strip_work *work = load->work;
    if (needed <= load->room)
        return SR_OK;
    size_t doubled = MIN(2 * load->room, work->bounds->segment_count);
    load->room = MAX(needed, doubled);
    RESIZE(work->segments, load->room);
    RESIZE(work->ends, load->room);
    RESIZE(work->end_pixels, load->room);
    RESIZE(work->vertices, load->room);
    return SR_OK;
}

static inline uint32_t hash_of(uint64_t seed, sr_point point)
{
    uint64_t bits[2];
    /* Equal segments must be duplicates in every strip, so -0 hashes as 0. */
    memcpy(bits, &(sr_point){point.x + 0.0, point.y + 0.0}, sizeof bits);
    return (uint32_t)hash_mix(hash_mix(seed, bits[0]), bits[1]);
}

static inline sr_status add_segment(loader *load, const placed_vertex *from)
{
    strip_work *work = load->work;
    const bool reversed = point_precedes(from[1].point, from->point);
    const placed_vertex *a = from + reversed, *b = from + !reversed;
    uint32_t *entry;
    for (size_t place = from[1].segment_hash / 2;
         *(entry = &load->table[place & (load->table_size - 1)]) != SR_NONE; place++) {
        const segment *other = &work->segments[*entry];
        if (!same_point(other->a, a->point) || !same_point(other->b, b->point))
            continue;
        if (work->task->routes != ROUTES_NONE)
            PUSH(&work->duplicates, (duplicate){from->vertex, *entry});
        return SR_OK;
    }
    const size_t index = *entry = (uint32_t)work->segment_count++;
    work->segments[index] = (segment){a->point, b->point};
    work->ends[index] = (pixel_pair){a->pixel, b->pixel};
    work->end_pixels[index] = (hot_span){a->hot, b->hot};
    work->vertices[index] = from->vertex;
    return SR_OK;
}

/* A segment within two hot pixels that share a side is their edge, and no more. In stable mode it
 * could still make a magnet of either. */
static inline bool is_only_an_edge(const strip_work *work, const placed_vertex *a,
                                   const placed_vertex *b)
{
    return share_a_side(a->pixel, b->pixel) && a->hot != SR_NONE && b->hot != SR_NONE &&
           is_final(work, a->hot) && is_final(work, b->hot);
}

static void add_vertices(strip_work *work, placed_vertex *first, const placed_vertex *end)
{
    const int64_t first_column = work->bounds->first_column;
    const uint64_t width = (uint64_t)(work->bounds->last_column - first_column);
    pixel_set hot = work->hot; /* a copy can stay in registers */
    for (placed_vertex *at = first; at < end; at++) {
        bool is_inside = (uint64_t)(at->pixel.x - first_column) <= width;
        at->hot = is_inside ? pixel_set_add_hashed(&hot, at->pixel, at->pixel_hash) : SR_NONE;
    }
    work->hot.count = hot.count;

    const exact_grid *grid = &work->task->grid;
    for (const placed_vertex *at = first; work->task->find_magnets && at < end; at++)
        if (at->hot != SR_NONE && !(is_on_grid(grid, at->point.x) && is_on_grid(grid, at->point.y)))
            hot.marks[at->hot] |= MARK_MAGNET;
    if (work->task->routes == ROUTES_NONE)
        return;
    vertex_pixel *next = work->own_pixels.items + work->own_pixels.count;
    for (const placed_vertex *at = first; at < end; next += at++->hot != SR_NONE)
        *next = (vertex_pixel){at->vertex, at->hot};
    work->own_pixels.count = (size_t)(next - work->own_pixels.items);
}

static sr_status load_batch(loader *load, const placed_vertex *end)
{
    strip_work *work = load->work;
    TRY(make_room(load, MIN(work->segment_count + BATCH, work->bounds->segment_count)));
    add_vertices(work, load->batch + 1, end);
    for (const placed_vertex *from = load->batch, *to = from + 1; to < end; from = to++) {
        if (!to->segment_hash | same_pixel(from->pixel, to->pixel))
            continue;
        if (is_only_an_edge(work, from, to))
            PUSH(&work->edges, (sr_edge){from->hot, to->hot});
        else
            TRY(add_segment(load, from));
    }
    load->batch[0] = end[-1];
    TRY(pixel_set_index(&work->hot, BATCH + 1, INT64_MIN));
    return ++load->batches % (TURNS_PER_POLL / BATCH)
               ? SR_OK
               : sr_context_poll(memory_context(load->table));
}

static sr_status load_runs(loader *load)
{
    const strip *bounds = load->work->bounds;
    const pixel_set *hot = &load->work->hot;
    const exact_grid grid = load->work->task->grid;
    const sr_point *points = load->work->task->lines->points;
    placed_vertex *next = load->batch + 1;
    for (size_t i = 0; i < bounds->run_count; i++) {
        const vertex_run run = bounds->runs[i];
        const vertex_run ahead = bounds->runs[MIN(i + PREFETCH_RUNS, bounds->run_count - 1)];
        __builtin_prefetch(&points[ahead.first]);
        __builtin_prefetch(&points[ahead.last]);
        for (uint32_t vertex = run.first, previous = 0, ends_one = 0; vertex <= run.last;
             vertex++) {
            const sr_pixel pixel = pixel_of(&grid, points[vertex]);
            const uint32_t own = hash_of(load->seed, points[vertex]);
            *next = (placed_vertex){points[vertex],
                                    pixel,
                                    vertex,
                                    SR_NONE,
                                    pixel_set_hash(hot, pixel),
                                    ((previous + own) | 1) & ends_one};
            __builtin_prefetch(&hot->table[next->pixel_hash & (hot->table_size - 1)]);
            __builtin_prefetch(&load->table[next->segment_hash / 2 & (load->table_size - 1)]);
            previous = own;
            ends_one = UINT32_MAX;
            if (next++ == load->batch + BATCH) {
                TRY(load_batch(load, next));
                next = load->batch + 1;
            }
        }
    }
    return load_batch(load, next);
}

/* Chooses the end that brings each hot pixel to its cell, or else adds a point to do so. */
static sr_status choose_bringers(loader *load)
{
    strip_work *work = load->work;
    const size_t count = work->hot.count;
    uint8_t *marks = work->hot.marks, *brings; /* there is a spare mark, for the outside */
    NEW(brings, work->scratch, work->segment_count + count);
    size_t brought = 0, index = 0;
    marks[count] = MARK_BROUGHT;
    for (const hot_span *ends = work->end_pixels, *end = ends + work->segment_count; ends < end;
         ends++) {
        uint8_t *first = &marks[MIN(ends->first, count)], *last = &marks[MIN(ends->last, count)];
        uint8_t added =
            MARK_BROUGHT | (MAX(ends->first, ends->last) == SR_NONE ? MARK_MAY_DETOUR : 0);
        bool brings_first = !(*first & MARK_BROUGHT), brings_last = !(*last & MARK_BROUGHT);
        *first |= added;
        *last |= added;
        brings[index++] = (uint8_t)(brings_first * BRINGS_FIRST | brings_last * BRINGS_LAST);
        brought += (size_t)brings_first + brings_last;
    }
    work->brings = brings;
    work->point_count = count - brought;
    work->vertex_pixel_count = count;
    TRY(make_room(load, work->segment_count + work->point_count));
    for (uint32_t hot = 0; index < work->segment_count + work->point_count; hot++) {
        if (marks[hot] & MARK_BROUGHT)
            continue;
        work->ends[index] = (pixel_pair){work->hot.pixels[hot], work->hot.pixels[hot]};
        work->end_pixels[index] = (hot_span){hot, hot};
        brings[index++] = BRINGS_FIRST;
    }
    return SR_OK;
}

sr_status load_strip(strip_work *work)
{
    const strip *bounds = work->bounds;
    loader load = {.work = work, .room = MIN(bounds->segment_count, bounds->vertex_count)};
    NEW(work->segments, work->scratch, load.room);
    NEW(work->ends, work->scratch, load.room);
    NEW(work->end_pixels, work->scratch, load.room);
    NEW(work->vertices, work->scratch, load.room);
    TRY(hash_table_renew(work->scratch, bounds->segment_count + load.room, &load.table,
                         &load.table_size));
    load.seed = hash_seed(load.table);
    size_t pixels = MIN(bounds->vertex_count, (size_t)FIRST_PIXELS_MOST);
    TRY(pixel_set_index(&work->hot, pixels + BATCH + 1, INT64_MIN));
    if (work->task->routes != ROUTES_NONE)
        RESERVE(&work->own_pixels, bounds->vertex_count + 1);

    TRY(load_runs(&load));
    sr_free(load.table);
    TRY(choose_bringers(&load));
    NEW_ZEROED(work->swept, work->scratch, work->segment_count + work->point_count);
    return SR_OK;
}
