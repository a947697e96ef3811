#include "layer/subset.h"

sr_status shapes_subset(void *owner, const sr_shapes *all, const uint32_t *chosen, size_t count,
                        sr_shapes *subset)
{
    size_t path_count = 0, member_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (chosen[i] == SR_NONE)
            continue;
        const uint32_t *paths = &all->shape_starts[chosen[i]];
        path_count += paths[1] - paths[0];
        if (paths[0] < paths[1])
            member_count += all->paths.starts[paths[1]] - all->paths.starts[paths[0]];
    }
    uint32_t *shape_starts, *starts, *members, *origins = NULL, path = 0, member = 0;
    uint8_t *kinds;
    NEW(shape_starts, owner, count + 1);
    NEW(starts, owner, path_count + 1);
    NEW(kinds, owner, path_count);
    NEW(members, owner, member_count);
    if (all->origins)
        NEW(origins, owner, member_count);
    shape_starts[0] = starts[0] = 0;
    for (size_t i = 0; i < count; shape_starts[++i] = path) {
        if (chosen[i] == SR_NONE)
            continue;
        const uint32_t *paths = &all->shape_starts[chosen[i]];
        for (uint32_t from = paths[0]; from < paths[1]; from++) {
            for (uint32_t at = all->paths.starts[from]; at < all->paths.starts[from + 1]; at++) {
                if (origins)
                    origins[member] = all->origins[at];
                members[member++] = all->paths.members ? all->paths.members[at] : at;
            }
            kinds[path] = all->path_kinds[from];
            starts[++path] = member;
        }
    }
    *subset = (sr_shapes){shape_starts, NULL, {starts, members}, kinds, path_count, origins};
    return SR_OK;
}

sr_status layer_subset(void *owner, const sr_layer *all, const uint32_t *chosen, size_t count,
                       sr_layer *subset, const uint32_t **vertices)
{
    sr_shapes shapes = shapes_of_layer(all);
    TRY(shapes_subset(owner, &shapes, chosen, count, &shapes));
    size_t vertex_count = shapes.paths.starts[shapes.path_count];
    sr_point *points;
    uint32_t *features;
    NEW(points, owner, vertex_count);
    NEW(features, owner, count);
    for (size_t i = 0; i < vertex_count; i++)
        points[i] = all->lines.points[shapes.paths.members[i]];
    for (size_t i = 0; i < count; i++)
        features[i] = all->shape_features[chosen[i] == SR_NONE ? i : chosen[i]];
    *subset = (sr_layer){{points, shapes.paths.starts, shapes.path_count},
                         shapes.path_kinds,
                         shapes.shape_starts,
                         features,
                         count};
    if (vertices)
        *vertices = shapes.paths.members;
    else
        sr_free(shapes.paths.members);
    return SR_OK;
}

sr_status drop_ring_nodes(void *owner, const bool *is_kept, sr_shapes *shapes)
{
    sr_lists all = shapes->paths;
    uint32_t *starts, *nodes, *origins = NULL, count = 0;
    NEW(starts, owner, shapes->path_count + 1);
    NEW(nodes, owner, all.starts[shapes->path_count]);
    if (shapes->origins)
        NEW(origins, owner, all.starts[shapes->path_count]);
    starts[0] = 0;
    for (size_t ring = 0; ring < shapes->path_count; starts[++ring] = count) {
        uint32_t first = all.starts[ring], last = all.starts[ring + 1] - 1;
        while (!is_kept[all.members[first]])
            first++;
        for (uint32_t i = first; i <= last; i++) {
            uint32_t at = i < last ? i : first;
            nodes[count] = all.members[at];
            if (origins)
                origins[count] = shapes->origins[at];
            count += is_kept[all.members[at]];
        }
    }
    shapes->paths = (sr_lists){starts, nodes};
    shapes->origins = origins;
    return SR_OK;
}
