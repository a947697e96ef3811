#include "job/values.h"

#include "base/array.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* The nearest double depends on at most 768 digits. */
enum { MOST_DIGITS = 800, MOST_EXPONENT = 100000000 };

typedef struct {
    const uint8_t *at, *end;
} cursor;

static bool take(cursor *text, uint8_t one, uint8_t other)
{
    bool is_next = text->at < text->end && (*text->at == one || *text->at == other);
    text->at += is_next;
    return is_next;
}

static bool is_at_digit(cursor text)
{
    return text.at < text.end && *text.at >= '0' && *text.at <= '9';
}

/* Returns whether it is a minus. */
static bool take_sign(cursor *text)
{
    return !take(text, '+', '+') && take(text, '-', '-');
}

static bool take_exponent(cursor *text, int64_t *exponent)
{
    bool is_negative = take_sign(text), has_digits = is_at_digit(*text);
    int64_t size = 0;
    for (; is_at_digit(*text); text->at++)
        size = MIN(size * 10 + (*text->at - '0'), MOST_EXPONENT);
    *exponent += is_negative ? -size : size;
    return has_digits;
}

/* strtod reads the locale's decimal point, so it is given digits and an exponent alone. */
static bool read_decimal(cursor text, sr_value *number)
{
    char digits[MOST_DIGITS + 32] = {take_sign(&text) ? '-' : '+', '0'};
    size_t length = 2, seen = 0;
    int64_t exponent = 0;
    bool has_point = false;
    do {
        for (; is_at_digit(text); text.at++, seen++) {
            exponent += (length == MOST_DIGITS) - has_point;
            if (length < MOST_DIGITS && (length > 2 || *text.at != '0'))
                digits[length++] = (char)*text.at;
        }
    } while (!has_point && (has_point = take(&text, '.', '.')));
    bool has_exponent = take(&text, 'e', 'E');
    if (seen == 0 || (has_exponent && !take_exponent(&text, &exponent)) || text.at < text.end)
        return false;
    errno = 0;
    *number = (sr_value){SR_VALUE_WHOLE, .whole = strtoll(digits, NULL, 10)};
    if (has_point || has_exponent || errno == ERANGE) {
        (void)snprintf(digits + length, sizeof digits - length, "e%lld", (long long)exponent);
        *number = (sr_value){SR_VALUE_REAL, .real = strtod(digits, NULL)};
    }
    return true;
}

sr_value value_as_number(sr_value value)
{
    if (value.type != SR_VALUE_NUMERAL && value.type != SR_VALUE_TEXT)
        return value;
    if (value.text.size == 0)
        return (sr_value){.type = SR_VALUE_NULL};
    cursor text = {value.text.bytes, value.text.bytes + value.text.size};
    while (take(&text, ' ', '\t'))
        continue;
    while (text.end > text.at && (text.end[-1] == ' ' || text.end[-1] == '\t'))
        text.end--;
    if (text.at == text.end)
        return (sr_value){.type = SR_VALUE_NULL};
    sr_value number;
    return read_decimal(text, &number) ? number : value;
}
