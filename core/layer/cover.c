/* Which polygons cover each face.
 *
 * Hang each face from the one under its first edge, and the faces form a tree with the outside for
 * its root. A face is in a polygon if the way down to it crosses the polygon's rings an odd number
 * of times. With the faces in preorder, each crossing flips one run of them: the subtree beyond it.
 * So a polygon covers a few runs, and the work is that of reading the input and writing the lists.
 */
#include "base/sort.h"
#include "layer/layer.h"

/* Places in the preorder, which leaves out the faces that are not wanted. */
typedef struct {
    uint32_t first, end;
} face_run;

typedef struct {
    face_run run;
    uint32_t feature;
} covered_run;

typedef struct {
    const plane_map *map;
    shape_range shapes;
    face_run *beyond; /* per edge; empty unless it is a face's first */
    uint32_t *face_at, place_count;
    index_array flips;          /* of one polygon */
    ARRAY(sort_record) pending; /* one feature's runs, as `major` up to `minor` */
    ARRAY(covered_run) covered;
} cover_search;

/* A face comes after its parent, so one pass back sizes the subtrees and one forward places them.
 */
static sr_status order_faces(void *owner, cover_search *search, const bool *wanted)
{
    const plane_map *map = search->map;
    uint32_t face_count = map->first_edges.count, *sizes;
    NEW_ZEROED(search->beyond, owner, map->graph->edge_count);
    NEW(search->face_at, owner, face_count);
    NEW_ZEROED(sizes, owner, face_count);
    for (uint32_t face = face_count; face-- > 0;) {
        uint32_t parent = face_under_first_edge(map, face);
        sizes[face] += !wanted || wanted[face];
        if (parent != OUTSIDE)
            sizes[parent] += sizes[face];
    }
    uint32_t *free_places = sizes; /* once a face is placed: where its next child goes */
    for (uint32_t face = 0; face < face_count; face++) {
        uint32_t parent = face_under_first_edge(map, face);
        uint32_t *place = parent == OUTSIDE ? &search->place_count : &free_places[parent];
        face_run run = {*place, *place + sizes[face]};
        search->beyond[map->first_edges.items[face]] = run;
        *place = run.end;
        if (!wanted || wanted[face])
            search->face_at[run.first++] = face;
        free_places[face] = run.first;
    }
    return SR_OK;
}

static sr_status add_ring(cover_search *search, uint32_t path)
{
    rounded_layer rounded = search->shapes.rounded;
    uint32_t base = first_step_of(rounded, rounded.layer->shape_starts[search->shapes.first_shape]);
    uint32_t end = first_step_of(rounded, path + 1);
    for (uint32_t step = first_step_of(rounded, path); step < end; step++) {
        TRY(poll_at(search->flips.owner, step));
        uint32_t edge = search->shapes.step_edges[step - base];
        if (edge != SR_NONE && search->beyond[edge].first < search->beyond[edge].end) {
            PUSH(&search->flips, search->beyond[edge].first);
            PUSH(&search->flips, search->beyond[edge].end);
        }
    }
    return SR_OK;
}

static sr_status end_polygon(cover_search *search)
{
    index_array *flips = &search->flips;
    TRY(sort_indexes(flips->owner, flips->items, flips->count, NULL, NULL));
    for (size_t i = 0; i < flips->count; i += 2)
        if (flips->items[i] < flips->items[i + 1])
            PUSH(&search->pending, (sort_record){flips->items[i], flips->items[i + 1], 0});
    flips->count = 0;
    return SR_OK;
}

/* A feature covers the union of its polygons' runs. */
static sr_status end_feature(cover_search *search, uint32_t feature)
{
    TRY(sort_records(search->pending.owner, search->pending.items, search->pending.count));
    uint32_t reach = 0;
    for (size_t i = 0; i < search->pending.count; i++) {
        sort_record run = search->pending.items[i];
        if (run.minor <= reach)
            continue;
        PUSH(&search->covered, (covered_run){{MAX(run.major, reach), run.minor}, feature});
        reach = run.minor;
    }
    search->pending.count = 0;
    return SR_OK;
}

static sr_status add_shape(cover_search *search, size_t shape)
{
    const sr_layer *layer = search->shapes.rounded.layer;
    uint32_t end = layer->shape_starts[shape + 1], feature = layer->shape_features[shape];
    for (uint32_t path = layer->shape_starts[shape];
         path < end && layer->path_kinds[path] >= SR_PATH_SHELL; path++) {
        TRY(add_ring(search, path));
        if (path + 1 == end || layer->path_kinds[path + 1] == SR_PATH_SHELL)
            TRY(end_polygon(search));
    }
    if (shape + 1 == search->shapes.end_shape || layer->shape_features[shape + 1] != feature)
        TRY(end_feature(search, feature));
    return SR_OK;
}

/* The runs are in the order of their features, so every list comes out sorted. */
static sr_status write_lists(void *owner, const cover_search *search, sr_lists *cover)
{
    size_t face_count = search->map->first_edges.count, turns = 0;
    uint32_t *cursors, *starts, *members;
    NEW_ZEROED(cursors, search->covered.owner, search->place_count + 1);
    for (size_t i = 0; i < search->covered.count; i++) {
        cursors[search->covered.items[i].run.first]++;
        cursors[search->covered.items[i].run.end]--;
    }
    NEW_ZEROED(starts, owner, face_count + 1);
    for (uint32_t place = 0, depth = 0; place < search->place_count; place++) {
        depth += cursors[place];
        starts[search->face_at[place]] = depth;
    }
    TRY(counts_to_starts(starts, face_count));
    NEW(members, owner, starts[face_count]);
    for (uint32_t place = 0; place < search->place_count; place++)
        cursors[place] = starts[search->face_at[place]];
    for (size_t i = 0; i < search->covered.count; i++) {
        covered_run covered = search->covered.items[i];
        for (uint32_t place = covered.run.first; place < covered.run.end; place++) {
            TRY(poll_at(owner, turns++));
            members[cursors[place]++] = covered.feature;
        }
    }
    *cover = (sr_lists){starts, members};
    return SR_OK;
}

sr_status find_cover(void *owner, const plane_map *map, shape_range shapes, const bool *wanted,
                     sr_lists *cover)
{
    SCRATCH(scratch, owner);
    cover_search search = {.map = map,
                           .shapes = shapes,
                           .flips.owner = scratch,
                           .pending.owner = scratch,
                           .covered.owner = scratch};
    if (shapes.end_shape > shapes.first_shape)
        TRY(order_faces(scratch, &search, wanted));
    for (size_t shape = shapes.first_shape; shape < shapes.end_shape; shape++)
        TRY(add_shape(&search, shape));
    return write_lists(owner, &search, cover);
}
