/* An arc ends where a path does, and at a junction: a node that paths pass with more than one pair
 * of neighbours. Its first step then decides all of it. */
#include "formats/topojson/arcs.h"

#include "json/interner.h"

#include <sys/param.h>

enum { PATHS_PER_POLL = 256 };

/* The lower neighbour is in the high half, so these two cannot be pairs. */
static const uint64_t UNSEEN = 0, JUNCTION = UINT64_MAX;

static uint64_t pack(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

static uint64_t *find_junctions(void *owner, const sr_table *table)
{
    const uint32_t *members = table->paths.members;
    size_t node_count = 0;
    for (size_t i = 0; i < table->paths.starts[table->path_count]; i++)
        node_count = MAX(node_count, (size_t)members[i] + 1);
    uint64_t *neighbours = sr_alloc(owner, node_count, sizeof *neighbours);
    if (!neighbours)
        return NULL;
    memset(neighbours, 0, node_count * sizeof *neighbours);
    for (size_t path = 0; path < table->path_count; path++) {
        uint32_t first = table->paths.starts[path], last = table->paths.starts[path + 1] - 1;
        if (table->path_kinds[path] == SR_PATH_POINT)
            continue;
        neighbours[members[first]] = neighbours[members[last]] = JUNCTION;
        for (uint32_t i = first + 1; i < last; i++) {
            uint32_t before = members[i - 1], after = members[i + 1];
            uint64_t pair = pack(MIN(before, after), MAX(before, after));
            uint64_t *known = &neighbours[members[i]];
            *known = before != after && (*known == UNSEEN || *known == pair) ? pair : JUNCTION;
        }
    }
    return neighbours;
}

/* The way that takes fewer minus signs to write. */
static arc shorter_way(const sr_table *table, arc run)
{
    int64_t rises = 0;
    for (uint32_t i = run.first; !table->points && i < run.last; i++) {
        sr_pixel from = table->nodes[table->paths.members[i]];
        sr_pixel to = table->nodes[table->paths.members[i + 1]];
        rises += (to.x > from.x) - (to.x < from.x) + (to.y > from.y) - (to.y < from.y);
    }
    return rises >= 0 ? run : (arc){run.last, run.first, run.steps_before};
}

static uint64_t first_step(const uint32_t *members, uint32_t from, uint32_t toward)
{
    return pack(members[from], members[from + (toward > from) - (toward < from)]);
}

/* An arc is known by the lesser of its first steps from either end. */
static bool use_arc(void *owner, const sr_table *table, arc run, interner *known, topology *cut)
{
    const uint32_t *members = table->paths.members;
    uint64_t forward = first_step(members, run.first, run.last);
    uint64_t key = MIN(forward, first_step(members, run.last, run.first));
    size_t start = known->spellings.size;
    uint32_t number;
    text_add(&known->spellings, (const char *)&key, sizeof key);
    if (!interner_add(known, start, &number))
        return false;
    if (number == cut->arcs.count) {
        run.steps_before = (uint32_t)cut->steps;
        cut->steps += run.last - run.first;
        if (!VECTOR_PUSH(owner, &cut->arcs, shorter_way(table, run)))
            return false;
    }
    arc stored = cut->arcs.items[number];
    bool is_forward = forward == first_step(members, stored.first, stored.last);
    return VECTOR_PUSH(owner, &cut->uses, is_forward ? (int64_t)number : ~(int64_t)number);
}

/* Unlike nodes, a table's points may repeat. This numbers the distinct ones in their place. */
static const uint32_t *merge_equal_points(void *owner, const sr_table *table)
{
    size_t count = table->paths.starts[table->path_count];
    uint32_t *members = sr_alloc(owner, count, sizeof *members);
    interner known = {.spellings.owner = owner};
    for (size_t i = 0; members && i < count; i++) {
        size_t start = known.spellings.size;
        text_add(&known.spellings, (const char *)&table->points[table->paths.members[i]],
                 sizeof(sr_point));
        if (!interner_add(&known, start, &members[i]))
            return NULL;
    }
    return members;
}

sr_status cut_arcs(sr_context *context, void *owner, const sr_table *given, topology *cut)
{
    sr_table merged = *given, *table = &merged;
    *cut = (topology){.path_starts = sr_alloc(owner, table->path_count + 1, sizeof(uint32_t))};
    void *scratch = sr_alloc(owner, 0, 0);
    if (!scratch || (table->points && !(merged.paths.members = merge_equal_points(scratch, given))))
        return SR_NO_MEMORY;
    const uint32_t *members = table->paths.members;
    const uint64_t *neighbours = find_junctions(scratch, table);
    if (!cut->path_starts || !neighbours)
        return SR_NO_MEMORY;
    interner known = {.spellings.owner = scratch};
    for (size_t path = 0; path < table->path_count; path++) {
        if (path % PATHS_PER_POLL == 0 && sr_context_poll(context) != SR_OK)
            return SR_CANCELLED;
        cut->path_starts[path] = (uint32_t)cut->uses.count;
        if (table->path_kinds[path] == SR_PATH_POINT)
            continue;
        uint32_t at = table->paths.starts[path], last = table->paths.starts[path + 1] - 1;
        do {
            arc run = {at, MIN(at + 1, last), 0};
            while (neighbours[members[run.last]] != JUNCTION)
                run.last++;
            if (!use_arc(owner, table, run, &known, cut))
                return SR_NO_MEMORY;
            at = run.last;
        } while (at < last);
    }
    cut->path_starts[table->path_count] = (uint32_t)cut->uses.count;
    sr_free(scratch);
    return SR_OK;
}
