#include "validity/patchwork.h"

typedef struct {
    int x, y, size;
} square;

static void add_ring(scene *made, random_source *random, sr_path_kind kind, square room, bool fills)
{
    int x[2] = {room.x, room.x + room.size}, y[2] = {room.y, room.y + room.size};
    for (int i = 0; i < 2 && !fills; i++) {
        x[i] = room.x + random_int(random, i, room.size - 1 + i);
        y[i] = room.y + random_int(random, i, room.size - 1 + i);
    }
    int style = fills ? 0 : random_int(random, 0, 9);
    int corners = style < 3 ? 4 : style < 8 ? 3 : random_int(random, 1, 8);
    for (int i = 0; i < corners; i++) {
        int px = style < 3 ? x[i / 2] : room.x + random_int(random, 0, room.size);
        int py = style < 3 ? y[(i + 1) / 2 % 2] : room.y + random_int(random, 0, room.size);
        for (int copies = random_int(random, 0, 20) ? 1 : 2; copies > 0; copies--)
            scene_add_point(made, px, py);
    }
    scene_end_path(made, kind);
}

static square square_in(random_source *random, square room)
{
    int size = random_int(random, MIN(2, room.size), MAX(room.size - 1, MIN(2, room.size)));
    return (square){room.x + random_int(random, 0, room.size - size),
                    room.y + random_int(random, 0, room.size - size), size};
}

/* A later polygon often lies in the last hole, and a hole in the one before. */
static void add_polygons(scene *made, random_source *random, square whole)
{
    square room = whole;
    do {
        add_ring(made, random, SR_PATH_SHELL, room, random_int(random, 0, 1));
        square shell = room;
        while (random_int(random, 0, 1)) {
            room = square_in(random, random_int(random, 0, 4) ? shell : room);
            add_ring(made, random, SR_PATH_HOLE, room, random_int(random, 0, 3) == 0);
        }
        room = square_in(random, random_int(random, 0, 1) ? whole : room);
    } while (random_int(random, 0, 2) == 0);
}

const sr_layer *patchwork_layer(scene *made)
{
    made->layer = (sr_layer){{made->points.items, made->path_starts.items, made->path_kinds.count},
                             made->path_kinds.items,
                             made->shape_starts.items,
                             made->shape_features.items,
                             made->shape_features.count};
    return &made->layer;
}

scene *patchwork_scene(uint64_t seed, patchwork plan)
{
    random_source random = {seed};
    scene *made = scene_new();
    for (int feature = 0; feature < plan.features; feature++) {
        square room = {random_int(&random, 0, plan.spread), random_int(&random, 0, plan.spread),
                       plan.size};
        scene_begin_shape(made, feature);
        if (random_int(&random, 0, 15))
            add_polygons(made, &random, room);
        else
            add_ring(made, &random, SR_PATH_LINE, room, false);
    }
    patchwork_layer(made);
    return made;
}

void patchwork_shrink(sr_point *points, size_t count, double offset, double parts)
{
    for (size_t i = 0; i < count; i++)
        points[i] = (sr_point){(points[i].x + offset) / parts, (points[i].y + offset) / parts};
}

/* GEOS wants two positions in a line and four in a ring, so the last is repeated. */
static GEOSCoordSequence *geos_path(const scene *made, uint32_t path)
{
    uint32_t first = made->path_starts.items[path], last = made->path_starts.items[path + 1] - 1;
    uint32_t count = MAX(last - first + 1, 4U);
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(made->geos, count, 2);
    for (uint32_t i = 0; i < count; i++) {
        sr_point p = made->points.items[MIN(first + i, last)];
        GEOSCoordSeq_setXY_r(made->geos, sequence, i, p.x, p.y);
    }
    return sequence;
}

GEOSGeometry *patchwork_geos(const scene *made, uint32_t shape)
{
    uint32_t path = made->shape_starts.items[shape], end = made->shape_starts.items[shape + 1];
    if (made->path_kinds.items[path] == SR_PATH_LINE)
        return GEOSGeom_createLineString_r(made->geos, geos_path(made, path));
    GEOSGeometry *polygons[end - path], *rings[end - path];
    unsigned count = 0;
    while (path < end) {
        unsigned ring_count = 0;
        do {
            rings[ring_count++] = GEOSGeom_createLinearRing_r(made->geos, geos_path(made, path));
        } while (++path < end && made->path_kinds.items[path] == SR_PATH_HOLE);
        polygons[count++] =
            GEOSGeom_createPolygon_r(made->geos, rings[0], rings + 1, ring_count - 1);
    }
    return GEOSGeom_createCollection_r(made->geos, GEOS_MULTIPOLYGON, polygons, count);
}

static double area_with(sr_point a, sr_point b, sr_point p)
{
    return (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x);
}

static int winding_of(const scene *made, uint32_t path, sr_point p)
{
    int winding = 0;
    for (uint32_t i = made->path_starts.items[path] + 1; i < made->path_starts.items[path + 1];
         i++) {
        sr_point a = made->points.items[i - 1], b = made->points.items[i];
        winding += a.y <= p.y && b.y > p.y && area_with(a, b, p) > 0;
        winding -= b.y <= p.y && a.y > p.y && area_with(a, b, p) < 0;
    }
    return winding;
}

bool patchwork_covers(const scene *made, uint32_t shape, bool nonzero, sr_point p)
{
    uint32_t path = made->shape_starts.items[shape], end = made->shape_starts.items[shape + 1];
    while (path < end && made->path_kinds.items[path] == SR_PATH_SHELL) {
        uint32_t shell = scene_true_shell(made, path);
        int total = 0;
        bool is_left = true;
        do {
            total += winding_of(made, path, p);
            is_left &= (winding_of(made, path, p) != 0) == (path == shell);
        } while (++path < end && made->path_kinds.items[path] == SR_PATH_HOLE);
        if (nonzero ? is_left : total % 2 != 0)
            return true;
    }
    return false;
}

bool patchwork_borders(const scene *made, uint32_t shape, sr_point p)
{
    for (uint32_t path = made->shape_starts.items[shape];
         path < made->shape_starts.items[shape + 1] &&
         made->path_kinds.items[path] >= SR_PATH_SHELL;
         path++) {
        uint32_t end = made->path_starts.items[path + 1];
        for (uint32_t i = made->path_starts.items[path]; i < end; i++) {
            sr_point a = made->points.items[i], b = made->points.items[MIN(i + 1, end - 1)];
            if ((a.x != b.x || a.y != b.y) && area_with(a, b, p) == 0 &&
                (a.x - p.x) * (b.x - p.x) + (a.y - p.y) * (b.y - p.y) <= 0)
                return true;
        }
    }
    return false;
}
