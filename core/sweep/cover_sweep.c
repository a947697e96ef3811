#include "sweep/cover_sweep.h"

#include "base/poll.h"
#include "sweep/true_shell.h"

enum { SPARE_NODES = 4096 };

sr_status cover_plan_complete(void *owner, cover_plan *plan)
{
    const sr_layer *layer = plan->layer;
    NEW(plan->rings, owner, layer->lines.path_count);
    uint32_t path = 0, shell = 0;
    for (size_t shape = 0; shape < layer->shape_count; shape++) {
        for (; path < layer->shape_starts[shape + 1]; path++) {
            bool is_hole = layer->path_kinds[path] == SR_PATH_HOLE;
            if (!is_hole)
                TRY(find_true_shell(owner, layer, path, &shell));
            bool has_more =
                path + 1 < layer->lines.path_count && layer->path_kinds[path + 1] == SR_PATH_HOLE;
            plan->rings[path] =
                (ring_role){layer->shape_features[shape], is_hole || has_more ? shell : SR_NONE};
        }
    }
    return SR_OK;
}

sr_status cover_sweep_load(cover_sweep *line, void *owner, const cover_plan *plan,
                           const strip *bounds, double first_x, double last_x)
{
    const sr_layer *layer = plan->layer;
    *line = (cover_sweep){plan, edge_sweep_new(owner, &plan->grid), .regions.owner = owner,
                          .store.owner = owner};
    edge_sweep *sweep = &line->sweep;
    edge_sweep_reset(sweep, nextafter(first_x, -INFINITY), last_x);
    RESERVE(&sweep->edges, bounds->segment_count + bounds->run_count + 2);
    RESERVE(&sweep->vertices, bounds->segment_count + bounds->run_count);
    for (size_t i = 0; i < bounds->run_count; i++) {
        TRY(poll_at(owner, i));
        vertex_run run = bounds->runs[i];
        uint32_t path = lines_path_from(&layer->lines, run.first + 1) - 1;
        if (layer->path_kinds[path] >= SR_PATH_SHELL)
            TRY(edge_sweep_add(sweep, path, layer->lines.points + run.first,
                               run.last - run.first + 1));
    }
    return SR_OK;
}

/* Adds to a count, and returns what it was. */
static int32_t add_to_count(cover_sweep *line, map_id *map, uint32_t key, int32_t change)
{
    int32_t count = map_count(&line->store, *map, key);
    *map = map_add(&line->store, *map, key, SR_NONE, change);
    return count;
}

/* Takes a step in a ring's winding. Gives 1 or -1 if that goes into or out of its polygon. */
static int step_in_polygon(cover_sweep *line, region_cover *region, uint32_t ring, int step)
{
    uint32_t shell = line->plan->rings[ring].shell;
    if (!line->plan->nonzero) {
        int sum = add_to_count(line, &region->polygons, shell == SR_NONE ? ring : shell, step);
        return sum & 1 ? -1 : 1;
    }
    int winding = add_to_count(line, &region->rings, ring, step);
    bool was_in_ring = winding != 0, is_in_ring = winding + step != 0;
    step = is_in_ring - was_in_ring;
    if (step == 0 || shell == SR_NONE)
        return step;
    /* With a hole worth 2, a sum of 1 means the shell alone. */
    step *= ring == shell ? 1 : 2;
    int sum = add_to_count(line, &region->polygons, shell, step);
    bool was_inside = sum == 1, is_inside = sum + step == 1;
    return is_inside - was_inside;
}

static region_cover cover_over(const cover_sweep *line, uint32_t slot)
{
    return slot == SR_NONE ? (region_cover){EMPTY_MAP, EMPTY_MAP, EMPTY_MAP}
                           : line->regions.items[slot].cover;
}

static void set_region(cover_sweep *line, uint32_t slot, region_cover cover)
{
    const sweep_edge *edge = edge_in_slot(&line->sweep, slot);
    line->regions.items[slot] = (covered_region){cover, edge->ring, edge->runs_forward,
                                                 line->sweep.slots.items[slot].is_collinear};
}

static sr_status work_out_region(cover_sweep *line, uint32_t slot)
{
    RESERVE(&line->store, 3 * NODES_PER_ADDITION);
    const sweep_edge *edge = edge_in_slot(&line->sweep, slot);
    region_cover cover = cover_over(line, slot_below(&line->sweep, slot));
    int step = step_in_polygon(line, &cover, edge->ring, edge->runs_forward ? 1 : -1);
    if (step != 0) {
        uint32_t feature = line->plan->rings[edge->ring].feature;
        uint32_t colour = line->plan->colours ? line->plan->colours[feature] : SR_NONE;
        cover.features = map_add(&line->store, cover.features, feature, colour, step);
    }
    set_region(line, slot, cover);
    return SR_OK;
}

/* This also rids the store of the maps that no region has any more. */
static sr_status work_out_all_regions(cover_sweep *line)
{
    const edge_sweep *sweep = &line->sweep;
    RESERVE(&line->regions, sweep->slots.count);
    line->store.count = 0;
    for (uint32_t slot = lowest_slot(sweep); slot != SR_NONE; slot = slot_above(sweep, slot))
        TRY(work_out_region(line, slot));
    line->store_most = 4 * (line->store.count + sweep->slots.count) + SPARE_NODES;
    return SR_OK;
}

static bool only_goes_on(const cover_sweep *line, uint32_t slot)
{
    const covered_region *was = &line->regions.items[slot];
    const sweep_edge *edge = edge_in_slot(&line->sweep, slot);
    return was->ring == edge->ring && was->runs_forward == edge->runs_forward &&
           was->is_collinear == line->sweep.slots.items[slot].is_collinear;
}

sr_status cover_sweep_advance(cover_sweep *line, bool *has_event)
{
    const edge_sweep *sweep = &line->sweep;
    if (line->store.count >= line->store_most)
        TRY(work_out_all_regions(line));
    TRY(edge_sweep_advance(&line->sweep, has_event));
    size_t at = 0;
    while (at < MIN(sweep->leaving_slots.count, sweep->arriving.count) &&
           only_goes_on(line, sweep->leaving_slots.items[at]))
        at++;
    line->unchanged = at;
    if (at == sweep->leaving_slots.count)
        return SR_OK;
    RESERVE(&line->regions, sweep->slots.count);
    /* The region over the event was there before it. */
    region_cover top = cover_over(line, sweep->old_top);
    for (; at + 1 < sweep->leaving_slots.count; at++)
        TRY(work_out_region(line, sweep->leaving_slots.items[at]));
    set_region(line, sweep->leaving_slots.items[at], top);
    return SR_OK;
}
