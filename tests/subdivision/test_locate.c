#include "exact/lattice.h"
#include "subdivision/tiling.h"
#include "support/contexts.h"
#include "support/random.h"
#include "support/suite.h"

#include <math.h>

/* Brute force works in halves of a pixel, since the queries are at those. */
static sr_pixel in_halves(const sr_graph *graph, uint32_t node)
{
    return (sr_pixel){2 * graph->nodes[node].x, 2 * graph->nodes[node].y};
}

/* The side of the query from the edge between two nodes, or -1 if it is before or after both. */
static int side_within(const sr_graph *graph, uint32_t one, uint32_t other, sr_pixel query)
{
    sr_pixel a = in_halves(graph, MIN(one, other)), b = in_halves(graph, MAX(one, other));
    return pixel_precedes(a, query) && pixel_precedes(query, b) ? lattice_side(a, b, query) : -1;
}

static sr_location locate_slowly(const sr_graph *graph, const sr_pieces *faces, sr_pixel query)
{
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (same_pixel(in_halves(graph, node), query))
            return (sr_location){.on = SR_ON_NODE, .index = node};
    for (uint32_t edge = 0; edge < graph->edge_count; edge++)
        if (side_within(graph, graph->edges[edge].from, graph->edges[edge].to, query) == 0)
            return (sr_location){.on = SR_ON_EDGE, .index = edge};
    for (uint32_t face = 0; face < faces->count; face++) {
        bool is_inside = false;
        for (uint32_t r = faces->piece_starts[face]; r < faces->piece_starts[face + 1]; r++) {
            node_run ring = list_at(faces->rings, r);
            for (size_t i = 1; i < ring.count; i++)
                is_inside ^= side_within(graph, ring.nodes[i - 1], ring.nodes[i], query) > 0;
        }
        if (is_inside)
            return (sr_location){.on = SR_ON_FACE, .index = face};
    }
    return (sr_location){.on = SR_ON_OUTSIDE, .index = SR_NONE};
}

static void require_sources(const scene *made, const sr_pieces *faces, sr_location place,
                            node_run sources)
{
    if (place.on == SR_ON_NODE) {
        require_features(made, sources, shape_is_on, place.index, place.index);
    } else if (place.on == SR_ON_EDGE) {
        sr_edge edge = made->graph->edges[place.index];
        require_features(made, sources, shape_is_on, edge.from, edge.to);
    } else if (place.on == SR_ON_FACE) {
        const uint32_t *shell = list_at(faces->rings, faces->piece_starts[place.index]).nodes;
        require_features(made, sources, shape_covers_left, shell[0], shell[1]);
    } else {
        REQUIRE(sources.count == 0);
    }
}

/* Halfway between two nodes that are near in order, and often a little off. */
static sr_pixel random_query(const sr_graph *graph, random_source *random)
{
    int one = random_int(random, 0, (int)graph->node_count - 1);
    int other = random_int(random, MAX(one - 8, 0), one);
    sr_pixel query = {graph->nodes[one].x + graph->nodes[other].x,
                      graph->nodes[one].y + graph->nodes[other].y};
    query.x += random_int(random, -2, 2) / 2;
    query.y += random_int(random, -2, 2) / 2;
    return query;
}

START_TEST(location_equals_brute_force)
{
    enum { QUERIES = 60 };
    size_t seen[SR_ON_NODE + 1] = {0};
    for (uint64_t seed = 0; seed < scene_seeds(200); seed++) {
        scene *made = scene_random(seed, _i);
        random_source random = {seed};
        sr_pixel halves[QUERIES];
        sr_point queries[QUERIES];
        for (int i = 0; i < QUERIES; i++) {
            halves[i] = random_query(made->graph, &random);
            queries[i] = (sr_point){(double)halves[i].x / 2, (double)halves[i].y / 2};
        }
        const sr_pieces *faces = scene_subdivide(made, SR_INTO_FACES);
        const sr_locations *found;
        REQUIRE(sr_locate(made->context, &made->layer, made->graph, queries, QUERIES, &found) ==
                SR_OK);
        for (int i = 0; i < QUERIES; i++) {
            sr_location place = found->locations[i];
            sr_location expected = locate_slowly(made->graph, faces, halves[i]);
            REQUIRE(place.on == expected.on && place.index == expected.index);
            require_sources(made, faces, place, list_at(found->sources, place.sources));
            seen[place.on]++;
        }
        scene_free(made);
    }
    for (sr_place place = SR_ON_OUTSIDE; place <= SR_ON_NODE; place++)
        ck_assert_uint_gt(seen[place], 300);
}
END_TEST

START_TEST(threads_change_nothing)
{
    enum { QUERIES = 5000 };
    scene *made = scene_random(3, SR_MODE_CLASSIC);
    random_source random = {1};
    static sr_point queries[QUERIES];
    for (int i = 0; i < QUERIES; i++) {
        sr_pixel halves = random_query(made->graph, &random);
        queries[i] = (sr_point){(double)halves.x / 2, (double)halves.y / 2};
    }
    sr_context *contexts[] = {made->context, threaded_context(3)};
    const sr_locations *found[2];
    for (int i = 0; i < 2; i++)
        REQUIRE(sr_locate(contexts[i], &made->layer, made->graph, queries, QUERIES, &found[i]) ==
                SR_OK);
    ck_assert_mem_eq(found[0]->locations, found[1]->locations, QUERIES * sizeof(sr_location));
    sr_free(contexts[1]);
    scene_free(made);
}
END_TEST

static sr_place place_of(const scene *made, double x, double y)
{
    const sr_locations *found;
    ck_assert_int_eq(sr_locate(made->context, NULL, made->graph, &(sr_point){x, y}, 1, &found),
                     SR_OK);
    ck_assert_uint_eq(list_at(found->sources, found->locations[0].sources).count, 0);
    return found->locations[0].on;
}

START_TEST(a_query_means_its_decimal)
{
    scene *made = scene_from_wkt("POLYGON((0 0,0.9 0.3,0 0.3,0 0))");
    scene_round(made, "0.1", SR_MODE_CLASSIC);
    ck_assert_int_eq(place_of(made, 0.33, 0.11), SR_ON_EDGE);
    ck_assert_int_eq(place_of(made, 0.33, nextafter(0.11, 1)), SR_ON_FACE);
    ck_assert_int_eq(place_of(made, 0.33, nextafter(0.11, 0)), SR_ON_OUTSIDE);
    ck_assert_int_eq(place_of(made, 3e-300, 1e-300), SR_ON_EDGE);
    ck_assert_int_eq(place_of(made, 0.9, 0.3), SR_ON_NODE);
    ck_assert_int_eq(place_of(made, -0.0, -0.0), SR_ON_NODE);
    ck_assert_int_eq(place_of(made, nextafter(0.9, 0), 0.3), SR_ON_EDGE);
    ck_assert_int_eq(place_of(made, nextafter(0.9, 1), 0.3), SR_ON_OUTSIDE);
    scene_free(made);
}
END_TEST

START_TEST(a_query_on_a_fraction_grid_means_its_multiple)
{
    scene *made = scene_from_wkt("POLYGON((0 0,3 1,0 1,0 0))");
    scene_round(made, "1/3", SR_MODE_CLASSIC);
    ck_assert_int_eq(place_of(made, 1, 1.0 / 3), SR_ON_EDGE);
    ck_assert_int_eq(place_of(made, 0.5, 1.0 / 6), SR_ON_OUTSIDE); /* 0.16666666666666666 */
    scene_free(made);
}
END_TEST

START_TEST(odd_calls)
{
    scene *made = scene_new();
    scene_round(made, "1", SR_MODE_CLASSIC);
    ck_assert_int_eq(place_of(made, 1, 2), SR_ON_OUTSIDE);
    const sr_locations *found;
    sr_context *context = made->context;
    ck_assert_int_eq(sr_locate(context, &made->layer, made->graph, NULL, 0, &found), SR_OK);
    ck_assert_int_eq(sr_locate(context, NULL, made->graph, NULL, 1, &found), SR_BAD_ARGUMENT);
    const sr_point bad[] = {{NAN, 0}, {0, INFINITY}, {-1e15, 0}};
    for (int i = 0; i < 3; i++)
        ck_assert_int_eq(sr_locate(context, NULL, made->graph, &bad[i], 1, &found),
                         SR_OUT_OF_RANGE);
    scene_free(made);
}
END_TEST

/* The sources of all these faces would take 200 MB. */
START_TEST(only_the_faces_asked_about_cost_memory)
{
    enum { COUNT = 10000 };
    scene *made = scene_new();
    for (int i = 1; i <= COUNT; i++) {
        scene_begin_shape(made, i);
        scene_add_box(made, SR_PATH_SHELL, -i, -i, i, i);
    }
    scene_round(made, "1", SR_MODE_CLASSIC);
    sr_context_set_budget(made->context, 20 << 20);
    const sr_locations *found;
    ck_assert_int_eq(
        sr_locate(made->context, &made->layer, made->graph, &(sr_point){2.5, 0}, 1, &found), SR_OK);
    ck_assert_uint_eq(list_at(found->sources, found->locations[0].sources).count, COUNT - 2);
    scene_free(made);
}
END_TEST

static sr_status try_locate(sr_context *context, const void *input)
{
    const scene *made = input;
    const sr_point queries[] = {{0, 0}, {1, 0}, {1, 1}, {9, 9}};
    const sr_locations *found = NULL;
    sr_status status = sr_locate(context, &made->layer, made->graph, queries, 4, &found);
    sr_free(found);
    return status;
}

START_TEST(failure_leaves_nothing)
{
    scene *made = scene_from_wkt("POLYGON((0 0,4 0,0 4,0 0))");
    scene_round(made, "1", SR_MODE_CLASSIC);
    assert_fails_cleanly(try_locate, made);
    scene_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, location_equals_brute_force, 0, MODE_COUNT);
    tcase_add_test(tests, a_query_means_its_decimal);
    tcase_add_test(tests, a_query_on_a_fraction_grid_means_its_multiple);
    tcase_add_test(tests, threads_change_nothing);
    tcase_add_test(tests, odd_calls);
    tcase_add_test(tests, only_the_faces_asked_about_cost_memory);
    tcase_add_test(tests, failure_leaves_nothing);
}
