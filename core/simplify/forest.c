#include "simplify/forest.h"

enum { WALKED_MOST = 24 };

static sr_status make_halves(shortcut_forest *work, uint32_t index)
{
    if (work->shortcuts.items[index].halves)
        return SR_OK;
    stretch whole = work->shortcuts.items[index].part;
    work->shortcuts.items[index].halves = work->shortcuts.count;
    for (int half = 0; half < 2; half++)
        PUSH(&work->shortcuts, (shortcut){half_of(work->shared, &whole, half), 0, SR_NONE, false});
    return SR_OK;
}

/* False only if a point is further than `margin` from the hull of a stretch. */
static bool may_be_near(const shortcut_forest *work, const stretch *part, sr_pixel p, double margin)
{
    return lattice_may_be_within(work->shared->places[part->first],
                                 work->shared->places[part->last], p, part->reach + margin);
}

/* Adds up a stretch's passages. Away from the point they come to those of its shortcut. */
static sr_status count_passages(shortcut_forest *work, uint32_t index, sr_pixel p, int64_t *count)
{
    const stretch part = work->shortcuts.items[index].part;
    if (part.last - part.first <= WALKED_MOST) {
        for (const sr_pixel *at = work->shared->places + part.first;
             at < work->shared->places + part.last; at++)
            *count += lattice_passage(at[0], at[1], p);
    } else if (!may_be_near(work, &part, p, 0)) {
        *count +=
            lattice_passage(work->shared->places[part.first], work->shared->places[part.last], p);
    } else {
        TRY(make_halves(work, index));
        for (int half = 0; half < 2; half++)
            TRY(count_passages(work, work->shortcuts.items[index].halves + half, p, count));
    }
    return SR_OK;
}

static sr_status is_in_the_way(shortcut_forest *work, uint32_t index, sr_pixel p, bool *is_so)
{
    const stretch *part = &work->shortcuts.items[index].part;
    sr_pixel a = work->shared->places[part->first], b = work->shared->places[part->last];
    *is_so = work->shared->clearance ? length_to_segment(work->shared->clearance, a, b, p) < 0
                                     : lattice_area(a, b, p) == 0 && lattice_dot(p, a, b) < 0;
    int64_t winding = lattice_passage(b, a, p);
    if (!*is_so)
        TRY(count_passages(work, index, p, &winding));
    *is_so |= winding != 0;
    return SR_OK;
}

static sr_status try_on_halves(shortcut_forest *work, uint32_t index, uint32_t node)
{
    TRY(forest_try_node(work, work->shortcuts.items[index].halves, node));
    return forest_try_node(work, work->shortcuts.items[index].halves + 1, node);
}

sr_status forest_split(shortcut_forest *work, uint32_t index)
{
    TRY(make_halves(work, index));
    work->shortcuts.items[index].is_split = true;
    const shortcut whole = work->shortcuts.items[index];
    const uint32_t *nodes = work->shared->chains->nodes.items;
    work->shared->chains->kept[nodes[whole.part.cut]] = true;
    PUSH(&work->newly_kept, nodes[whole.part.cut]);
    for (uint32_t half = whole.halves; half < whole.halves + 2; half++)
        if (work->shortcuts.items[half].part.strays)
            TRY(forest_split(work, half));
    TRY(forest_try_node(work, whole.halves, nodes[whole.part.last]));
    TRY(forest_try_node(work, whole.halves + 1, nodes[whole.part.first]));
    for (uint32_t at = whole.near_nodes; at != SR_NONE; at = work->near_nodes.items[at].next)
        TRY(try_on_halves(work, index, work->near_nodes.items[at].node));
    return SR_OK;
}

sr_status forest_try_node(shortcut_forest *work, uint32_t index, uint32_t node)
{
    TRY(poll_at(work->shared->places, work->turns++));
    const stretch *part = &work->shortcuts.items[index].part;
    sr_pixel p = work->shared->graph->nodes[node];
    if (stretch_is_edge(part) || same_pixel(p, work->shared->places[part->first]) ||
        same_pixel(p, work->shared->places[part->last]) ||
        !may_be_near(work, part, p, work->shared->clearance ? work->shared->clearance->reach : 0))
        return SR_OK;
    if (!work->shortcuts.items[index].is_split) {
        bool must_split;
        TRY(is_in_the_way(work, index, p, &must_split));
        if (!must_split) {
            PUSH(&work->near_nodes, (near_node){node, work->shortcuts.items[index].near_nodes});
            work->shortcuts.items[index].near_nodes = work->near_nodes.count - 1;
            return SR_OK;
        }
        TRY(forest_split(work, index));
    }
    return try_on_halves(work, index, node);
}
