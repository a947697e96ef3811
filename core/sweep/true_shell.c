#include "sweep/true_shell.h"

#include "sweep/edge_sweep.h"

enum { SHELL, HOLE };

/* Each sweeps the whole shell. A valid polygon needs none, and a real fault one. */
enum { MOST_TRIES = 16 };

static box box_of(const sr_lines *lines, uint32_t path)
{
    const sr_point *point = lines->points + lines->path_starts[path];
    box bounds = {*point, *point};
    while (++point < lines->points + lines->path_starts[path + 1])
        bounds = (box){{MIN(bounds.low.x, point->x), MIN(bounds.low.y, point->y)},
                       {MAX(bounds.high.x, point->x), MAX(bounds.high.y, point->y)}};
    return bounds;
}

static bool box_holds(box outer, box inner)
{
    return outer.low.x <= inner.low.x && outer.low.y <= inner.low.y &&
           outer.high.x >= inner.high.x && outer.high.y >= inner.high.y;
}

/* Of the shell and the hole, round the region above a slot. */
typedef struct {
    int32_t of[2];
} windings;

static sr_status hole_encloses_shell(void *owner, const sr_lines *lines, const uint32_t paths[2],
                                     bool *encloses)
{
    SCRATCH(scratch, owner);
    exact_grid none = exact_grid_of(NULL);
    edge_sweep sweep = edge_sweep_new(scratch, &none);
    edge_sweep_reset(&sweep, -INFINITY, INFINITY);
    for (uint32_t ring = SHELL; ring <= HOLE; ring++) {
        const uint32_t *starts = &lines->path_starts[paths[ring]];
        TRY(edge_sweep_add(&sweep, ring, lines->points + starts[0], starts[1] - starts[0]));
    }
    TRY(edge_sweep_begin(&sweep));
    windings *regions; /* per slot, of which an edge has at most one */
    NEW(regions, scratch, sweep.edges.count);
    bool is_seen[2][2] = {{false}}; /* a region, by whether the shell and the hole wind round it */
    for (bool has_event = true; has_event && !is_seen[true][false];) {
        TRY(edge_sweep_advance(&sweep, &has_event));
        for (size_t i = 0; has_event && i < sweep.leaving_slots.count; i++) {
            uint32_t slot = sweep.leaving_slots.items[i], below = slot_below(&sweep, slot);
            const sweep_edge *edge = edge_in_slot(&sweep, slot);
            windings above = below == SR_NONE ? (windings){{0, 0}} : regions[below];
            above.of[edge->ring] += edge->runs_forward ? 1 : -1;
            regions[slot] = above;
            if (!sweep.slots.items[slot].is_collinear)
                is_seen[above.of[SHELL] != 0][above.of[HOLE] != 0] = true;
        }
    }
    *encloses = !is_seen[true][false] && is_seen[true][true] && is_seen[false][true];
    return SR_OK;
}

sr_status find_true_shell(void *owner, const sr_layer *layer, uint32_t first, uint32_t *shell)
{
    const sr_lines *lines = &layer->lines;
    *shell = first;
    box bounds = {0};
    for (uint32_t hole = first + 1, tries = 0;
         hole < lines->path_count && layer->path_kinds[hole] == SR_PATH_HOLE && tries < MOST_TRIES;
         hole++) {
        if (hole == *shell + 1)
            bounds = box_of(lines, *shell);
        if (!box_holds(box_of(lines, hole), bounds))
            continue;
        bool encloses;
        TRY(hole_encloses_shell(owner, lines, (uint32_t[]){*shell, hole}, &encloses));
        *shell = encloses ? hole : *shell;
        tries++;
    }
    return SR_OK;
}
