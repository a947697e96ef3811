/* Each block of vertices is thinned by itself, by the areas of triangles. A shortcut is then taken
 * only if no other vertex, gone or not, lies on it or between it and its stretch. That needs
 * nothing from the other blocks, and by Saalfeld's argument no two shortcuts can then cross. */
#include "generalize/thin.h"

#include "generalize/edge_index.h"

enum { BLOCK = 256, BLOCKS_PER_TASK = 16, LONGEST_STRETCH = 32, SAMPLED_BLOCKS = 64 };

typedef struct {
    linework *lines;
    edge_index *index;
    double most_cost;
    bool *stays; /* per vertex */
} thinning;

static double triangle_of(const line_vertex *a, const line_vertex *b, const line_vertex *c)
{
    sr_point ab = offset_from(a->at, b->at), ac = offset_from(a->at, c->at);
    return ab.x * ac.y - ab.y * ac.x;
}

/* The two vertices at each end of a chain stay, so no shortcut doubles an edge or flattens a ring.
 */
static bool is_far_from_ends(const line_vertex *vertices, uint32_t i)
{
    return !vertices[i].is_pinned && vertices[i].before == i - 1 && vertices[i].after == i + 1 &&
           vertices[i - 1].before == i - 2 && vertices[i + 1].after == i + 2 && i > 1;
}

/* Lists the vertices of a block that stay, and counts them. The bar rises in steps, so that the
 * least triangles go first. */
static size_t thin_block(const linework *lines, size_t block, double most_cost,
                         uint32_t kept[BLOCK])
{
    const line_vertex *vertices = lines->vertices;
    uint32_t first = (uint32_t)(block * BLOCK);
    size_t count = MIN(BLOCK, lines->count - first);
    bool is_free[BLOCK];
    for (uint32_t i = 0; i < count; i++) {
        kept[i] = first + i;
        is_free[i] = is_far_from_ends(vertices, first + i);
    }
    for (int step = 3; step >= 0 && count > 2; step--) {
        double bar = most_cost / (1 << step);
        size_t left = 1;
        for (size_t i = 1; i + 1 < count; i++) {
            const line_vertex *a = &vertices[kept[left - 1]], *b = &vertices[kept[i]];
            const line_vertex *c = &vertices[kept[i + 1]];
            double cost = fabs(triangle_of(a, b, c)) * b->scale;
            if (lines->degrees > 0)
                cost += bulge_of(lines, offset_from(a->at, c->at), b->scale);
            bool goes = (cost <= bar) & is_free[kept[i] - first] & (c - a <= LONGEST_STRETCH);
            kept[left] = kept[i];
            left += !goes;
        }
        kept[left] = kept[count - 1];
        count = left + 1;
    }
    return count;
}

/* The cost under which a sample of the blocks keeps this share of its vertices. */
static double cost_that_leaves(const linework *lines, double share, double most_cost)
{
    size_t blocks = (lines->count + BLOCK - 1) / BLOCK, sampled = MIN(blocks, SAMPLED_BLOCKS);
    double low = 0x1p-8, high = 0x1p104;
    while (high > 1.2 * low) {
        double middle = sqrt(low * high);
        size_t left = 0, total = 0;
        for (size_t i = 0; i < sampled; i++) {
            uint32_t kept[BLOCK];
            size_t block = part_start(blocks, i, sampled);
            left += thin_block(lines, block, middle, kept);
            total += MIN(BLOCK, lines->count - block * BLOCK);
        }
        *((double)left >= share * (double)total ? &low : &high) = middle;
    }
    return low > 0x1p-8 ? MIN(low, most_cost) : -1;
}

static bool is_in_the_way(const line_vertex *first, const line_vertex *last, sr_pixel p)
{
    int winding = lattice_passage(last->at, first->at, p);
    for (const line_vertex *at = first; at < last; at++)
        winding += lattice_passage(at[0].at, at[1].at, p);
    return winding != 0 || lattice_is_on(first->at, last->at, p);
}

static sr_status has_obstacle(const thinning *work, uint32_t first, uint32_t last,
                              index_array *runs, bool *has_one)
{
    const line_vertex *vertices = work->lines->vertices;
    const uint32_t *run_starts = work->index->run_starts.items;
    window bounds = window_around(vertices[first].at, vertices[last].at);
    for (uint32_t i = first + 1; i < last; i++)
        bounds = window_union(bounds, (window){vertices[i].at, vertices[i].at});
    runs->count = 0;
    TRY(box_tree_find(&work->index->runs, &bounds, runs));
    *has_one = false;
    for (const uint32_t *run = runs->items; run < runs->items + runs->count && !*has_one; run++)
        for (uint32_t i = run_starts[*run]; i < run_starts[*run + 1]; i++)
            if (window_holds(&bounds, vertices[i].at) & (i - first > last - first))
                *has_one |= is_in_the_way(&vertices[first], &vertices[last], vertices[i].at);
    return SR_OK;
}

static sr_status choose_shortcuts(void *shared, size_t task)
{
    const thinning *work = shared;
    SCRATCH(scratch, work->stays);
    index_array runs = {.owner = scratch};
    for (size_t block = task * BLOCKS_PER_TASK;
         block < (task + 1) * BLOCKS_PER_TASK && block * BLOCK < work->lines->count; block++) {
        uint32_t kept[BLOCK];
        size_t count = thin_block(work->lines, block, work->most_cost, kept);
        for (size_t i = 0; i < count; i++) {
            bool is_blocked = false;
            uint32_t end = i + 1 < count ? kept[i + 1] : kept[i] + 1;
            if (end > kept[i] + 1)
                TRY(has_obstacle(work, kept[i], end, &runs, &is_blocked));
            memset(work->stays + kept[i], is_blocked, end - kept[i]);
            work->stays[kept[i]] = true;
        }
    }
    return SR_OK;
}

static void take_shortcuts(linework *lines, const bool *stays)
{
    line_vertex *vertices = lines->vertices;
    for (uint32_t i = 0, kept = 0; i < lines->count; i++) {
        kept = stays[i] ? i : kept;
        if (stays[i])
            continue;
        double area = triangle_of(&vertices[kept], &vertices[i], &vertices[i + 1]);
        vertices[kept].debt += vertices[i].debt + (float)area;
        vertices[kept].after = i + 1;
        vertices[i + 1].before = kept;
        vertices[i].node = SR_NONE;
        lines->swept_area += fabs(area) * vertices[i].scale / 2;
        lines->node_count--;
    }
}

sr_status thin_linework(linework *lines, size_t count, double most_cost)
{
    for (bool pays = true; pays;) {
        size_t before = lines->node_count, free_count = 0;
        for (uint32_t i = 0; i < lines->count; i++)
            free_count += is_far_from_ends(lines->vertices, i);
        if (free_count <= count + lines->count / 4)
            return SR_OK;
        SCRATCH(scratch, lines);
        double share = 1 - (double)(free_count - MAX(count, free_count / 8)) / (double)lines->count;
        thinning work = {lines, .most_cost = cost_that_leaves(lines, share, most_cost)};
        NEW(work.stays, scratch, lines->count);
        TRY(edge_index_new(scratch, lines, &work.index));
        size_t tasks = (lines->count - 1) / BLOCK / BLOCKS_PER_TASK + 1;
        TRY(sr_for_each(memory_context(lines), tasks, choose_shortcuts, &work));
        take_shortcuts(lines, work.stays);
        TRY(linework_compact(lines, NULL));
        pays = lines->node_count < before / 2;
    }
    return SR_OK;
}
