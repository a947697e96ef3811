#include "overlay/overlay.h"

/* `numbers` marks the rows that have land, and gets the new number of each row that stays. */
static sr_status drop_empty_rows(void *owner, uint32_t *numbers, overlay_rows *rows)
{
    uint32_t *firsts, *seconds, *starts, count = 0;
    NEW(firsts, owner, rows->count);
    NEW(seconds, owner, rows->count);
    NEW(starts, owner, rows->count + 1);
    const uint32_t *old_starts = rows->pieces_of_rows.starts;
    starts[0] = 0;
    for (size_t row = 0; row < rows->count; row++) {
        if (!numbers[row] && old_starts[row] == old_starts[row + 1])
            continue;
        firsts[count] = rows->features[0][row];
        seconds[count] = rows->features[1][row];
        numbers[row] = count++;
        starts[count] = old_starts[row + 1];
    }
    rows->count = count;
    rows->features[0] = firsts;
    rows->features[1] = seconds;
    rows->pieces_of_rows.starts = starts;
    return SR_OK;
}

sr_status merge_small_rows(void *owner, const covered_faces *faces, least_area least,
                           overlay_rows *rows, size_t *count)
{
    SCRATCH(scratch, owner);
    size_t face_count = faces->map.first_edges.count;
    const uint32_t *starts = rows->of_faces.starts;
    uint32_t *merged, *numbers;
    NEW(merged, scratch, starts[face_count]);
    NEW_ZEROED(numbers, scratch, rows->count);
    labelling labels = {&faces->map, rows->of_faces, .label_count = rows->count};
    TRY(merge_small_parts(scratch, &labels, (part_rule){least, rows->features[0], true}, merged,
                          count));
    for (size_t i = 0; i < starts[face_count]; i++)
        numbers[merged[i]] = 1;
    TRY(drop_empty_rows(owner, numbers, rows));
    entry_array entries = {.owner = scratch};
    for (uint32_t face = 0; face < face_count; face++)
        for (uint32_t i = starts[face]; i < starts[face + 1]; i++)
            PUSH(&entries, (list_entry){face, numbers[merged[i]]});
    return group_distinct(owner, &entries, face_count, &rows->of_faces);
}
