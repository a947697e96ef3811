/* Doubles as their shortest decimals. */
#ifndef EXACT_DECIMAL_H
#define EXACT_DECIMAL_H

#include <stddef.h>
#include <stdint.h>

/* digits * 10^exponent */
typedef struct {
    int64_t digits;
    int exponent;
} decimal;

/* The shortest decimal that reads back as a finite value; of several, the closest. */
decimal decimal_shortest(double value);

/* The same number with no zeros at the end of its digits. */
decimal decimal_trim(decimal number);

/* Writes a trimmed decimal as a JSON number, and may use all SR_NUMBER_SIZE bytes to do so. */
size_t decimal_format(decimal number, char *text);

#endif
