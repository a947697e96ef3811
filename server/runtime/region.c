/* Two bitmaps, with a bit per unit: taken, and resident. A block goes in the lowest gap that fits,
 * which keeps the pages in use packed at the bottom; trimming works down from the top. */
#include "runtime/region.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

enum {
    HUGE_PAGE = 2 << 20,
    HUGE_UNITS = HUGE_PAGE / REGION_UNIT,
    STEP = 4 * HUGE_PAGE, /* moved or trimmed at a time */
};

struct region {
    char *mapping, *base; /* base is aligned to a huge page */
    size_t units;
    pthread_mutex_t lock;
    uint64_t *taken, *resident;
    size_t first_free;   /* every unit below is taken */
    size_t resident_end; /* no unit from here on is resident */
    atomic_size_t spare; /* units that are resident and not taken */
};

static size_t units_for(size_t size)
{
    return howmany(size, REGION_UNIT);
}

static size_t unit_of(const region *space, const void *block)
{
    return (size_t)((const char *)block - space->base) / REGION_UNIT;
}

/* The first bit in [from, to) that equals `value`, or `to`. */
static size_t find_bit(const uint64_t *bits, size_t from, size_t to, bool value)
{
    for (; from < to; from = (from | 63) + 1) {
        uint64_t matches = (value ? bits[from / 64] : ~bits[from / 64]) >> from % 64;
        if (matches)
            return MIN(to, from + (size_t)__builtin_ctzll(matches));
    }
    return to;
}

/* Sets the bits in [from, to), and returns how many changed. */
static size_t set_bits(uint64_t *bits, size_t from, size_t to, bool value)
{
    size_t changed = 0;
    for (; from < to; from = (from | 63) + 1) {
        size_t length = MIN(to - from, 64 - from % 64);
        uint64_t mask = UINT64_MAX >> (64 - length) << from % 64;
        uint64_t flipped = mask & (value ? ~bits[from / 64] : bits[from / 64]);
        bits[from / 64] ^= flipped;
        changed += (size_t)__builtin_popcountll(flipped);
    }
    return changed;
}

static bool is_gap(const region *space, size_t from, size_t to)
{
    return to <= space->units && find_bit(space->taken, from, to, true) == to;
}

static void mark_taken(region *space, size_t from, size_t to)
{
    /* One touch can bring in a whole huge page. */
    size_t page_from = from - from % HUGE_UNITS, page_to = roundup(to, HUGE_UNITS);
    size_t brought_in = set_bits(space->resident, page_from, page_to, true);
    space->resident_end = MAX(space->resident_end, page_to);
    space->spare = space->spare + brought_in - set_bits(space->taken, from, to, true);
}

void *region_take(region *space, size_t size)
{
    size_t count = units_for(size);
    pthread_mutex_lock(&space->lock);
    size_t from = find_bit(space->taken, space->first_free, space->units, false);
    space->first_free = from;
    while (from + count <= space->units) {
        size_t gap_end = find_bit(space->taken, from, from + count, true);
        if (gap_end == from + count)
            break;
        from = find_bit(space->taken, gap_end, space->units, false);
    }
    bool fits = from + count <= space->units;
    if (fits)
        mark_taken(space, from, from + count);
    pthread_mutex_unlock(&space->lock);
    return fits ? space->base + from * REGION_UNIT : NULL;
}

void region_give_back(region *space, void *block, size_t size)
{
    size_t from = unit_of(space, block);
    pthread_mutex_lock(&space->lock);
    space->spare += set_bits(space->taken, from, from + units_for(size), false);
    space->first_free = MIN(space->first_free, from);
    pthread_mutex_unlock(&space->lock);
}

static bool extend(region *space, size_t from, size_t to)
{
    pthread_mutex_lock(&space->lock);
    bool fits = is_gap(space, from, to);
    if (fits)
        mark_taken(space, from, to);
    pthread_mutex_unlock(&space->lock);
    return fits;
}

void *region_resize(region *space, void *block, size_t old_size, size_t new_size, size_t most_spare)
{
    char *old = block;
    size_t first = unit_of(space, block);
    size_t old_units = units_for(old_size), new_units = units_for(new_size);
    if (new_units < old_units)
        region_give_back(space, old + new_units * REGION_UNIT,
                         (old_units - new_units) * REGION_UNIT);
    if (new_units <= old_units || extend(space, first + old_units, first + new_units))
        return block;

    char *moved = region_take(space, new_size);
    for (size_t done = 0; moved && done < old_size; done += STEP) {
        size_t size = MIN(old_size - done, (size_t)STEP);
        region_trim(space, most_spare);
        memcpy(moved + done, old + done, size);
        region_give_back(space, old + done, size);
    }
    return moved;
}

size_t region_spare_bytes(const region *space)
{
    return space->spare * REGION_UNIT;
}

/* Drops the spare units in [from, to). */
static void drop_spare(region *space, size_t from, size_t to)
{
    while ((from = find_bit(space->taken, from, to, false)) < to) {
        size_t gap_end = find_bit(space->taken, from, to, true);
        size_t dropped = set_bits(space->resident, from, gap_end, false);
        if (dropped > 0)
            madvise(space->base + from * REGION_UNIT, (gap_end - from) * REGION_UNIT,
                    MADV_DONTNEED);
        space->spare -= dropped;
        from = gap_end;
    }
}

void region_trim(region *space, size_t most_spare)
{
    for (size_t to = SIZE_MAX; to > 0 && region_spare_bytes(space) > most_spare;) {
        pthread_mutex_lock(&space->lock);
        to = MIN(to, space->resident_end);
        size_t from = to - MIN(to, units_for(STEP));
        drop_spare(space, from, to);
        if (to == space->resident_end && is_gap(space, from, to))
            space->resident_end = from;
        pthread_mutex_unlock(&space->lock);
        to = from;
    }
}

bool region_holds(const region *space, const void *block)
{
    return (uintptr_t)block - (uintptr_t)space->base < space->units * REGION_UNIT;
}

region *region_new(size_t capacity)
{
    capacity = roundup(capacity, HUGE_PAGE);
    char *mapping = mmap(NULL, capacity + HUGE_PAGE, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    size_t units = capacity / REGION_UNIT;
    region *space = malloc(sizeof *space);
    uint64_t *bits = calloc(2 * units / 64, sizeof *bits);
    if (!space || !bits) {
        free(space);
        free(bits);
        munmap(mapping, capacity + HUGE_PAGE);
        return NULL;
    }
    *space = (region){.mapping = mapping,
                      .base = mapping + -(uintptr_t)mapping % HUGE_PAGE,
                      .units = units,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .taken = bits,
                      .resident = bits + units / 64};
    madvise(space->base, capacity, MADV_HUGEPAGE); /* only a hint: small pages work too */
    return space;
}

void region_free(region *space)
{
    if (!space)
        return;
    munmap(space->mapping, space->units * REGION_UNIT + HUGE_PAGE);
    pthread_mutex_destroy(&space->lock);
    free(space->taken);
    free(space);
}
