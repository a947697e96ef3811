/* The one rule for the Z and M of outlined polygons, as labels.h states it, on an index of the
 * rings' steps by node. */
#include "layer/labels.h"

#include "base/sort.h"

enum { SHAPES_PER_TASK = 1 << 8, DIMENSION_SETS = 4 };

typedef struct {
    /* A record per step, sorted. `major` is its list_key, `minor` its feature_key, and `index` the
     * vertex whose route it is on. */
    ARRAY(sort_record) steps;
    uint32_t *node_starts;
    const uint8_t *dimensions;
    sr_lists features;
    size_t count;
    const sr_shapes *shapes;
    uint32_t *origins;
} origin_search;

static int64_t list_key(uint32_t node, bool is_vertex, unsigned dimensions)
{
    return ((int64_t)node * 2 + !is_vertex) * DIMENSION_SETS + dimensions;
}

static int64_t feature_key(uint32_t feature, uint32_t next_node)
{
    return ((int64_t)feature + INT32_MIN) * ((int64_t)1 << 32) + next_node;
}

static sr_status index_ring(origin_search *search, rounded_layer rounded, uint32_t path,
                            uint32_t feature)
{
    sr_lists routes = rounded.graph->routes;
    const uint32_t *vertices = &rounded.layer->lines.path_starts[path];
    uint32_t end = routes.starts[vertices[1]], next = routes.starts[vertices[0]];
    for (uint32_t vertex = vertices[0]; vertex < vertices[1]; vertex++) {
        TRY(poll_at(search->node_starts, vertex));
        for (uint32_t step = routes.starts[vertex]; step < routes.starts[vertex + 1]; step++) {
            uint32_t node = routes.members[step];
            while (next < end && routes.members[next] == node)
                next++;
            PUSH(&search->steps,
                 (sort_record){
                     list_key(node, step == routes.starts[vertex], search->dimensions[feature]),
                     feature_key(feature, next < end ? routes.members[next] : SR_NONE), vertex});
            search->node_starts[node]++;
        }
    }
    return SR_OK;
}

static sr_status index_steps(origin_search *search, rounded_layer rounded)
{
    const sr_layer *layer = rounded.layer;
    NEW_ZEROED(search->node_starts, search->steps.owner, rounded.graph->node_count + 1);
    RESERVE(&search->steps, step_count_of(rounded));
    for (uint32_t shape = 0, path = 0; shape < layer->shape_count; shape++)
        for (; path < layer->shape_starts[shape + 1]; path++)
            if (layer->path_kinds[path] >= SR_PATH_SHELL)
                TRY(index_ring(search, rounded, path, layer->shape_features[shape]));
    TRY(counts_to_starts(search->node_starts, rounded.graph->node_count));
    return sort_records(search->steps.owner, search->steps.items, search->steps.count);
}

/* The first step in a node's list whose feature_key is at least `least`, or NULL. */
static const sort_record *first_step(const origin_search *search, int64_t list, int64_t least)
{
    const uint32_t *range = &search->node_starts[list / DIMENSION_SETS / 2];
    const sort_record *steps = search->steps.items + range[0];
    size_t count = range[1] - range[0], at = records_from(steps, count, list, least);
    return at < count && steps[at].major == list ? &steps[at] : NULL;
}

/* The first of a shape's own features that is in a node's list. Either list may be long, so each in
 * turn skips to the other's place. */
static uint32_t own_feature(const origin_search *search, int64_t list, size_t shape)
{
    const uint32_t *own = search->features.members + search->features.starts[shape];
    const uint32_t *end = search->features.members + search->features.starts[shape + 1];
    for (const sort_record *step;
         own < end && (step = first_step(search, list, feature_key(*own, 0)));) {
        uint32_t feature = (uint32_t)((step->minor >> 32) - INT32_MIN);
        if (feature == *own)
            return feature;
        own += indexes_from(own, (size_t)(end - own), feature);
    }
    return SR_NONE;
}

/* `beside` are the two nodes next to this one on its ring. */
static uint32_t origin_of(const origin_search *search, size_t shape, unsigned dimensions,
                          uint32_t node, const uint32_t beside[2])
{
    const int64_t lists[] = {list_key(node, true, dimensions), list_key(node, false, dimensions)};
    for (int i = 0; i < 2; i++) {
        uint32_t feature = own_feature(search, lists[i], shape);
        if (feature == SR_NONE)
            continue;
        for (int k = 0; k < 2; k++) {
            const sort_record *step = first_step(search, lists[i], feature_key(feature, beside[k]));
            if (step && step->minor == feature_key(feature, beside[k]))
                return step->index;
        }
        return first_step(search, lists[i], feature_key(feature, 0))->index;
    }
    for (int i = 0; i < 2; i++)
        if (first_step(search, lists[i], INT64_MIN))
            return first_step(search, lists[i], INT64_MIN)->index;
    return SR_NONE;
}

/* Returns whether any node has an origin with these dimensions. */
static bool search_shape(const origin_search *search, size_t shape, unsigned dimensions)
{
    const uint32_t *first = search->shapes->paths.starts + search->shapes->shape_starts[shape];
    const uint32_t *end = search->shapes->paths.starts + search->shapes->shape_starts[shape + 1];
    const uint32_t *nodes = search->shapes->paths.members;
    uint32_t *origins = search->origins, last = SR_NONE;
    for (const uint32_t *ring = first; ring < end; ring++) {
        for (uint32_t at = ring[0]; at + 1 < ring[1]; at++) {
            const uint32_t beside[] = {nodes[at + 1], nodes[at > ring[0] ? at - 1 : ring[1] - 2]};
            origins[at] = origin_of(search, shape, dimensions, nodes[at], beside);
            last = last == SR_NONE ? origins[at] : last;
        }
    }
    for (const uint32_t *ring = first; ring < end; ring++) {
        for (uint32_t at = ring[0]; at + 1 < ring[1]; at++)
            last = origins[at] == SR_NONE ? last : origins[at];
        for (uint32_t at = ring[0]; at + 1 < ring[1]; at++)
            last = origins[at] = origins[at] == SR_NONE ? last : origins[at];
        origins[ring[1] - 1] = origins[ring[0]];
    }
    return last != SR_NONE;
}

static sr_status search_shapes(void *job, size_t task)
{
    const origin_search *search = job;
    size_t end = MIN((task + 1) * SHAPES_PER_TASK, search->count);
    for (size_t shape = task * SHAPES_PER_TASK; shape < end; shape++) {
        unsigned own_sets = 1; /* a bit for each set of dimensions; the empty one always serves */
        for (uint32_t i = search->features.starts[shape]; i < search->features.starts[shape + 1];
             i++)
            own_sets |= 1U << search->dimensions[search->features.members[i]];
        for (unsigned dimensions = DIMENSION_SETS; dimensions-- > 0;)
            if (own_sets >> dimensions & 1 && search_shape(search, shape, dimensions))
                break;
    }
    return SR_OK;
}

sr_status find_origins(void *owner, rounded_layer rounded, const uint8_t *dimensions,
                       sr_lists features, size_t count, sr_shapes *shapes)
{
    SCRATCH(scratch, owner);
    origin_search search = {.steps.owner = scratch,
                            .dimensions = dimensions,
                            .features = features,
                            .count = count,
                            .shapes = shapes};
    NEW(search.origins, owner, shapes->paths.starts[shapes->path_count]);
    TRY(index_steps(&search, rounded));
    size_t tasks = (count + SHAPES_PER_TASK - 1) / SHAPES_PER_TASK;
    TRY(sr_for_each(memory_context(owner), tasks, search_shapes, &search));
    shapes->origins = search.origins;
    return SR_OK;
}
