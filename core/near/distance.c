#include "near/distance.h"

enum { POINTS_MOST = 3 };

typedef struct {
    big x, y;
} big_vector;

/* The vectors from the first point to the others, and the radius squared, as integers in one unit.
 * Coordinates have the divisor 2 * the grid's denominator, so each side takes the other's. */
static void to_integers(const radius *near, const sr_point *points, int count, big_vector *vectors,
                        big *radius_squared)
{
    exact_number numbers[2 * POINTS_MOST + 1];
    big integers[2 * POINTS_MOST + 1], divisor;
    for (int i = 0; i < 2 * count; i++)
        numbers[i] = exact_coordinate(near->grid, i % 2 ? points[i / 2].y : points[i / 2].x);
    __int128 digits = (__int128)2 * near->exact.numerator * near->grid->given.denominator;
    numbers[2 * count] = (exact_number){digits, near->exact.exponent};
    exact_to_integers(numbers, 2 * count + 1, integers);
    big_multiply(radius_squared, &integers[2 * count], &integers[2 * count]);
    big_set(&divisor, near->exact.denominator);
    for (int i = 2; i < 2 * count; i++) {
        big *part = i % 2 ? &vectors[i / 2 - 1].y : &vectors[i / 2 - 1].x;
        big_subtract(&integers[i], &integers[i], &integers[i % 2]);
        big_multiply(part, &integers[i], &divisor);
    }
}

static void dot_product(big *result, const big_vector *u, const big_vector *v)
{
    big second;
    big_multiply(result, &u->x, &v->x);
    big_multiply(&second, &u->y, &v->y);
    big_add(result, result, &second);
}

bool points_are_near_exactly(const radius *near, sr_point p, sr_point q)
{
    big_vector apart;
    big most, square;
    to_integers(near, (sr_point[]){p, q}, 2, &apart, &most);
    dot_product(&square, &apart, &apart);
    return big_compare(&square, &most) < 0;
}

bool is_near_inside_exactly(const radius *near, const segment *s, sr_point p)
{
    big_vector vectors[2];
    const big_vector *along = &vectors[0], *to_point = &vectors[1];
    big most, square, foot, area;
    to_integers(near, (sr_point[]){s->a, s->b, p}, 3, vectors, &most);
    dot_product(&square, along, along);
    dot_product(&foot, along, to_point);
    big_determinant(&area, &along->x, &to_point->y, &along->y, &to_point->x);
    if (area.sign == 0 || foot.sign <= 0 || big_compare(&foot, &square) >= 0)
        return false;
    big_multiply(&area, &area, &area);
    big_multiply(&most, &most, &square);
    return big_compare(&area, &most) < 0;
}

typedef enum { NO, YES, UNSURE } answer;

static answer is_positive(double value, double error)
{
    return value > error ? YES : value < -error ? NO : UNSURE;
}

/* Whether `p` lies ahead of `from`, looking towards `to`. */
static answer is_ahead(sr_point from, sr_point to, sr_point p)
{
    double dx = to.x - from.x, dy = to.y - from.y, px = p.x - from.x, py = p.y - from.y;
    if ((dx == 0 || px == 0) && (dy == 0 || py == 0))
        return NO; /* a square corner on the axes, as most buildings and tiles have */
    double width = fabs(dx) + fabs(px), height = fabs(dy) + fabs(py);
    double x_error = (fabs(from.x) + width) * RELATIVE_ERROR;
    double y_error = (fabs(from.y) + height) * RELATIVE_ERROR;
    double error = x_error * (width + x_error) + y_error * (height + y_error) + UNDERFLOW_ERROR;
    return is_positive(dx * px + dy * py,
                       error + (width * width + height * height) * RELATIVE_ERROR);
}

static answer is_near_line(const radius *near, const segment *s, estimate area)
{
    estimate square = estimate_square(s->a, s->b);
    double most = near->length * near->length, size = fabs(area.value);
    double error = area.error * (2 * size + area.error) + most * square.error;
    error += (most * square.value + size * size) * RELATIVE_ERROR + UNDERFLOW_ERROR;
    return is_positive(most * square.value - size * size, error);
}

bool is_near_inside(const radius *near, const segment *s, sr_point p)
{
    answer past_start = is_ahead(s->a, s->b, p), before_end = is_ahead(s->b, s->a, p);
    if (past_start == NO || before_end == NO)
        return false;
    answer near_line = is_near_line(near, s, estimate_area(s, p, 0));
    if (near_line == NO || side_of_point(near->grid, s, p) == 0)
        return false;
    return (past_start == YES && before_end == YES && near_line == YES) ||
           is_near_inside_exactly(near, s, p);
}
