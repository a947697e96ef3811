#include "layer/lists.h"

#include "base/poll.h"
#include "base/sort.h"

sr_status group_entries(void *owner, const entry_array *entries, size_t list_count, sr_lists *lists)
{
    uint32_t *starts, *members;
    NEW_ZEROED(starts, owner, list_count + 2);
    NEW(members, owner, entries->count);
    uint32_t *cursors = starts + 1; /* each ends up as the start of the next list */
    for (size_t i = 0; i < entries->count; i++)
        cursors[entries->items[i].list]++;
    TRY(counts_to_starts(cursors, list_count));
    for (size_t i = 0; i < entries->count; i++)
        members[cursors[entries->items[i].list]++] = entries->items[i].member;
    *lists = (sr_lists){starts, members};
    return SR_OK;
}

sr_status group_by_key(void *owner, const uint32_t *keys, size_t count, size_t key_count,
                       sr_lists *lists)
{
    SCRATCH(scratch, owner);
    entry_array entries = {.owner = scratch};
    for (uint32_t place = 0; place < count; place++)
        PUSH(&entries, (list_entry){keys[place], place});
    return group_entries(owner, &entries, key_count, lists);
}

sr_status group_distinct(void *owner, const entry_array *entries, size_t list_count,
                         sr_lists *lists)
{
    TRY(group_entries(owner, entries, list_count, lists));
    uint32_t *starts = (uint32_t *)lists->starts, *members = (uint32_t *)lists->members, kept = 0;
    for (size_t list = 0; list < list_count; list++) {
        TRY(poll_at(owner, list));
        uint32_t first = starts[list], end = starts[list + 1];
        TRY(sort_indexes(owner, members + first, end - first, NULL, NULL));
        starts[list] = kept;
        for (uint32_t i = first; i < end; i++)
            if (i == first || members[i] != members[kept - 1])
                members[kept++] = members[i];
    }
    starts[list_count] = kept;
    return SR_OK;
}
