#include "base/pairs.h"

#include "base/hash.h"

/* The entry that holds the pair's number, or the empty one where it would go. */
static uint32_t *entry_for(const pair_set *set, index_pair pair)
{
    uint64_t place = hash_mix(hash_seed(set->table), (uint64_t)pair.first << 32 | pair.second);
    for (const index_pair *pairs = set->pairs.items;; place++) {
        uint32_t *entry = &set->table[place & (set->table_size - 1)];
        if (*entry == SR_NONE ||
            (pairs[*entry].first == pair.first && pairs[*entry].second == pair.second))
            return entry;
    }
}

uint32_t pair_set_find(const pair_set *set, index_pair pair)
{
    return set->table ? *entry_for(set, pair) : SR_NONE;
}

sr_status pair_set_add(pair_set *set, index_pair pair, uint32_t *number)
{
    size_t count = set->pairs.count;
    if (2 * count >= set->table_size) {
        TRY(hash_table_renew(set->pairs.owner, 2 * count, &set->table, &set->table_size));
        for (uint32_t i = 0; i < count; i++)
            *entry_for(set, set->pairs.items[i]) = i;
    }
    uint32_t *entry = entry_for(set, pair);
    if (*entry == SR_NONE) {
        PUSH(&set->pairs, pair);
        *entry = count;
    }
    if (number)
        *number = *entry;
    return SR_OK;
}
