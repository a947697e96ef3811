#include "job/units.h"

#include "exact/decimal.h"
#include "exact/grid.h"

#include <string.h>

#define FOOT 0.3048

static const unit known_units[] = {
    {"cm", 1, 0.01},  {"km", 1, 1000}, {"m", 1, 1},    {"ft", 1, FOOT},
    {"km2", 2, 1000}, {"m2", 2, 1},    {"ha", 2, 100},
};

bool size_parse(const char *text, int dimension, sr_grid *size, const unit **written_in)
{
    const char *rest = grid_read(text, size);
    *written_in = NULL;
    if (!rest || !*rest)
        return rest;
    rest += *rest == ' ';
    for (size_t i = 0; i < sizeof known_units / sizeof *known_units; i++)
        if (known_units[i].dimension == dimension && strcmp(rest, known_units[i].suffix) == 0)
            *written_in = &known_units[i];
    return *written_in;
}

/* The US survey foot and the other old ones are this near to the international one. */
static bool is_foot(double metres)
{
    return fabs(metres / FOOT - 1) < 1e-4;
}

/* A positive number cut to so many digits, once so many halves of the last are added. */
static decimal shortened(decimal number, int digits, int halves)
{
    int excess = 0;
    while ((uint64_t)number.digits >= powers_of_ten[digits + excess])
        excess++;
    int64_t step = (int64_t)powers_of_ten[excess];
    return decimal_trim(
        (decimal){(number.digits + halves * step / 2) / step, number.exponent + excess});
}

/* Rid of the last digits, which the arithmetic may have spoiled: 0.3048 m is a whole foot. */
static decimal sound_digits(double value)
{
    return shortened(decimal_shortest(value), 14, 1);
}

bool size_convert(sr_grid *size, const unit *written_in, double metres, int digits)
{
    double ratio = is_foot(written_in->side) && is_foot(metres) ? 1 : written_in->side / metres;
    ratio *= written_in->dimension == 2 ? ratio : 1;
    double value = sr_grid_centre(size, 1) * ratio;
    if (!isnormal(value))
        return false;
    decimal factor = sound_digits(ratio), cut = shortened(sound_digits(value), digits, 0);
    if (factor.digits == 1)
        size->exponent += factor.exponent;
    else
        *size = (sr_grid){(uint64_t)cut.digits, 1, cut.exponent};
    return grid_is_valid(size);
}

const char *units_name(ground_units units)
{
    if (units.metric.is_scaled)
        return "degrees";
    return units.metres == 1 ? "metres" : is_foot(units.metres) ? "feet" : "other";
}

void describe_length(ground_units units, double length, char text[LENGTH_TEXT_SIZE])
{
    char *at = text + sr_format_number(length, text);
    if (units.metres != 1 && isnormal(length * units.metres)) {
        at = stpcpy(at, " (");
        at += decimal_format(shortened(decimal_shortest(length * units.metres), 3, 1), at);
        at = stpcpy(at, " m)");
    }
    *at = '\0';
}
