#include "coverage/dirty.h"

#include "support/random.h"

#include <math.h>
#include <stdio.h>

static void begin_feature(scene *made)
{
    scene_begin_shape(made, made->shape_features.count);
}

scene *dirty_scribbles(uint64_t seed)
{
    random_source random = {seed};
    scene *made = scene_new();
    int size = random_int(&random, 3, 12), step = seed % 2 ? 1 : random_int(&random, 2, 9);
    for (int features = random_int(&random, 2, 7); features > 0; features--) {
        begin_feature(made);
        for (int ring = 0, rings = random_int(&random, -2, 3); ring < MAX(rings, 1); ring++) {
            sr_path_kind kind =
                ring > 0 && random_int(&random, 0, 1) ? SR_PATH_HOLE : SR_PATH_SHELL;
            int at[12] = {0}, corners = random_int(&random, 2, 6);
            for (int i = 0; i < 2 * corners; i++)
                at[i] = step * random_int(&random, 0, size);
            if (corners == 2) {
                scene_add_box(made, kind, at[0], at[1], at[2], at[3]);
                continue;
            }
            for (int i = 0; i < 2 * corners; i += 2)
                scene_add_point(made, at[i], at[i + 1]);
            scene_end_path(made, kind);
        }
    }
    return made;
}

scene *dirty_bars(uint64_t seed)
{
    random_source random = {seed};
    scene *made = scene_new();
    for (int features = random_int(&random, 2, 8); features > 0; features--) {
        begin_feature(made);
        for (int parts = random_int(&random, 1, 2); parts > 0; parts--) {
            int left = random_int(&random, 0, 4);
            scene_add_box(made, SR_PATH_SHELL, left, 0, left + random_int(&random, 1, 2), 1);
        }
    }
    return made;
}

scene *dirty_lattice(uint64_t seed, int cells)
{
    random_source random = {seed};
    scene *made = scene_new();
    int size = random_int(&random, 6, 200), jitter = random_int(&random, 0, 4);
    int shrink = random_int(&random, 0, 2), lean = random_int(&random, 0, 3);
    for (int cell = 0; cell < cells * cells; cell++) {
        begin_feature(made);
        int inset = shrink * random_int(&random, 0, 2), length = size - 2 * inset;
        int x = cell % cells * size + inset, y = cell / cells * size + inset;
        for (int side = 0, dx = 1, dy = 0; side < 4; side++) {
            int parts = random_int(&random, 0, 3) ? 1 : random_int(&random, 1, size / 4);
            for (int part = 0; part < parts; part++) {
                int along = length * part / parts;
                int u = x + dx * along + random_int(&random, -jitter, jitter);
                int v = y + dy * along + random_int(&random, -jitter, jitter);
                scene_add_point(made, u, v + u * lean / 4.0);
            }
            x += dx * length;
            y += dy * length;
            int turned = -dy;
            dy = dx;
            dx = turned;
        }
        scene_end_path(made, SR_PATH_SHELL);
    }
    return made;
}

/* Some corners are doubled, which makes thin triangles, and some features have two walls. */
scene *dirty_courtyard(uint64_t seed)
{
    enum { MOST = 40 };
    random_source random = {seed};
    scene *made = scene_new();
    int count = random_int(&random, 3, seed % 4 ? 8 : MOST);
    double radius = exp(random_real(&random, 0.3, seed % 3 ? 3.5 : 9));
    double squeeze = seed % 5 < 2 ? exp(random_real(&random, 0, 4)) : 1;
    double rough = random_int(&random, 0, 1) * random_real(&random, 0, 0.9);
    double tilt = random_real(&random, 0, M_PI), uneven = random_real(&random, 0, 1);
    sr_point ring[MOST];
    for (int i = 0; i < count; i++) {
        double angle = 2 * M_PI * (i + random_real(&random, 0, uneven)) / count;
        double out = radius * (1 - random_real(&random, 0, rough));
        double x = out * cos(angle) * squeeze, y = out * sin(angle);
        ring[i] =
            (sr_point){round(x * cos(tilt) - y * sin(tilt)), round(x * sin(tilt) + y * cos(tilt))};
        if (i > 2 && seed % 7 < 2 && random_int(&random, 0, 2) == 0) {
            ring[i].x = ring[i - 1].x + random_int(&random, -1, 1);
            ring[i].y = ring[i - 1].y + random_int(&random, -1, 1);
        }
    }
    for (int i = 0; i < count; i++) {
        sr_point a = ring[i], b = ring[(i + 1) % count];
        if (i == 0 || seed % 11 > 2 || random_int(&random, 0, 1))
            begin_feature(made);
        scene_add_point(made, a.x, a.y);
        scene_add_point(made, a.x + b.x, a.y + b.y);
        scene_add_point(made, b.x, b.y);
        scene_end_path(made, SR_PATH_SHELL);
    }
    return made;
}

cleaned_layer clean_scene(scene *made, double gap, cleaning options)
{
    if (!made->graph)
        scene_round(made, "1", SR_MODE_STABLE);
    options.gaps.width = gap;
    options.feature_count = made->layer.shape_count;
    options.fill.rule = made->fill = FILL_NONZERO;
    cleaned_layer cleaned;
    REQUIRE(clean_coverage(made, (rounded_layer){&made->layer, made->graph}, &options, &cleaned) ==
            SR_OK);
    return cleaned;
}

scene cleaned_view(const scene *made, const cleaned_layer *cleaned)
{
    scene view = *made;
    sr_graph *graph = sr_alloc(made->context, 1, sizeof *graph);
    REQUIRE(graph);
    *graph = cleaned->graph;
    view.graph = graph;
    return view;
}
