#include "exact/big.h"

#include <float.h>
#include <math.h>
#include <string.h>

_Static_assert(GMP_NUMB_BITS == 64, "a 64-bit target is required");

const uint64_t powers_of_ten[20] = {1U,
                                    10U,
                                    100U,
                                    1000U,
                                    10000U,
                                    100000U,
                                    1000000U,
                                    10000000U,
                                    100000000U,
                                    1000000000U,
                                    10000000000U,
                                    100000000000U,
                                    1000000000000U,
                                    10000000000000U,
                                    100000000000000U,
                                    1000000000000000U,
                                    10000000000000000U,
                                    100000000000000000U,
                                    1000000000000000000U,
                                    10000000000000000000U};

static void trim(big *value, int size, int sign)
{
    while (size > 0 && value->limbs[size - 1] == 0)
        size--;
    value->size = size;
    value->sign = size > 0 ? sign : 0;
}

static void copy(big *result, const big *value, int sign)
{
    memmove(result->limbs, value->limbs, (size_t)value->size * sizeof(mp_limb_t));
    result->size = value->size;
    result->sign = sign;
}

void big_set(big *result, __int128 value)
{
    unsigned __int128 magnitude = value < 0 ? -(unsigned __int128)value : (unsigned __int128)value;
    result->limbs[0] = (mp_limb_t)magnitude;
    result->limbs[1] = (mp_limb_t)(magnitude >> 64);
    trim(result, 2, value < 0 ? -1 : 1);
}

static void multiply_by_limb(big *value, mp_limb_t factor)
{
    mp_limb_t carry = mpn_mul_1(value->limbs, value->limbs, value->size, factor);
    if (carry)
        value->limbs[value->size++] = carry;
}

void big_scale(big *value, int tens, int twos)
{
    if (value->sign == 0)
        return;
    for (; tens > 0; tens -= 19)
        multiply_by_limb(value, powers_of_ten[tens < 19 ? tens : 19]);
    for (; twos > 0; twos -= 63)
        multiply_by_limb(value, (mp_limb_t)1 << (twos < 63 ? twos : 63));
}

static int compare_magnitudes(const big *a, const big *b)
{
    int order = a->size != b->size ? a->size - b->size : mpn_cmp(a->limbs, b->limbs, a->size);
    return (order > 0) - (order < 0);
}

static void add_with_sign(big *result, const big *a, const big *b, int b_sign)
{
    bool a_larger = compare_magnitudes(a, b) >= 0;
    const big *large = a_larger ? a : b, *small = a_larger ? b : a;
    int sign = a_larger ? a->sign : b_sign, size = large->size;
    if (small->sign == 0) {
        copy(result, large, sign);
    } else if (a->sign == b_sign) {
        result->limbs[size] = mpn_add(result->limbs, large->limbs, size, small->limbs, small->size);
        trim(result, size + 1, sign);
    } else {
        mpn_sub(result->limbs, large->limbs, size, small->limbs, small->size);
        trim(result, size, sign);
    }
}

void big_add(big *result, const big *a, const big *b)
{
    add_with_sign(result, a, b, b->sign);
}

void big_subtract(big *result, const big *a, const big *b)
{
    add_with_sign(result, a, b, -b->sign);
}

void big_multiply(big *result, const big *a, const big *b)
{
    int sign = a->sign * b->sign;
    if (sign == 0) {
        result->sign = result->size = 0;
        return;
    }
    const big *large = a->size >= b->size ? a : b, *small = a->size >= b->size ? b : a;
    big spare;
    big *product = result == a || result == b ? &spare : result;
    mpn_mul(product->limbs, large->limbs, large->size, small->limbs, small->size);
    trim(product, large->size + small->size, sign);
    if (product != result)
        copy(result, product, sign);
}

void big_determinant(big *result, const big *a, const big *b, const big *c, const big *d)
{
    big left, right;
    big_multiply(&left, a, b);
    big_multiply(&right, c, d);
    big_subtract(result, &left, &right);
}

int big_compare(const big *a, const big *b)
{
    if (a->sign != b->sign)
        return a->sign > b->sign ? 1 : -1;
    return a->sign * compare_magnitudes(a, b);
}

static uint64_t divide_magnitudes(const big *dividend, const big *divisor, bool *inexact)
{
    if (dividend->size < divisor->size) {
        *inexact = dividend->sign != 0;
        return 0;
    }
    mp_limb_t quotient[BIG_LIMBS], remainder[BIG_LIMBS];
    mpn_tdiv_qr(quotient, remainder, 0, dividend->limbs, dividend->size, divisor->limbs,
                divisor->size);
    *inexact = !mpn_zero_p(remainder, divisor->size);
    return quotient[0];
}

int64_t big_floor_divide(const big *dividend, const big *divisor, bool *inexact)
{
    int64_t magnitude = (int64_t)divide_magnitudes(dividend, divisor, inexact);
    return dividend->sign < 0 ? -magnitude - *inexact : magnitude;
}

static int bit_length(const big *value)
{
    return 64 * value->size - __builtin_clzll(value->limbs[value->size - 1]);
}

double big_ratio_to_double(const big *dividend, const big *divisor, int tens)
{
    if (dividend->sign == 0)
        return 0;
    big top, bottom;
    copy(&top, dividend, 1);
    copy(&bottom, divisor, 1);
    big_scale(tens > 0 ? &top : &bottom, tens > 0 ? tens : -tens, 0);

    /* A quotient of 57 or 58 bits has room below the 53 for a last bit that says "inexact". */
    enum { QUOTIENT_BITS = 57, LEAST_SHIFT = DBL_MIN_EXP - DBL_MANT_DIG - 2 };
    int shift = bit_length(&top) - bit_length(&bottom) - QUOTIENT_BITS;
    if (shift < LEAST_SHIFT)
        shift = LEAST_SHIFT;
    big_scale(shift > 0 ? &bottom : &top, 0, shift > 0 ? shift : -shift);
    bool inexact;
    uint64_t quotient = divide_magnitudes(&top, &bottom, &inexact);
    quotient |= inexact;
    if (quotient >> (DBL_MANT_DIG + 2) == 0) /* subnormal: round here, so as not to round twice */
        quotient = (quotient + 1 + (quotient >> 2 & 1)) & ~(uint64_t)3;
    return dividend->sign * ldexp((double)quotient, shift);
}
