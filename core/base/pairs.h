/* Distinct pairs of numbers, numbered in the order that they came. Start a set as
 * `{.pairs.owner = block}`. */
#ifndef BASE_PAIRS_H
#define BASE_PAIRS_H

#include "base/array.h"

typedef struct {
    uint32_t first, second;
} index_pair;

typedef struct {
    ARRAY(index_pair) pairs;
    uint32_t *table;
    size_t table_size;
} pair_set;

/* The pair's number, or SR_NONE. */
uint32_t pair_set_find(const pair_set *set, index_pair pair);

static inline bool pair_set_has(const pair_set *set, index_pair pair)
{
    return pair_set_find(set, pair) != SR_NONE;
}

/* Adds the pair if it is new. Gives its number, unless `number` is NULL. */
sr_status pair_set_add(pair_set *set, index_pair pair, uint32_t *number);

#endif
