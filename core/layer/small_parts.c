/* A piece is one label of one face, so a place in labels.members. A part is named by its first. */
#include "layer/small_parts.h"

#include "base/sets.h"
#include "base/sort.h"
#include "exact/lattice.h"

#include <math.h>

typedef struct {
    unsigned __int128 area; /* doubled; sums wrap on the way, and end up right */
    int64_t low, high;
    double size; /* as it is compared with the least area */
    enum { SETTLED, WAITING, QUEUED } state;
} part;

typedef struct {
    uint32_t pieces[2], edge;
} border;

typedef struct {
    void *scratch;
    const labelling *faces;
    part_rule rule;
    size_t piece_count;
    uint32_t *sets, *labels; /* per piece */
    part *parts;
    ARRAY(border) borders; /* between different labels of one group */
    sr_lists sides;        /* per waiting part, twice each of its borders plus its own side */
    double *lengths;       /* per label; all 0 between choices */
    index_array queue;
} merging;

typedef struct {
    uint32_t at, end;
} piece_run;

static piece_run pieces_beside(const labelling *faces, uint32_t half)
{
    uint32_t face = faces->map->faces[half];
    return face == OUTSIDE
               ? (piece_run){0, 0}
               : (piece_run){faces->labels.starts[face], faces->labels.starts[face + 1]};
}

static sr_status find_borders(merging *work)
{
    const uint32_t *groups = work->rule.groups, *labels = work->labels;
    for (uint32_t edge = 0, pairs = 0; edge < work->faces->map->graph->edge_count; edge++) {
        piece_run above = pieces_beside(work->faces, forward_half(edge));
        piece_run below = pieces_beside(work->faces, twin(forward_half(edge)));
        for (uint32_t a = above.at; a < above.end; a++) {
            for (uint32_t b = below.at; b < below.end; b++) {
                TRY(poll_at(work->scratch, pairs++));
                if (labels[a] == labels[b])
                    sets_join(work->sets, a, b);
                else if (groups[labels[a]] == groups[labels[b]] && groups[labels[a]] != SR_NONE)
                    PUSH(&work->borders, (border){{a, b}, edge});
            }
        }
    }
    for (uint32_t piece = 0; piece < work->piece_count; piece++)
        work->sets[piece] = set_of(work->sets, piece);
    return SR_OK;
}

static double scale_between(const merging *work, int64_t low, int64_t high)
{
    if (!work->rule.least.metric.is_scaled)
        return 1;
    return east_west_scale(sr_grid_centre(&work->faces->map->graph->grid, (low + high) / 2));
}

/* A size depends on the part's outline alone, so a second run finds the same. */
static void measure_parts(merging *work)
{
    const sr_graph *graph = work->faces->map->graph;
    for (size_t piece = 0; piece < work->piece_count; piece++)
        work->parts[piece] = (part){.low = INT64_MAX, .high = INT64_MIN};
    for (uint32_t half = 0; half < 2 * graph->edge_count; half++) {
        sr_pixel from = graph->nodes[tail_of(graph, half)], to = graph->nodes[head_of(graph, half)];
        for (piece_run run = pieces_beside(work->faces, half); run.at < run.end; run.at++) {
            part *whole = &work->parts[work->sets[run.at]];
            whole->area += lattice_area((sr_pixel){0, 0}, from, to);
            whole->low = MIN(whole->low, from.y);
            whole->high = MAX(whole->high, from.y);
        }
    }
    for (part *each = work->parts; each < work->parts + work->piece_count; each++)
        if (each->area > 0)
            each->size = (double)each->area / 2 * scale_between(work, each->low, each->high);
}

/* Lists the parts that are to go, from the largest down. */
static sr_status list_small_parts(merging *work, sort_record *small, size_t *count)
{
    double *totals;
    uint32_t *largest;
    NEW_ZEROED(totals, work->scratch, work->faces->label_count);
    TRY(new_nones(work->scratch, work->faces->label_count, &largest));
    for (uint32_t piece = 0; piece < work->piece_count; piece++) {
        uint32_t label = work->labels[piece];
        totals[label] += work->parts[piece].size;
        if (largest[label] == SR_NONE || work->parts[piece].size > work->parts[largest[label]].size)
            largest[label] = piece;
    }
    /* A part of just the least area stays, though that area and the pixel's are rounded. */
    double pixel = sr_grid_centre(&work->faces->map->graph->grid, 1);
    double least = work->rule.least.area / pixel / pixel * (1 - 0x1p-48);
    for (uint32_t piece = 0; piece < work->piece_count; piece++) {
        uint32_t label = work->labels[piece];
        double size = work->rule.merges_labels ? totals[label] : work->parts[piece].size;
        if (work->sets[piece] != piece || size >= least ||
            (!work->rule.merges_labels && piece == largest[label]))
            continue;
        work->parts[piece].state = WAITING;
        small[(*count)++] = (sort_record){-sort_key(size), 0, piece};
    }
    return sort_records(work->scratch, small, *count);
}

static uint32_t part_at(const merging *work, uint32_t side)
{
    return work->sets[work->borders.items[side / 2].pieces[side % 2]];
}

static sr_status list_sides(merging *work)
{
    if (work->borders.count >= SR_NONE / 2)
        return SR_TOO_LARGE;
    entry_array entries = {.owner = work->scratch};
    for (uint32_t side = 0; side < 2 * work->borders.count; side++)
        if (work->parts[part_at(work, side)].state == WAITING)
            PUSH(&entries, (list_entry){part_at(work, side), side});
    return group_entries(work->scratch, &entries, work->piece_count, &work->sides);
}

static double length_of(const merging *work, uint32_t side)
{
    const sr_graph *graph = work->faces->map->graph;
    sr_edge edge = graph->edges[work->borders.items[side / 2].edge];
    sr_pixel a = graph->nodes[edge.from], b = graph->nodes[edge.to];
    double dx = (double)(b.x - a.x) * scale_between(work, a.y, b.y), dy = (double)(b.y - a.y);
    return sqrt(dx * dx + dy * dy);
}

/* SR_NONE if no neighbour is settled. A part that has come to touch its own label keeps that. */
static uint32_t choose_label(const merging *work, uint32_t piece)
{
    const uint32_t *first = work->sides.members + work->sides.starts[piece];
    const uint32_t *end = work->sides.members + work->sides.starts[piece + 1];
    double *lengths = work->lengths;
    uint32_t best = SR_NONE;
    for (const uint32_t *side = first; side < end; side++) {
        uint32_t other = part_at(work, *side ^ 1), label = work->labels[other];
        if (work->parts[other].state != SETTLED)
            continue;
        lengths[label] += label == work->labels[piece] ? INFINITY : length_of(work, *side);
        if (best == SR_NONE || lengths[label] > lengths[best] ||
            (lengths[label] == lengths[best] && label < best))
            best = label;
    }
    for (const uint32_t *side = first; side < end; side++)
        lengths[work->labels[part_at(work, *side ^ 1)]] = 0;
    return best;
}

static sr_status enqueue(merging *work, uint32_t piece)
{
    work->parts[piece].state = QUEUED;
    PUSH(&work->queue, piece);
    return SR_OK;
}

/* Settles the queue, and all the waiting parts that can be reached from it. */
static sr_status settle_queue(merging *work, size_t *changed)
{
    for (size_t next = 0; next < work->queue.count; next++) {
        TRY(poll_at(work->scratch, next + 1));
        uint32_t piece = work->queue.items[next], label = choose_label(work, piece);
        if (label != SR_NONE && label != work->labels[piece]) {
            work->labels[piece] = label;
            ++*changed;
        }
        work->parts[piece].state = SETTLED;
        for (uint32_t i = work->sides.starts[piece]; i < work->sides.starts[piece + 1]; i++) {
            uint32_t other = part_at(work, work->sides.members[i] ^ 1);
            if (work->parts[other].state == WAITING)
                TRY(enqueue(work, other));
        }
    }
    work->queue.count = 0;
    return SR_OK;
}

sr_status merge_small_parts(void *owner, const labelling *faces, part_rule rule, uint32_t *merged,
                            size_t *count)
{
    SCRATCH(scratch, owner);
    merging work = {scratch,
                    faces,
                    rule,
                    faces->labels.starts[faces->map->first_edges.count],
                    .labels = merged,
                    .borders.owner = scratch,
                    .queue.owner = scratch};
    sort_record *small;
    size_t small_count = *count = 0;
    NEW(small, scratch, work.piece_count);
    NEW(work.parts, scratch, work.piece_count);
    NEW_ZEROED(work.lengths, scratch, faces->label_count);
    TRY(sets_new(scratch, work.piece_count, &work.sets));
    for (size_t piece = 0; piece < work.piece_count; piece++)
        merged[piece] = faces->labels.members[piece];
    TRY(find_borders(&work));
    measure_parts(&work);
    TRY(list_small_parts(&work, small, &small_count));
    TRY(list_sides(&work));
    for (size_t i = 0; i < small_count; i++)
        if (choose_label(&work, small[i].index) != SR_NONE)
            TRY(enqueue(&work, small[i].index));
    TRY(settle_queue(&work, count));
    for (size_t i = 0; i < small_count; i++) {
        if (work.parts[small[i].index].state == WAITING)
            TRY(enqueue(&work, small[i].index));
        TRY(settle_queue(&work, count));
    }
    for (size_t piece = 0; piece < work.piece_count; piece++)
        merged[piece] = merged[work.sets[piece]];
    return SR_OK;
}
