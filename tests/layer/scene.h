/* Small layers for the tests of layers and subdivisions, and what they should mean by brute force.
 */
#ifndef LAYER_SCENE_H
#define LAYER_SCENE_H

#include "layer/layer.h"

#define GEOS_USE_ONLY_R_API
#include <check.h>
#include <geos_c.h>

/* Unlike ck_assert, this costs nothing when it passes. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            scene_fail(#condition, __FILE__, __LINE__);                                            \
    } while (0)

/* Fails the test, and shows the scene that was made last. */
_Noreturn void scene_fail(const char *condition, const char *file, int line);

enum { MODE_COUNT = SR_MODE_ITERATED + 1 };

typedef struct {
    sr_context *context; /* owns the scene; free it with scene_free */
    GEOSContextHandle_t geos;
    ARRAY(sr_point) points;
    ARRAY(uint8_t) path_kinds;
    index_array path_starts, shape_starts, shape_features;
    fill_rule fill; /* for shape_covers_left */
    /* Set by scene_round. */
    sr_layer layer;
    const sr_graph *graph;
} scene;

scene *scene_new(void);
void scene_free(scene *made);

void scene_begin_shape(scene *made, uint32_t feature);
void scene_add_point(scene *made, double x, double y);

/* Makes a path of the points added since the last one, and closes it if it is a ring. */
void scene_end_path(scene *made, sr_path_kind kind);

void scene_add_box(scene *made, sr_path_kind kind, double left, double bottom, double right,
                   double top);

/* A feature for each member of a GEOMETRYCOLLECTION, or else just one. */
scene *scene_from_wkt(const char *text);

void scene_round(scene *made, const char *grid, sr_mode mode);

/* Polygons, lines and points full of ties, rounded to a grid of 1. Some scenes are stretched to the
 * limit of the grid. SEEDS in the environment multiplies the number that scene_seeds gives. */
scene *scene_random(uint64_t seed, sr_mode mode);
uint64_t scene_seeds(uint64_t usual);

/* find_true_shell, which has tests of its own, for the polygon that begins at a path. */
uint32_t scene_true_shell(const scene *made, uint32_t first);

/* The nodes that a path passes, with repeats. */
typedef struct {
    const uint32_t *nodes;
    size_t count;
} node_run;

node_run scene_walk(const scene *made, uint32_t path);
node_run list_at(sr_lists lists, size_t index);

/* Whether a shape's polygons cover the left side of the edge from one node to another. */
bool shape_covers_left(const scene *made, uint32_t shape, uint32_t from, uint32_t to);

/* How often a shape's paths run between two nodes, either way; or pass one, if they are equal. */
size_t shape_uses(const scene *made, uint32_t shape, uint32_t a, uint32_t b);

/* Requires a list to be the features that have a shape for which `holds` is true, in order. */
typedef bool shape_test(const scene *made, uint32_t shape, uint32_t a, uint32_t b);
void require_features(const scene *made, node_run features, shape_test *holds, uint32_t a,
                      uint32_t b);
bool shape_is_on(const scene *made, uint32_t shape, uint32_t a, uint32_t b);

/* Twice the signed area of a closed ring of nodes. */
__int128 ring_area(const sr_graph *graph, node_run ring);

/* For GEOS, in pixels: a line, and a polygon of the rings from `first` up to `end`. */
GEOSGeometry *geos_line(const scene *made, node_run nodes);
GEOSGeometry *geos_polygon(const scene *made, sr_lists rings, uint32_t first, uint32_t end);

GEOSGeometry *geos_area(const scene *made, const sr_shapes *shapes, uint32_t shape);

/* How often a shape of a result goes straight from one node to another. */
size_t result_steps(const sr_shapes *shapes, uint32_t shape, uint32_t from, uint32_t to);

double geos_measure(const scene *made, const GEOSGeometry *geometry);

/* A result as input, with a feature per shape. */
scene *scene_of_result(const scene *made, const sr_shapes *shapes);

/* `a` is on the scene's graph. */
void require_same_shapes(const scene *made, const sr_shapes *a, const sr_graph *b_graph,
                         const sr_shapes *b);

/* "(0 0,1 0,0 1,0 0)", in pixels, appended to `text`. */
void append_run(const sr_graph *graph, node_run nodes, char *text, size_t size);

#endif
