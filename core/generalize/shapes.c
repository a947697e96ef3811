#include "generalize/generalize.h"

#include "layer/paths.h"

typedef struct {
    const sr_shapes *shapes;
    const placed_nodes *placed;
    uint32_t *rings_lost;
} shortening;

/* Among the members of a ring, the place to start it at. */
static uint32_t start_of_ring(const shortening *work, uint32_t first, uint32_t last)
{
    uint32_t start = SR_NONE, least = SR_NONE;
    for (uint32_t i = first; i < last; i++) {
        uint32_t number = work->placed->numbers[work->shapes->paths.members[i]];
        if (number != SR_NONE && work->placed->is_pinned[number])
            return i;
        start = number < least ? i : start;
        least = MIN(least, number);
    }
    return start;
}

static sr_status add_members(const shortening *work, uint32_t first, uint32_t end, path_list *paths)
{
    const uint32_t *members = work->shapes->paths.members;
    for (uint32_t i = first; i < end; i++)
        if (work->placed->numbers[members[i]] != SR_NONE)
            PUSH(&paths->visits, (visit){members[i], work->shapes->origins[i]});
    return SR_OK;
}

static sr_status add_shape(const void *job, uint32_t shape, path_list *paths, bool *collapsed)
{
    const shortening *work = job;
    const sr_shapes *shapes = work->shapes;
    *collapsed = shapes->collapsed[shape];
    work->rings_lost[shape] = 0;
    for (uint32_t path = shapes->shape_starts[shape]; path < shapes->shape_starts[shape + 1];
         path++) {
        uint32_t first = shapes->paths.starts[path], end = shapes->paths.starts[path + 1];
        if (work->placed->islet_of_path[path] < work->placed->islets_dropped) {
            work->rings_lost[shape]++;
            continue;
        }
        if (shapes->path_kinds[path] >= SR_PATH_SHELL) {
            uint32_t start = start_of_ring(work, first, end - 1);
            TRY(add_members(work, start, end - 1, paths));
            end = start + 1;
        }
        TRY(add_members(work, first, end, paths));
        TRY(end_path(paths, shapes->path_kinds[path]));
    }
    return SR_OK;
}

static size_t members_before(const void *job, uint32_t shape)
{
    const sr_shapes *shapes = ((const shortening *)job)->shapes;
    return shapes->paths.starts[shapes->shape_starts[shape]];
}

sr_status shorten_shapes(void *owner, const sr_shapes *shapes, size_t count,
                         const placed_nodes *placed, sr_shapes *shortened, uint32_t *rings_lost)
{
    shortening work = {shapes, placed, NULL};
    work.rings_lost = rings_lost;
    return make_shapes(owner, (shape_maker){&work, count, members_before, add_shape, true},
                       shortened);
}
