/* A stretch is cut at its furthest node. On a spiral or a widening zigzag that peels off one turn
 * at a time, for a quadratic cost. So after a run of lopsided cuts a long stretch is cut at the
 * furthest node of its middle half, which keeps the depth logarithmic. */
#include "simplify/stretch.h"

#include "base/array.h"

enum { LONG_STRETCH = 64, LOPSIDED_USUAL = 3, LOPSIDED_MOST = 12 };

typedef struct {
    sr_pixel origin;
    double x, y, square; /* the direction, and its square */
    double end;          /* how far along it the shortcut ends */
} baseline;

typedef struct {
    uint32_t place;
    double score; /* its distance squared, times the baseline's `square` */
} outlier;

static baseline baseline_between(sr_pixel a, sr_pixel b)
{
    double x = (double)(b.x - a.x), y = (double)(b.y - a.y), square = x * x + y * y;
    return square > 0 ? (baseline){a, x, y, square, square} : (baseline){a, 1, 0, 1, 0};
}

static outlier find_furthest(const baseline *line, const sr_pixel *places, uint32_t first,
                             uint32_t end)
{
    outlier best = {first, 0};
    for (uint32_t place = first; place < end; place++) {
        double x = (double)(places[place].x - line->origin.x);
        double y = (double)(places[place].y - line->origin.y);
        double across = line->x * y - line->y * x, along = line->x * x + line->y * y;
        double beyond = MAX(-along, along - line->end);
        beyond = (beyond + fabs(beyond)) / 2;
        double score = across * across + beyond * beyond;
        best.place = score > best.score ? place : best.place;
        best.score = MAX(score, best.score);
    }
    return best;
}

static bool any_strays(const sr_pixel *places, const pixel_length *distance, uint32_t first,
                       uint32_t last)
{
    for (uint32_t place = first + 1; place < last; place++)
        if (length_to_segment(distance, places[first], places[last], places[place]) > 0)
            return true;
    return false;
}

stretch stretch_measure(const sr_pixel *places, const pixel_length *distance, uint32_t first,
                        uint32_t last, uint8_t lopsided)
{
    stretch made = {.first = first, .last = last};
    if (stretch_is_edge(&made))
        return made;
    const baseline line = baseline_between(places[first], places[last]);
    uint32_t quarter = last - first > LONG_STRETCH ? (last - first) / 4 : 0;
    outlier middle = find_furthest(&line, places, first + 1 + quarter, last - quarter);
    outlier furthest = middle;
    for (int side = 0; quarter > 0 && side < 2; side++) {
        uint32_t start = side ? last - quarter : first + 1;
        outlier outer = find_furthest(&line, places, start, start + quarter);
        furthest = outer.score > furthest.score ? outer : furthest;
    }
    made.lopsided = furthest.place == middle.place ? 0 : MIN(lopsided + 1, LOPSIDED_MOST);
    bool middle_strays = middle.score > distance->square * line.square;
    bool balances = made.lopsided >= (middle_strays ? LOPSIDED_USUAL + 1 : LOPSIDED_MOST);
    made.cut = balances ? middle.place : furthest.place;

    double apart = sqrt(furthest.score / line.square), limit = sqrt(distance->square);
    double error = (apart + fabs(line.x) + fabs(line.y)) * LENGTH_ERROR;
    made.reach = apart + error;
    made.strays =
        fabs(apart - limit) > error ? apart > limit : any_strays(places, distance, first, last);
    return made;
}
