/* Overlaps, against GEOS where polygons are valid, and against sampling where they are not. */
#include "check/check.h"
#include "support/contexts.h"
#include "support/suite.h"
#include "validity/patchwork.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static sr_findings overlaps_in(void *owner, const sr_layer *layer, check_options options)
{
    const check_result *result;
    options.faults |= 1 << FAULT_OVERLAP;
    options.limit = options.limit ? options.limit : SIZE_MAX;
    REQUIRE(find_faults(owner, layer, &options, &result) == SR_OK);
    return result->findings;
}

/* A square table, marked above its diagonal. */
static bool *table_of(scene *made, sr_findings found)
{
    size_t count = made->layer.shape_count;
    bool *table = memory_zeroed(made, count * count, sizeof *table);
    for (size_t i = 0; i < found.count; i++) {
        const uint32_t *pair = &found.features.members[2 * i];
        REQUIRE(found.features.starts[i + 1] == 2 * i + 2);
        REQUIRE(pair[0] < pair[1]);
        REQUIRE(!table[pair[0] * count + pair[1]]);
        table[pair[0] * count + pair[1]] = true;
    }
    return table;
}

START_TEST(geos_finds_the_same_pairs_of_valid_polygons)
{
    size_t overlapping = 0, touching = 0;
    for (uint64_t seed = 0; seed < scene_seeds(150); seed++) {
        enum { COUNT = 30 };
        scene *made = patchwork_scene(seed, (patchwork){COUNT, 2 + (int)(seed % 7), 9});
        const bool *table = table_of(made, overlaps_in(made, &made->layer, (check_options){0}));
        GEOSGeometry *shapes[COUNT];
        bool is_usable[COUNT];
        for (uint32_t b = 0; b < COUNT; b++) {
            shapes[b] = patchwork_geos(made, b);
            is_usable[b] = GEOSisValid_r(made->geos, shapes[b]) &&
                           GEOSGeom_getDimensions_r(made->geos, shapes[b]) == 2;
            for (uint32_t a = 0; a < b && is_usable[b]; a++) {
                if (!is_usable[a])
                    continue;
                char *relation = GEOSRelate_r(made->geos, shapes[a], shapes[b]);
                REQUIRE(relation && table[a * COUNT + b] == (relation[0] == '2'));
                overlapping += relation[0] == '2';
                touching += relation[0] == 'F' && relation[4] != 'F';
                GEOSFree_r(made->geos, relation);
            }
        }
        for (uint32_t shape = 0; shape < COUNT; shape++)
            GEOSGeom_destroy_r(made->geos, shapes[shape]);
        scene_free(made);
    }
    ck_assert(overlapping > 500 && touching > 500);
}

/* ---- A sample from every face. On so small a lattice, unequal values are far apart. ---- */

enum { VALUES_MOST = 1 << 15 };
static const double APART = 1e-9;

static int compare_values(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static size_t to_midpoints(double *values, size_t count)
{
    size_t kept = 0;
    qsort(values, count, sizeof *values, compare_values);
    for (size_t i = 1; i < count; i++)
        if (values[i] - values[i - 1] > APART)
            values[kept++] = (values[i - 1] + values[i]) / 2;
    return kept;
}

static double height_at(const sr_point *ends, double x)
{
    return ends[0].y + (ends[1].y - ends[0].y) * (x - ends[0].x) / (ends[1].x - ends[0].x);
}

/* Steps from one path to the next are taken as segments too, which only adds samples. */
static size_t list_columns(const sr_point *points, size_t point_count, double *xs)
{
    size_t count = 0;
    for (const sr_point *s = points; s + 1 < points + point_count; s++) {
        xs[count++] = s->x;
        for (const sr_point *t = points; t < s && s[0].x != s[1].x; t++) {
            double low = fmax(fmin(s[0].x, s[1].x), fmin(t[0].x, t[1].x));
            double high = fmin(fmax(s[0].x, s[1].x), fmax(t[0].x, t[1].x));
            double before = height_at(s, low) - height_at(t, low);
            double after = height_at(s, high) - height_at(t, high);
            REQUIRE(count + 1 < VALUES_MOST);
            if (low < high && before * after < 0)
                xs[count++] = low + (high - low) * before / (before - after);
        }
    }
    return to_midpoints(xs, count);
}

/* For each shape, a bit for each that shares a sample with it. */
static void sample_faces(const scene *made, bool nonzero, uint32_t *partners)
{
    static double xs[VALUES_MOST], ys[VALUES_MOST];
    const sr_point *points = made->points.items;
    for (size_t column = list_columns(points, made->points.count, xs); column-- > 0;) {
        size_t count = 0;
        for (const sr_point *s = points; s + 1 < points + made->points.count; s++)
            if ((s[0].x < xs[column]) != (s[1].x < xs[column]))
                ys[count++] = height_at(s, xs[column]);
        for (size_t row = to_midpoints(ys, count); row-- > 0;) {
            uint32_t here = 0;
            for (uint32_t shape = 0; shape < made->layer.shape_count; shape++)
                here |= patchwork_covers(made, shape, nonzero, (sr_point){xs[column], ys[row]})
                        << shape;
            for (uint32_t rest = here; rest; rest &= rest - 1)
                partners[__builtin_ctz(rest)] |= here;
        }
    }
}

START_TEST(invalid_polygons_overlap_by_their_fill)
{
    for (uint64_t seed = 0; seed < scene_seeds(500); seed++) {
        enum { COUNT = 5 };
        scene *made = patchwork_scene(seed, (patchwork){COUNT, 2 + (int)(seed % 5), 3});
        const uint32_t colours[COUNT] = {SR_NONE, 1, SR_NONE, 1, 1};
        check_options options = {.colours = seed % 7 ? NULL : colours, .nonzero = seed % 2};
        uint32_t partners[COUNT] = {0};
        sample_faces(made, options.nonzero, partners);
        if (seed % 3 == 0)
            patchwork_shrink(made->points.items, made->points.count, 987654321, 1e7);
        const bool *table = table_of(made, overlaps_in(made, &made->layer, options));
        for (uint32_t b = 0; b < COUNT; b++)
            for (uint32_t a = 0; a < b; a++)
                REQUIRE(table[a * COUNT + b] ==
                        (partners[a] >> b & 1 && (!options.colours || colours[a] != colours[b])));
        scene_free(made);
    }
}

/* The search for overlaps spares that for touches if it has seen none. */
START_TEST(seeking_overlaps_loses_no_touch)
{
    size_t counts[2] = {0, 0};
    for (uint64_t seed = 0; seed < scene_seeds(1000); seed++) {
        scene *made = patchwork_scene(seed, (patchwork){2, 6, 4});
        sr_findings both =
            overlaps_in(made, &made->layer, (check_options){.faults = 1 << SR_FAULT_TOUCH});
        size_t overlaps = overlaps_in(made, &made->layer, (check_options){0}).count;
        const sr_findings *found;
        sr_check_options touches = {1U << SR_FAULT_TOUCH, .limit = SIZE_MAX};
        REQUIRE(sr_check(made->context, &made->layer, &touches, &found) == SR_OK);
        REQUIRE(both.count == overlaps + found->count);
        counts[found->count > 0]++;
        scene_free(made);
    }
    ck_assert(counts[0] > 50 && counts[1] > 50);
}

/* ---- Large layers ---- */

static void require_prefix(sr_findings part, sr_findings whole, size_t count)
{
    REQUIRE(part.count == count);
    REQUIRE(!memcmp(part.features.members, whole.features.members, 2 * count * sizeof(uint32_t)));
    for (size_t i = 0; i < count; i++)
        REQUIRE(part.points[i].x == whole.points[i].x && part.points[i].y == whole.points[i].y);
}

START_TEST(strips_threads_and_limits_change_nothing)
{
    scene *made = patchwork_scene(_i, (patchwork){2000, 4 + 3 * _i, 70 + 70 * _i});
    patchwork_shrink(made->points.items, made->points.count, -35, _i ? 10 : 1);
    check_options options = {.nonzero = _i};
    sr_findings all = overlaps_in(made, &made->layer, options);
    REQUIRE(all.count > 2000);

    sr_context *context = threaded_context(4);
    require_prefix(overlaps_in(context, &made->layer, options), all, all.count);
    for (options.limit = 1; options.limit < all.count; options.limit *= 40)
        require_prefix(overlaps_in(context, &made->layer, options), all, options.limit);
    sr_free(context);

    /* No grid holds this point, so the layer is swept in one strip. */
    scene_begin_shape(made, 2000);
    scene_add_point(made, 1e100, 0);
    scene_end_path(made, SR_PATH_POINT);
    options.limit = 0;
    sr_findings whole = overlaps_in(made, patchwork_layer(made), options);
    require_prefix(whole, all, all.count);
    scene_free(made);
}

START_TEST(the_thinnest_overlap_counts_and_a_shared_border_does_not)
{
    scene *made = scene_from_wkt("GEOMETRYCOLLECTION(POLYGON((0 0,0.3 0.9,-1 1,0 0)),"
                                 "POLYGON((0 0,1 0,0.3 0.9,0.1 0.3,0 0)))");
    const sr_layer *layer = patchwork_layer(made);
    ck_assert_uint_eq(overlaps_in(made, layer, (check_options){0}).count, 0);
    made->points.items[7].y = nextafter(0.3, 1);
    ck_assert_uint_eq(overlaps_in(made, layer, (check_options){0}).count, 1);
    made->shape_features.items[1] = 0;
    ck_assert_uint_eq(overlaps_in(made, layer, (check_options){0}).count, 0);
    scene_free(made);
}

static sr_status call_both(sr_context *context, const void *layer)
{
    SCRATCH(scratch, context);
    const check_result *result;
    const uint32_t groups[40] = {[7] = 1, [8] = 1, [20] = 1};
    check_options options = {1 << FAULT_INVALID | 1 << FAULT_OVERLAP, .limit = SIZE_MAX,
                             .nonzero = true, .groups = groups, .group_count = 2};
    return find_faults(scratch, layer, &options, &result);
}

START_TEST(a_failure_leaves_nothing_allocated)
{
    scene *made = patchwork_scene(3, (patchwork){40, 8, 8});
    assert_fails_cleanly(call_both, &made->layer);
    scene_free(made);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, geos_finds_the_same_pairs_of_valid_polygons);
    tcase_add_test(tests, invalid_polygons_overlap_by_their_fill);
    tcase_add_test(tests, seeking_overlaps_loses_no_touch);
    tcase_add_loop_test(tests, strips_threads_and_limits_change_nothing, 0, 2);
    tcase_add_test(tests, the_thinnest_overlap_counts_and_a_shared_border_does_not);
    tcase_add_test(tests, a_failure_leaves_nothing_allocated);
}
