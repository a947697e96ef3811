/* Distances and areas that are written with a unit, and what they come to in the data's own. */
#ifndef JOB_UNITS_H
#define JOB_UNITS_H

#include "exact/ground.h"
#include "snapround.h"

typedef struct {
    const char *suffix;
    int dimension; /* 1 for a length, 2 for an area */
    double side;   /* in metres: the unit, or the side of that square */
} unit;

/* Reads what sr_grid_parse does, and then perhaps a unit of that dimension. `written_in` is NULL
 * for a bare number. */
bool size_parse(const char *text, int dimension, sr_grid *size, const unit **written_in);

/* The size in units that are `metres` long. It is exact if those are the unit itself or a power of
 * ten times it, and otherwise rounded down to so many digits. False if no sr_grid is that size. */
bool size_convert(sr_grid *size, const unit *written_in, double metres, int digits);

/* "degrees", "metres", "feet" or "other". */
const char *units_name(ground_units units);

/* For a message: a length in the data's units, and where they are not metres but are known, in
 * metres too, as in "0.0001 (11.1 m)". */
enum { LENGTH_TEXT_SIZE = 2 * SR_NUMBER_SIZE + 8 };
void describe_length(ground_units units, double length, char text[LENGTH_TEXT_SIZE]);

#endif
