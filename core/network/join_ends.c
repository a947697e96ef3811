/* Joins ends in passes. Each finds every end's move on the layer as it stands, and makes them, the
 * best first. A move waits for the next pass if an earlier one changes a segment that it joins, or
 * joins one that it changes. An end moves once, since it then shares a vertex, and no move drops a
 * shared vertex. */
#include "base/lines.h"
#include "base/poll.h"
#include "network/end_move.h"

enum { ENDS_PER_TASK = 256 };
enum { SEGMENT_CHANGED = 1, SEGMENT_JOINED = 2 };

typedef struct {
    joining *work;
    const sr_lines *lines;
    path_tree *paths;
    segment_array *nearby; /* per task */
    surroundings *arounds; /* per end */
    end_move *moves;       /* per end */
    index_array order;     /* the ends that are to move */

    bool *has_moved;  /* per path: its other end would be judged on a line that is no longer so */
    uint8_t *marks;   /* per segment */
    bool *is_dropped; /* per vertex */
    ARRAY(new_vertex) added;
    segment_array joined; /* by the move in hand */
    size_t made;
} join_pass;

static bool is_unsettled(line_end end)
{
    return end.fate == END_LEFT && !end.is_isolated;
}

static sr_status find_moves(void *shared, size_t task)
{
    const join_pass *pass = shared;
    const joining *work = pass->work;
    pass->nearby[task].owner = pass->nearby;
    for (size_t i = task * ENDS_PER_TASK; i < MIN((task + 1) * ENDS_PER_TASK, work->ends.count);
         i++) {
        line_end *end = &work->ends.items[i];
        pass->moves[i].kind = MOVE_NONE;
        if (!is_unsettled(*end))
            continue;
        end_view view = view_from(work, *end, (surroundings){0});
        TRY(gather_surroundings(&view, pass->paths, &pass->nearby[task]));
        pass->arounds[i] = view.around;
        end->is_isolated = view.around.first == view.around.end;
        if (!end->is_isolated)
            TRY(find_end_move(&view, &pass->moves[i]));
        if (pass->moves[i].kind == MOVE_NEEDLESS)
            end->fate = END_MEETS;
    }
    return SR_OK;
}

static end_view view_of(const join_pass *pass, uint32_t index)
{
    return view_from(pass->work, pass->work->ends.items[index], pass->arounds[index]);
}

static bool is_point(const join_pass *pass, uint32_t index)
{
    return pass->work->edited.layer.path_kinds[pass->work->ends.items[index].path] == SR_PATH_POINT;
}

static uint32_t end_vertex(const join_pass *pass, uint32_t index)
{
    return vertex_of_end(pass->lines, pass->work->ends.items[index]);
}

static bool moves_sooner(const void *user, uint32_t a, uint32_t b)
{
    const join_pass *pass = user;
    const end_move *one = &pass->moves[a], *other = &pass->moves[b];
    if (one->kind != other->kind)
        return one->kind < other->kind;
    if (one->cost != other->cost)
        return one->cost < other->cost;
    return point_precedes(pass->lines->points[end_vertex(pass, a)],
                          pass->lines->points[end_vertex(pass, b)]);
}

/* Points wait until the lines have stopped moving. */
static sr_status order_moves(const join_pass *pass, index_array *order)
{
    for (int of_points = 0; of_points < 2 && order->count == 0; of_points++)
        for (uint32_t i = 0; i < pass->work->ends.count; i++)
            if (pass->moves[i].kind != MOVE_NONE && pass->moves[i].kind != MOVE_NEEDLESS &&
                is_point(pass, i) == of_points)
                PUSH(order, i);
    return sort_indexes(order->owner, order->items, order->count, moves_sooner, pass);
}

/* ---- Making a move ---- */

static bool stays(const join_pass *pass, uint32_t index)
{
    return same_point(pass->moves[index].to, pass->lines->points[end_vertex(pass, index)]);
}

static bool is_free_to_move(const join_pass *pass, uint32_t index)
{
    uint32_t end = end_vertex(pass, index), kept = pass->moves[index].kept;
    bool is_free = !pass->has_moved[pass->work->ends.items[index].path];
    for (uint32_t at = MIN(end, kept); at < MAX(end, kept); at++)
        is_free &= !pass->marks[at];
    return is_free || stays(pass, index);
}

static end_fate fate_of(const join_pass *pass, uint32_t index)
{
    const end_move *move = &pass->moves[index];
    if (move->kind == MOVE_IN_PIXEL && !pass->work->options.meet_at_vertices)
        return END_MEETS;
    return is_point(pass, index) ? POINT_MOVED : move->shortens ? END_TRIMMED : END_EXTENDED;
}

static sr_status move_end(join_pass *pass, uint32_t index, uint32_t joined_path)
{
    line_end *end = &pass->work->ends.items[index];
    const end_move *move = &pass->moves[index];
    uint32_t vertex = end_vertex(pass, index), kept = move->kept;
    end->fate = fate_of(pass, index);
    end->joined_path = joined_path;
    pass->made++;
    if (stays(pass, index))
        return SR_OK;
    pass->has_moved[end->path] = pass->is_dropped[vertex] = true;
    for (uint32_t at = MIN(vertex, kept); at < MAX(vertex, kept); at++) {
        pass->marks[at] |= SEGMENT_CHANGED;
        pass->is_dropped[at + end->is_last] = true;
    }
    /* An end that is cut back is a new vertex of its line. Any other takes its Z and M along. */
    bool is_cut = move->shortens && move->kind != MOVE_TO_NEAREST;
    if (kept == vertex || !same_point(move->to, pass->lines->points[kept]))
        PUSH(&pass->added,
             (new_vertex){move->to, kept - (kept > vertex), is_cut ? SR_NONE : vertex});
    return SR_OK;
}

/* The end at a vertex, or SR_NONE. */
static uint32_t end_at(const join_pass *pass, uint32_t vertex)
{
    uint32_t low = 0, count = pass->work->ends.count;
    for (uint32_t high = count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (end_vertex(pass, middle) < vertex)
            low = middle + 1;
        else
            high = middle;
    }
    return low < count && end_vertex(pass, low) == vertex ? low : SR_NONE;
}

static sr_status move_if_facing(join_pass *pass, uint32_t index)
{
    const line_end *ends = pass->work->ends.items;
    end_move *moves = pass->moves;
    uint32_t other = end_at(pass, moves[index].vertex);
    sr_point meeting;
    if (other == SR_NONE || ends[other].fate != END_LEFT || moves[other].kind == MOVE_NONE ||
        moves[other].vertex != end_vertex(pass, index) || !is_free_to_move(pass, other) ||
        !find_meeting_point((end_view[]){view_of(pass, index), view_of(pass, other)},
                            (end_move[]){moves[index], moves[other]}, &meeting))
        return SR_OK;
    moves[index].to = moves[other].to = meeting;
    TRY(move_end(pass, index, ends[other].path));
    return move_end(pass, other, ends[index].path);
}

static sr_status make_move(join_pass *pass, uint32_t index)
{
    const line_end *end = &pass->work->ends.items[index];
    const end_move *move = &pass->moves[index];
    if (end->fate != END_LEFT || !is_free_to_move(pass, index))
        return SR_OK;
    TRY(move_if_facing(pass, index));
    if (end->fate != END_LEFT)
        return SR_OK;
    end_view view = view_of(pass, index);
    TRY(list_joined_segments(&view, move->to, &pass->joined));
    const path_segment *joined = pass->joined.items;
    uint32_t first_path = SR_NONE;
    for (size_t i = 0; i < pass->joined.count; i++) {
        if (pass->marks[joined[i].from] & SEGMENT_CHANGED)
            return SR_OK;
        first_path = MIN(first_path, joined[i].path);
    }
    for (size_t i = 0; i < pass->joined.count; i++) {
        pass->marks[joined[i].from] |= SEGMENT_JOINED;
        if (!same_point(move->to, pass->lines->points[joined[i].from]) &&
            !same_point(move->to, pass->lines->points[joined[i].to]))
            PUSH(&pass->added, (new_vertex){move->to, joined[i].from, SR_NONE});
    }
    return first_path == SR_NONE ? SR_OK : move_end(pass, index, first_path);
}

/* ---- Passes ---- */

/* From here on, only the paths around the ends that are left need be searched. */
static void narrow_search(const join_pass *pass)
{
    const joining *work = pass->work;
    for (size_t i = 0; i < work->ends.count; i++)
        if (is_unsettled(work->ends.items[i]) && !pass->arounds[i].list)
            return;
    memset(work->is_searched, false, pass->lines->path_count);
    for (size_t i = 0; i < work->ends.count; i++) {
        if (!is_unsettled(work->ends.items[i]))
            continue;
        surroundings around = pass->arounds[i];
        work->is_searched[work->ends.items[i].path] = true;
        for (uint32_t at = around.first; at < around.end; at++)
            work->is_searched[around.list->items[at].path] = true;
    }
}

static sr_status plan_pass(void *owner, joining *work, join_pass *pass)
{
    *pass = (join_pass){work, &work->edited.layer.lines, .order.owner = owner, .added.owner = owner,
                        .joined.owner = owner};
    size_t task_count = (work->ends.count + ENDS_PER_TASK - 1) / ENDS_PER_TASK;
    NEW_ZEROED(pass->nearby, owner, task_count);
    NEW(pass->arounds, owner, work->ends.count);
    NEW_ZEROED(pass->moves, owner, work->ends.count);
    TRY(path_tree_build(owner, pass->lines, work->is_searched, &pass->paths));
    TRY(sr_for_each(memory_context(owner), task_count, find_moves, pass));
    return order_moves(pass, &pass->order);
}

static sr_status run_pass(joining *work, bool *moved_any)
{
    SCRATCH(scratch, work->edited.owner);
    join_pass pass;
    TRY(plan_pass(scratch, work, &pass));
    NEW_ZEROED(pass.has_moved, scratch, pass.lines->path_count);
    NEW_ZEROED(pass.marks, scratch, lines_vertex_count(pass.lines));
    NEW_ZEROED(pass.is_dropped, scratch, lines_vertex_count(pass.lines));
    for (size_t i = 0; i < pass.order.count; i++) {
        TRY(poll_at(scratch, i));
        TRY(make_move(&pass, pass.order.items[i]));
    }
    narrow_search(&pass);
    *moved_any = pass.made > 0;
    return *moved_any
               ? edit_vertices(&work->edited, pass.is_dropped, pass.added.items, pass.added.count)
               : SR_OK;
}

sr_status join_ends(joining *work, bool *moved_any)
{
    *moved_any = false;
    for (bool moved = work->ends.count > 0; moved; *moved_any |= moved)
        TRY(run_pass(work, &moved));
    return SR_OK;
}

sr_status joining_try_rounded(joining *work, const sr_graph *graph, bool *would_move)
{
    SCRATCH(scratch, work->edited.owner);
    joining trial = *work;
    trial.edited = (edited_layer){work->edited.layer, .owner = scratch};
    TRY(edit_to_routes(&trial.edited, graph, work->is_searched));
    join_pass pass;
    TRY(plan_pass(scratch, &trial, &pass));
    *would_move = pass.order.count > 0;
    return SR_OK;
}
