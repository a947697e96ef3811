/* The values of a property that is aggregated. */
#ifndef JOB_VALUES_H
#define JOB_VALUES_H

#include "snapround_operations.h"

/* A numeral, or text that spells a decimal, as a whole or real number. Blank text is null. Anything
 * else comes back as it is. */
sr_value value_as_number(sr_value value);

static inline double value_as_real(sr_value number)
{
    return number.type == SR_VALUE_WHOLE ? (double)number.whole : number.real;
}

#endif
