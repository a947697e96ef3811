/* The in-circle test on pixel centres. Nodes that are near each other need only 128 bits. Others
 * take doubles where an error bound proves them right, and big integers otherwise. A symbolic
 * perturbation breaks the ties that a grid is full of. */
#include "exact/big.h"
#include "exact/lattice.h"
#include "subdivision/mesh.h"

#include <math.h>

static bool are_near(const sr_pixel offsets[3])
{
    const int64_t reach = (int64_t)1 << 30;
    uint64_t bits = 0;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++)
        bits |= (uint64_t)(offsets[i].x + reach) | (uint64_t)(offsets[i].y + reach);
    return bits < 2 * (uint64_t)reach;
}

/* The sign of the determinant of three nodes' offsets from the fourth, as are the next two. */
static int near_sign(const sr_pixel offsets[3])
{
    __int128 sum = 0;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        sr_pixel p = offsets[i], q = offsets[(i + 1) % 3], r = offsets[(i + 2) % 3];
        sum += (__int128)(p.x * p.x + p.y * p.y) * (q.x * r.y - q.y * r.x);
    }
    return (sum > 0) - (sum < 0);
}

/* 0 if it is in doubt. The offsets are exact as doubles, and a term takes under 16 roundings. */
static int estimate_sign(const sr_pixel offsets[3])
{
    double value = 0, size = 0;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        sr_pixel p = offsets[i], q = offsets[(i + 1) % 3], r = offsets[(i + 2) % 3];
        double lift = (double)p.x * (double)p.x + (double)p.y * (double)p.y;
        double left = (double)q.x * (double)r.y, right = (double)q.y * (double)r.x;
        value += lift * (left - right);
        size += lift * (fabs(left) + fabs(right));
    }
    double error = size * 0x1p-49;
    return (value > error) - (value < -error);
}

static int exact_sign(const sr_pixel offsets[3])
{
    big sum, lift, area;
    big_set(&sum, 0);
    for (int i = 0; i < 3; i++) {
        sr_pixel p = offsets[i], origin = {0, 0};
        big_set(&lift, (__int128)p.x * p.x + (__int128)p.y * p.y);
        big_set(&area, lattice_area(origin, offsets[(i + 1) % 3], offsets[(i + 2) % 3]));
        big_multiply(&lift, &lift, &area);
        big_add(&sum, &sum, &lift);
    }
    return sum.sign;
}

/* Moving one of `a`, `b` and `c` outwards takes in `d` if both are on one side of the other two. */
static bool break_tie(const sr_pixel *nodes, uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    uint32_t last = MAX(MAX(a, b), MAX(c, d));
    return last != d && lattice_side(nodes[last == a ? d : a], nodes[last == b ? d : b],
                                     nodes[last == c ? d : c]) > 0;
}

bool in_circle(const sr_pixel *nodes, uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    sr_pixel from = nodes[d];
    sr_pixel offsets[3] = {{nodes[a].x - from.x, nodes[a].y - from.y},
                           {nodes[b].x - from.x, nodes[b].y - from.y},
                           {nodes[c].x - from.x, nodes[c].y - from.y}};
    bool near = are_near(offsets);
    int sign = near ? near_sign(offsets) : estimate_sign(offsets);
    if (sign == 0 && !near)
        sign = exact_sign(offsets);
    return sign != 0 ? sign > 0 : break_tie(nodes, a, b, c, d);
}
