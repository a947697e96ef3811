/* Overlay and dissolve on seeded degenerate layers: against GEOS where the input is valid, and
 * against sample points where it is not. */
#include "snapround_operations.h"
#include "support/contexts.h"
#include "support/suite.h"
#include "validity/patchwork.h"

#include <math.h>
#include <string.h>

enum { FIRST_COUNT = 8, COUNT = 16, GROUP_COUNT = 3 };

static const char *const MODES[] = {"classic", "simplified", "stable", "iterated"};

typedef struct {
    const scene *made;
    const char *operation;
    sr_option options[4];
} request;

/* Dissolves by the feature's number modulo GROUP_COUNT. The owner is a context. */
static const sr_table *run_request(sr_context *context, const request *asked, const void **owned,
                                   sr_problem *problem)
{
    const sr_layer *layer = &asked->made->layer;
    static uint8_t types[COUNT];
    double values[COUNT];
    sr_value wholes[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        bool is_line = layer->path_kinds[layer->shape_starts[i]] == SR_PATH_LINE;
        types[i] = is_line ? SR_TYPE_LINE_STRING : SR_TYPE_MULTI_POLYGON;
        values[i] = (double)(i % GROUP_COUNT);
        wholes[i] = (sr_value){SR_VALUE_WHOLE, .whole = (int64_t)i};
    }
    const sr_plan *plan =
        sr_plan_new(context, sr_operation_named(asked->operation), asked->options, 4, problem);
    sr_features features = {.count = COUNT, .layer = *layer, .types = types};
    sr_job *job = plan ? sr_job_new(plan, &features, problem) : NULL;
    owned[0] = job;
    owned[1] = plan;
    const sr_table *table = NULL;
    bool is_ready = job && sr_job_add_layer(job, FIRST_COUNT, NULL, problem);
    const sr_property *property;
    for (size_t i = 0; is_ready && (property = sr_plan_property_at(plan, i)); i++)
        is_ready = property->is_aggregated ? sr_job_set_values(job, i, wholes, problem)
                                           : sr_job_set_property(job, i, values, problem);
    if (is_ready)
        sr_job_run(job, &table, problem);
    return table;
}

typedef struct {
    const sr_table *table;
    GEOSGeometry *rows[COUNT * COUNT]; /* NULL for a null geometry */
} outcome;

/* Requires every row to be valid. */
static outcome outcome_of(request asked)
{
    const void *owned[2];
    sr_problem problem;
    outcome got = {.table = run_request(asked.made->context, &asked, owned, &problem)};
    REQUIRE(got.table);
    const sr_wkb *wkb = sr_wkb_write(got.table, 0, &problem);
    for (size_t row = 0; row < got.table->row_count; row++) {
        size_t size = wkb->starts[row + 1] - wkb->starts[row];
        if (size == 0)
            continue;
        got.rows[row] =
            GEOSGeomFromWKB_buf_r(asked.made->geos, wkb->bytes + wkb->starts[row], size);
        REQUIRE(got.rows[row] && GEOSisValid_r(asked.made->geos, got.rows[row]) == 1);
    }
    return got;
}

static void free_all(const scene *made, GEOSGeometry *const *geometries, size_t count)
{
    for (size_t i = 0; i < count; i++)
        GEOSGeom_destroy_r(made->geos, geometries[i]);
}

static request overlay_of(const scene *made, const char *how, uint64_t seed, const char *grid)
{
    return (request){made,
                     "overlay",
                     {{"how", how},
                      {"grid", grid},
                      {"mode", MODES[seed % 4]},
                      {"fill", seed % 3 ? "nonzero" : "odd"}}};
}

static request dissolve_of(const scene *made, uint64_t seed, const char *grid)
{
    request asked = overlay_of(made, "group", seed, grid);
    asked.operation = "dissolve";
    asked.options[0].name = "by";
    return asked;
}

/* ---- Valid input ---- */

/* Draws features until they are valid. Lines are simple, since GEOS merges what is retraced. */
static scene *valid_scene(uint64_t seed, GEOSGeometry *shapes[COUNT])
{
    scene *drawn = patchwork_scene(seed, (patchwork){30 * COUNT, 3 + (int)(seed % 5), 5});
    scene *made = scene_new();
    for (uint32_t shape = 0, kept = 0; kept < COUNT; shape++) {
        REQUIRE(shape < drawn->layer.shape_count);
        GEOSGeometry *geometry = patchwork_geos(drawn, shape);
        bool is_line = GEOSGeom_getDimensions_r(made->geos, geometry) == 1;
        if (!GEOSisValid_r(made->geos, geometry) ||
            (is_line &&
             (kept == 0 || kept >= FIRST_COUNT || !GEOSisSimple_r(made->geos, geometry)))) {
            GEOSGeom_destroy_r(made->geos, geometry);
            continue;
        }
        scene_begin_shape(made, kept);
        shapes[kept++] = geometry;
        const sr_layer *from = &drawn->layer;
        for (uint32_t path = from->shape_starts[shape]; path < from->shape_starts[shape + 1];
             path++) {
            for (uint32_t i = from->lines.path_starts[path]; i < from->lines.path_starts[path + 1];
                 i++)
                scene_add_point(made, from->lines.points[i].x, from->lines.points[i].y);
            scene_end_path(made, from->path_kinds[path]);
        }
    }
    scene_free(drawn);
    patchwork_layer(made);
    return made;
}

static double size_of(const scene *made, const GEOSGeometry *geometry, int dimension)
{
    double size;
    REQUIRE((dimension == 1 ? GEOSLength_r : GEOSArea_r)(made->geos, geometry, &size));
    return size;
}

/* What GEOS makes of a feature and a partner or, with SR_NONE, of it less the other layer. */
static double expected_size(const scene *made, GEOSGeometry *const *shapes, uint32_t feature,
                            uint32_t partner)
{
    int dimension = GEOSGeom_getDimensions_r(made->geos, shapes[feature]);
    GEOSGeometry *part = partner == SR_NONE
                             ? GEOSGeom_clone_r(made->geos, shapes[feature])
                             : GEOSIntersection_r(made->geos, shapes[feature], shapes[partner]);
    for (uint32_t other = 0; other < COUNT && partner == SR_NONE; other++) {
        if ((other < FIRST_COUNT) == (feature < FIRST_COUNT) || GEOSisEmpty_r(made->geos, part) ||
            GEOSGeom_getDimensions_r(made->geos, shapes[other]) == 1)
            continue;
        GEOSGeometry *rest = GEOSDifference_r(made->geos, part, shapes[other]);
        GEOSGeom_destroy_r(made->geos, part);
        part = rest;
    }
    double size = size_of(made, part, dimension);
    GEOSGeom_destroy_r(made->geos, part);
    return size;
}

static const double SLIGHT = 1e-6;

static void require_next_row(const scene *made, const outcome *got, size_t *row, uint32_t first,
                             uint32_t second, double size)
{
    if (size < SLIGHT)
        return;
    REQUIRE(*row < got->table->row_count && got->table->carried[0][*row] == first);
    REQUIRE(!got->table->carried[1] || got->table->carried[1][*row] == second);
    const GEOSGeometry *made_row = got->rows[(*row)++];
    REQUIRE(fabs(size_of(made, made_row, GEOSGeom_getDimensions_r(made->geos, made_row)) - size) <
            SLIGHT);
}

static const struct {
    const char *name;
    bool has_shared, has_first, has_second;
} HOWS[] = {{"intersection", true, false, false},
            {"union", true, true, true},
            {"difference", false, true, false},
            {"symmetric_difference", false, true, true},
            {"identity", true, true, false}};

START_TEST(rows_and_their_sizes_are_those_of_geos)
{
    for (uint64_t seed = 0; seed < scene_seeds(12); seed++) {
        GEOSGeometry *shapes[COUNT];
        scene *made = valid_scene(5 * seed + _i, shapes);
        outcome got = outcome_of(overlay_of(made, HOWS[_i].name, seed, "1e-9"));
        size_t row = 0;
        for (uint32_t a = 0; a < FIRST_COUNT && HOWS[_i].has_shared; a++)
            for (uint32_t b = FIRST_COUNT; b < COUNT; b++)
                require_next_row(made, &got, &row, a, b, expected_size(made, shapes, a, b));
        for (uint32_t a = 0; a < FIRST_COUNT && HOWS[_i].has_first; a++)
            require_next_row(made, &got, &row, a, SR_NONE, expected_size(made, shapes, a, SR_NONE));
        for (uint32_t b = FIRST_COUNT; b < COUNT && HOWS[_i].has_second; b++)
            require_next_row(made, &got, &row, SR_NONE, b, expected_size(made, shapes, b, SR_NONE));
        REQUIRE(row == got.table->row_count);
        free_all(made, got.rows, row);
        free_all(made, shapes, COUNT);
        scene_free(made);
    }
}

/* ---- Any input ---- */

static bool row_holds(const scene *made, const GEOSGeometry *row, sr_point p)
{
    GEOSGeometry *point = GEOSGeom_createPointFromXY_r(made->geos, p.x, p.y);
    bool holds = row && GEOSIntersects_r(made->geos, row, point) == 1;
    GEOSGeom_destroy_r(made->geos, point);
    return holds;
}

static void require_sample(const scene *made, const outcome *both, const outcome *merged,
                           bool nonzero, sr_point p)
{
    unsigned over = 0, groups = 0, found = 0;
    for (uint32_t shape = 0; shape < COUNT; shape++) {
        if (patchwork_covers(made, shape, nonzero, p)) {
            over |= 1U << shape;
            groups |= 1U << shape % GROUP_COUNT;
        }
    }
    for (size_t row = 0; row < GROUP_COUNT; row++)
        REQUIRE(row_holds(made, merged->rows[row], p) == (groups >> row & 1));
    unsigned layers[] = {over % (1U << FIRST_COUNT), over >> FIRST_COUNT};
    for (size_t row = 0; row < both->table->row_count; row++) {
        if (!row_holds(made, both->rows[row], p))
            continue;
        found++;
        for (int side = 0; side < 2; side++) {
            uint32_t feature = both->table->carried[side][row];
            REQUIRE(feature == SR_NONE ? !layers[side] : over >> feature & 1);
        }
    }
    unsigned pairs = MAX(__builtin_popcount(layers[0]), 1) * MAX(__builtin_popcount(layers[1]), 1);
    REQUIRE(found == (over ? pairs : 0));
}

START_TEST(invalid_input_gives_valid_rows_that_cover_what_it_fills)
{
    for (uint64_t seed = 0; seed < scene_seeds(60); seed++) {
        scene *made = patchwork_scene(seed, (patchwork){COUNT, 6, 4});
        outcome both = outcome_of(overlay_of(made, "union", seed, "1e-9"));
        outcome merged = outcome_of(dissolve_of(made, seed, "1e-9"));
        random_source random = {seed};
        for (int i = 0; i < 20; i++) {
            double x = random_real(&random, 0, 10), y = random_real(&random, 0, 10);
            require_sample(made, &both, &merged, seed % 3, (sr_point){x, y});
        }
        free_all(made, both.rows, both.table->row_count);
        free_all(made, merged.rows, GROUP_COUNT);
        scene_free(made);
    }
}

START_TEST(rows_are_valid_on_a_coarse_grid_too)
{
    for (uint64_t seed = 0; seed < scene_seeds(200); seed++) {
        scene *made = patchwork_scene(seed, (patchwork){COUNT, 3 + (int)(seed % 11), 6});
        const char *grid = seed % 5 < 3 ? "1" : "2/3";
        outcome got = outcome_of(seed % 7 < 4 ? overlay_of(made, "union", seed, grid)
                                              : dissolve_of(made, seed, grid));
        free_all(made, got.rows, got.table->row_count);
        scene_free(made);
    }
}

static sr_status call_request(sr_context *context, const void *asked)
{
    const void *owned[2];
    sr_problem problem;
    bool is_done = run_request(context, asked, owned, &problem);
    sr_free(owned[0]);
    sr_free(owned[1]);
    return is_done ? SR_OK : strcmp(problem.code, "time_limit") == 0 ? SR_CANCELLED : SR_NO_MEMORY;
}

START_TEST(a_failure_leaves_nothing_allocated)
{
    scene *made = patchwork_scene(2, (patchwork){COUNT, 4, 6});
    request asked[] = {
        dissolve_of(made, 0, "1"),
        overlay_of(made, "union", 0, "1"),
        overlay_of(made, "clip", 0, "1"),
        overlay_of(made, "cut", 0, "1"),
        {made, "aggregate", {{"sum", "n"}, {"grid", "1"}, {"mean", "n"}, {"min", "n"}}},
        {made, "borders", {{"touch", "point"}, {"grid", "1"}, {"outline", "true"}, {"z", "keep"}}},
    };
    assert_fails_cleanly(call_request, &asked[_i]);
    scene_free(made);
}

/* The union of a first feature's polygons in a result. */
static GEOSGeometry *land_of(const scene *made, const outcome *got, uint32_t first)
{
    GEOSGeometry *parts[COUNT];
    unsigned count = 0;
    for (size_t row = 0; row < got->table->row_count; row++)
        if (got->table->carried[0][row] == first &&
            GEOSGeom_getDimensions_r(made->geos, got->rows[row]) == 2)
            parts[count++] = GEOSGeom_clone_r(made->geos, got->rows[row]);
    GEOSGeometry *all =
        GEOSGeom_createCollection_r(made->geos, GEOS_GEOMETRYCOLLECTION, parts, count);
    GEOSGeometry *land = GEOSUnaryUnion_r(made->geos, all);
    GEOSGeom_destroy_r(made->geos, all);
    return land;
}

static const GEOSGeometry *same_row(const outcome *got, const sr_table *other, size_t row)
{
    for (size_t i = 0; i < got->table->row_count; i++)
        if (got->table->carried[0][i] == other->carried[0][row] &&
            got->table->carried[1][i] == other->carried[1][row])
            return got->rows[i];
    return NULL;
}

START_TEST(merging_rows_keeps_large_ones_and_each_first_features_land)
{
    size_t gone = 0;
    for (uint64_t seed = 0; seed < scene_seeds(60); seed++) {
        GEOSGeometry *shapes[COUNT];
        scene *made = valid_scene(seed, shapes);
        request asked = overlay_of(made, seed % 2 ? "union" : "intersection", 1 + 3 * seed, "1");
        outcome plain = outcome_of(asked);
        asked.options[3] = (sr_option){"min_area", "3"};
        outcome merged = outcome_of(asked);
        gone += plain.table->row_count - merged.table->row_count;
        for (size_t row = 0; row < plain.table->row_count; row++) {
            double area = geos_measure(made, plain.rows[row]);
            const GEOSGeometry *now = same_row(&merged, plain.table, row);
            if (area >= 3 || area == 0 || plain.table->carried[0][row] == SR_NONE)
                REQUIRE(now && GEOSCovers_r(made->geos, now, plain.rows[row]) == 1);
        }
        for (uint32_t first = 0; first < FIRST_COUNT; first++) {
            GEOSGeometry *lands[] = {land_of(made, &plain, first), land_of(made, &merged, first)};
            REQUIRE(geos_measure(made, lands[0]) == geos_measure(made, lands[1]));
            REQUIRE(GEOSisEmpty_r(made->geos, lands[0]) ||
                    GEOSEquals_r(made->geos, lands[0], lands[1]) == 1);
            free_all(made, lands, 2);
        }
        free_all(made, plain.rows, plain.table->row_count);
        free_all(made, merged.rows, merged.table->row_count);
        free_all(made, shapes, COUNT);
        scene_free(made);
    }
    ck_assert_uint_gt(gone, 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, merging_rows_keeps_large_ones_and_each_first_features_land);
    tcase_add_loop_test(tests, rows_and_their_sizes_are_those_of_geos, 0, 5);
    tcase_add_test(tests, invalid_input_gives_valid_rows_that_cover_what_it_fills);
    tcase_add_test(tests, rows_are_valid_on_a_coarse_grid_too);
    tcase_add_loop_test(tests, a_failure_leaves_nothing_allocated, 0, 6);
}
