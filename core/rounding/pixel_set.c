#include "rounding/pixel_set.h"

sr_status pixel_set_reserve(pixel_set *set, size_t extra)
{
    size_t needed = set->count + extra;
    if (needed > set->capacity) {
        size_t same_capacity = set->capacity;
        TRY(array_grow(&set->marks, &same_capacity, needed, sizeof *set->marks, set->owner));
        TRY(array_grow(&set->pixels, &set->capacity, needed, sizeof *set->pixels, set->owner));
    }
    return SR_OK;
}

sr_status pixel_set_index(pixel_set *set, size_t extra)
{
    TRY(pixel_set_reserve(set, extra));
    size_t needed = set->count + extra;
    if (2 * needed <= set->table_size)
        return SR_OK;
    /* A sparse table seldom needs a second probe; a large one must also be frugal. */
    enum { SPARSE_MOST = 1 << 14 };
    size_t room = needed <= SPARSE_MOST ? 2 * needed : needed;
    TRY(hash_table_renew(set->owner, room, &set->table, &set->table_size));
    set->seed = hash_seed(set->table);
    for (uint32_t i = 0; i < set->count; i++)
        *pixel_set_entry(set, set->pixels[i]) = i;
    return SR_OK;
}

void pixel_set_drop_index(pixel_set *set)
{
    sr_free(set->table);
    set->table = NULL;
    set->table_size = 0;
}
