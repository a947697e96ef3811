#include "overlay/shares.h"

#include "base/pairs.h"
#include "base/sort.h"
#include "layer/sizes.h"

typedef struct {
    void *scratch;
    const covered_faces *faces;
    uint32_t second_start;
    ground_metric metric;
    pair_set pairs;        /* a target and a source */
    ARRAY(double) sizes;   /* per pair */
    double *totals, *held; /* per source */
} sharing;

static feature_run targets_over(const sharing *work, uint32_t face)
{
    return cover_from(work->faces, face, work->second_start);
}

static bool has_targets(const sharing *work, uint32_t face)
{
    feature_run targets = targets_over(work, face);
    return targets.at < targets.end;
}

/* Counts a piece of a source that lies in a face. */
static sr_status count_piece(sharing *work, uint32_t source, uint32_t face, double size)
{
    feature_run targets = targets_over(work, face);
    work->totals[source] += size;
    work->held[source] += targets.at < targets.end ? size : 0;
    for (uint32_t pair; targets.at < targets.end; targets.at++) {
        TRY(pair_set_add(&work->pairs, (index_pair){*targets.at, source}, &pair));
        if (pair == work->sizes.count)
            PUSH(&work->sizes, 0);
        work->sizes.items[pair] += size;
    }
    return SR_OK;
}

static sr_status count_areas(sharing *work)
{
    const covered_faces *faces = work->faces;
    double *areas;
    TRY(find_face_areas(work->scratch, &faces->map, work->metric, &areas));
    for (uint32_t face = 0; face < faces->map.first_edges.count; face++)
        for (uint32_t i = faces->cover.starts[face];
             i < faces->cover.starts[face + 1] && faces->cover.members[i] < work->second_start;
             i++) {
            TRY(poll_at(work->scratch, i));
            TRY(count_piece(work, faces->cover.members[i], face, areas[face]));
        }
    return SR_OK;
}

static sr_status count_line(sharing *work, uint32_t source, uint32_t path)
{
    const covered_faces *faces = work->faces;
    const sr_graph *graph = faces->map.graph;
    uint32_t end = first_step_of(faces->rounded, path + 1);
    for (uint32_t step = first_step_of(faces->rounded, path); step < end; step++) {
        TRY(poll_at(work->scratch, step));
        uint32_t edge = faces->step_edges[step];
        if (edge == SR_NONE)
            continue;
        double length =
            length_between(graph, work->metric, graph->edges[edge].from, graph->edges[edge].to);
        const uint32_t *sides = &faces->map.faces[forward_half(edge)];
        for (int side = 0; side < 2; side++)
            TRY(count_piece(work, source, sides[has_targets(work, sides[side]) ? side : !side],
                            length / 2));
    }
    return SR_OK;
}

/* A path that has collapsed counts as its first point. */
static sr_status count_point(sharing *work, uint32_t source, uint32_t path)
{
    const covered_faces *faces = work->faces;
    TRY(poll_at(work->scratch, path));
    uint32_t node = faces->map.graph->routes.members[first_step_of(faces->rounded, path)];
    uint32_t best = OUTSIDE;
    for (uint32_t i = 0; i < face_count_at(&faces->map, node); i++) {
        uint32_t face = face_at(&faces->map, node, i);
        if (has_targets(work, face) &&
            (best == OUTSIDE || *targets_over(work, face).at < *targets_over(work, best).at))
            best = face;
    }
    return count_piece(work, source, best, 1);
}

/* Counts the lines, or the points, of the sources that have had nothing counted yet. */
static sr_status count_paths(sharing *work, sr_path_kind kind)
{
    const sr_layer *layer = work->faces->rounded.layer;
    for (uint32_t shape = 0, path = 0, counting = SR_NONE;
         shape < layer->shape_count && layer->shape_features[shape] < work->second_start; shape++) {
        uint32_t source = layer->shape_features[shape];
        counting = work->totals[source] == 0 ? source : counting;
        for (; path < layer->shape_starts[shape + 1]; path++) {
            if (counting == source && kind == SR_PATH_POINT &&
                layer->path_kinds[path] != SR_PATH_HOLE)
                TRY(count_point(work, source, path));
            else if (counting == source && kind == layer->path_kinds[path])
                TRY(count_line(work, source, path));
        }
    }
    return SR_OK;
}

static sr_status list_shares(void *owner, const sharing *work, size_t target_count,
                             source_shares *result)
{
    size_t count = work->sizes.count;
    const index_pair *pairs = work->pairs.pairs.items;
    sort_record *order;
    uint32_t *starts, *sources;
    NEW(order, work->scratch, count);
    NEW_ZEROED(starts, owner, target_count + 1);
    NEW(sources, owner, count);
    NEW(result->sizes, owner, count);
    NEW(result->shares, owner, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (sort_record){pairs[i].first, pairs[i].second, i};
    TRY(sort_records(work->scratch, order, count));
    bool are_whole = true;
    for (size_t i = 0; i < count; i++) {
        starts[order[i].major - work->second_start]++;
        sources[i] = (uint32_t)order[i].minor;
        result->sizes[i] = work->sizes.items[order[i].index];
        result->shares[i] = result->sizes[i] / work->totals[sources[i]];
        are_whole &= result->shares[i] == 1;
    }
    if (are_whole)
        result->shares = NULL;
    for (size_t source = 0; source < work->second_start; source++)
        work->held[source] = work->totals[source] ? work->held[source] / work->totals[source] : 0;
    result->held = work->held;
    result->sources = (sr_lists){starts, sources};
    return counts_to_starts(starts, target_count);
}

sr_status find_shares(void *owner, const covered_faces *faces, uint32_t second_start,
                      size_t feature_count, ground_metric metric, source_shares *result)
{
    SCRATCH(scratch, owner);
    sharing work = {
        scratch, faces, second_start, metric, .pairs.pairs.owner = scratch, .sizes.owner = scratch};
    NEW_ZEROED(work.totals, scratch, second_start);
    NEW_ZEROED(work.held, owner, second_start);
    TRY(count_areas(&work));
    TRY(count_paths(&work, SR_PATH_LINE));
    TRY(count_paths(&work, SR_PATH_POINT));
    return list_shares(owner, &work, feature_count - second_start, result);
}
