/* A staircase line takes the hot pixels column by column: upwards for rising segments, downwards
 * for falling and level ones. Either way it cuts each segment once, and the segments that reach a
 * pixel are consecutive along it.
 *
 * The paper keeps a tree of bundles and a tree for each bundle. Here one split-and-merge tree holds
 * them end to end: each segment is labelled with the last hot pixel that it met, and a bundle is a
 * run of equal labels. Neighbours that will cross leave a note at the pixel where they do, and only
 * the segments named in its notes are reordered there. */
#include "sweep/bundles.h"

#include "base/poll.h"
#include "base/tree.h"
#include "exact/crossing.h"
#include "exact/lattice.h"
#include "sweep/heap.h"

enum { SWAPS_PER_PIXEL = 8, FEW_SEGMENTS = 6 };

typedef enum { RISING = 1, FALLING = -1 } slope;
typedef enum { WAITING, IN_STATUS, LIFTED, ENDED } segment_state;

/* Says that a segment crosses the one after it in a pixel or, with no `other`, starts or ends
 * there. */
typedef struct {
    uint32_t segment, other, next;
} note;

typedef struct {
    int64_t row;
    uint32_t other;
} meeting;

typedef struct {
    uint32_t shorter, longer;
} overlap;

typedef struct {
    const bundle_job *job;
    slope direction;
    size_t steps;

    uint32_t node; /* being passed, or SR_NONE at the strip's left side */
    sr_pixel pixel;
    double below, above; /* heights that are clear of it */
    uint32_t last_origin;
    bool expects_many; /* several segments reached the last pixel */
    uint32_t near;     /* a segment in the status that passes next to it, if one is known */
    size_t column_first, column_end; /* the nodes of its column */

    tree status; /* from the segments that pass behind the line to those that pass ahead */
    uint8_t *states;
    uint32_t *first_notes; /* per node */
    ARRAY(note) notes;
    uint32_t spare_notes;
    /* Crossings in later columns wait here, by column, under the first of their two segments. */
    heap later;
    meeting *meetings;
    index_array lifted;
    ARRAY(overlap) dropped;
} sweep;

static sr_status count_step(sweep *line)
{
    return poll_at(line->states, line->steps++);
}

static sr_status leave_note(sweep *line, uint32_t node, uint32_t index, uint32_t other)
{
    uint32_t place = line->spare_notes;
    if (place == SR_NONE) {
        RESERVE(&line->notes, 1);
        place = (uint32_t)line->notes.count++;
    } else {
        line->spare_notes = line->notes.items[place].next;
    }
    line->notes.items[place] = (note){index, other, line->first_notes[node]};
    line->first_notes[node] = place;
    return SR_OK;
}

static note take_note(sweep *line)
{
    uint32_t place = line->first_notes[line->node];
    note *taken = &line->notes.items[place];
    line->first_notes[line->node] = taken->next;
    taken->next = line->spare_notes;
    line->spare_notes = place;
    return *taken;
}

/* For a hot pixel of the current column. */
static uint32_t node_in_row(const sweep *line, int64_t row)
{
    size_t node = line->column_first;
    for (size_t count = line->column_end - node; count > 1; count -= count / 2)
        node += row < line->job->nodes[node + count / 2].y ? 0 : count / 2;
    return (uint32_t)node;
}

/* Whether two segments, in that order in the status, have still to cross; and if so, where. */
static bool crossing_ahead(const sweep *line, uint32_t before, uint32_t after, sr_pixel *pixel)
{
    const segment *lower = &line->job->segments[line->direction == RISING ? before : after];
    const segment *upper = &line->job->segments[line->direction == RISING ? after : before];
    if (!will_cross(line->job->grid, lower, upper))
        return false;
    crossing point = crossing_of(lower, upper);
    *pixel = crossing_pixel(line->job->grid, &point);
    return true;
}

static sr_status watch(sweep *line, uint32_t before, uint32_t after)
{
    sr_pixel pixel;
    if (before == SR_NONE || after == SR_NONE || !crossing_ahead(line, before, after, &pixel))
        return SR_OK;
    if (line->node != SR_NONE && pixel.x == line->pixel.x)
        return leave_note(line, node_in_row(line, pixel.y), before, after);
    line->meetings[before] = (meeting){pixel.y, after};
    return heap_set(&line->later, before, (double)pixel.x);
}

static __attribute__((noinline)) int side_of_near_pixel(const sweep *line, uint32_t index)
{
    const node_span span = line->job->spans[index];
    return span.last == line->node
               ? 0
               : side_of_pixel(line->job->grid, &line->job->segments[index], line->pixel);
}

/* -1 if a segment passes the current pixel on the side already swept, 1 on the other, else 0. */
static inline __attribute__((always_inline)) int passes(const sweep *line, uint32_t index)
{
    const segment *s = &line->job->segments[index];
    int side = (top_of(s) < line->below) - (bottom_of(s) > line->above);
    return -(int)line->direction * (side ? side : side_of_near_pixel(line, index));
}

static inline bool passes_behind(const void *line, uint32_t index)
{
    return passes(line, index) < 0;
}

static bool passes_behind_or_through(const void *line, uint32_t index)
{
    return passes(line, index) <= 0;
}

static bool is_swept(const sweep *line, sr_pixel pixel)
{
    if (line->node == SR_NONE)
        return pixel.x < line->job->first_column;
    return pixel.x != line->pixel.x ? pixel.x < line->pixel.x
                                    : line->direction * (pixel.y - line->pixel.y) <= 0;
}

typedef struct {
    const sweep *line;
    uint32_t index;
    uint32_t *collinear; /* a segment of the status found to overlap it */
} entry;

/* The order just past the current pixel, which the entering segment meets. */
static bool enters_after(const void *sought, uint32_t other)
{
    const entry *search = sought;
    const sweep *line = search->line;
    int side = line->node == SR_NONE ? 0 : passes(line, other);
    if (side != 0)
        return side < 0;
    const segment *segments = line->job->segments;
    int order = starting_order(line->job->grid, &segments[search->index], &segments[other]);
    if (order == 0) {
        *search->collinear = other;
        return true;
    }
    bool after = line->direction * order > 0;
    sr_pixel pixel;
    bool crossed = crossing_ahead(line, after ? other : search->index,
                                  after ? search->index : other, &pixel) &&
                   is_swept(line, pixel);
    return after != crossed;
}

static sr_status take_out(sweep *line, uint32_t index)
{
    tree_gap gap = tree_remove(&line->status, index);
    return watch(line, gap.before, gap.after);
}

static bool wants_hits(const bundle_job *job)
{
    return job->hits && job->hits->count <= job->most_hits;
}

static bool ends_first(const sweep *line, uint32_t one, uint32_t other)
{
    uint32_t last = line->job->spans[one].last, other_last = line->job->spans[other].last;
    if (last == SR_NONE || other_last == SR_NONE)
        return last != SR_NONE;
    const sr_pixel *nodes = line->job->nodes;
    return progress_at(line->direction, nodes[last]) <
           progress_at(line->direction, nodes[other_last]);
}

/* Of two collinear segments, the one that ends first has no edge of its own from here on. */
static sr_status drop_shorter(sweep *line, uint32_t one, uint32_t other)
{
    const bundle_job *job = line->job;
    if (wants_hits(job))
        return SR_OK;
    uint32_t shorter = ends_first(line, one, other) ? one : other;
    PUSH(&line->dropped, (overlap){shorter, shorter == one ? other : one});
    line->states[shorter] = ENDED;
    return take_out(line, shorter);
}

static sr_status put_in(sweep *line, uint32_t index)
{
    TRY(count_step(line));
    uint32_t collinear = SR_NONE;
    entry search = {line, index, &collinear};
    tree_gap gap = tree_find_near(&line->status, line->near, enters_after, &search);
    tree_insert_at(&line->status, gap, index, line->node);
    line->states[index] = IN_STATUS;
    TRY(watch(line, gap.before, index));
    TRY(watch(line, index, gap.after));
    return collinear == SR_NONE ? SR_OK : drop_shorter(line, index, collinear);
}

static sr_status record_hit(const bundle_job *job, uint32_t index, uint32_t node)
{
    if (wants_hits(job))
        PUSH(job->hits, (hit){index, node});
    return SR_OK;
}

static sr_status arrive(void *user, uint32_t index, uint32_t origin, bool *each_segment)
{
    sweep *line = user;
    const bundle_job *job = line->job;
    if (origin == SR_NONE)
        job->spans[index].first = line->node;
    else if (origin != line->last_origin)
        PUSH(job->edges, (sr_edge){origin, line->node});
    line->last_origin = origin;
    *each_segment = origin == SR_NONE || wants_hits(job);
    TRY(count_step(line));
    return record_hit(job, index, line->node);
}

static sr_status rebundle_many(sweep *line)
{
    tree reaching = tree_split(&line->status, passes_behind, line);
    tree ahead = tree_split(&reaching, passes_behind_or_through, line);
    TRY(tree_visit(&reaching, arrive, line));
    const uint32_t *children =
        reaching.root == SR_NONE ? NULL : reaching.slots[reaching.root].child;
    line->expects_many = children && children[0] != SR_NONE && children[1] != SR_NONE;
    line->near = SR_NONE;
    tree_relabel(&reaching, line->node);
    tree_merge(&line->status, reaching);
    tree_merge(&line->status, ahead);
    return SR_OK;
}

/* The paper's steps 1 and 2: find what reaches the pixel, and make it one new bundle. A few
 * segments are quicker to label one by one than to split off. */
static sr_status rebundle(sweep *line)
{
    line->last_origin = SR_NONE;
    if (line->expects_many)
        return rebundle_many(line);
    uint32_t noted = line->first_notes[line->node], near = SR_NONE;
    for (; noted != SR_NONE && near == SR_NONE; noted = line->notes.items[noted].next)
        if (line->states[line->notes.items[noted].segment] == IN_STATUS)
            near = line->notes.items[noted].segment;
    tree_gap gap = tree_find_near(&line->status, near, passes_behind, line);
    line->near = gap.before;
    uint32_t end = gap.after;
    for (int count = 0; end != SR_NONE && passes(line, end) == 0;
         end = tree_next(&line->status, end))
        if (++count > FEW_SEGMENTS)
            return rebundle_many(line);
    for (uint32_t index = gap.after; index != end; index = tree_next(&line->status, index)) {
        bool unused;
        TRY(arrive(line, index, tree_swap_label(&line->status, index, line->node), &unused));
    }
    return SR_OK;
}

static sr_status lift(sweep *line, uint32_t index)
{
    segment_state state = line->states[index];
    if (state == LIFTED || state == ENDED)
        return SR_OK;
    TRY(state == IN_STATUS ? take_out(line, index) : record_hit(line->job, index, line->node));
    line->states[index] = line->job->spans[index].last == line->node ? ENDED : LIFTED;
    if (line->states[index] == LIFTED)
        PUSH(&line->lifted, index);
    return SR_OK;
}

static sr_status swap(sweep *line, uint32_t before, uint32_t after)
{
    uint32_t previous = tree_remove(&line->status, before).before;
    uint32_t next = tree_next(&line->status, after);
    tree_insert_at(&line->status, (tree_gap){after, next}, before, line->node);
    TRY(watch(line, previous, after));
    return watch(line, before, next);
}

/* Step 3. The first few neighbours that cross here are swapped. After that they are lifted out,
 * with those that end, until no neighbours cross here: the rest are then in their order past the
 * pixel, and those that go on are put back among them, however many crossings that skips. */
static sr_status reorder(sweep *line)
{
    line->lifted.count = 0;
    for (int swaps = 0; line->first_notes[line->node] != SR_NONE;) {
        note due = take_note(line);
        TRY(count_step(line));
        if (due.other == SR_NONE) {
            TRY(lift(line, due.segment));
        } else if (line->states[due.segment] != IN_STATUS ||
                   tree_next(&line->status, due.segment) != due.other) {
            continue; /* they are neighbours no longer */
        } else if (swaps < SWAPS_PER_PIXEL) {
            swaps++;
            TRY(swap(line, due.segment, due.other));
        } else {
            TRY(lift(line, due.segment));
            TRY(lift(line, due.other));
        }
    }
    for (size_t i = 0; i < line->lifted.count; i++)
        TRY(put_in(line, line->lifted.items[i]));
    return SR_OK;
}

static sr_status pass_column(sweep *line, size_t first, size_t end)
{
    line->column_first = first;
    line->column_end = end;
    while (heap_least_key(&line->later) <= (double)line->job->nodes[first].x) {
        uint32_t index = heap_pop(&line->later);
        meeting due = line->meetings[index];
        TRY(leave_note(line, node_in_row(line, due.row), index, due.other));
    }
    for (size_t i = first; i < end; i++) {
        line->node = (uint32_t)(line->direction == RISING ? i : first + end - 1 - i);
        line->pixel = line->job->nodes[line->node];
        line->below = (double)(line->pixel.y - 1) * line->job->grid->size;
        line->above = (double)(line->pixel.y + 1) * line->job->grid->size;
        TRY(count_step(line));
        TRY(rebundle(line));
        TRY(reorder(line));
    }
    return SR_OK;
}

static sr_status leave_strip(void *user, uint32_t index, uint32_t origin, bool *each_segment)
{
    ((const sweep *)user)->job->spans[index].last = origin;
    *each_segment = true;
    return SR_OK;
}

static sr_status sweep_slope(sweep *line, const uint8_t *kinds, uint8_t kind)
{
    const bundle_job *job = line->job;
    line->node = line->near = line->status.root = SR_NONE;
    for (uint32_t i = 0; i < job->segment_count; i++) {
        if (kinds[i] != kind)
            continue;
        node_span span = job->spans[i];
        TRY(span.first == SR_NONE ? put_in(line, i) : leave_note(line, span.first, i, SR_NONE));
        if (span.last != SR_NONE)
            TRY(leave_note(line, span.last, i, SR_NONE));
    }
    for (size_t first = 0, end = 0; first < job->node_count; first = end) {
        while (end < job->node_count && job->nodes[end].x == job->nodes[first].x)
            end++;
        TRY(pass_column(line, first, end));
    }
    TRY(tree_visit(&line->status, leave_strip, line));
    while (line->dropped.count > 0) {
        overlap pair = line->dropped.items[--line->dropped.count];
        node_span *span = &job->spans[pair.shorter], longer = job->spans[pair.longer];
        span->first = span->first == SR_NONE ? longer.first : span->first;
        span->last = span->last == SR_NONE ? longer.last : span->last;
    }
    return SR_OK;
}

enum { KIND_IN_COLUMN, KIND_RISING, KIND_FALLING };

/* A segment within one column, as every vertical one is, meets all the nodes between its ends. */
static sr_status join_columns(void *owner, const bundle_job *job, const uint8_t *kinds)
{
    SCRATCH(scratch, owner);
    uint32_t *furthest; /* the highest end of the segments whose lowest is at each node */
    NEW_ZEROED(furthest, scratch, job->node_count);
    for (uint32_t i = 0; i < job->segment_count; i++) {
        if (kinds[i] != KIND_IN_COLUMN)
            continue;
        uint32_t low = MIN(job->spans[i].first, job->spans[i].last);
        uint32_t high = MAX(job->spans[i].first, job->spans[i].last);
        furthest[low] = MAX(furthest[low], high);
        for (uint32_t node = low; wants_hits(job) && node <= high; node++)
            TRY(record_hit(job, i, node));
    }
    for (uint32_t node = 0, covered = 0; node < job->node_count; node++) {
        covered = MAX(covered, furthest[node]);
        if (node < covered)
            PUSH(job->edges, (sr_edge){node, node + 1});
    }
    return SR_OK;
}

static uint8_t kind_of(const bundle_job *job, uint32_t index)
{
    node_span span = job->spans[index];
    if (span.first != SR_NONE && span.last != SR_NONE &&
        job->nodes[span.first].x == job->nodes[span.last].x)
        return KIND_IN_COLUMN;
    return job->segments[index].b.y > job->segments[index].a.y ? KIND_RISING : KIND_FALLING;
}

sr_status sweep_bundles(void *owner, const bundle_job *job)
{
    if (job->node_count == 0)
        return SR_OK;
    SCRATCH(scratch, owner);
    uint8_t *kinds;
    NEW(kinds, scratch, job->segment_count);
    for (uint32_t i = 0; i < job->segment_count; i++)
        kinds[i] = kind_of(job, i);
    TRY(join_columns(scratch, job, kinds));

    sweep line = {.job = job,
                  .notes = {.owner = scratch},
                  .spare_notes = SR_NONE,
                  .lifted = {.owner = scratch},
                  .dropped = {.owner = scratch}};
    TRY(tree_init(&line.status, scratch, job->segment_count));
    TRY(heap_init(&line.later, scratch, job->segment_count));
    NEW(line.meetings, scratch, job->segment_count);
    NEW_ZEROED(line.states, scratch, job->segment_count);
    TRY(new_nones(scratch, job->node_count, &line.first_notes));

    line.direction = RISING;
    TRY(sweep_slope(&line, kinds, KIND_RISING));
    line.direction = FALLING;
    return sweep_slope(&line, kinds, KIND_FALLING);
}
