/* Few distinct coordinates make ties of every kind common: shared and collinear edges, pinches,
 * bow ties, slivers, nested rings and nodes on one circle. */
#include "layer/scene.h"
#include "support/random.h"

#include <stdlib.h>

typedef struct {
    scene *made;
    random_source random;
    int size, parts; /* coordinates are multiples of 1 / parts, up to size */
} sketch;

static double any_coordinate(sketch *pen)
{
    return random_int(&pen->random, 0, pen->size * pen->parts) / (double)pen->parts;
}

static void add_scribble(sketch *pen, sr_path_kind kind, int most)
{
    for (int count = random_int(&pen->random, 1, most); count > 0; count--) {
        double x = any_coordinate(pen);
        scene_add_point(pen->made, x, any_coordinate(pen));
    }
    scene_end_path(pen->made, kind);
}

static void add_ring(sketch *pen, sr_path_kind kind)
{
    double x = any_coordinate(pen), y = any_coordinate(pen);
    double u = any_coordinate(pen), v = any_coordinate(pen);
    switch (random_int(&pen->random, 0, 5)) {
    case 0:
        scene_add_box(pen->made, kind, x, y, u, v);
        return;
    case 1: /* these nest */
        scene_add_box(pen->made, kind, x / 2, x / 2, pen->size - x / 2, pen->size - x / 2);
        return;
    case 2: /* a sliver */
        scene_add_point(pen->made, x, y);
        scene_add_point(pen->made, u, v);
        scene_add_point(pen->made, u + 0.75, v + 0.25);
        break;
    case 3: /* small diamonds touch at their corners */
        scene_add_point(pen->made, x - 1, y);
        scene_add_point(pen->made, x, y + 1);
        scene_add_point(pen->made, x + 1, y);
        scene_add_point(pen->made, x, y - 1);
        break;
    default:
        add_scribble(pen, kind, 8);
        return;
    }
    scene_end_path(pen->made, kind);
}

static void add_part(sketch *pen, sr_path_kind kind)
{
    if (kind != SR_PATH_SHELL) {
        add_scribble(pen, kind, kind == SR_PATH_POINT ? 1 : 4);
        return;
    }
    add_ring(pen, SR_PATH_SHELL);
    for (int holes = random_int(&pen->random, -3, 3); holes > 0; holes--)
        add_ring(pen, SR_PATH_HOLE);
}

scene *scene_random(uint64_t seed, sr_mode mode)
{
    sketch pen = {.made = scene_new(), .random = {seed}};
    pen.size = random_int(&pen.random, 2, seed % 3 ? 8 : 24);
    pen.parts = 1 << random_int(&pen.random, 0, 2);
    uint32_t feature = 0;
    for (int shapes = random_int(&pen.random, 1, 4); shapes > 0; shapes--) {
        feature += random_int(&pen.random, 0, 2);
        scene_begin_shape(pen.made, feature);
        int kind = random_int(&pen.random, SR_PATH_POINT, SR_PATH_SHELL + 2);
        for (int parts = random_int(&pen.random, 1, kind == SR_PATH_POINT ? 12 : 3); parts-- > 0;)
            add_part(&pen, MIN(kind, SR_PATH_SHELL));
    }
    if (seed % 2) { /* a frame brings everything inside a face */
        scene_begin_shape(pen.made, feature + 1);
        scene_add_box(pen.made, SR_PATH_SHELL, -1, -1, pen.size + 1, pen.size + 1);
    }
    const double stretch = 70000000000004;
    for (size_t i = 0; seed % 7 == 0 && i < pen.made->points.count; i++) {
        sr_point *point = &pen.made->points.items[i];
        *point = (sr_point){(point->x - 12) * stretch, (point->y - 12) * stretch};
    }
    scene_round(pen.made, "1", mode);
    return pen.made;
}

uint64_t scene_seeds(uint64_t usual)
{
    const char *factor = getenv("SEEDS");
    return usual * (factor ? strtoull(factor, NULL, 10) : 1);
}
