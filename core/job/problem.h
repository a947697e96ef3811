#ifndef JOB_PROBLEM_H
#define JOB_PROBLEM_H

#include "snapround_operations.h"

/* Sets a problem, and returns a status that TRY will pass on. */
sr_status refuse(sr_problem *problem, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Ends a public call that began by clearing `problem->code`: explains a status that no refusal
 * has, and returns whether it was SR_OK. */
bool conclude(sr_status status, sr_problem *problem);

#endif
