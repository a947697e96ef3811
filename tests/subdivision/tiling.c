#include "subdivision/tiling.h"

#include "exact/lattice.h"

#include <gmp.h>
#include <stdlib.h>

const sr_pieces *scene_subdivide(const scene *made, sr_into into)
{
    const sr_pieces *pieces;
    REQUIRE(sr_subdivide(made->context, &made->layer, made->graph, into, &pieces) == SR_OK);
    return pieces;
}

__int128 piece_area(const sr_graph *graph, const sr_pieces *pieces, size_t piece)
{
    __int128 area = 0;
    for (uint32_t ring = pieces->piece_starts[piece]; ring < pieces->piece_starts[piece + 1];
         ring++)
        area += ring_area(graph, list_at(pieces->rings, ring));
    return area;
}

/* Sets `sum` to a * b + c * d. */
static void set_products(mpz_t sum, long a, long b, long c, long d)
{
    mpz_t other;
    mpz_init_set_si(other, c);
    mpz_mul_si(other, other, d);
    mpz_set_si(sum, a);
    mpz_mul_si(sum, sum, b);
    mpz_add(sum, sum, other);
    mpz_clear(other);
}

int circle_sign(sr_pixel a, sr_pixel b, sr_pixel c, sr_pixel d)
{
    long x[] = {a.x - d.x, b.x - d.x, c.x - d.x}, y[] = {a.y - d.y, b.y - d.y, c.y - d.y};
    mpz_t sum, lift, area;
    mpz_inits(sum, lift, area, NULL);
    for (int i = 0, j = 1, k = 2; i < 3; j = k, k = i++) {
        set_products(lift, x[i], x[i], y[i], y[i]);
        set_products(area, x[j], y[k], -y[j], x[k]);
        mpz_addmul(sum, lift, area);
    }
    int sign = mpz_sgn(sum);
    mpz_clears(sum, lift, area, NULL);
    return sign;
}

/* A side of a piece, with the nodes before and after it. */
typedef struct {
    uint32_t from, to, before, after, piece;
} piece_side;

typedef struct {
    piece_side *items; /* sorted */
    size_t count;
} side_set;

/* For anything that starts with `from` and `to`. */
static int compare_ends(const void *one, const void *other)
{
    const uint32_t *a = one, *b = other;
    int at = a[0] == b[0];
    return (a[at] > b[at]) - (a[at] < b[at]);
}

static side_set list_sides(const scene *made, const sr_pieces *pieces)
{
    size_t most = pieces->rings.starts[pieces->piece_starts[pieces->count]];
    side_set sides = {sr_alloc(made->context, most, sizeof(piece_side)), 0};
    for (uint32_t piece = 0; piece < pieces->count; piece++) {
        for (uint32_t r = pieces->piece_starts[piece]; r < pieces->piece_starts[piece + 1]; r++) {
            node_run ring = list_at(pieces->rings, r);
            REQUIRE(ring.count >= 4 && ring.nodes[0] == ring.nodes[ring.count - 1]);
            for (size_t i = 0, n = ring.count - 1; i < n; i++)
                sides.items[sides.count++] =
                    (piece_side){ring.nodes[i], ring.nodes[i + 1], ring.nodes[(i + n - 1) % n],
                                 ring.nodes[(i + 2) % n], piece};
        }
    }
    qsort(sides.items, sides.count, sizeof *sides.items, compare_ends);
    for (size_t i = 1; i < sides.count; i++)
        REQUIRE(compare_ends(&sides.items[i - 1], &sides.items[i]) != 0);
    return sides;
}

static const piece_side *find_side(side_set sides, uint32_t from, uint32_t to)
{
    return bsearch(&(sr_edge){from, to}, sides.items, sides.count, sizeof *sides.items,
                   compare_ends);
}

static bool is_diagonal(const sr_graph *graph, const piece_side *side)
{
    sr_edge edge = {MIN(side->from, side->to), MAX(side->from, side->to)};
    return !bsearch(&edge, graph->edges, graph->edge_count, sizeof edge, compare_ends);
}

/* A ring of a y-monotone polygon turns from rising to falling once, and back once. */
static bool is_monotone(const sr_pixel *nodes, node_run ring)
{
    int reversals = 0, last = 0;
    for (int lap = 0; lap < 2; lap++) {
        for (size_t i = 1; i < ring.count; i++) {
            int64_t rise = nodes[ring.nodes[i]].y - nodes[ring.nodes[i - 1]].y;
            int direction = rise == 0 ? last : rise > 0 ? 1 : -1;
            reversals += lap == 1 && direction != last;
            last = direction;
        }
    }
    return reversals == 2;
}

static void require_shape(const scene *made, sr_into into, const sr_pieces *pieces, uint32_t piece)
{
    const sr_pixel *nodes = made->graph->nodes;
    REQUIRE(pieces->piece_starts[piece] == piece && pieces->piece_starts[piece + 1] == piece + 1);
    node_run ring = list_at(pieces->rings, piece);
    REQUIRE(ring_area(made->graph, ring) > 0);
    REQUIRE(into < SR_INTO_MONOTONE || is_monotone(nodes, ring));
    REQUIRE(into < SR_INTO_TRIANGLES || ring.count == 4);
    for (size_t i = 0, n = ring.count - 1; into >= SR_INTO_CONVEX && i < n; i++)
        REQUIRE(lattice_side(nodes[ring.nodes[i]], nodes[ring.nodes[i + 1]],
                             nodes[ring.nodes[(i + 2) % n]]) >= 0);
    if (ring.count > 4) {
        GEOSGeometry *polygon = geos_polygon(made, pieces->rings, piece, piece + 1);
        REQUIRE(GEOSisValid_r(made->geos, polygon) == 1);
        GEOSGeom_destroy_r(made->geos, polygon);
    }
}

/* Appends the nodes of a ring from `start` on, and leaves out the one before it. */
static size_t append_from(node_run ring, uint32_t start, uint32_t *nodes, size_t count)
{
    size_t at = 0;
    while (ring.nodes[at] != start)
        at++;
    for (size_t i = 2; i < ring.count; i++) {
        nodes[count++] = ring.nodes[at];
        at = at + 2 < ring.count ? at + 1 : 0;
    }
    return count;
}

static bool union_is_monotone(const sr_pixel *nodes, node_run a, node_run b, const piece_side *side)
{
    uint32_t ring[a.count + b.count];
    size_t count = append_from(b, side->from, ring, append_from(a, side->to, ring, 0));
    ring[count++] = side->to;
    return is_monotone(nodes, (node_run){ring, count});
}

static bool share_three_nodes(node_run a, node_run b)
{
    size_t shared = 0;
    for (size_t i = 1; i < a.count; i++)
        for (size_t j = 1; j < b.count && shared < 3; j++)
            shared += a.nodes[i] == b.nodes[j];
    return shared >= 3;
}

static void require_diagonal(const sr_pixel *nodes, sr_into into, const sr_pieces *pieces,
                             const piece_side *side, const piece_side *other)
{
    REQUIRE(other && pieces->faces[side->piece] == pieces->faces[other->piece]);
    node_run a = list_at(pieces->rings, side->piece), b = list_at(pieces->rings, other->piece);
    sr_pixel from = nodes[side->from], to = nodes[side->to];
    if (into == SR_INTO_TRIANGLES)
        REQUIRE(circle_sign(from, to, nodes[side->after], nodes[other->after]) <= 0);
    else if (into == SR_INTO_CONVEX)
        REQUIRE(side->before == other->after || other->before == side->after ||
                lattice_side(nodes[side->before], from, nodes[other->after]) < 0 ||
                lattice_side(nodes[other->before], to, nodes[side->after]) < 0);
    else
        REQUIRE(share_three_nodes(a, b) ||
                (into == SR_INTO_MONOTONE && !union_is_monotone(nodes, a, b, side)));
}

/* Anticlockwise simple polygons whose sides cancel down to a face's boundary cover each of its
 * points exactly once. */
static void require_sides(const scene *made, const sr_pieces *faces, sr_into into,
                          const sr_pieces *pieces)
{
    side_set sides = list_sides(made, pieces), boundary = list_sides(made, faces);
    for (size_t i = 0; i < boundary.count; i++) {
        const piece_side *side = find_side(sides, boundary.items[i].from, boundary.items[i].to);
        REQUIRE(side && pieces->faces[side->piece] == boundary.items[i].piece);
    }
    for (size_t i = 0; i < sides.count; i++) {
        const piece_side *side = &sides.items[i], *other = find_side(sides, side->to, side->from);
        if (is_diagonal(made->graph, side))
            require_diagonal(made->graph->nodes, into, pieces, side, other);
        else if (!find_side(boundary, side->from, side->to))
            REQUIRE(other && pieces->faces[side->piece] == pieces->faces[other->piece]);
    }
    sr_free(sides.items);
    sr_free(boundary.items);
}

void require_tiling(const scene *made, const sr_pieces *faces, sr_into into,
                    const sr_pieces *pieces)
{
    REQUIRE(pieces->face_count == faces->count && !pieces->corners);
    uint32_t piece = 0;
    for (uint32_t face = 0; face < faces->count; face++) {
        __int128 area = 0;
        for (; piece < pieces->count && pieces->faces[piece] == face; piece++) {
            require_shape(made, into, pieces, piece);
            area += piece_area(made->graph, pieces, piece);
        }
        REQUIRE(area == piece_area(made->graph, faces, face));
    }
    REQUIRE(piece == pieces->count);
    require_sides(made, faces, into, pieces);
}
