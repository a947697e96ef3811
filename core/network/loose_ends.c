/* Lists the ends that may be loose. Most ends of a network are plainly not: another path has a
 * vertex with the same coordinates. */
#include "network/loose_ends.h"

#include "base/hash.h"
#include "base/lines.h"
#include "base/poll.h"

/* A line within one pixel is gone once it is rounded, so nothing can meet it. */
static bool collapses(const joining *work, uint32_t path)
{
    const sr_layer *layer = &work->edited.layer;
    const sr_point *points = layer->lines.points;
    const uint32_t *vertices = &layer->lines.path_starts[path];
    for (uint32_t vertex = vertices[1] - 1; vertex > vertices[0]; vertex--)
        if (!share_a_pixel(work, points[vertex], points[vertices[0]]))
            return false;
    return layer->path_kinds[path] != SR_PATH_POINT || vertices[1] - vertices[0] > 1;
}

void joining_search_all(joining *work)
{
    for (uint32_t path = 0; path < work->edited.layer.lines.path_count; path++)
        work->is_searched[path] = !collapses(work, path);
    for (size_t i = 0; i < work->ends.count; i++)
        work->ends.items[i].is_isolated = false;
}

static sr_status list_ends(joining *work)
{
    const sr_layer *layer = &work->edited.layer;
    for (uint32_t path = 0, shape = 0; path < layer->lines.path_count; path++) {
        while (layer->shape_starts[shape + 1] <= path)
            shape++;
        work->path_features[path] = layer->shape_features[shape];
        const uint32_t *vertices = &layer->lines.path_starts[path];
        if (!work->is_searched[path] || layer->path_kinds[path] > SR_PATH_LINE)
            continue;
        if (layer->path_kinds[path] == SR_PATH_POINT) {
            PUSH(&work->ends, (line_end){.path = path});
        } else if (!same_point(layer->lines.points[vertices[0]],
                               layer->lines.points[vertices[1] - 1])) {
            PUSH(&work->ends, (line_end){.path = path});
            PUSH(&work->ends, (line_end){path, .is_last = true});
        }
    }
    return SR_OK;
}

/* The ends of lines, by their coordinates. */
typedef struct {
    sr_point *places; /* per end */
    uint32_t *slots;
    size_t size;
    uint64_t seed;
} end_table;

static inline uint32_t *slot_of(const end_table *table, sr_point point)
{
    size_t at = hash_mix(hash_mix(table->seed, sort_key(point.x)), sort_key(point.y));
    for (;; at++) {
        uint32_t *slot = &table->slots[at & (table->size - 1)];
        if (*slot == SR_NONE || same_point(point, table->places[*slot]))
            return slot;
    }
}

static sr_status mark_shared_ends(joining *work)
{
    const sr_layer *layer = &work->edited.layer;
    const sr_lines *lines = &layer->lines;
    line_end *ends = work->ends.items;
    SCRATCH(scratch, work->edited.owner);
    end_table table = {.seed = hash_seed(scratch)};
    NEW(table.places, scratch, work->ends.count);
    TRY(hash_table_renew(scratch, 2 * work->ends.count, &table.slots, &table.size));
    for (uint32_t i = 0; i < work->ends.count; i++) {
        if (layer->path_kinds[ends[i].path] != SR_PATH_LINE)
            continue;
        table.places[i] = lines->points[vertex_of_end(lines, ends[i])];
        uint32_t *slot = slot_of(&table, table.places[i]);
        if (*slot == SR_NONE)
            *slot = i;
        else
            ends[i].fate = ends[*slot].fate = END_MEETS;
    }
    for (uint32_t path = 0; path < lines->path_count; path++) {
        TRY(poll_at(scratch, path));
        uint32_t end = work->is_searched[path] ? lines->path_starts[path + 1] - 1 : 0;
        for (uint32_t vertex = lines->path_starts[path] + 1; vertex < end; vertex++) {
            uint32_t found = *slot_of(&table, lines->points[vertex]);
            if (found != SR_NONE && ends[found].path != path)
                ends[found].fate = END_MEETS;
        }
    }
    return SR_OK;
}

sr_status joining_begin(joining *work, edited_layer edited, join_options options)
{
    const sr_lines *lines = &edited.layer.lines;
    *work = (joining){options, exact_grid_of(options.grid), lines_magnitude(lines), edited,
                      .ends.owner = edited.owner};
    if (work->magnitude >= work->grid.limit)
        return SR_OUT_OF_RANGE;
    NEW(work->path_features, edited.owner, lines->path_count);
    NEW(work->is_searched, edited.owner, lines->path_count);
    joining_search_all(work);
    TRY(list_ends(work));
    if (work->ends.count > 0)
        TRY(mark_shared_ends(work));
    size_t kept = 0;
    for (size_t i = 0; i < work->ends.count; i++)
        if (work->ends.items[i].fate == END_LEFT)
            work->ends.items[kept++] = work->ends.items[i];
    work->ends.count = kept;
    return SR_OK;
}
