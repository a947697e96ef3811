/* Each chain is first thinned by itself. Then a shortcut is split if a kept node lies on it, or
 * between it and its stretch. That keeps more nodes, which may split other shortcuts. Where a
 * stretch is cut never depends on why, and a kept node never undoes a split, so the outcome is the
 * same in whatever order the nodes are tried. */
#include "simplify/shortcuts.h"

#include "base/pairs.h"
#include "base/sort.h"
#include "near/segment_tree.h"
#include "plane/edges.h"

enum { PLACES_PER_TASK = 4096, SHARED_PAIRS_LEAST = 512 };

typedef struct {
    uint32_t first_chain, end_chain;
    uint32_t first_shortcut; /* among those of all batches */
    shortcut_forest forest;
    index_array duplicates;  /* the shortcuts whose ends another edge may have too */
    ARRAY(index_pair) pairs; /* shortcuts, and the nodes to try against them next */
} chain_batch;

typedef struct {
    const simplifying *shared;
    ARRAY(chain_batch) batches;
    index_array batch_of; /* per shortcut that thinning left */
    index_array busy;     /* the batches that have pairs */
    index_array untried;  /* kept nodes */
} chooser;

/* Only a shortcut between two junctions, or from the one junction of a loop, can have the same ends
 * as an edge or another shortcut. */
static bool may_be_duplicate(const chain_list *chains, uint32_t chain, const stretch *part)
{
    uint32_t first = chains->starts.items[chain], last = chains->starts.items[chain + 1] - 1;
    if (chains->nodes.items[first] == chains->nodes.items[last])
        return part->first == first || part->last == last;
    return part->first == first && part->last == last;
}

/* Douglas and Peucker's method. A stretch that ends where it starts is cut too. */
static sr_status thin(chain_batch *batch, uint32_t chain, stretch part)
{
    const simplifying *shared = batch->forest.shared;
    const uint32_t *nodes = shared->chains->nodes.items;
    while (part.strays || nodes[part.first] == nodes[part.last]) {
        if (part.last - part.first >= PLACES_PER_TASK)
            TRY(sr_context_poll(memory_context(nodes)));
        shared->chains->kept[nodes[part.cut]] = true;
        TRY(thin(batch, chain, half_of(shared, &part, 0)));
        part = half_of(shared, &part, 1);
    }
    if (stretch_is_edge(&part))
        return SR_OK;
    if (may_be_duplicate(shared->chains, chain, &part))
        PUSH(&batch->duplicates, batch->forest.shortcuts.count);
    PUSH(&batch->forest.shortcuts, (shortcut){part, 0, SR_NONE, false});
    return SR_OK;
}

static sr_status thin_batch(void *job, size_t task)
{
    const chooser *work = job;
    const simplifying *shared = work->shared;
    chain_batch *batch = &work->batches.items[task];
    const uint32_t *starts = shared->chains->starts.items, *nodes = shared->chains->nodes.items;
    for (uint32_t place = starts[batch->first_chain]; place < starts[batch->end_chain]; place++)
        shared->places[place] = shared->graph->nodes[nodes[place]];
    for (uint32_t chain = batch->first_chain; chain < batch->end_chain; chain++)
        TRY(thin(batch, chain,
                 stretch_measure(shared->places, shared->distance, starts[chain],
                                 starts[chain + 1] - 1, 0)));
    return SR_OK;
}

static sr_status thin_chains(void *owner, chooser *work)
{
    const index_array *starts = &work->shared->chains->starts;
    for (uint32_t first = 0, end = 1; end < starts->count; end++) {
        if (starts->items[end] - starts->items[first] < PLACES_PER_TASK && end + 1 < starts->count)
            continue;
        shortcut_forest forest = {work->shared, .shortcuts.owner = owner, .near_nodes.owner = owner,
                                  .newly_kept.owner = owner};
        PUSH(&work->batches,
             (chain_batch){first, end, 0, forest, .duplicates.owner = owner, .pairs.owner = owner});
        first = end;
    }
    TRY(sr_for_each(memory_context(owner), work->batches.count, thin_batch, work));
    for (size_t index = 0; index < work->batches.count; index++) {
        work->batches.items[index].first_shortcut = work->batch_of.count;
        for (size_t i = 0; i < work->batches.items[index].forest.shortcuts.count; i++)
            PUSH(&work->batch_of, index);
    }
    return SR_OK;
}

static const stretch *shortcut_at(const chooser *work, uint32_t number)
{
    const chain_batch *batch = &work->batches.items[work->batch_of.items[number]];
    return &batch->forest.shortcuts.items[number - batch->first_shortcut].part;
}

static uint64_t key_of(const chooser *work, uint32_t number)
{
    const uint32_t *nodes = work->shared->chains->nodes.items;
    const stretch *part = shortcut_at(work, number);
    return edge_key(edge_between(nodes[part->first], nodes[part->last]));
}

/* Of the edges and shortcuts with the same ends, only the straightest may stay. */
static sr_status split_duplicates(void *owner, chooser *work)
{
    ARRAY(sort_record) duplicates = {.owner = owner};
    chain_batch *batches = work->batches.items;
    for (size_t index = 0; index < work->batches.count; index++) {
        for (size_t i = 0; i < batches[index].duplicates.count; i++) {
            uint32_t number = batches[index].first_shortcut + batches[index].duplicates.items[i];
            PUSH(&duplicates, (sort_record){(int64_t)(key_of(work, number) ^ INT64_MIN),
                                            sort_key(shortcut_at(work, number)->reach), number});
        }
    }
    TRY(sort_records(owner, duplicates.items, duplicates.count));
    const sr_graph *graph = work->shared->graph;
    for (size_t i = 0, edge = 0; i < duplicates.count; i++) {
        const sort_record *record = &duplicates.items[i];
        uint64_t key = (uint64_t)(record->major ^ INT64_MIN);
        while (edge + 1 < graph->edge_count && edge_key(graph->edges[edge]) < key)
            edge++;
        if (key != edge_key(graph->edges[edge]) && (i == 0 || record[-1].major != record->major))
            continue;
        chain_batch *batch = &batches[work->batch_of.items[record->index]];
        TRY(forest_split(&batch->forest, record->index - batch->first_shortcut));
    }
    for (size_t index = 0; index < work->batches.count; index++)
        batches[index].forest.newly_kept.count = 0; /* every kept node is about to be tried */
    return SR_OK;
}

static reaching_segment shortcut_with_reach(const void *user, uint32_t number)
{
    const simplifying *shared = ((const chooser *)user)->shared;
    const stretch *part = shortcut_at(user, number);
    return reaching_between(shared->places[part->first], shared->places[part->last],
                            part->reach + (shared->clearance ? shared->clearance->reach : 0));
}

static sr_status deal_pair(void *user, uint32_t node, uint32_t number)
{
    chooser *work = user;
    uint32_t index = work->batch_of.items[number];
    chain_batch *batch = &work->batches.items[index];
    if (batch->pairs.count == 0)
        PUSH(&work->busy, index);
    PUSH(&batch->pairs, (index_pair){number - batch->first_shortcut, node});
    return SR_OK;
}

static sr_status try_pairs(void *job, size_t task)
{
    const chooser *work = job;
    chain_batch *batch = &work->batches.items[work->busy.items[task]];
    for (size_t i = 0; i < batch->pairs.count; i++)
        TRY(forest_try_node(&batch->forest, batch->pairs.items[i].first,
                            batch->pairs.items[i].second));
    batch->pairs.count = 0;
    return SR_OK;
}

/* Tries the untried nodes, and puts those that this keeps in their place. */
static sr_status try_nodes(void *owner, chooser *work, const segment_tree *shortcuts)
{
    work->busy.count = 0;
    TRY(segment_tree_search_nodes(shortcuts, work->shared->graph->nodes, &work->untried, deal_pair,
                                  work));
    work->untried.count = 0;
    size_t total = 0;
    for (size_t task = 0; task < work->busy.count; task++)
        total += work->batches.items[work->busy.items[task]].pairs.count;
    if (total >= SHARED_PAIRS_LEAST)
        TRY(sr_for_each(memory_context(owner), work->busy.count, try_pairs, work));
    for (size_t task = 0; task < work->busy.count; task++) {
        TRY(try_pairs(work, task));
        index_array *kept = &work->batches.items[work->busy.items[task]].forest.newly_kept;
        while (kept->count > 0)
            PUSH(&work->untried, kept->items[--kept->count]);
    }
    return SR_OK;
}

sr_status choose_shortcuts(void *owner, simplifying shared)
{
    SCRATCH(scratch, owner);
    NEW(shared.places, scratch, shared.chains->nodes.count);
    chooser work = {&shared, .batches.owner = scratch, .batch_of.owner = scratch,
                    .busy.owner = scratch, .untried.owner = scratch};
    TRY(thin_chains(scratch, &work));
    TRY(split_duplicates(scratch, &work));
    segment_tree *shortcuts;
    TRY(segment_tree_build(scratch, work.batch_of.count, shortcut_with_reach, &work, GROUP_BY_PLACE,
                           &shortcuts));
    TRY(list_chosen(shared.chains->kept, shared.graph->node_count, &work.untried));
    while (work.untried.count > 0)
        TRY(try_nodes(scratch, &work, shortcuts));
    return SR_OK;
}
