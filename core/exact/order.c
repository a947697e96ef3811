#include "exact/order.h"

#include <stdlib.h>

static void work_out(const exact_grid *grid, const crossing *point, exact_point *result)
{
    if (point->first) {
        crossing_exactly(grid, point, result);
        return;
    }
    exact_number numbers[] = {exact_coordinate(grid, point->near.x),
                              exact_coordinate(grid, point->near.y)};
    big both[2];
    result->exponent = exact_to_integers(numbers, 2, both);
    result->x = both[0];
    result->y = both[1];
    big_set(&result->divisor, 1);
}

static bool same_segment(const segment *s, const segment *t)
{
    return same_point(s->a, t->a) && same_point(s->b, t->b);
}

int crossing_order_exactly(const exact_grid *grid, const crossing *p, const crossing *q)
{
    if (p->first && q->first &&
        ((same_segment(p->first, q->first) && same_segment(p->second, q->second)) ||
         (same_segment(p->first, q->second) && same_segment(p->second, q->first))))
        return 0;
    exact_point both[2];
    work_out(grid, p, &both[0]);
    work_out(grid, q, &both[1]);
    /* Lowering an exponent multiplies the point, as does raising the other's divisor. */
    int excess = both[0].exponent - both[1].exponent;
    big_scale(&both[excess > 0].divisor, abs(excess), 0);
    big lead;
    big_determinant(&lead, &both[0].x, &both[1].divisor, &both[1].x, &both[0].divisor);
    if (lead.sign == 0)
        big_determinant(&lead, &both[0].y, &both[1].divisor, &both[1].y, &both[0].divisor);
    return lead.sign;
}
