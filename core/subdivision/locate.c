/* Point location by the slab method, without storing the slabs: the queries are known beforehand,
 * so each is answered by one search of the sweep's status as the sweep passes it. */
#include "base/sort.h"
#include "exact/side.h"
#include "subdivision/places.h"

typedef struct {
    const sr_graph *graph;
    frame plane;
    sr_point *centres; /* per node; doubles compare as their meanings do */
    sr_point *queries; /* by x, then y */
    uint32_t *numbers; /* of those queries, as they were given */
    size_t count, answered;
    const tree *status;
    /* Until the faces are known, SR_ON_FACE has the edge under the query for its index. */
    sr_location *locations;
} locator;

static int side_of_edge(const locator *search, uint32_t edge, sr_point query)
{
    sr_edge ends = search->graph->edges[edge];
    segment line = {search->centres[ends.from], search->centres[ends.to]};
    estimate area = estimate_area(&line, query, 0);
    if (sign_is_certain(area))
        return area.value > 0 ? 1 : -1;
    const frame *plane = &search->plane;
    sr_pixel a = search->graph->nodes[ends.from], b = search->graph->nodes[ends.to];
    return exact_side((exact_number[]){exact_halves(plane, 2 * a.x), exact_halves(plane, 2 * b.x),
                                       exact_coordinate(plane, query.x)},
                      (exact_number[]){exact_halves(plane, 2 * a.y), exact_halves(plane, 2 * b.y),
                                       exact_coordinate(plane, query.y)});
}

static bool query_is_above(const void *sought, uint32_t slot)
{
    const locator *search = sought;
    return side_of_edge(search, search->status->slots[slot].label,
                        search->queries[search->answered]) >= 0;
}

static sr_location search_status(const locator *search)
{
    uint32_t slot = tree_find(search->status, query_is_above, search).before;
    if (slot == SR_NONE)
        return (sr_location){.on = SR_ON_OUTSIDE, .index = SR_NONE};
    uint32_t edge = search->status->slots[slot].label;
    bool is_on_edge = side_of_edge(search, edge, search->queries[search->answered]) == 0;
    return (sr_location){.on = is_on_edge ? SR_ON_EDGE : SR_ON_FACE, .index = edge};
}

static sr_status answer_up_to(void *user, const tree *status, uint32_t node)
{
    locator *search = user;
    search->status = status;
    for (; search->answered < search->count; search->answered++) {
        sr_point query = search->queries[search->answered], centre = search->centres[node];
        if (point_precedes(centre, query))
            break;
        TRY(poll_at(search->numbers, search->answered));
        search->locations[search->numbers[search->answered]] =
            same_point(centre, query) ? (sr_location){.on = SR_ON_NODE, .index = node}
                                      : search_status(search);
    }
    return SR_OK;
}

static sr_status sort_queries(void *owner, locator *search, const sr_point *queries)
{
    SCRATCH(scratch, owner);
    sort_record *order;
    NEW(order, scratch, search->count);
    for (uint32_t i = 0; i < search->count; i++) {
        if (!(fabs(queries[i].x) < search->plane.limit && fabs(queries[i].y) < search->plane.limit))
            return SR_OUT_OF_RANGE;
        order[i] = (sort_record){sort_key(queries[i].x), sort_key(queries[i].y), i};
    }
    TRY(sort_records(scratch, order, search->count));
    NEW(search->queries, owner, search->count);
    NEW(search->numbers, owner, search->count);
    for (size_t i = 0; i < search->count; i++) {
        search->numbers[i] = order[i].index;
        search->queries[i] = queries[order[i].index];
    }
    return SR_OK;
}

static sr_status find_centres(void *owner, locator *search)
{
    const sr_graph *graph = search->graph;
    NEW(search->centres, owner, graph->node_count);
    for (size_t node = 0; node < graph->node_count; node++) {
        TRY(poll_at(owner, node));
        search->centres[node] = (sr_point){sr_grid_centre(&graph->grid, graph->nodes[node].x),
                                           sr_grid_centre(&graph->grid, graph->nodes[node].y)};
    }
    return SR_OK;
}

static void name_faces(const plane_map *map, sr_location *locations, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (locations[i].on != SR_ON_FACE)
            continue;
        locations[i].index = face_above(map, locations[i].index);
        if (locations[i].index == OUTSIDE)
            locations[i].on = SR_ON_OUTSIDE;
    }
}

sr_status sr_locate(sr_context *context, const sr_layer *layer, const sr_graph *graph,
                    const sr_point *queries, size_t query_count, const sr_locations **locations)
{
    if (!context || !graph || !locations || (!queries && query_count > 0))
        return SR_BAD_ARGUMENT;
    *locations = NULL;
    if (layer)
        TRY(rounded_layer_validate((rounded_layer){layer, graph}));
    if (query_count >= SR_NONE)
        return SR_TOO_LARGE;
    SCRATCH(scratch, context);
    sr_locations *result;
    NEW(result, scratch, 1);
    locator search = {.graph = graph, .plane = frame_of(&graph->grid), .count = query_count};
    NEW(search.locations, result, query_count);
    result->locations = search.locations;
    for (size_t i = 0; i < query_count; i++) /* those past the last node stay so */
        search.locations[i] = (sr_location){.on = SR_ON_OUTSIDE, .index = SR_NONE};
    TRY(sort_queries(scratch, &search, queries));
    TRY(find_centres(scratch, &search));
    plane_map map;
    TRY(plane_build(scratch, graph, answer_up_to, &search, &map));
    name_faces(&map, search.locations, query_count);
    TRY(find_place_sources(result, layer, &map, search.locations, query_count, &result->sources));
    *locations = memory_give(result, context);
    return SR_OK;
}
