#ifndef NEAR_KD_ORDER_H
#define NEAR_KD_ORDER_H

#include "base/array.h"

/* Points in the order of a k-d tree, which halves them across the longer side of their box. */
typedef struct {
    uint32_t *points;
    index_array leaf_starts; /* in `points`; one more than there are leaves */
} kd_order;

/* Takes at least one point, sorted by x and then y, and O(n log n) time. */
sr_status kd_order_find(void *owner, const sr_point *points, size_t count, kd_order *order);

#endif
