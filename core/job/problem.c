#include "job/problem.h"

#include <stdarg.h>
#include <stdio.h>

sr_status refuse(sr_problem *problem, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem->code = code;
    vsnprintf(problem->detail, sizeof problem->detail, format, arguments);
    va_end(arguments);
    return SR_BAD_ARGUMENT;
}

void sr_status_explain(sr_status status, sr_problem *problem)
{
    if (status == SR_CANCELLED)
        refuse(problem, "time_limit", "The work was stopped before it was done.");
    else if (status == SR_NO_MEMORY || status == SR_TOO_LARGE)
        refuse(problem, "memory_limit",
               "The work is too large: %s. Use a coarser grid, or send less at a time.",
               sr_status_describe(status));
    else
        refuse(problem, status == SR_OUT_OF_RANGE ? "out_of_range" : "bad_geometry",
               "The geometry was refused: %s.", sr_status_describe(status));
}

bool conclude(sr_status status, sr_problem *problem)
{
    if (status != SR_OK && !problem->code)
        sr_status_explain(status, problem);
    return status == SR_OK;
}
