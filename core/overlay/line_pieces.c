#include "overlay/line_pieces.h"

#include "layer/lists.h"

typedef struct {
    const covered_faces *faces;
    uint32_t second_start;
    /* Per feature, the last piece in a polygon, or that a line had in none. */
    uint32_t *latest;
    line_piece_array *pieces;
} piece_search;

/* The polygon's last piece goes on if it ends where this one begins. */
static sr_status extend(const piece_search *search, line_piece along)
{
    line_piece_array *all = search->pieces;
    uint32_t *latest = &search->latest[along.polygon == SR_NONE ? along.feature : along.polygon];
    if (*latest < all->count && all->items[*latest].last == along.first) {
        all->items[*latest].last = along.last;
        return SR_OK;
    }
    *latest = all->count;
    PUSH(all, along);
    return SR_OK;
}

static sr_status pass_edge(const piece_search *search, uint32_t edge, line_piece along)
{
    edge_cover polygons = cover_beside(search->faces, edge, search->second_start);
    along.polygon = next_feature(&polygons);
    do
        TRY(extend(search, along));
    while ((along.polygon = next_feature(&polygons)) != SR_NONE);
    return SR_OK;
}

/* It is in the polygons over every face round its node. */
static sr_status place_point(const piece_search *search, line_piece point)
{
    const plane_map *map = &search->faces->map;
    uint32_t node = map->graph->routes.members[point.first];
    size_t before = search->pieces->count;
    TRY(poll_at(search->latest, point.first));
    for (uint32_t i = 0; i < face_count_at(map, node); i++)
        for (feature_run over =
                 cover_from(search->faces, face_at(map, node, i), search->second_start);
             over.at < over.end; over.at++) {
            point.polygon = *over.at;
            TRY(extend(search, point));
        }
    return search->pieces->count == before ? extend(search, point) : SR_OK;
}

static sr_status follow_path(const piece_search *search, uint32_t shape, uint32_t path)
{
    rounded_layer rounded = search->faces->rounded;
    uint32_t first = first_step_of(rounded, path), end = first_step_of(rounded, path + 1);
    uint32_t vertex = rounded.layer->lines.path_starts[path];
    line_piece along = {first, first, vertex, shape, rounded.layer->shape_features[shape], SR_NONE};
    if (rounded.layer->path_kinds[path] == SR_PATH_POINT)
        return place_point(search, along);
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

sr_status find_line_pieces(const covered_faces *faces, uint32_t second_start, size_t feature_count,
                           line_piece_array *pieces)
{
    const sr_layer *layer = faces->rounded.layer;
    SCRATCH(scratch, pieces->owner);
    piece_search search = {faces, second_start, .pieces = pieces};
    TRY(new_nones(scratch, feature_count, &search.latest));
    for (uint32_t shape = 0, path = 0; shape < layer->shape_count; shape++)
        for (; path < layer->shape_starts[shape + 1]; path++)
            if (layer->path_kinds[path] <= SR_PATH_LINE &&
                layer->shape_features[shape] < second_start)
                TRY(follow_path(&search, shape, path));
    return SR_OK;
}

sr_status add_line_piece(sr_lists routes, line_piece along, path_list *paths)
{
    for (uint32_t step = along.first, vertex = along.vertex; step <= along.last; step++) {
        vertex += step == routes.starts[vertex + 1];
        if (step == along.first || routes.members[step] != routes.members[step - 1])
            PUSH(&paths->visits, (visit){routes.members[step], vertex});
    }
    return end_path(paths, along.first == along.last ? SR_PATH_POINT : SR_PATH_LINE);
}
