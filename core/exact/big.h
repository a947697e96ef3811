/* Signed integers of bounded size on GMP's mpn layer. They live on the stack, because GMP aborts
 * when it cannot allocate. A coordinate scaled to an integer takes under 2,300 bits, so a
 * polynomial of degree five in coordinates fits. */
#ifndef EXACT_BIG_H
#define EXACT_BIG_H

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

enum { BIG_LIMBS = 192 };

typedef struct {
    int sign, size; /* both 0 for zero */
    mp_limb_t limbs[BIG_LIMBS];
} big;

void big_set(big *result, __int128 value);

/* Multiplies by 10^tens * 2^twos, neither of them negative. */
void big_scale(big *value, int tens, int twos);

/* In these the result may be one of the operands. */
void big_add(big *result, const big *a, const big *b);
void big_subtract(big *result, const big *a, const big *b);
void big_multiply(big *result, const big *a, const big *b);

/* a * b - c * d */
void big_determinant(big *result, const big *a, const big *b, const big *c, const big *d);

/* The sign of a - b. */
int big_compare(const big *a, const big *b);

/* The floor of dividend / divisor, which must fit. The divisor is positive. */
int64_t big_floor_divide(const big *dividend, const big *divisor, bool *inexact);

/* The nearest double of dividend / divisor * 10^tens. The divisor is positive. */
double big_ratio_to_double(const big *dividend, const big *divisor, int tens);

/* 10^0 to 10^19. */
extern const uint64_t powers_of_ten[20];

#endif
