/* Rounds what the bytes draw, both ways, and compares with brute force. */
#include "fuzz/target.h"
#include "rounding/reference.h"

#include <math.h>

/* Enough segments for cells to be split, and few enough for the reference. */
enum { HEADER_BYTES = 3, VERTEX_BYTES = 3, VERTICES_MOST = 48 };

/* A multiple of a fraction of a pixel, perhaps moved to the next double. */
static double coordinate(const sr_grid *lattice, int64_t steps, unsigned nudge)
{
    double value = sr_grid_centre(lattice, steps);
    return nudge < 2 ? value : nextafter(value, nudge == 2 ? INFINITY : -INFINITY);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const grids[] = {"1", "0.1", "1/3", "1e-7", "612", "0.123456789012345"};
    static const int64_t parts_of_pixel[] = {1, 2, 4, 10, 64};
    static const int64_t shifts[] = {0, 0, 24938400, -999999999000000};
    sr_grid grid;
    if (size < HEADER_BYTES || sr_grid_parse(grids[data[0] % 6], &grid) != SR_OK)
        return 0;
    int64_t parts = parts_of_pixel[data[1] % 5], shift = shifts[data[2] / 4 % 4] * parts;
    sr_mode mode = (sr_mode)(data[2] % 4);
    sr_grid lattice = {grid.numerator, grid.denominator * (uint64_t)parts, grid.exponent};

    sr_point points[VERTICES_MOST];
    uint32_t starts[VERTICES_MOST + 1], count = 0;
    sr_lines lines = {points, starts, 0};
    for (size_t at = HEADER_BYTES; at + VERTEX_BYTES <= size && count < VERTICES_MOST;
         at += VERTEX_BYTES) {
        unsigned flags = data[at + 2];
        int64_t reach = flags & 32 ? 1000 : 1;
        if (count == 0 || flags & 16)
            starts[lines.path_count++] = count;
        points[count++] =
            (sr_point){coordinate(&lattice, shift + reach * (data[at] - 128), flags & 3),
                       coordinate(&lattice, shift + reach * (data[at + 1] - 128), flags >> 2 & 3)};
    }
    starts[lines.path_count] = count;

    sr_context *context = sr_context_new(NULL, NULL);
    const sr_graph *wanted = reference_round(context, &lines, &grid, mode);
    for (unsigned flags = 0; flags <= (SR_ROUND_SWEEP | SR_ROUND_ROUTES); flags++) {
        const sr_graph *found;
        sr_status status = sr_round(context, &lines, &grid, mode, flags, &found);
        fuzz_expect_none(status == SR_OK ? graph_difference(found, wanted)
                                         : sr_status_describe(status));
    }
    sr_free(context);
    return 0;
}
