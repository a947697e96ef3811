#include "check/linework.h"

#include <check.h>
#include <math.h>

linework linework_new(void)
{
    sr_context *context = sr_context_new(NULL, NULL);
    linework work = {context,
                     {.owner = context},
                     {.owner = context},
                     {.owner = context},
                     {.owner = context},
                     {.owner = context}};
    return work;
}

static sr_status add_path(linework *work, uint32_t feature, const sr_point *points, size_t count)
{
    if (work->kinds.count == 0) {
        PUSH(&work->path_starts, 0);
        PUSH(&work->shape_starts, 0);
    }
    for (size_t i = 0; i < count; i++)
        PUSH(&work->points, points[i]);
    PUSH(&work->kinds, count == 1 ? SR_PATH_POINT : SR_PATH_LINE);
    PUSH(&work->features, feature);
    PUSH(&work->path_starts, work->points.count);
    PUSH(&work->shape_starts, work->kinds.count);
    return SR_OK;
}

void linework_add(linework *work, uint32_t feature, const sr_point *points, size_t count)
{
    if (add_path(work, feature, points, count) != SR_OK)
        ck_abort_msg("no memory for a path");
}

sr_layer linework_layer(const linework *work)
{
    return (sr_layer){.lines = {work->points.items, work->path_starts.items, work->kinds.count},
                      .path_kinds = work->kinds.items,
                      .shape_starts = work->shape_starts.items,
                      .shape_features = work->features.items,
                      .shape_count = work->kinds.count};
}

static double coordinate_at(random_source *random, tangle shape, int steps)
{
    double value = (double)(shape.centre + steps) / shape.parts;
    bool moves = shape.nudged && value != 0 && random_int(random, 0, 2) == 0;
    return moves ? nextafter(value, random_int(random, 0, 1) ? INFINITY : -INFINITY) : value;
}

linework linework_tangle(random_source *random, tangle shape)
{
    linework work = linework_new();
    uint32_t feature = 0;
    for (int path = 0; path < shape.paths; path++) {
        sr_point points[4];
        int count = random_int(random, 1, 4);
        int x = random_int(random, -shape.reach, shape.reach);
        int y = random_int(random, -shape.reach, shape.reach);
        for (int i = 0; i < count; i++) {
            points[i].x = coordinate_at(random, shape, x);
            points[i].y = coordinate_at(random, shape, y);
            x += random_int(random, 0, 4) ? random_int(random, -shape.stride, shape.stride) : 0;
            y += random_int(random, 0, 4) ? random_int(random, -shape.stride, shape.stride) : 0;
        }
        for (int copy = path % 10 ? 0 : shape.copies; copy >= 0; copy--) {
            bool starts_feature = random_int(random, 0, copy ? 30 : shape.paths / 30 + 1) == 0;
            feature += feature < 62 && starts_feature;
            linework_add(&work, feature, points, (size_t)count);
        }
    }
    return work;
}

sr_grid length_of(const char *text)
{
    sr_grid length;
    ck_assert_int_eq(sr_grid_parse(text, &length), SR_OK);
    return length;
}

const sr_findings *findings_in(sr_context *context, const linework *work, sr_check_options options)
{
    sr_layer layer = linework_layer(work);
    const sr_findings *findings = NULL;
    options.limit = options.limit ? options.limit : SIZE_MAX;
    sr_status status = sr_check(context, &layer, &options, &findings);
    if (status != SR_OK)
        ck_abort_msg("sr_check: %s", sr_status_describe(status));
    return findings;
}
