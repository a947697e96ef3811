#include "coverage/measuring.h"

enum { SAMPLE_STRIDE = 16, LARGE_MESH = 1 << 12 };

/* How much wider than it is said to be a filled gap may be, if it is small and if it is large. */
#define ROUGH_WIDTH 0.01
#define VERY_ROUGH_WIDTH 0.25

/* Most slivers lie in a narrow strip, or have too little area to hold a wide circle. */
static double bound_width(const gap_mesh *gap, const gap_shape *shape)
{
    const mesh_corner *corners = gap->corners.items;
    sr_point from = corners[0].at, to = from;
    for (size_t i = 1; i < gap->border_count; i++)
        to =
            squared_distance(from, corners[i].at) > squared_distance(from, to) ? corners[i].at : to;
    double low = 0, high = 0;
    for (size_t i = 1; i < gap->border_count; i++) {
        double across = (to.x - from.x) * (corners[i].at.y - from.y) -
                        (to.y - from.y) * (corners[i].at.x - from.x);
        low = MIN(low, across);
        high = MAX(high, across);
    }
    double strip = (high - low) / sqrt(squared_distance(from, to)) + gap->extent * LATTICE_ERROR;
    return MIN(strip, sqrt(4 / M_PI * shape->area));
}

static sr_status straighten(gap_measuring *work)
{
    bool was_straightened = work->is_straightened;
    work->is_straightened = true;
    return was_straightened ? SR_OK : straighten_fans(work->gap);
}

static sr_status fits_no_wider(gap_measuring *work, double width, bool *answer)
{
    *answer = work->most_width <= width;
    if (*answer)
        return SR_OK;
    TRY(straighten(work));
    return is_no_wider(work->search, NULL, width, answer);
}

static sr_status measure(gap_measuring *work, double tolerance, measured_patch *patch)
{
    circle widest;
    TRY(straighten(work));
    TRY(find_widest(work->search, NULL, tolerance, &widest));
    patch->width = 2 * widest.radius;
    patch->centre = widest.centre;
    return SR_OK;
}

/* It is far quicker to show that a gap is not among the widest than to measure it. */
static sr_status measure_if_notable(gap_measuring *work, const gap_shape *shape,
                                    measured_patch *patch)
{
    bool is_left = patch->fate == PATCH_LEFT, is_outdone = false;
    size_t place = work->sample.count;
    bool is_sampled =
        is_left && (!work->are_many || place < SAMPLE_STRIDE || place % SAMPLE_STRIDE == 0);
    double *widest = work->widest[is_left + (is_left && is_lake(shape))];
    if (!is_sampled && widest[WIDEST_LISTED - 1] > 0)
        TRY(fits_no_wider(work, widest[WIDEST_LISTED - 1], &is_outdone));
    double tolerance = triangle_count(work->gap) > LARGE_MESH ? VERY_ROUGH_WIDTH : ROUGH_WIDTH;
    if (!is_outdone && (is_left || patch->width == 0))
        TRY(measure(work, is_left ? 0 : tolerance, patch));
    double width = is_left && !is_sampled ? work->sample.items[place - 1] : patch->width;
    if (is_left)
        PUSH(&work->sample, width);
    width = patch->width;
    for (int i = 0; i < WIDEST_LISTED && !is_outdone; i++) {
        double lesser = MIN(width, widest[i]);
        widest[i] = MAX(width, widest[i]);
        width = lesser;
    }
    return SR_OK;
}

sr_status measure_patch(gap_measuring *work, const gap_shape *shape, bool may_fill,
                        measured_patch *patch)
{
    work->most_width = bound_width(work->gap, shape);
    work->is_straightened = false;
    if (may_fill && patch->fate == PATCH_LEFT) {
        /* A network of slivers is sure to be measured, and one search may answer both questions. */
        if (work->choice == MEASURE_SAMPLE && triangle_count(work->gap) > LARGE_MESH &&
            is_thin(shape)) {
            TRY(measure(work, VERY_ROUGH_WIDTH, patch));
            work->most_width =
                patch->width * (1 + VERY_ROUGH_WIDTH) + 1 + work->gap->extent * 0x1p-46;
        }
        bool is_narrow;
        TRY(fits_no_wider(work, work->width, &is_narrow));
        patch->fate = is_narrow ? PATCH_FILLED : PATCH_LEFT;
    }
    if (work->choice == MEASURE_ALL ||
        (work->choice == MEASURE_NARROW && patch->fate == PATCH_FILLED))
        TRY(measure(work, 0, patch));
    if (work->choice == MEASURE_SAMPLE)
        TRY(measure_if_notable(work, shape, patch));
    if (work->choice == MEASURE_ALL && patch->fate == PATCH_LEFT)
        PUSH(&work->sample, patch->width);
    if (patch->fate == PATCH_FILLED)
        patch->width = MIN(patch->width, work->width);
    restore_fans(work->gap);
    return SR_OK;
}
