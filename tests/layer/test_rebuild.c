#include "layer/scene.h"
#include "support/contexts.h"
#include "support/suite.h"

#include <string.h>

/* A result is written as its paths, each after the first letter of its kind; a collapsed shape
 * starts with "!" and "|" comes between shapes. */
static const struct {
    const char *name, *input, *result;
} cases[] = {
    {"a clockwise ring is reversed about its first vertex", "POLYGON((4 4,4 0,0 0,0 4,4 4))",
     "S(4 4,0 4,0 0,4 0,4 4)"},
    {"parts and holes keep their order and first vertices",
     "MULTIPOLYGON(((29 9,20 9,20 0,29 0,29 9),(28 8,28 6,26 6,28 8),(21 1,23 3,23 1,21 1)),"
     "((3 0,3 3,0 0,3 0)))",
     "S(29 9,20 9,20 0,29 0,29 9)H(28 8,28 6,26 6,28 8)H(21 1,23 3,23 1,21 1)S(3 0,3 3,0 0,3 0)"},
    {"a spike goes", "POLYGON((0 0,4 0,4 1.9,9 2,4 2.1,4 4,0 0))", "S(0 0,4 0,4 2,4 4,0 0)"},
    {"a ring that starts on a spike starts at its foot",
     "POLYGON((9 2,4 2.1,4 4,0 0,4 0,4 1.9,9 2))", "S(4 2,4 4,0 0,4 0,4 2)"},
    {"a bow tie is two polygons", "POLYGON((0 0,4 4,4 0,0 4,0 0))",
     "S(0 0,2 2,0 4,0 0)S(4 4,2 2,4 0,4 4)"},
    {"a neck that closes to a point", "POLYGON((0 0,3 1.9,6 0,6 4,3 2.1,0 4,0 0))",
     "S(0 0,3 2,0 4,0 0)S(3 2,6 0,6 4,3 2)"},
    {"a neck that closes to a line", "POLYGON((0 0,3 1.9,5 1.9,8 0,8 4,5 2.1,3 2.1,0 4,0 0))",
     "S(0 0,3 2,0 4,0 0)S(5 2,8 0,8 4,5 2)"},
    {"a bay that closes is a hole which touches the shell",
     "POLYGON((0 0,2.9 0,2 2,4 2,3.1 0,6 0,6 4,0 4,0 0))",
     "S(0 0,3 0,6 0,6 4,0 4,0 0)H(3 0,2 2,4 2,3 0)"},
    {"a hole at the shell's least corner", "POLYGON((0 0,9 0,0 9,0 0),(2 4,4 2,0.1 0.1,2 4))",
     "S(0 0,9 0,0 9,0 0)H(2 4,4 2,0 0,2 4)"},
    {"a hole that comes to share an edge is a bay",
     "POLYGON((0 0,6 0,6 4,0 4,0 0),(2 0.1,3 2,4 0.1,2 0.1))",
     "S(0 0,2 0,3 2,4 0,6 0,6 4,0 4,0 0)"},
    {"a hole that cuts the interior in two",
     "POLYGON((0 0,6 0,6 4,0 4,0 0),(3 0.1,2 2,3 3.9,4 2,3 0.1))",
     "S(0 0,3 0,2 2,3 4,0 4,0 0)S(3 0,6 0,6 4,3 4,4 2,3 0)"},
    {"a hair-thin hole goes", "POLYGON((0 0,9 0,0 9,0 0),(2 2,4 2.1,4 2,2 2))",
     "S(0 0,9 0,0 9,0 0)"},
    {"a hole outside its shell is a polygon", "POLYGON((0 0,2 0,0 2,0 0),(5 0,7 0,5 2,5 0))",
     "S(0 0,2 0,0 2,0 0)S(5 0,7 0,5 2,5 0)"},
    {"a hole in a hole is an island",
     "POLYGON((0 0,20 0,0 20,0 0),(1 1,1 15,15 1,1 1),(2 2,5 2,2 5,2 2))",
     "S(0 0,20 0,0 20,0 0)H(1 1,1 15,15 1,1 1)S(2 2,5 2,2 5,2 2)"},
    {"parts that overlap unite", "MULTIPOLYGON(((0 0,2 0,2 2,0 2,0 0)),((1 1,3 1,3 3,1 3,1 1)))",
     "S(0 0,2 0,2 1,3 1,3 3,1 3,1 2,0 2,0 0)"},
    {"equal parts are one", "MULTIPOLYGON(((0 0,2 0,0 2,0 0)),((0 0,0 2,2 0,0 0)))",
     "S(0 0,2 0,0 2,0 0)"},
    {"a gap between parts that closes at both ends is a hole",
     "MULTIPOLYGON(((0 0,2.9 0,2.9 1,2 2,2.9 3,2.9 4,0 4,0 0)),((3.1 0,6 0,6 4,3.1 4,3.1 0)))",
     "S(0 0,3 0,6 0,6 4,3 4,0 4,0 0)H(3 1,2 2,3 3,3 1)"},
    {"a part that collapses goes quietly",
     "MULTIPOLYGON(((5 5,5.1 5,5 5.1,5 5)),((0 0,2 0,0 2,0 0)))", "S(0 0,2 0,0 2,0 0)"},
    {"a sliver collapses to a line", "POLYGON((0 0,2 0.1,5 0,0 0))", "!L(0 0,2 0,5 0)"},
    {"a speck collapses to a point", "POLYGON((1 1,1.1 1,1 1.1,1 1))", "!P(1 1)"},
    {"a hole that fills its shell leaves a loop",
     "POLYGON((0 0,4 0,4 4,0 4,0 0),(0.1 0.1,0.1 3.9,3.9 3.9,3.9 0.1,0.1 0.1))",
     "!L(0 0,0 4,4 4,4 0,0 0)"},
    {"lines keep their direction and gain nodes",
     "GEOMETRYCOLLECTION(LINESTRING(4 4,0.1 0.1,0 0),LINESTRING(0 4,4 0,0 4))",
     "L(4 4,2 2,0 0)|L(0 4,2 2,4 0,2 2,0 4)"},
    {"a short line goes, or else collapses",
     "GEOMETRYCOLLECTION(MULTILINESTRING((5 5,5.1 5),(0 0,1 0)),"
     "MULTILINESTRING((7 7,7.1 7),(7 7,7 7.1),(8 8,8 8)))",
     "L(0 0,1 0)|!P(7 7)P(8 8)"},
    {"every point stays, and an empty shape has not collapsed",
     "GEOMETRYCOLLECTION(POLYGON EMPTY,MULTIPOINT(3 3,1 1,1.1 1))", "|P(3 3)P(1 1)P(1 1)"},
    {"no shapes", "GEOMETRYCOLLECTION EMPTY", ""},
};

static const sr_shapes *round_and_rebuild(scene *made)
{
    scene_round(made, "1", SR_MODE_CLASSIC);
    const sr_shapes *shapes;
    ck_assert_int_eq(sr_rebuild(made->context, &made->layer, made->graph, &shapes), SR_OK);
    return shapes;
}

static void append_letter(char *text, char letter)
{
    text[strlen(text)] = letter;
}

START_TEST(each_kind_of_fault_is_mended)
{
    scene *made = scene_from_wkt(cases[_i].input);
    const sr_shapes *shapes = round_and_rebuild(made);
    char text[512] = "";
    for (uint32_t shape = 0; shape < made->layer.shape_count; shape++) {
        if (shape > 0)
            append_letter(text, '|');
        if (shapes->collapsed[shape])
            append_letter(text, '!');
        for (uint32_t path = shapes->shape_starts[shape]; path < shapes->shape_starts[shape + 1];
             path++) {
            append_letter(text, "PLSH"[shapes->path_kinds[path]]);
            append_run(made->graph, list_at(shapes->paths, path), text, sizeof text / 2);
        }
    }
    ck_assert_msg(!strcmp(text, cases[_i].result), "%s: got %s", cases[_i].name, text);
    scene_free(made);
}
END_TEST

START_TEST(a_line_has_an_origin_for_each_visit)
{
    scene *made = scene_from_wkt("LINESTRING(0 0,0.1 0,4 4,4 0,2 2,0 4)");
    const sr_shapes *shapes = round_and_rebuild(made);
    const uint32_t origins[] = {0, 1, 2, 3, 4, 5};
    ck_assert_uint_eq(shapes->paths.starts[1], 6);
    ck_assert_mem_eq(shapes->origins, origins, sizeof origins);
    scene_free(made);
}
END_TEST

/* Side by side, nested, or all on one edge: none of these may take quadratic time. */
START_TEST(many_holes_and_parts)
{
    enum { COUNT = 20000 };
    scene *made = scene_new();
    scene_begin_shape(made, 0);
    scene_add_box(made, SR_PATH_SHELL, 0, 0, 3, 2 * COUNT + 1);
    for (int i = 0; i < COUNT; i++)
        scene_add_box(made, SR_PATH_HOLE, 1, 2 * i + 1, 2, 2 * i + 2);
    scene_begin_shape(made, 1);
    for (int i = 1; i <= COUNT; i++)
        scene_add_box(made, SR_PATH_SHELL, -2 * COUNT - i, -i, -2 * COUNT + i, i);
    scene_begin_shape(made, 2);
    for (int i = 0; i < COUNT; i++)
        scene_add_box(made, SR_PATH_SHELL, 5, 0, 6, 1);
    const sr_shapes *shapes = round_and_rebuild(made);
    const uint32_t starts[] = {0, COUNT + 1, COUNT + 2, COUNT + 3};
    ck_assert_mem_eq(shapes->shape_starts, starts, sizeof starts);
    ck_assert(ring_area(made->graph, list_at(shapes->paths, COUNT + 1)) == 8LL * COUNT * COUNT);
    scene_free(made);
}
END_TEST

static sr_status try_rebuild(sr_context *context, const void *input)
{
    const scene *made = input;
    const sr_shapes *shapes = NULL;
    sr_status status = sr_rebuild(context, &made->layer, made->graph, &shapes);
    sr_free(shapes);
    return status;
}

static const char *const EVERY_PATH =
    "GEOMETRYCOLLECTION(POLYGON((0 0,4 4,4 0,4 -2,4 0,0 4,0 0),(0 1,1 2,0 3,0 1)),"
    "POLYGON((9 0,9 2,7 0,9 0)),POLYGON((0 7,2 7.1,5 7,0 7)),LINESTRING(8 8,8.1 8),POINT(6 6))";

START_TEST(failure_leaves_nothing)
{
    scene *made = scene_from_wkt(EVERY_PATH);
    scene_round(made, "1", SR_MODE_CLASSIC);
    assert_fails_cleanly(try_rebuild, made);
    scene_free(made);
}
END_TEST

enum { WAYS_TO_SPOIL = 11 };

static void spoil(scene *made, int way)
{
    sr_layer *layer = &made->layer;
    sr_grid grid = made->graph->grid;
    switch (way) {
    case 0:
        REQUIRE(sr_round(made->context, &layer->lines, &grid, 0, 0, &made->graph) == SR_OK);
        break;
    case 1: /* the graph is of more lines than these */
        layer->lines.path_count--;
        layer->shape_count--;
        break;
    case 2:
        layer->shape_count--;
        break;
    case 3:
        made->path_kinds.items[0] = SR_PATH_HOLE;
        break;
    case 4:
        made->path_kinds.items[1] = SR_PATH_LINE;
        break;
    case 5:
        made->shape_features.items[0] = 9;
        break;
    case 6:
        made->points.items[0].x = 1;
        break;
    case 7:
        made->shape_starts.items[1] = 99;
        break;
    case 8:
        made->path_starts.items[1] = 0;
        break;
    case 9:
        layer->path_kinds = NULL;
        break;
    default:
        made->graph = NULL;
    }
}

START_TEST(a_bad_layer_is_refused)
{
    scene *made = scene_from_wkt(EVERY_PATH);
    scene_round(made, "1", SR_MODE_CLASSIC);
    spoil(made, _i);
    const sr_sources *sources;
    ck_assert_int_eq(try_rebuild(made->context, made), SR_BAD_ARGUMENT);
    ck_assert_int_eq(sr_find_sources(made->context, &made->layer, made->graph, &sources),
                     SR_BAD_ARGUMENT);
    scene_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_kind_of_fault_is_mended, 0, sizeof cases / sizeof *cases);
    tcase_add_test(tests, a_line_has_an_origin_for_each_visit);
    tcase_add_test(tests, many_holes_and_parts);
    tcase_add_test(tests, failure_leaves_nothing);
    tcase_add_loop_test(tests, a_bad_layer_is_refused, 0, WAYS_TO_SPOIL);
}
