/* Making and comparing sr_lists. */
#ifndef LAYER_LISTS_H
#define LAYER_LISTS_H

#include "base/array.h"

typedef struct {
    uint32_t list, member;
} list_entry;

typedef ARRAY(list_entry) entry_array;

/* Each list keeps the order of its entries. */
sr_status group_entries(void *owner, const entry_array *entries, size_t list_count,
                        sr_lists *lists);

/* Lists, for each key, the places in `keys` that have it. */
sr_status group_by_key(void *owner, const uint32_t *keys, size_t count, size_t key_count,
                       sr_lists *lists);

/* Each list comes out sorted, with no member twice. */
sr_status group_distinct(void *owner, const entry_array *entries, size_t list_count,
                         sr_lists *lists);

static inline bool lists_are_equal(sr_lists lists, uint32_t a, uint32_t b)
{
    uint32_t length = lists.starts[a + 1] - lists.starts[a];
    if (length != lists.starts[b + 1] - lists.starts[b])
        return false;
    for (uint32_t i = 0; i < length; i++)
        if (lists.members[lists.starts[a] + i] != lists.members[lists.starts[b] + i])
            return false;
    return true;
}

#endif
