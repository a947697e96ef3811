/* Reading a grid from text, digit by digit, so that it never passes through a double. */
#include "exact/decimal.h"
#include "exact/grid.h"

enum { MOST_DIGITS = 18, MOST_EXPONENT = 100000 };

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Each reader returns where it stopped, or NULL if the text is not what it reads. */
static const char *read_significand(const char *text, decimal *number)
{
    *number = (decimal){0, 0};
    int zeros = 0; /* seen since the last other digit, and not yet in `digits` */
    for (bool after_point = false;; text++) {
        if (*text == '.' && !after_point) {
            after_point = true;
            continue;
        }
        if (!is_digit(*text))
            break;
        number->exponent -= after_point;
        if (zeros > MOST_EXPONENT || number->exponent < -MOST_EXPONENT)
            return NULL;
        if (*text == '0') {
            zeros += number->digits > 0;
            continue;
        }
        if (zeros >= MOST_DIGITS ||
            (uint64_t)number->digits >= powers_of_ten[MOST_DIGITS - 1 - zeros])
            return NULL;
        number->digits = number->digits * (int64_t)powers_of_ten[zeros + 1] + (*text - '0');
        zeros = 0;
    }
    number->exponent += zeros;
    return number->digits > 0 ? text : NULL;
}

static const char *read_exponent(const char *text, decimal *number)
{
    int sign = *text == '-' ? -1 : 1, exponent = 0;
    text += *text == '-' || *text == '+';
    if (!is_digit(*text))
        return NULL;
    for (; is_digit(*text); text++) {
        exponent = exponent * 10 + (*text - '0');
        if (exponent > MOST_EXPONENT)
            return NULL;
    }
    number->exponent += sign * exponent;
    return text;
}

static const char *read_positive_decimal(const char *text, decimal *number)
{
    text = read_significand(text, number);
    return text && (*text == 'e' || *text == 'E') ? read_exponent(text + 1, number) : text;
}

const char *grid_read(const char *text, sr_grid *grid)
{
    decimal top, bottom = {1, 0};
    text = read_positive_decimal(text, &top);
    if (text && *text == '/')
        text = read_positive_decimal(text + 1, &bottom);
    if (!text)
        return NULL;
    *grid =
        (sr_grid){(uint64_t)top.digits, (uint64_t)bottom.digits, top.exponent - bottom.exponent};
    return grid_is_valid(grid) ? text : NULL;
}

sr_status sr_grid_parse(const char *text, sr_grid *grid)
{
    sr_grid parsed;
    if (!text || !grid || !(text = grid_read(text, &parsed)) || *text != '\0')
        return SR_BAD_ARGUMENT;
    *grid = parsed;
    return SR_OK;
}
