#include "base/sort.h"

#include "base/array.h"

enum {
    INSERTION_MOST = 24,
    /* Each level of buckets takes at least 5 bits off a key, which bounds the recursion. */
    BUCKET_BITS_MOST = 14,
    POLL_LEAST = 1 << 16,
};

static bool record_precedes(const sort_record *a, const sort_record *b)
{
    return (a->major < b->major) | ((a->major == b->major) & (a->minor < b->minor));
}

static void insert_records(const sort_record *from, sort_record *to, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sort_record record = from[i];
        size_t at = i;
        for (; at > 0 && record_precedes(&record, &to[at - 1]); at--)
            to[at] = to[at - 1];
        to[at] = record;
    }
}

/* The least of a key, and how many bits its range takes. */
typedef struct {
    uint64_t least, range;
    int width;
} key_range;

static key_range range_between(int64_t least, int64_t most)
{
    uint64_t range = (uint64_t)most - (uint64_t)least;
    return (key_range){(uint64_t)least, range, bit_width(range)};
}

/* Spreads keys over buckets in order: by the top bits of `major`'s range, then of `minor`'s. */
typedef struct {
    key_range major, minor;
    uint64_t minor_mask;
    int major_shift, minor_shift, minor_bits;
    size_t count;
} bucketing;

static bucketing choose_buckets(const sort_record *records, size_t count)
{
    sort_record least = records[0], most = records[0];
    for (size_t i = 1; i < count; i++) {
        least.major = MIN(least.major, records[i].major);
        most.major = MAX(most.major, records[i].major);
        least.minor = MIN(least.minor, records[i].minor);
        most.minor = MAX(most.minor, records[i].minor);
    }
    key_range major = range_between(least.major, most.major),
              minor = range_between(least.minor, most.minor);
    int bits = MIN(bit_width(count) + 1, BUCKET_BITS_MOST);
    int major_bits = MIN(bits, major.width), minor_bits = MIN(bits - major_bits, minor.width);
    bucketing buckets = {major,
                         minor,
                         .minor_mask = ((uint64_t)1 << minor_bits) - 1,
                         .major_shift = major.width - major_bits,
                         .minor_shift = minor_bits ? minor.width - minor_bits : 0,
                         .minor_bits = minor_bits};
    buckets.count = ((major.range >> buckets.major_shift) + 1) << minor_bits;
    return buckets;
}

static size_t bucket_of(const bucketing *buckets, const sort_record *record)
{
    uint64_t major = ((uint64_t)record->major - buckets->major.least) >> buckets->major_shift;
    uint64_t minor = ((uint64_t)record->minor - buckets->minor.least) >> buckets->minor_shift;
    return major << buckets->minor_bits | (minor & buckets->minor_mask);
}

/* Sorts `records` in place, using as much of `spare`. */
static sr_status sort_by_buckets(const sr_context *context, sort_record *records,
                                 sort_record *spare, size_t count)
{
    if (count >= POLL_LEAST)
        TRY(sr_context_poll(context));
    const bucketing buckets = choose_buckets(records, count);
    if (buckets.count == 1)
        return SR_OK;
    uint32_t ends[buckets.count + 1];
    memset(ends, 0, sizeof ends);
    for (size_t i = 0; i < count; i++)
        ends[bucket_of(&buckets, &records[i])]++;
    TRY(counts_to_starts(ends, buckets.count));
    for (size_t i = 0; i < count; i++)
        spare[ends[bucket_of(&buckets, &records[i])]++] = records[i];
    for (size_t bucket = 0, start = 0; bucket < buckets.count; start = ends[bucket++])
        if (ends[bucket] - start > INSERTION_MOST)
            TRY(sort_by_buckets(context, spare + start, records + start, ends[bucket] - start));
    insert_records(spare, records, count);
    return SR_OK;
}

sr_status sort_records(void *owner, sort_record *records, size_t count)
{
    if (count <= INSERTION_MOST) {
        insert_records(records, records, count);
        return SR_OK;
    }
    if (count >= SR_NONE)
        return SR_TOO_LARGE;
    sort_record *spare;
    NEW(spare, owner, count);
    sr_status status = sort_by_buckets(memory_context(owner), records, spare, count);
    sr_free(spare);
    return status;
}

typedef struct {
    sort_precedes *precedes;
    const void *user;
} index_order;

static inline bool index_precedes(index_order order, uint32_t a, uint32_t b)
{
    return order.precedes ? order.precedes(order.user, a, b) : a < b;
}

static void insert_indexes(index_order order, uint32_t *indexes, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint32_t index = indexes[i];
        size_t at = i;
        for (; at > 0 && index_precedes(order, index, indexes[at - 1]); at--)
            indexes[at] = indexes[at - 1];
        indexes[at] = index;
    }
}

static sr_status merge_sort(index_order order, uint32_t *indexes, uint32_t *spare, size_t count)
{
    if (count <= INSERTION_MOST / 2) {
        insert_indexes(order, indexes, count);
        return SR_OK;
    }
    if (count >= POLL_LEAST)
        TRY(sr_context_poll(memory_context(spare)));
    size_t half = count / 2;
    TRY(merge_sort(order, indexes, spare, half));
    TRY(merge_sort(order, indexes + half, spare, count - half));
    if (!index_precedes(order, indexes[half], indexes[half - 1]))
        return SR_OK;
    memcpy(spare, indexes, half * sizeof *spare);
    for (size_t left = 0, right = half, out = 0; left < half; out++) {
        bool take_right = right < count && index_precedes(order, indexes[right], spare[left]);
        indexes[out] = take_right ? indexes[right++] : spare[left++];
    }
    return SR_OK;
}

sr_status sort_indexes(void *owner, uint32_t *indexes, size_t count, sort_precedes *precedes,
                       const void *user)
{
    index_order order = {precedes, user};
    if (count <= INSERTION_MOST) {
        insert_indexes(order, indexes, count);
        return SR_OK;
    }
    uint32_t *spare;
    NEW(spare, owner, count / 2);
    sr_status status = merge_sort(order, indexes, spare, count);
    sr_free(spare);
    return status;
}

sr_status find_ranked(void *owner, const double *numbers, size_t count, size_t rank, double *found)
{
    SCRATCH(scratch, owner);
    sort_record *order;
    NEW(order, scratch, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (sort_record){sort_key(numbers[i]), 0, i};
    TRY(sort_records(scratch, order, count));
    *found = numbers[order[rank].index];
    return SR_OK;
}

sr_status sort_distinct(void *owner, uint32_t *indexes, size_t *count)
{
    TRY(sort_indexes(owner, indexes, *count, NULL, NULL));
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++)
        if (kept == 0 || indexes[i] != indexes[kept - 1])
            indexes[kept++] = indexes[i];
    *count = kept;
    return SR_OK;
}
