#include "generalize/pass.h"

#include "base/hash.h"
#include "base/sort.h"
#include "generalize/obstacles.h"

enum { VERTICES_PER_TASK = 4096 };

/* Marks a cost that has to be worked out again. */
static const float STALE = -1;

static size_t task_end(const editor *work, size_t task)
{
    return MIN((task + 1) * VERTICES_PER_TASK, work->lines->count);
}

static line_edit edit_at(const editor *work, uint32_t vertex)
{
    return work->source.choose(work->source.user, work->lines, vertex);
}

void editor_touch(editor *work, uint32_t vertex)
{
    if (vertex == SR_NONE)
        return;
    line_vertex *changed = &work->lines->vertices[vertex];
    changed->tries = 0;
    work->costs[vertex] = changed->is_pinned || changed->node == SR_NONE ? INFINITY : STALE;
}

sr_status editor_compact(editor *work)
{
    sr_free(work->index);
    work->index = NULL;
    TRY(linework_compact(work->lines, work->costs));
    work->task_count = (work->lines->count + VERTICES_PER_TASK - 1) / VERTICES_PER_TASK;
    return edge_index_new(work, work->lines, &work->index);
}

sr_status editor_new(void *owner, linework *lines, edit_source source, editor **made)
{
    NEW(*made, owner, 1);
    editor *work = *made;
    *work = (editor){lines, .source = source};
    NEW(work->costs, work, lines->count);
    for (uint32_t vertex = 0; vertex < lines->count; vertex++)
        editor_touch(work, vertex);
    TRY(editor_compact(work));
    NEW_ZEROED(work->proposed, work, lines->count);
    NEW(work->tasks, work, work->task_count);
    for (size_t task = 0; task < work->task_count; task++)
        work->tasks[task] = (proposal_array){.owner = work};
    return SR_OK;
}

static sr_status update_costs(void *shared, size_t task)
{
    const editor *work = shared;
    for (uint32_t i = task * VERTICES_PER_TASK, end = task_end(work, task); i < end; i++)
        if (work->costs[i] == STALE)
            work->costs[i] = edit_at(work, i).cost;
    return SR_OK;
}

sr_status editor_update(editor *work)
{
    return sr_for_each(memory_context(work), work->task_count, update_costs, work);
}

/* Which of two edits goes first. Within a class of cost it is as if by chance: on a spiral, whose
 * costs rise steadily, each pass would otherwise take just one. */
static int64_t rank_of(const editor *work, uint32_t vertex)
{
    return (int64_t)((uint64_t)class_of(work->costs[vertex]) << 52 |
                     hash_mix(0, vertex) >> 44 << 32 | vertex);
}

static bool outranks_neighbours(const editor *work, uint32_t vertex)
{
    const line_vertex *vertices = work->lines->vertices;
    int64_t rank = rank_of(work, vertex);
    uint32_t before = vertex, after = vertex;
    for (int i = 1; i < work->source.most_edges; i++) {
        before = vertices[before].is_pinned ? before : vertices[before].before;
        after = vertices[after].is_pinned ? after : vertices[after].after;
        if (MIN(rank_of(work, before), rank_of(work, after)) < rank)
            return false;
    }
    return true;
}

static sr_status propose(void *shared, size_t task)
{
    const editor *work = shared;
    proposal_array own = work->tasks[task];
    own.count = 0;
    for (uint32_t i = task * VERTICES_PER_TASK, end = task_end(work, task); i < end; i++) {
        if (work->costs[i] > work->most_cost || !outranks_neighbours(work, i))
            continue;
        PUSH(&own, (proposal){edit_at(work, i), ALLOWED});
        work->proposed[work->lines->vertices[i].before] = (uint16_t)own.count;
    }
    work->tasks[task] = own;
    return SR_OK;
}

/* Lets each proposal find the new edges of the others, and counts them. */
static size_t index_proposals(editor *work)
{
    const line_vertex *vertices = work->lines->vertices;
    size_t count = 0;
    for (const proposal_array *own = work->tasks; own < work->tasks + work->task_count; own++) {
        count += own->count;
        for (size_t i = 0; i < own->count; i++) {
            const line_edit *edit = &own->items[i].edit;
            window bounds = window_around(vertices[edit->first].at, vertices[edit->last].at);
            if (edit->new_edges == 2) {
                bounds = window_union(bounds, (window){edit->point, edit->point});
                edge_index_widen(work->index, edit->vertex, bounds);
            }
            edge_index_widen(work->index, edit->first, bounds);
        }
    }
    return count;
}

static int verdict_by_edge(const editor *work, const line_edit *edit, const edit_loop *loop,
                           uint32_t edge)
{
    const line_vertex *vertices = work->lines->vertices;
    sr_pixel p = vertices[edge].at, q = end_of_edge(vertices, edge);
    window bounds = window_around(p, q);
    if (windows_meet(&bounds, &loop->bounds) && !loop_has_edge(loop, edge) &&
        (edge_is_in_the_way(loop, p, q) ||
         (!edit->may_leave_spike && leaves_spike(loop, p, q, vertices[edit->vertex].scale))))
        return REFUSED;
    uint32_t vertex = vertices[edge].after;
    if (!work->proposed[edge] || rank_of(work, vertex) >= rank_of(work, edit->vertex))
        return ALLOWED;
    const proposal *rival =
        &work->tasks[vertex / VERTICES_PER_TASK].items[work->proposed[edge] - 1];
    edit_loop other;
    loop_of_edit(work->lines, &rival->edit, &other);
    return loops_collide(loop, &other) ? PUT_OFF : ALLOWED;
}

static sr_status judge(void *shared, size_t task)
{
    const editor *work = shared;
    const uint32_t *run_starts = work->index->run_starts.items;
    const proposal_array *own = &work->tasks[task];
    SCRATCH(scratch, work->tasks);
    index_array runs = {.owner = scratch};
    for (size_t place = 0; place < own->count; place++) {
        const line_edit *edit = &own->items[place].edit;
        edit_loop loop;
        loop_of_edit(work->lines, edit, &loop);
        int verdict = loop_is_degenerate(&loop) ? REFUSED : ALLOWED;
        runs.count = 0;
        TRY(box_tree_find(&work->index->runs, &loop.bounds, &runs));
        for (size_t i = 0; i < runs.count && verdict == ALLOWED; i++)
            for (uint32_t edge = run_starts[runs.items[i]];
                 edge < run_starts[runs.items[i] + 1] && verdict == ALLOWED; edge++)
                if (work->lines->vertices[edge].node != SR_NONE)
                    verdict = verdict_by_edge(work, edit, &loop, edge);
        own->items[place].verdict = verdict;
    }
    return SR_OK;
}

static sr_status put_off_dearest(editor *work, size_t most_edits)
{
    SCRATCH(scratch, work);
    ARRAY(sort_record) order = {.owner = scratch};
    for (uint32_t task = 0; task < work->task_count; task++)
        for (uint32_t i = 0; i < work->tasks[task].count; i++) {
            const proposal *at = &work->tasks[task].items[i];
            if (at->verdict == ALLOWED)
                PUSH(&order, (sort_record){sort_key(at->edit.cost), rank_of(work, at->edit.vertex),
                                           task * VERTICES_PER_TASK + i});
        }
    TRY(sort_records(scratch, order.items, order.count));
    for (size_t i = most_edits; i < order.count; i++) {
        uint32_t place = order.items[i].index;
        work->tasks[place / VERTICES_PER_TASK].items[place % VERTICES_PER_TASK].verdict = PUT_OFF;
    }
    return SR_OK;
}

static void carry_out(editor *work, const proposal *proposed)
{
    const line_edit *edit = &proposed->edit;
    line_vertex *vertices = work->lines->vertices;
    work->proposed[edit->first] = 0;
    if (proposed->verdict == REFUSED) {
        vertices[edit->vertex].tries = edit->next_try;
        work->costs[edit->vertex] = STALE;
    }
    if (proposed->verdict != ALLOWED)
        return;
    uint32_t next = vertices[edit->vertex].after;
    apply_edit(work->lines, edit);
    editor_touch(work, vertices[edit->first].before);
    editor_touch(work, edit->first);
    editor_touch(work, edit->vertex);
    editor_touch(work, next);
    editor_touch(work, edit->last);
    if (vertices[edit->last].islet != SR_NONE) /* it may be down to four vertices */
        editor_touch(work, vertices[edit->last].after);
}

sr_status editor_run_pass(editor *work, size_t most_edits, size_t *proposed)
{
    TRY(sr_for_each(memory_context(work), work->task_count, propose, work));
    *proposed = index_proposals(work);
    TRY(sr_for_each(memory_context(work), work->task_count, judge, work));
    if (*proposed > most_edits)
        TRY(put_off_dearest(work, most_edits));
    for (const proposal_array *own = work->tasks; own < work->tasks + work->task_count; own++)
        for (size_t i = 0; i < own->count; i++)
            carry_out(work, &own->items[i]);
    return SR_OK;
}
