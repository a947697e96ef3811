#include "rounding/reference.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    mpq_t at[2]; /* x and y, in pixels */
} rational_point;

typedef struct {
    sr_pixel pixel;
    bool has_vertex, is_magnet, removed;
} hot_pixel;

typedef struct {
    uint32_t *items;
    size_t count;
} index_list;

typedef struct {
    void *owner;
    const sr_lines *lines;
    size_t vertex_count;
    rational_point *vertices;
    bool *starts_segment;
    hot_pixel *hot;
    size_t hot_count;
    index_list *routes; /* per vertex, as in sr_graph, of hot pixels */
    mpq_t a, b, c, d;   /* scratch */
} model;

static void *must_alloc(void *owner, size_t count, size_t size)
{
    void *block = sr_alloc(owner, count, size);
    if (!block)
        abort();
    return memset(block, 0, count * size);
}

/* Lists double at each power of two. */
static void *with_room(void *owner, void *items, size_t count, size_t size)
{
    if (count & (count - 1))
        return items;
    items = items ? sr_realloc(items, 2 * count + 1, size) : sr_alloc(owner, 1, size);
    if (!items)
        abort();
    return items;
}

static void append(model *m, index_list *list, uint32_t index)
{
    list->items = with_room(m->owner, list->items, list->count, sizeof *list->items);
    list->items[list->count++] = index;
}

static void init_at_centre(rational_point *point, sr_pixel pixel)
{
    mpq_inits(point->at[0], point->at[1], NULL);
    mpq_set_si(point->at[0], pixel.x, 1);
    mpq_set_si(point->at[1], pixel.y, 1);
}

static void clear_point(rational_point *point)
{
    mpq_clears(point->at[0], point->at[1], NULL);
}

/* Leaves twice the triangle's area in m->a, and returns its sign. */
static int area(model *m, const rational_point *p, const rational_point *q, const rational_point *r)
{
    mpq_sub(m->a, q->at[0], p->at[0]);
    mpq_sub(m->b, r->at[1], p->at[1]);
    mpq_mul(m->a, m->a, m->b);
    mpq_sub(m->b, q->at[1], p->at[1]);
    mpq_sub(m->c, r->at[0], p->at[0]);
    mpq_mul(m->b, m->b, m->c);
    mpq_sub(m->a, m->a, m->b);
    return mpq_sgn(m->a);
}

static sr_pixel pixel_holding(model *m, const rational_point *point)
{
    int64_t index[2];
    for (int axis = 0; axis < 2; axis++) {
        mpq_set_si(m->a, 1, 2);
        mpq_add(m->a, m->a, point->at[axis]);
        mpz_fdiv_q(mpq_numref(m->a), mpq_numref(m->a), mpq_denref(m->a));
        index[axis] = mpz_get_si(mpq_numref(m->a));
    }
    return (sr_pixel){index[0], index[1]};
}

static uint32_t heat(model *m, const rational_point *point, bool is_vertex)
{
    sr_pixel pixel = pixel_holding(m, point);
    uint32_t i = 0;
    while (i < m->hot_count && memcmp(&m->hot[i].pixel, &pixel, sizeof pixel) != 0)
        i++;
    if (i == m->hot_count) {
        m->hot = with_room(m->owner, m->hot, m->hot_count, sizeof *m->hot);
        m->hot[m->hot_count++] = (hot_pixel){.pixel = pixel};
    }
    m->hot[i].has_vertex |= is_vertex;
    m->hot[i].is_magnet |=
        mpq_cmp_si(point->at[0], pixel.x, 1) != 0 || mpq_cmp_si(point->at[1], pixel.y, 1) != 0;
    return i;
}

static void heat_crossing(model *m, const rational_point s[2], const rational_point t[2])
{
    if (area(m, &s[0], &s[1], &t[0]) * area(m, &s[0], &s[1], &t[1]) >= 0)
        return;
    int start_side = area(m, &t[0], &t[1], &s[0]);
    mpq_set(m->d, m->a);
    if (start_side * area(m, &t[0], &t[1], &s[1]) >= 0)
        return;
    mpq_sub(m->a, m->d, m->a);
    mpq_div(m->d, m->d, m->a);
    rational_point point;
    init_at_centre(&point, (sr_pixel){0, 0});
    for (int axis = 0; axis < 2; axis++) {
        mpq_sub(m->a, s[1].at[axis], s[0].at[axis]);
        mpq_mul(m->a, m->a, m->d);
        mpq_add(point.at[axis], m->a, s[0].at[axis]);
    }
    heat(m, &point, false);
    clear_point(&point);
}

/* Clips the parameter from 0 to 1 to a pixel. If any is left, `when` is twice its middle. */
static bool passes_through(model *m, const rational_point ends[2], sr_pixel pixel, mpq_t when)
{
    mpq_ptr bounds[] = {m->c, m->d};
    bool open[] = {false, false};
    mpq_set_si(bounds[0], 0, 1);
    mpq_set_si(bounds[1], 1, 1);
    for (int axis = 0; axis < 2; axis++) {
        mpq_sub(m->b, ends[1].at[axis], ends[0].at[axis]);
        for (int high = 0; high < 2 && mpq_sgn(m->b) != 0; high++) {
            mpq_set_si(m->a, 2 * (axis ? pixel.y : pixel.x) + (high ? 1 : -1), 2);
            mpq_sub(m->a, m->a, ends[0].at[axis]);
            mpq_div(m->a, m->a, m->b);
            int leaving = high == (mpq_sgn(m->b) > 0), order = mpq_cmp(m->a, bounds[leaving]);
            if (order == 0) {
                open[leaving] |= high;
            } else if ((order < 0) == leaving) {
                mpq_set(bounds[leaving], m->a);
                open[leaving] = high;
            }
        }
    }
    mpq_add(when, bounds[0], bounds[1]);
    int order = mpq_cmp(bounds[0], bounds[1]);
    return order < 0 || (order == 0 && !open[0] && !open[1]);
}

static bool between(int64_t value, int64_t a, int64_t b)
{
    return (a <= value && value <= b) || (b <= value && value <= a);
}

/* The hot pixels that a segment meets, in order. */
static index_list pixels_met(model *m, const rational_point ends[2])
{
    index_list met = {0};
    sr_pixel from = pixel_holding(m, &ends[0]), to = pixel_holding(m, &ends[1]);
    mpq_t *times = must_alloc(m->owner, m->hot_count + 1, sizeof *times);
    mpq_init(times[0]);
    for (uint32_t i = 0; i < m->hot_count; i++) {
        sr_pixel pixel = m->hot[i].pixel;
        if (!between(pixel.x, from.x, to.x) || !between(pixel.y, from.y, to.y) ||
            !passes_through(m, ends, pixel, times[met.count]))
            continue;
        append(m, &met, i);
        for (size_t k = met.count - 1; k > 0 && mpq_cmp(times[k], times[k - 1]) < 0; k--) {
            mpq_swap(times[k], times[k - 1]);
            met.items[k] = met.items[k - 1];
            met.items[k - 1] = i;
        }
        mpq_init(times[met.count]);
    }
    for (size_t k = 0; k <= met.count; k++)
        mpq_clear(times[k]);
    sr_free(times);
    return met;
}

/* Appends the iterated path from one hot pixel to another, less the last. */
static void append_rerouted(model *m, index_list *route, uint32_t from, uint32_t to)
{
    rational_point ends[2];
    init_at_centre(&ends[0], m->hot[from].pixel);
    init_at_centre(&ends[1], m->hot[to].pixel);
    index_list met = pixels_met(m, ends);
    clear_point(&ends[0]);
    clear_point(&ends[1]);
    if (met.count == 2)
        append(m, route, from);
    for (size_t k = 0; met.count > 2 && k + 1 < met.count; k++)
        append_rerouted(m, route, met.items[k], met.items[k + 1]);
}

static int turn(const model *m, const index_list *met, size_t i, size_t j, size_t k)
{
    sr_pixel p = m->hot[met->items[i]].pixel, q = m->hot[met->items[j]].pixel;
    sr_pixel r = m->hot[met->items[k]].pixel;
    __int128 twice = (__int128)(q.x - p.x) * (r.y - p.y) - (__int128)(q.y - p.y) * (r.x - p.x);
    return (twice > 0) - (twice < 0);
}

/* The next vertex of the taut string, by narrowing a funnel from `anchor` until it closes. */
static size_t next_touch(model *m, const rational_point ends[2], const index_list *met,
                         size_t anchor)
{
    size_t left = anchor, right = anchor;
    for (size_t k = anchor + 1;; k++) {
        const hot_pixel *hot = &m->hot[met->items[k]];
        rational_point centre;
        init_at_centre(&centre, hot->pixel);
        int side = hot->is_magnet || k + 1 == met->count ? 0 : area(m, &ends[0], &ends[1], &centre);
        clear_point(&centre);
        bool hits_left = side <= 0 && left != anchor && turn(m, met, anchor, left, k) >= 0;
        bool hits_right = side >= 0 && right != anchor && turn(m, met, anchor, right, k) <= 0;
        if (hits_left || hits_right)
            return hits_left ? left : right;
        if (side == 0)
            return k;
        if (side > 0 && (left == anchor || turn(m, met, anchor, left, k) < 0))
            left = k;
        if (side < 0 && (right == anchor || turn(m, met, anchor, right, k) > 0))
            right = k;
    }
}

static void route_vertex(model *m, size_t vertex, sr_mode mode)
{
    const rational_point *ends = &m->vertices[vertex];
    index_list *route = &m->routes[vertex];
    index_list met = m->starts_segment[vertex] ? pixels_met(m, ends) : (index_list){0};
    if (met.count < 2)
        append(m, route, heat(m, ends, true));
    for (size_t k = 0; k + 1 < met.count;) {
        if (mode == SR_MODE_ITERATED)
            append_rerouted(m, route, met.items[k], met.items[k + 1]);
        else
            append(m, route, met.items[k]);
        k = mode == SR_MODE_STABLE ? next_touch(m, ends, &met, k) : k + 1;
    }
}

static int compare_pixels(const void *first, const void *second)
{
    const sr_pixel *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

static int compare_edges(const void *first, const void *second)
{
    const sr_edge *a = first, *b = second;
    return compare_pixels(&(sr_pixel){a->from, a->to}, &(sr_pixel){b->from, b->to});
}

static uint32_t node_of(const sr_graph *graph, const hot_pixel *hot)
{
    const sr_pixel *node =
        bsearch(&hot->pixel, graph->nodes, graph->node_count, sizeof *node, compare_pixels);
    return (uint32_t)(node - graph->nodes);
}

static void collect_edges(const model *m, sr_graph *graph)
{
    const uint32_t *starts = graph->routes.starts, *members = graph->routes.members;
    sr_edge *edges = must_alloc(graph, starts[m->vertex_count], sizeof *edges);
    size_t count = 0;
    for (size_t v = 0; v < m->vertex_count; v++) {
        for (uint32_t i = starts[v]; m->starts_segment[v] && i < starts[v + 1]; i++) {
            uint32_t a = members[i], b = members[i + 1];
            if (a != b)
                edges[count++] = a < b ? (sr_edge){a, b} : (sr_edge){b, a};
        }
    }
    qsort(edges, count, sizeof *edges, compare_edges);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || compare_edges(&edges[i], &edges[graph->edge_count - 1]) != 0)
            edges[graph->edge_count++] = edges[i];
    graph->edges = edges;
}

static sr_graph *graph_of_routes(const model *m, void *owner)
{
    sr_graph *graph = must_alloc(owner, 1, sizeof *graph);
    sr_pixel *nodes = must_alloc(graph, m->hot_count, sizeof *nodes);
    for (size_t i = 0; i < m->hot_count; i++)
        if (!m->hot[i].removed)
            nodes[graph->node_count++] = m->hot[i].pixel;
    qsort(nodes, graph->node_count, sizeof *nodes, compare_pixels);
    graph->nodes = nodes;

    size_t room = 0;
    for (size_t v = 0; v < m->vertex_count; v++)
        room += m->routes[v].count;
    uint32_t *starts = must_alloc(graph, m->vertex_count + 1, sizeof *starts);
    uint32_t *members = must_alloc(graph, room, sizeof *members);
    for (size_t v = 0; v < m->vertex_count; v++) {
        starts[v + 1] = starts[v];
        for (size_t k = 0; k < m->routes[v].count; k++)
            if (!m->hot[m->routes[v].items[k]].removed)
                members[starts[v + 1]++] = node_of(graph, &m->hot[m->routes[v].items[k]]);
    }
    graph->routes = (sr_lists){starts, members};
    graph->route_count = m->vertex_count;
    collect_edges(m, graph);
    return graph;
}

static bool remove_redundant(model *m)
{
    const sr_graph *graph = graph_of_routes(m, m->owner);
    unsigned *degrees = must_alloc(m->owner, graph->node_count, sizeof *degrees);
    for (size_t i = 0; i < graph->edge_count; i++) {
        degrees[graph->edges[i].from]++;
        degrees[graph->edges[i].to]++;
    }
    bool any = false;
    for (size_t i = 0; i < m->hot_count; i++) {
        hot_pixel *hot = &m->hot[i];
        if (!hot->removed && !hot->has_vertex && degrees[node_of(graph, hot)] == 2)
            any = hot->removed = true;
    }
    return any;
}

static void find_all_hot_pixels(model *m, const sr_grid *grid)
{
    for (size_t v = 0, path = 0; v < m->vertex_count; v++) {
        path += v == m->lines->path_starts[path + 1];
        m->starts_segment[v] = v + 1 < m->lines->path_starts[path + 1];
        init_at_centre(&m->vertices[v], (sr_pixel){0, 0});
        reference_meaning(m->vertices[v].at[0], m->lines->points[v].x, grid);
        reference_meaning(m->vertices[v].at[1], m->lines->points[v].y, grid);
        heat(m, &m->vertices[v], true);
    }
    for (size_t s = 0; s < m->vertex_count; s++)
        for (size_t t = 0; t < s; t++)
            if (m->starts_segment[s] && m->starts_segment[t])
                heat_crossing(m, &m->vertices[s], &m->vertices[t]);
}

const sr_graph *reference_round(void *owner, const sr_lines *lines, const sr_grid *grid,
                                sr_mode mode)
{
    model m = {.owner = must_alloc(owner, 0, 0),
               .lines = lines,
               .vertex_count = lines->path_count ? lines->path_starts[lines->path_count] : 0};
    m.vertices = must_alloc(m.owner, m.vertex_count, sizeof *m.vertices);
    m.starts_segment = must_alloc(m.owner, m.vertex_count, sizeof *m.starts_segment);
    m.routes = must_alloc(m.owner, m.vertex_count, sizeof *m.routes);
    mpq_inits(m.a, m.b, m.c, m.d, NULL);

    find_all_hot_pixels(&m, grid);
    for (size_t v = 0; v < m.vertex_count; v++)
        route_vertex(&m, v, mode);
    while (mode == SR_MODE_SIMPLIFIED && remove_redundant(&m))
        continue;
    sr_graph *graph = graph_of_routes(&m, owner);
    graph->grid = *grid;

    for (size_t v = 0; v < m.vertex_count; v++)
        clear_point(&m.vertices[v]);
    mpq_clears(m.a, m.b, m.c, m.d, NULL);
    sr_free(m.owner);
    return graph;
}

static bool same_bytes(const void *a, const void *b, size_t size)
{
    return size == 0 || memcmp(a, b, size) == 0;
}

const char *graph_difference(const sr_graph *found, const sr_graph *wanted)
{
    if (found->node_count != wanted->node_count ||
        !same_bytes(found->nodes, wanted->nodes, found->node_count * sizeof(sr_pixel)))
        return "the nodes differ";
    if (found->edge_count != wanted->edge_count ||
        !same_bytes(found->edges, wanted->edges, found->edge_count * sizeof(sr_edge)))
        return "the edges differ";
    const sr_lists a = found->routes, b = wanted->routes;
    size_t count = wanted->route_count;
    if (a.starts && (found->route_count != count ||
                     !same_bytes(a.starts, b.starts, (count + 1) * sizeof *a.starts) ||
                     !same_bytes(a.members, b.members, a.starts[count] * sizeof *a.members)))
        return "the routes differ";
    return NULL;
}
