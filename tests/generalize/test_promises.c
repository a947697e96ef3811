/* The four promises of /simplify, held by brute force and by GEOS on maps made of a lattice's
 * triangles, where nearly everything is collinear with, or touches, something else. */
#include "operations/asking.h"
#include "rounding/drawings.h"
#include "support/contexts.h"
#include "support/random.h"
#include "support/suite.h"

#include <geos_c.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_FEATURES = 16, MOST_SIDE = 80, SEEDS = 150 };

typedef struct {
    int64_t x, y;
} point;

typedef struct {
    point a, b; /* the same for a Point */
    int feature;
    bool is_of_ring, is_first, is_last;
} segment;

typedef struct {
    json_t *reply;
    size_t count, segment_count, ring_count;
    GEOSGeometry *shapes[MOST_FEATURES];
    segment *segments;
} layer;

/* ---- Making maps ---- */

static void paint_regions(random_source *random, int side, int regions, int labels[][2 * MOST_SIDE])
{
    int centres[24][3], noise = random_int(random, 0, side / 4 + 1);
    for (int i = 0; i < 24; i++)
        for (int k = 0; k < 3; k++)
            centres[i][k] = random_int(random, 0, k < 2 ? side : regions);
    for (int y = 0; y < side; y++)
        for (int half = 0; half < 2 * side; half++) {
            int x = half / 2 + random_int(random, 0, noise), least = INT32_MAX;
            for (int i = 0; i < 2 * regions + 2; i++) {
                int apart = abs(centres[i][0] - x) + abs(centres[i][1] - y);
                labels[y][half] = apart < least ? centres[i][2] : labels[y][half];
                least = apart < least ? apart : least;
            }
            if (random_int(random, 0, 60) == 0)
                labels[y][half] = random_int(random, 0, regions);
        }
}

static void add_feature(json_t *features, const char *type, json_t *coordinates)
{
    json_array_append_new(features, json_pack("{s:s,s:{s:i,s:b},s:{s:s,s:o}}", "type", "Feature",
                                              "properties", "n", (int)json_array_size(features),
                                              "first", json_array_size(features) == 0, "geometry",
                                              "type", type, "coordinates", coordinates));
}

static json_t *ask_json(sr_context *context, const char *request, const json_t *features)
{
    json_t *whole = json_pack("{s:s,s:O}", "type", "FeatureCollection", "features", features);
    char *text = json_dumps(whole, JSON_COMPACT);
    answer *given = ask_on(context, request, text, strlen(text));
    ck_assert_msg(given->code == PROBLEM_NONE, "%s: %.500s", request, given->text);
    free(text);
    json_decref(whole);
    sr_free(context);
    return json_loads(given->text, 0, NULL);
}

/* A noded coverage, whose last label is water, with lines and Points on every third seed. The
 * coordinates are too large for degrees unless `is_in_degrees`. */
static json_t *make_map(uint64_t seed, int side, bool is_in_degrees)
{
    static int labels[MOST_SIDE][2 * MOST_SIDE];
    random_source random = {seed};
    int regions = random_int(&random, 1, 7), base = is_in_degrees ? 0 : 1000;
    int step = is_in_degrees ? 1 : (int[]){1, 2, 7, 1000}[random_int(&random, 0, 3)];
    paint_regions(&random, side, regions, labels);
    json_t *features = json_array();
    for (int region = 0; region < regions; region++) {
        json_t *triangles = json_array();
        for (int i = 0; i < 2 * side * side; i++) {
            int row = i / (2 * side), half = i % (2 * side);
            int x = base + half / 2 * step, y = row * step, far = half % 2 * step;
            if (labels[row][half] == region)
                json_array_append_new(triangles,
                                      json_pack("[[[ii][ii][ii][ii]]]", x + step, y, x, y + step,
                                                x + far, y + far, x + step, y));
        }
        if (json_array_size(triangles) > 0)
            add_feature(features, "MultiPolygon", json_incref(triangles));
        json_decref(triangles);
    }
    for (int i = 0; seed % 3 == 0 && i < 8; i++) {
        json_t *line = json_array();
        int x = random_int(&random, 0, side * step), y = random_int(&random, 0, side * step);
        for (int left = i < 3 ? random_int(&random, 2, 20) : 1; left > 0; left--) {
            json_array_append_new(line, json_pack("[ii]", base + x, y));
            x += step * random_int(&random, -1, 2);
            y += step * random_int(&random, -1, 1);
        }
        add_feature(features, i < 3 ? "LineString" : "MultiPoint", line);
    }
    json_t *map = ask_json(sr_context_new(NULL, NULL),
                           "round?grid=1&output=features&mode=iterated&collapsed=drop", features);
    json_decref(features);
    return map;
}

/* ---- Reading them ---- */

static const double UNIT = 1e-9; /* no result here is on a finer grid */

static point point_of(const json_t *position)
{
    return (point){llround(json_number_value(json_array_get(position, 0)) / UNIT),
                   llround(json_number_value(json_array_get(position, 1)) / UNIT)};
}

/* Also makes the coordinates whole numbers, which GEOS's doubles hold exactly. */
static void read_paths(layer *map, json_t *list, int dimension)
{
    size_t i, size = json_array_size(list);
    json_t *item;
    bool is_path = json_is_number(json_array_get(json_array_get(list, 0), 0));
    map->ring_count += is_path && dimension == 2;
    json_array_foreach(list, i, item)
    {
        if (!is_path) {
            read_paths(map, item, dimension);
            continue;
        }
        point at = point_of(item);
        if (dimension == 0 || i + 1 < size) {
            map->segments = realloc(map->segments, (map->segment_count + 1) * sizeof(segment));
            map->segments[map->segment_count++] =
                (segment){at,
                          dimension ? point_of(json_array_get(list, i + 1)) : at,
                          (int)map->count,
                          dimension == 2,
                          i == 0,
                          i + 2 == size};
        }
        json_array_set_new(list, i, json_pack("[II]", (json_int_t)at.x, (json_int_t)at.y));
    }
}

static layer read_layer(json_t *reply)
{
    layer map = {.reply = reply};
    GEOSGeoJSONReader *reader = GEOSGeoJSONReader_create();
    const json_t *features = json_object_get(reply, "features");
    for (; map.count < json_array_size(features); map.count++) {
        json_t *geometry =
            json_deep_copy(json_object_get(json_array_get(features, map.count), "geometry"));
        ck_assert_msg(json_is_object(geometry), "feature %zu is gone", map.count);
        const char *type = json_string_value(json_object_get(geometry, "type"));
        read_paths(&map, json_object_get(geometry, "coordinates"),
                   strstr(type, "Polygon") ? 2 : strstr(type, "Line") != NULL);
        char *text = json_dumps(geometry, JSON_COMPACT);
        ck_assert(map.shapes[map.count] = GEOSGeoJSONReader_readGeometry(reader, text));
        free(text);
        json_decref(geometry);
    }
    GEOSGeoJSONReader_destroy(reader);
    return map;
}

static void free_layer(layer *map)
{
    while (map->count > 0)
        GEOSGeom_destroy(map->shapes[--map->count]);
    free(map->segments);
    json_decref(map->reply);
}

static long metric_of(const layer *map, const char *name)
{
    return (long)json_integer_value(json_object_get(json_object_get(map->reply, "metrics"), name));
}

/* ---- The promises ---- */

static bool is_same(point a, point b)
{
    return a.x == b.x && a.y == b.y;
}

static int side_of(point a, point b, point p)
{
    __int128 area = (__int128)(b.x - a.x) * (p.y - a.y) - (__int128)(b.y - a.y) * (p.x - a.x);
    return (area > 0) - (area < 0);
}

static bool is_inside(const segment *s, point p)
{
    return side_of(s->a, s->b, p) == 0 &&
           (__int128)(s->a.x - p.x) * (s->b.x - p.x) + (__int128)(s->a.y - p.y) * (s->b.y - p.y) <
               0;
}

/* Asserts that segments meet only at their ends, and notes which features share one. */
static void find_neighbours(const layer *map, bool share[MOST_FEATURES][MOST_FEATURES])
{
    const segment *end = map->segments + map->segment_count;
    for (const segment *s = map->segments; s < end; s++)
        for (const segment *t = map->segments; t < end; t++) {
            if (is_inside(s, t->a) || is_inside(s, t->b) ||
                (side_of(s->a, s->b, t->a) * side_of(s->a, s->b, t->b) < 0 &&
                 side_of(t->a, t->b, s->a) * side_of(t->a, t->b, s->b) < 0))
                ck_abort_msg("features %d and %d cross or touch", s->feature, t->feature);
            share[s->feature][t->feature] |=
                s->is_of_ring && t->is_of_ring && is_same(s->a, t->b) && is_same(s->b, t->a);
        }
}

/* Where one shape's interior and boundary lie in another, as far as a promise covers that. */
static void assert_same_relation(const layer *before, const layer *after, size_t a, size_t b)
{
    int dimensions[] = {GEOSGeom_getDimensions(before->shapes[a]),
                        GEOSGeom_getDimensions(before->shapes[b])};
    char *was = GEOSRelate(before->shapes[a], before->shapes[b]);
    char *now = GEOSRelate(after->shapes[a], after->shapes[b]);
    if (dimensions[0] == 2 && dimensions[1] == 2)
        ck_assert_int_eq(now[0], 'F');
    if (dimensions[0] == 0 || (dimensions[0] == 1 && dimensions[1] == 1) ||
        metric_of(after, "parts_lost") == 0)
        ck_assert_msg(strncmp(was, now, 6) == 0, "%zu to %zu was %s and is %s", a, b, was, now);
    GEOSFree(was);
    GEOSFree(now);
}

static bool has_vertex_near(const layer *map, int feature, point p, int64_t reach)
{
    for (const segment *s = map->segments; s < map->segments + map->segment_count; s++)
        for (const point *at = &s->a; s->feature == feature && at; at = at == &s->a ? &s->b : NULL)
            if (llabs(at->x - p.x) <= reach && llabs(at->y - p.y) <= reach)
                return true;
    return false;
}

/* Only a lost part may take a junction with it, and never one of lines. */
static void assert_junctions_stay(const layer *before, const layer *after, int64_t reach)
{
    const segment *end = before->segments + before->segment_count;
    for (const segment *s = before->segments; s < end; s++) {
        point seen[2];
        int degree = 0;
        for (const segment *t = before->segments; t < end && degree < 3; t++) {
            point other = is_same(t->a, s->a) ? t->b : t->a;
            if (is_same(t->a, s->a) == is_same(t->b, s->a) ||
                (degree > 0 && is_same(seen[0], other)) ||
                (degree > 1 && is_same(seen[1], other)) ||
                (t->is_of_ring && metric_of(after, "parts_lost") > 0))
                continue;
            seen[degree++ % 2] = other;
        }
        if ((degree > 2 && !(s->is_of_ring && metric_of(after, "parts_lost") > 0)) ||
            (!s->is_of_ring && s->is_first))
            ck_assert(has_vertex_near(after, s->feature, s->a, reach));
        if (!s->is_of_ring && s->is_last)
            ck_assert(has_vertex_near(after, s->feature, s->b, reach));
    }
}

static int count_gaps(const layer *map)
{
    GEOSGeometry *all = GEOSGeom_createEmptyPolygon();
    for (size_t i = 0; i < map->count && GEOSGeom_getDimensions(map->shapes[i]) == 2; i++) {
        GEOSGeometry *more = GEOSUnion(all, map->shapes[i]);
        GEOSGeom_destroy(all);
        all = more;
    }
    GEOSGeometry *frame = GEOSGeom_createRectangle(-1e15, -1e15, 1e15, 1e15);
    GEOSGeometry *water = GEOSDifference(frame, all);
    int count = GEOSGetNumGeometries(water);
    GEOSGeom_destroy(water);
    GEOSGeom_destroy(frame);
    GEOSGeom_destroy(all);
    return count;
}

static void assert_promises(const layer *before, const layer *after, bool has_grid)
{
    bool was[MOST_FEATURES][MOST_FEATURES] = {0}, now[MOST_FEATURES][MOST_FEATURES] = {0};
    ck_assert_uint_eq(after->count, before->count);
    find_neighbours(before, was);
    find_neighbours(after, now);
    ck_assert_mem_eq(was, now, sizeof was);
    for (size_t a = 0; a < after->count; a++) {
        ck_assert(GEOSisValid(after->shapes[a]) && !GEOSisEmpty(after->shapes[a]));
        for (size_t b = 0; b < after->count; b++)
            if (a != b && GEOSGeom_getDimensions(before->shapes[b]) > 0)
                assert_same_relation(before, after, a, b);
    }
    const json_t *grid = json_object_get(json_object_get(after->reply, "metrics"), "grid");
    double pixel = strtod(json_string_value(grid), NULL) / UNIT;
    ck_assert(pixel > 0.99);
    assert_junctions_stay(before, after, has_grid ? 0 : llround(1.5 * pixel));
    ck_assert_int_le(count_gaps(after), count_gaps(before));
    ck_assert_int_eq(metric_of(after, "parts_lost"), before->ring_count - after->ring_count);
}

/* Unless the count is at most the goal, asking for the count that the warning gives must reach it.
 */
static void assert_goal_is_met(const layer *before, const layer *after, long goal, const char *more)
{
    char *warnings = json_dumps(json_object_get(after->reply, "warnings"), 0), request[100];
    long count = metric_of(after, "vertices");
    ck_assert_int_eq(warnings && strstr(warnings, "target_missed"), count > goal);
    ck_assert(!warnings || !strstr(warnings, "not_a_coverage"));
    free(warnings);
    if (count <= goal)
        return;
    snprintf(request, sizeof request, "simplify?vertices=%ld%s", count, more);
    layer again = {.reply = ask_json(sr_context_new(NULL, NULL), request,
                                     json_object_get(before->reply, "features"))};
    ck_assert_int_le(metric_of(&again, "vertices"), count);
    free_layer(&again);
}

static void assert_same_in_any_order(const json_t *features, const json_t *reply,
                                     const char *request)
{
    json_t *reversed = json_array();
    size_t count = json_array_size(features);
    for (size_t i = count; i-- > 0;)
        json_array_append(reversed, json_array_get(features, i));
    json_t *other = ask_json(threaded_context(3), request, reversed);
    for (size_t i = 0; i < count; i++)
        ck_assert_msg(json_equal(json_array_get(json_object_get(reply, "features"), i),
                                 json_array_get(json_object_get(other, "features"), count - 1 - i)),
                      "%s: feature %zu differs", request, i);
    json_decref(other);
    json_decref(reversed);
}

START_TEST(the_promises_hold_on_degenerate_maps)
{
    static const char *const extras[] = {"&grid=1",      "", "&grid=1", "", "&fixed=first",
                                         "&outline=keep"};
    random_source random = {(uint64_t)_i + 1000};
    layer before = read_layer(make_map(_i, random_int(&random, 3, 18), _i % 5 == 0));
    const json_t *features = json_object_get(before.reply, "features");
    const char *more = extras[random_int(&random, 0, 5)];
    long goal = 1 + (long)before.segment_count / random_int(&random, 2, 12);
    char request[100];
    snprintf(request, sizeof request, "simplify?vertices=%ld%s", goal, more);
    layer after = read_layer(ask_json(sr_context_new(NULL, NULL), request, features));
    assert_promises(&before, &after, strstr(more, "grid"));
    assert_goal_is_met(&before, &after, goal, more);
    assert_same_in_any_order(features, after.reply, request);
    const json_t *properties = json_object_get(json_array_get(features, 0), "properties");
    if (strstr(more, "fixed") && json_is_true(json_object_get(properties, "first")))
        ck_assert(GEOSEqualsExact(before.shapes[0], after.shapes[0], 0));
    free_layer(&before);
    free_layer(&after);
}

START_TEST(a_map_that_takes_several_tasks_is_the_same_on_any_threads)
{
    json_t *map = make_map(6, MOST_SIDE, false);
    const json_t *features = json_object_get(map, "features");
    ck_assert_int_gt(json_integer_value(json_object_get(json_object_get(map, "metrics"), "nodes")),
                     4096);
    json_t *reply = ask_json(sr_context_new(NULL, NULL), "simplify?keep=25", features);
    assert_same_in_any_order(features, reply, "simplify?keep=25");
    json_decref(reply);
    json_decref(map);
}

static void start_geos(void)
{
    initGEOS(NULL, NULL);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_geos, finishGEOS);
    tcase_add_loop_test(tests, the_promises_hold_on_degenerate_maps, 0, seed_count(SEEDS));
    tcase_add_test(tests, a_map_that_takes_several_tasks_is_the_same_on_any_threads);
}
