/* Each pass takes its collapses and islets from the cheapest quarter, and fewer near the goal, so
 * the order is close to that of a single queue. */
#include "generalize/reduce.h"

#include "generalize/collapse.h"
#include "generalize/drop.h"
#include "generalize/pass.h"
#include "generalize/thin.h"

enum { ISLET_VERTICES = 4, THINNED_TIMES = 3 };

typedef struct {
    editor *edits;
    reduction_goal goal;
    size_t indexed_count; /* the distinct vertices when the index was made */
    islet_vertices on_islets;
} reduction;

static size_t excess_of(const reduction *work)
{
    size_t count = work->edits->lines->node_count;
    return count - MIN(count, work->goal.node_count);
}

/* That of a square islet whose side is the detail. */
static double most_cost_of(reduction_goal goal)
{
    return goal.detail * goal.detail;
}

static float next_most_cost(const reduction *work)
{
    linework *lines = work->edits->lines;
    uint32_t counts[COST_CLASSES] = {0}, class = 0;
    for (size_t i = 0; i < lines->count; i++)
        counts[class_of(work->edits->costs[i])]++;
    size_t possible = lines->count - counts[class_of(INFINITY)];
    for (size_t i = lines->islets_dropped; i < lines->islets.count; i++) {
        counts[class_of(lines->islets.costs[i])] += ISLET_VERTICES;
        possible += ISLET_VERTICES;
    }
    size_t share = MAX(possible / 4, lines->node_count / 32) + 1;
    size_t wanted = MIN(MAX(excess_of(work), possible / 64), share);
    lines->was_steered |= wanted < share;
    for (size_t seen = counts[0]; seen < MIN(wanted, possible) && class + 1 < class_of(INFINITY);)
        seen += counts[++class];
    uint32_t bits = ((class + 1) << COST_CLASS_SHIFT) - 1;
    float cost;
    memcpy(&cost, &bits, sizeof cost);
    return (float)MIN(cost, most_cost_of(work->goal));
}

static sr_status drop_cheap_islets(const reduction *work)
{
    editor *edits = work->edits;
    SCRATCH(scratch, edits);
    index_array changed = {.owner = scratch};
    TRY(drop_islets(edits->lines, &work->on_islets, edits->most_cost, excess_of(work), &changed));
    const line_vertex *vertices = edits->lines->vertices;
    for (size_t i = 0; i < changed.count; i++) {
        uint32_t vertex = changed.items[i];
        editor_touch(edits, vertex);
        if (vertices[vertex].node == SR_NONE)
            continue;
        editor_touch(edits, vertices[vertex].before);
        editor_touch(edits, vertices[vertex].after);
        edge_index_widen(edits->index, vertex,
                         window_around(vertices[vertex].at, end_of_edge(vertices, vertex)));
    }
    return changed.count ? editor_update(edits) : SR_OK;
}

static sr_status run_passes(reduction *work)
{
    editor *edits = work->edits;
    linework *lines = edits->lines;
    for (size_t attempts = 1; attempts > 0 && excess_of(work) > 0;) {
        if (work->indexed_count - lines->node_count > lines->count / 2) {
            TRY(editor_compact(edits));
            TRY(find_islet_vertices(edits->index, lines, &work->on_islets));
            work->indexed_count = lines->node_count;
        }
        TRY(editor_update(edits));
        edits->most_cost = next_most_cost(work);
        size_t dropped = lines->islets_dropped;
        TRY(drop_cheap_islets(work));
        TRY(editor_run_pass(edits, excess_of(work), &attempts));
        attempts += lines->islets_dropped - dropped;
    }
    return SR_OK;
}

/* Leaves the collapses enough to choose from that the result is as good as if they had done it all.
 */
static sr_status thin_first(linework *lines, reduction_goal goal)
{
    if (lines->node_count / THINNED_TIMES <= goal.node_count)
        return SR_OK;
    size_t pinned = 0;
    TRY(linework_compact(lines, NULL));
    for (size_t i = 0; i < lines->count; i++)
        pinned += lines->vertices[i].is_pinned;
    lines->was_steered |= goal.node_count > pinned;
    return thin_linework(lines, THINNED_TIMES * MAX(goal.node_count, pinned),
                         most_cost_of(goal) / 16);
}

sr_status reduce_linework(linework *lines, reduction_goal goal)
{
    if (lines->node_count <= goal.node_count)
        return SR_OK;
    TRY(thin_first(lines, goal));
    SCRATCH(scratch, lines);
    reduction work = {.goal = goal, .indexed_count = lines->node_count};
    TRY(editor_new(scratch, lines, (edit_source){choose_collapse, NULL, 3}, &work.edits));
    TRY(find_islet_vertices(work.edits->index, lines, &work.on_islets));
    for (;;) {
        size_t before = lines->node_count;
        TRY(run_passes(&work));
        if (excess_of(&work) == 0 || before - lines->node_count <= before / 256)
            return SR_OK;
        /* What was in the way may have gone since, so those that gave up try again. */
        for (uint32_t vertex = 0; vertex < lines->count; vertex++)
            editor_touch(work.edits, vertex);
    }
}
