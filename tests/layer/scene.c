#include "layer/scene.h"

#include <stdio.h>
#include <stdlib.h>

#define APPEND(array, ...)                                                                         \
    do {                                                                                           \
        REQUIRE((array)->count < (array)->capacity ||                                              \
                array_grow(&(array)->items, &(array)->capacity, (array)->count + 1,                \
                           sizeof *(array)->items, (array)->owner) == SR_OK);                      \
        (array)->items[(array)->count] = __VA_ARGS__;                                              \
        (array)->count++;                                                                          \
    } while (0)

enum { MOST_POINTS_SHOWN = 1000 };

static const scene *latest;

static void show_scene(const scene *made)
{
    static const char *const kinds[] = {"point", "line", "shell", "hole"};
    for (size_t shape = 0; shape < made->shape_features.count; shape++) {
        for (uint32_t path = made->shape_starts.items[shape];
             path < made->shape_starts.items[shape + 1]; path++) {
            printf("shape %zu %s:", shape, kinds[made->path_kinds.items[path]]);
            for (uint32_t i = made->path_starts.items[path]; i < made->path_starts.items[path + 1];
                 i++)
                printf(" %.17g %.17g,", made->points.items[i].x, made->points.items[i].y);
            printf("\n");
        }
    }
    (void)fflush(stdout);
}

void scene_fail(const char *condition, const char *file, int line)
{
    if (latest && latest->points.count <= MOST_POINTS_SHOWN)
        show_scene(latest);
    ck_abort_msg("%s:%d: %s", file, line, condition);
    abort();
}

scene *scene_new(void)
{
    sr_context *context = sr_context_new(NULL, NULL);
    REQUIRE(context);
    scene *made = sr_alloc(context, 1, sizeof *made);
    REQUIRE(made);
    index_array empty = {.owner = made};
    *made = (scene){.context = context,
                    .geos = GEOS_init_r(),
                    .points.owner = made,
                    .path_kinds.owner = made,
                    .path_starts = empty,
                    .shape_starts = empty,
                    .shape_features = empty};
    APPEND(&made->path_starts, 0);
    APPEND(&made->shape_starts, 0);
    latest = made;
    return made;
}

void scene_free(scene *made)
{
    latest = NULL;
    GEOS_finish_r(made->geos);
    sr_free(made->context);
}

void scene_begin_shape(scene *made, uint32_t feature)
{
    APPEND(&made->shape_features, feature);
    APPEND(&made->shape_starts, made->path_kinds.count);
}

void scene_add_point(scene *made, double x, double y)
{
    APPEND(&made->points, (sr_point){x, y});
}

void scene_end_path(scene *made, sr_path_kind kind)
{
    sr_point first = made->points.items[made->path_starts.items[made->path_kinds.count]];
    sr_point last = made->points.items[made->points.count - 1];
    if (kind >= SR_PATH_SHELL && (first.x != last.x || first.y != last.y))
        APPEND(&made->points, first);
    APPEND(&made->path_starts, made->points.count);
    APPEND(&made->path_kinds, kind);
    made->shape_starts.items[made->shape_features.count]++;
}

void scene_add_box(scene *made, sr_path_kind kind, double left, double bottom, double right,
                   double top)
{
    scene_add_point(made, left, bottom);
    scene_add_point(made, right, bottom);
    scene_add_point(made, right, top);
    scene_add_point(made, left, top);
    scene_end_path(made, kind);
}

static void add_geos_path(scene *made, const GEOSGeometry *path, sr_path_kind kind)
{
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(made->geos, path);
    for (int i = 0; i < GEOSGetNumCoordinates_r(made->geos, path); i++) {
        double x, y;
        REQUIRE(GEOSCoordSeq_getXY_r(made->geos, sequence, i, &x, &y));
        scene_add_point(made, x, y);
    }
    scene_end_path(made, kind);
}

static void add_geos_shape(scene *made, const GEOSGeometry *shape)
{
    scene_begin_shape(made, made->shape_features.count);
    if (GEOSisEmpty_r(made->geos, shape))
        return;
    for (int i = 0; i < GEOSGetNumGeometries_r(made->geos, shape); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(made->geos, shape, i);
        int type = GEOSGeomTypeId_r(made->geos, part);
        if (type != GEOS_POLYGON) {
            add_geos_path(made, part, type == GEOS_POINT ? SR_PATH_POINT : SR_PATH_LINE);
            continue;
        }
        add_geos_path(made, GEOSGetExteriorRing_r(made->geos, part), SR_PATH_SHELL);
        for (int hole = 0; hole < GEOSGetNumInteriorRings_r(made->geos, part); hole++)
            add_geos_path(made, GEOSGetInteriorRingN_r(made->geos, part, hole), SR_PATH_HOLE);
    }
}

scene *scene_from_wkt(const char *text)
{
    scene *made = scene_new();
    GEOSGeometry *whole = GEOSGeomFromWKT_r(made->geos, text);
    REQUIRE(whole);
    if (GEOSGeomTypeId_r(made->geos, whole) != GEOS_GEOMETRYCOLLECTION)
        add_geos_shape(made, whole);
    else
        for (int i = 0; i < GEOSGetNumGeometries_r(made->geos, whole); i++)
            add_geos_shape(made, GEOSGetGeometryN_r(made->geos, whole, i));
    GEOSGeom_destroy_r(made->geos, whole);
    return made;
}

void scene_round(scene *made, const char *grid, sr_mode mode)
{
    made->layer = (sr_layer){{made->points.items, made->path_starts.items, made->path_kinds.count},
                             made->path_kinds.items,
                             made->shape_starts.items,
                             made->shape_features.items,
                             made->shape_features.count};
    sr_grid size;
    REQUIRE(sr_grid_parse(grid, &size) == SR_OK);
    REQUIRE(sr_round(made->context, &made->layer.lines, &size, mode, SR_ROUND_ROUTES,
                     &made->graph) == SR_OK);
}
