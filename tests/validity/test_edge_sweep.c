/* The events of the sweep over rings against sr_check, where all but nothing parts the edges. */
#include "support/suite.h"
#include "sweep/edge_sweep.h"
#include "validity/patchwork.h"

/* Some points move to the next double, though not the ends of rings. */
static void nudge(scene *made, uint64_t seed)
{
    random_source random = {seed};
    for (size_t path = 0; path < made->layer.lines.path_count; path++) {
        const uint32_t *span = &made->path_starts.items[path];
        for (sr_point *p = made->points.items + span[0] + 1; p + 1 < made->points.items + span[1];
             p++) {
            double *moved = random_int(&random, 0, 1) ? &p->x : &p->y;
            *moved = nextafter(*moved, *moved + random_int(&random, -1, 1) * (fabs(*moved) + 1));
        }
    }
}

static void count_event(const edge_sweep *sweep, size_t counts[2])
{
    const segment *passing = NULL;
    bool crosses = false;
    for (size_t i = 0; i < sweep->arriving.count; i++) {
        const segment *s = &sweep->edges.items[sweep->arriving.items[i]].line;
        if (!sweep->point.first && same_point(s->b, sweep->point.near))
            continue;
        crosses |= passing && segments_cross(sweep->grid, passing, s);
        passing = s;
    }
    REQUIRE(crosses || !sweep->point.first);
    counts[SR_FAULT_CROSSING] += crosses;
    counts[SR_FAULT_TOUCH] += passing && !sweep->point.first;
}

/* In two parts, so that the second begins among the edges. */
static void sweep_all(scene *made, const exact_grid *grid, double cut, size_t counts[2])
{
    const sr_lines *lines = &made->layer.lines;
    edge_sweep sweep = edge_sweep_new(made, grid);
    for (int part = 0; part < 2; part++) {
        edge_sweep_reset(&sweep, part ? cut : -INFINITY, part ? INFINITY : cut);
        for (uint32_t path = 0; path < lines->path_count; path++) {
            const uint32_t *span = &lines->path_starts[path];
            REQUIRE(edge_sweep_add(&sweep, path, lines->points + span[0], span[1] - span[0]) ==
                    SR_OK);
        }
        REQUIRE(edge_sweep_begin(&sweep) == SR_OK);
        crossing last;
        for (bool has_event, is_first = true;; is_first = false) {
            REQUIRE(edge_sweep_advance(&sweep, &has_event) == SR_OK);
            if (!has_event)
                break;
            REQUIRE(is_first || crossing_order_exactly(grid, &last, &sweep.point) < 0);
            last = sweep.point;
            count_event(&sweep, counts);
        }
    }
}

START_TEST(it_stops_in_order_and_once_at_each_crossing_and_touch)
{
    static const struct {
        double offset, parts;
    } places[] = {{-4, 1}, {-4, 3}, {123456789, 1e7}, {1, 0x1p1000}, {-4, 0x1p-1000}};
    const sr_grid thirds = {1, 3, 0};
    for (uint64_t seed = 0; seed < scene_seeds(60); seed++) {
        scene *made = patchwork_scene(seed, (patchwork){4, 5, 3});
        patchwork_shrink(made->points.items, made->points.count, places[seed % 5].offset,
                         places[seed % 5].parts);
        if (seed % 3)
            nudge(made, seed);
        sr_check_options options = {1U << SR_FAULT_CROSSING | 1U << SR_FAULT_TOUCH,
                                    seed % 10 == 1 ? &thirds : NULL, .limit = SIZE_MAX};
        exact_grid grid = exact_grid_of(options.grid);
        size_t counts[2] = {0, 0};
        sweep_all(made, &grid, made->points.items[seed % made->points.count].x, counts);
        const sr_findings *found;
        REQUIRE(sr_check(made->context, &made->layer, &options, &found) == SR_OK);
        for (size_t i = 0; i < found->count; i++)
            counts[found->faults[i]]--;
        REQUIRE(counts[0] == 0 && counts[1] == 0);
        scene_free(made);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_stops_in_order_and_once_at_each_crossing_and_touch);
}
