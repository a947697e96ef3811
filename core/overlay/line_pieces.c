#include "job/stretches.h"

#include "layer/lists.h"

typedef struct {
    const covering *faces;
    uint32_t first_holder;
    /* Per feature, the last stretch that a polygon held, or that a line had with no holder. */
    uint32_t *latest;
    stretch_array *stretches;
} stretch_search;

/* The holder's last stretch goes on if it ends where this one begins. */
static sr_status extend(const stretch_search *search, stretch along)
{
    stretch_array *all = search->stretches;
    uint32_t *latest = &search->latest[along.holder == SR_NONE ? along.feature : along.holder];
    if (*latest < all->count && all->items[*latest].last == along.first) {
        all->items[*latest].last = along.last;
        return SR_OK;
    }
    *latest = all->count;
    PUSH(all, along);
    return SR_OK;
}

static sr_status pass_edge(const stretch_search *search, uint32_t edge, stretch along)
{
    const uint32_t *sides = &search->faces->map.faces[forward_half(edge)];
    feature_run a = cover_from(search->faces, sides[0], search->first_holder);
    feature_run b = cover_from(search->faces, sides[1], search->first_holder);
    do {
        uint32_t over = a.at < a.end ? *a.at : SR_NONE, under = b.at < b.end ? *b.at : SR_NONE;
        along.holder = MIN(over, under);
        a.at += a.at < a.end && over == along.holder;
        b.at += b.at < b.end && under == along.holder;
        TRY(extend(search, along));
    } while (a.at < a.end || b.at < b.end);
    return SR_OK;
}

static sr_status follow_line(const stretch_search *search, uint32_t feature, uint32_t path)
{
    rounded_layer rounded = search->faces->rounded;
    uint32_t first = first_step_of(rounded, path), end = first_step_of(rounded, path + 1);
    uint32_t vertex = rounded.layer->lines.path_starts[path];
    stretch along = {first, first, vertex, feature, SR_NONE};
    for (uint32_t step = first; step + 1 < end; step++) {
        TRY(poll_at(search->latest, step));
        along.last = step + 1;
        vertex += along.last == rounded.graph->routes.starts[vertex + 1];
        if (search->faces->step_edges[step] == SR_NONE)
            continue;
        TRY(pass_edge(search, search->faces->step_edges[step], along));
        along.first = along.last;
        along.vertex = vertex;
    }
    return SR_OK;
}

sr_status find_stretches(const covering *faces, uint32_t first_holder, size_t feature_count,
                         stretch_array *stretches)
{
    const sr_layer *layer = faces->rounded.layer;
    SCRATCH(scratch, stretches->owner);
    stretch_search search = {faces, first_holder, .stretches = stretches};
    TRY(new_nones(scratch, feature_count, &search.latest));
    for (uint32_t shape = 0, path = 0; shape < layer->shape_count; shape++)
        for (; path < layer->shape_starts[shape + 1]; path++)
            if (layer->path_kinds[path] == SR_PATH_LINE)
                TRY(follow_line(&search, layer->shape_features[shape], path));
    return SR_OK;
}

sr_status add_stretch(sr_lists routes, stretch along, path_list *paths)
{
    for (uint32_t step = along.first, vertex = along.vertex; step <= along.last; step++) {
        vertex += step == routes.starts[vertex + 1];
        if (step == along.first || routes.members[step] != routes.members[step - 1])
            PUSH(&paths->visits, (visit){routes.members[step], vertex});
    }
    return end_path(paths, SR_PATH_LINE);
}
