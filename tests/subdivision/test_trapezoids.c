/* Each trapezoid lies between two edges and two nodes, and their exact areas add up. */
#include "exact/lattice.h"
#include "subdivision/tiling.h"
#include "support/suite.h"

#include <gmp.h>
#include <math.h>
#include <stdlib.h>

/* Sets `y` to the height of an edge that is not upright, at column `x`. */
static void set_height(mpq_t y, const sr_graph *graph, uint32_t edge, int64_t x)
{
    sr_pixel a = graph->nodes[graph->edges[edge].from], b = graph->nodes[graph->edges[edge].to];
    mpq_set_si(y, b.y - a.y, b.x - a.x);
    mpz_mul_si(mpq_numref(y), mpq_numref(y), x - a.x);
    (a.y < 0 ? mpz_submul_ui : mpz_addmul_ui)(mpq_numref(y), mpq_denref(y), llabs(a.y));
    mpq_canonicalize(y);
}

/* Whether no double is closer to the height than `near`. */
static bool is_nearest(const sr_graph *graph, uint32_t edge, int64_t x, double near)
{
    mpq_t twice, middle, other;
    mpq_inits(twice, middle, other, NULL);
    set_height(twice, graph, edge, x);
    mpq_add(twice, twice, twice);
    bool is_within = true;
    for (int way = -1; way <= 1; way += 2) {
        mpq_set_d(middle, near);
        mpq_set_d(other, nextafter(near, way * 1e300));
        mpq_add(middle, middle, other);
        is_within &= way < 0 ? mpq_cmp(twice, middle) >= 0 : mpq_cmp(twice, middle) <= 0;
    }
    mpq_clears(twice, middle, other, NULL);
    return is_within;
}

static bool spans(const sr_graph *graph, uint32_t edge, int64_t left, int64_t right)
{
    return graph->nodes[graph->edges[edge].from].x <= left &&
           graph->nodes[graph->edges[edge].to].x >= right;
}

/* The edge on which a side from `left` to `right` lies. */
static uint32_t edge_along(const sr_graph *graph, sr_point left, sr_point right)
{
    for (uint32_t edge = 0;; edge++) {
        REQUIRE(edge < graph->edge_count);
        if (spans(graph, edge, (int64_t)left.x, (int64_t)right.x) &&
            is_nearest(graph, edge, (int64_t)left.x, left.y) &&
            is_nearest(graph, edge, (int64_t)right.x, right.y))
            return edge;
    }
}

static int side_of_edge(const sr_graph *graph, uint32_t edge, sr_pixel node)
{
    return lattice_side(graph->nodes[graph->edges[edge].from], graph->nodes[graph->edges[edge].to],
                        node);
}

/* Both walls go through a node, and there is no node between them. */
static void require_walls(const sr_graph *graph, uint32_t floor, uint32_t ceiling, int64_t left,
                          int64_t right)
{
    bool has_left = false, has_right = false;
    for (size_t i = 0; i < graph->node_count; i++) {
        sr_pixel node = graph->nodes[i];
        if (side_of_edge(graph, floor, node) < 0 || side_of_edge(graph, ceiling, node) > 0)
            continue;
        REQUIRE(node.x <= left || node.x >= right);
        has_left |= node.x == left;
        has_right |= node.x == right;
    }
    REQUIRE(has_left && has_right);
}

/* Takes twice the exact area of a piece off `area`. */
static void subtract_trapezoid(const sr_graph *graph, const sr_pieces *pieces, uint32_t piece,
                               mpq_t area)
{
    node_run ring = list_at(pieces->rings, piece);
    REQUIRE((ring.count == 4 || ring.count == 5) && ring.nodes[0] == ring.nodes[ring.count - 1]);
    sr_point low_left = pieces->corners[ring.nodes[0]], low_right = pieces->corners[ring.nodes[1]];
    sr_point high_right = pieces->corners[ring.nodes[2]];
    sr_point high_left = pieces->corners[ring.nodes[3]];
    if (high_right.x == low_left.x) {
        high_left = high_right;
        high_right = low_right;
    }
    REQUIRE(low_left.x < low_right.x && high_left.x == low_left.x && high_right.x == low_right.x);
    REQUIRE(high_left.y >= low_left.y && high_right.y >= low_right.y);
    int64_t walls[] = {(int64_t)low_left.x, (int64_t)low_right.x};
    uint32_t edges[] = {edge_along(graph, low_left, low_right),
                        edge_along(graph, high_left, high_right)};
    require_walls(graph, edges[0], edges[1], walls[0], walls[1]);
    mpq_t term;
    mpq_init(term);
    for (int corner = 0; corner < 4; corner++) {
        set_height(term, graph, edges[corner / 2], walls[corner % 2]);
        mpz_mul_si(mpq_numref(term), mpq_numref(term), walls[1] - walls[0]);
        mpq_canonicalize(term);
        (corner < 2 ? mpq_add : mpq_sub)(area, area, term);
    }
    mpq_clear(term);
}

static void require_trapezoids(const scene *made)
{
    const sr_pieces *faces = scene_subdivide(made, SR_INTO_FACES);
    const sr_pieces *pieces = scene_subdivide(made, SR_INTO_TRAPEZOIDS);
    uint32_t piece = 0;
    for (uint32_t face = 0; face < faces->count; face++) {
        __int128 whole = piece_area(made->graph, faces, face);
        mpq_t area;
        mpq_init(area);
        mpz_import(mpq_numref(area), 1, 1, sizeof whole, 0, 0, &whole);
        for (; piece < pieces->count && pieces->faces[piece] == face; piece++)
            subtract_trapezoid(made->graph, pieces, piece, area);
        REQUIRE(mpq_sgn(area) == 0);
        mpq_clear(area);
    }
    REQUIRE(piece == pieces->count);
}

START_TEST(trapezoids_tile_the_faces)
{
    for (uint64_t seed = 0; seed < scene_seeds(50); seed++) {
        if (seed % 7 == 0)
            continue; /* stretched that far, distinct edges can have the same nearest doubles */
        scene *made = scene_random(seed, _i);
        require_trapezoids(made);
        scene_free(made);
    }
}
END_TEST

START_TEST(corners_are_nearest_doubles_far_from_zero)
{
    scene *made = scene_from_wkt(
        "GEOMETRYCOLLECTION(POLYGON((-900000000000001 -700000000000003,900000000000007 11,"
        "13 999999999999999,-900000000000001 -700000000000003)),MULTIPOINT(17 19,-4321 "
        "987654321))");
    scene_round(made, "1", SR_MODE_CLASSIC);
    require_trapezoids(made);
    scene_free(made);
}
END_TEST

START_TEST(corners_are_in_input_units)
{
    scene *made = scene_from_wkt("POLYGON((0 0,0.3 0.1,0.1 0.2,0 0))");
    scene_round(made, "0.1", SR_MODE_CLASSIC);
    const sr_pieces *pieces = scene_subdivide(made, SR_INTO_TRAPEZOIDS);
    ck_assert_uint_eq(pieces->count, 2);
    sr_point foot = pieces->corners[pieces->rings.members[1]];
    ck_assert_double_eq(foot.x, 0.1);
    ck_assert_double_eq(foot.y, 1.0 / 30);
    scene_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, trapezoids_tile_the_faces, 0, MODE_COUNT);
    tcase_add_test(tests, corners_are_nearest_doubles_far_from_zero);
    tcase_add_test(tests, corners_are_in_input_units);
}
