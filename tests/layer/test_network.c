/* sr_find_sources and sr_join. */
#include "layer/scene.h"
#include "support/contexts.h"
#include "support/suite.h"

#include <string.h>

static const sr_sources *find_sources(const scene *made)
{
    const sr_sources *sources;
    REQUIRE(sr_find_sources(made->context, &made->layer, made->graph, &sources) == SR_OK);
    return sources;
}

/* Returns the degree, and the first two edges. */
static size_t edges_at(const sr_graph *graph, uint32_t node, uint32_t edges[2])
{
    size_t degree = 0;
    for (uint32_t edge = 0; edge < graph->edge_count; edge++)
        if ((graph->edges[edge].from == node || graph->edges[edge].to == node) && degree++ < 2)
            edges[degree - 1] = edge;
    return degree;
}

START_TEST(sources_equal_brute_force)
{
    for (uint64_t seed = 0; seed < scene_seeds(200); seed++) {
        scene *made = scene_random(seed, _i);
        const sr_graph *graph = made->graph;
        const sr_sources *sources = find_sources(made);
        for (size_t i = 0; i < graph->edge_count; i++) {
            REQUIRE(list_at(sources->edges, i).count > 0);
            require_features(made, list_at(sources->edges, i), shape_is_on, graph->edges[i].from,
                             graph->edges[i].to);
        }
        for (uint32_t node = 0, edges[2]; node < graph->node_count; node++) {
            if (edges_at(graph, node, edges) == 0)
                require_features(made, list_at(sources->nodes, node), shape_is_on, node, node);
            else
                REQUIRE(list_at(sources->nodes, node).count == 0);
        }
        scene_free(made);
    }
}
END_TEST

static bool is_chain_end(const sr_graph *graph, const sr_sources *sources, uint32_t node)
{
    uint32_t edges[2];
    if (edges_at(graph, node, edges) != 2)
        return true;
    if (!sources)
        return false;
    node_run a = list_at(sources->edges, edges[0]), b = list_at(sources->edges, edges[1]);
    return a.count != b.count || memcmp(a.nodes, b.nodes, a.count * sizeof *a.nodes) != 0;
}

static uint32_t edge_joining(const sr_graph *graph, uint32_t a, uint32_t b)
{
    for (uint32_t edge = 0;; edge++) {
        REQUIRE(edge < graph->edge_count);
        if (graph->edges[edge].from == MIN(a, b) && graph->edges[edge].to == MAX(a, b))
            return edge;
    }
}

static void require_longest_chains(const scene *made, const sr_sources *sources)
{
    const sr_graph *graph = made->graph;
    const sr_chains *chains;
    REQUIRE(sr_join(made->context, graph, sources, &chains) == SR_OK);
    uint32_t *edge_uses = memory_zeroed(made->context, graph->edge_count, sizeof *edge_uses);
    uint32_t *lone_uses = memory_zeroed(made->context, graph->node_count, sizeof *lone_uses);
    for (size_t i = 0; i < chains->count; i++) {
        node_run chain = list_at(chains->nodes, i);
        uint32_t first = chain.nodes[0], last = chain.nodes[chain.count - 1];
        lone_uses[first] += chain.count == 1;
        REQUIRE(chains->first_edges[i] ==
                (chain.count == 1 ? SR_NONE : edge_joining(graph, first, chain.nodes[1])));
        REQUIRE(first == last ||
                (is_chain_end(graph, sources, first) && is_chain_end(graph, sources, last)));
        for (size_t at = 1; at < chain.count; at++) {
            edge_uses[edge_joining(graph, chain.nodes[at - 1], chain.nodes[at])]++;
            REQUIRE(at + 1 == chain.count || !is_chain_end(graph, sources, chain.nodes[at]));
        }
    }
    for (size_t edge = 0; edge < graph->edge_count; edge++)
        REQUIRE(edge_uses[edge] == 1);
    for (uint32_t node = 0, edges[2]; node < graph->node_count; node++)
        REQUIRE(lone_uses[node] == (edges_at(graph, node, edges) == 0));
}

START_TEST(chains_are_the_longest_and_use_each_edge_once)
{
    for (uint64_t seed = 0; seed < scene_seeds(200); seed++) {
        scene *made = scene_random(seed, _i);
        require_longest_chains(made, NULL);
        require_longest_chains(made, find_sources(made));
        scene_free(made);
    }
}
END_TEST

START_TEST(a_walk_longer_than_one_task_keeps_its_sources)
{
    enum { COUNT = 70000 };
    scene *made = scene_new();
    scene_begin_shape(made, 7);
    for (int i = 0; i <= COUNT; i++)
        scene_add_point(made, i, i % 2);
    scene_end_path(made, SR_PATH_LINE);
    scene_round(made, "1", SR_MODE_CLASSIC);
    sr_context *threads = threaded_context(3);
    const sr_sources *sources;
    ck_assert_int_eq(sr_find_sources(threads, &made->layer, made->graph, &sources), SR_OK);
    for (uint32_t edge = 0; edge < COUNT; edge++)
        REQUIRE(sources->edges.starts[edge + 1] == edge + 1 && sources->edges.members[edge] == 7);
    sr_free(threads);
    scene_free(made);
}
END_TEST

START_TEST(nothing_gives_no_chains)
{
    scene *made = scene_new();
    scene_round(made, "1", SR_MODE_CLASSIC);
    const sr_chains *chains;
    ck_assert_int_eq(sr_join(made->context, made->graph, find_sources(made), &chains), SR_OK);
    ck_assert_uint_eq(chains->count, 0);
    ck_assert_int_eq(sr_join(made->context, NULL, NULL, &chains), SR_BAD_ARGUMENT);
    scene_free(made);
}
END_TEST

static sr_status try_join(sr_context *context, const void *input)
{
    const scene *made = input;
    const sr_sources *sources;
    TRY(sr_find_sources(context, &made->layer, made->graph, &sources));
    const sr_chains *chains = NULL;
    sr_status status = sr_join(context, made->graph, sources, &chains);
    sr_free(chains);
    sr_free(sources);
    return status;
}

START_TEST(failure_leaves_nothing)
{
    scene *made = scene_random(1, SR_MODE_CLASSIC);
    assert_fails_cleanly(try_join, made);
    scene_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sources_equal_brute_force, 0, MODE_COUNT);
    tcase_add_loop_test(tests, chains_are_the_longest_and_use_each_edge_once, 0, MODE_COUNT);
    tcase_add_test(tests, a_walk_longer_than_one_task_keeps_its_sources);
    tcase_add_test(tests, nothing_gives_no_chains);
    tcase_add_test(tests, failure_leaves_nothing);
}
