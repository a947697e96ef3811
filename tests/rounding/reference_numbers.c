/* The meaning of a coordinate, by way of the C library's conversions. */
#include "rounding/reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void scale_by_ten(mpq_t value, int exponent)
{
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, (unsigned long)abs(exponent));
    mpz_ptr part = exponent > 0 ? mpq_numref(value) : mpq_denref(value);
    mpz_mul(part, part, power);
    mpq_canonicalize(value);
    mpz_clear(power);
}

static void set_shortest_decimal(mpq_t result, double value)
{
    for (int precision = 0;; precision++) {
        char text[40];
        snprintf(text, sizeof text, "%.*e", precision, fabs(value));
        long digits = 0;
        const char *c = text;
        for (; *c != 'e'; c++)
            digits = *c == '.' ? digits : digits * 10 + (*c - '0');
        int exponent = (int)strtol(c + 1, NULL, 10) - precision;
        /* At a power of two the closest decimal can fail to read back where the next one does. */
        for (long tried = digits; tried <= digits + 1; tried++) {
            snprintf(text, sizeof text, "%lde%d", tried, exponent);
            if (strtod(text, NULL) == fabs(value)) {
                mpq_set_si(result, value < 0 ? -tried : tried, 1);
                scale_by_ten(result, exponent);
                return;
            }
        }
    }
}

bool reference_is_nearest(double value, const mpq_t exact)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    mpq_t here, halfway;
    mpq_inits(here, halfway, NULL);
    mpq_set_d(here, value);
    bool nearest = true;
    for (int side = -1; side <= 1; side += 2) {
        mpq_set_d(halfway, nextafter(value, side * (double)INFINITY));
        mpq_add(halfway, halfway, here);
        mpq_div_2exp(halfway, halfway, 1);
        int beyond = mpq_cmp(exact, halfway);
        nearest = nearest && (beyond == 0 ? bits % 2 == 0 : (beyond > 0) != (side > 0));
    }
    mpq_clears(here, halfway, NULL);
    return nearest;
}

void reference_meaning(mpq_t result, double coordinate, const sr_grid *grid)
{
    mpq_t size, index, multiple;
    mpq_inits(size, index, multiple, NULL);
    mpq_set_ui(size, grid->numerator, grid->denominator);
    scale_by_ten(size, grid->exponent);
    set_shortest_decimal(result, coordinate);
    mpq_div(result, result, size);
    mpz_fdiv_q(mpq_numref(index), mpq_numref(result), mpq_denref(result));
    for (int step = 0; step < 2; step++) {
        mpq_mul(multiple, index, size);
        if (reference_is_nearest(coordinate, multiple))
            mpq_set(result, index);
        mpz_add_ui(mpq_numref(index), mpq_numref(index), 1);
    }
    mpq_clears(size, index, multiple, NULL);
}
