/* Why a request failed, in the terms of RFC 9457. Start with a zeroed one. It is not an
 * sr_problem, since that cannot grow to hold a place in the input, and has no HTTP status. */
#ifndef COMMON_PROBLEM_H
#define COMMON_PROBLEM_H

#include "snapround_operations.h"

#include <stdarg.h>

typedef enum {
    PROBLEM_NONE,
    PROBLEM_BAD_OPTION,
    PROBLEM_BAD_JSON,
    PROBLEM_UNAUTHORIZED,
    PROBLEM_NOT_FOUND,
    PROBLEM_METHOD_NOT_ALLOWED,
    PROBLEM_TOO_LARGE,
    PROBLEM_UNSUPPORTED_FORMAT,
    PROBLEM_BAD_GEOJSON,
    PROBLEM_BAD_GEOMETRY,
    PROBLEM_CRS_MISMATCH,
    PROBLEM_OUT_OF_RANGE,
    PROBLEM_TOO_DEEP,
    PROBLEM_MEMORY_LIMIT,
    PROBLEM_TIME_LIMIT,
    PROBLEM_CHECK_FAILED,
    PROBLEM_BUSY,
    PROBLEM_SHUTTING_DOWN,
} problem_code;

typedef struct {
    problem_code code;
    char detail[512];    /* what is wrong and what to do */
    char pointer[512];   /* a JSON pointer into the body, or empty */
    size_t line, column; /* from 1, or 0 where they do not apply */
    char *extra_text;    /* more members as JSON text, each after a comma; from malloc, or NULL */
} problem;

/* Sets the code and the detail. Returns false, for `return problem_set(...)`. */
bool problem_set(problem *failure, problem_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool problem_set_list(problem *failure, problem_code code, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

/* The same, for a problem of the library, and for a status. SR_OK is none, and gives true. */
bool problem_adopt(problem *failure, const sr_problem *cause);
bool problem_set_status(problem *failure, sr_status status);

const char *problem_name(problem_code code);
unsigned problem_http_status(problem_code code);

/* The application/problem+json text, which the caller frees; NULL if memory ran out. Bytes of the
 * detail or pointer that are not UTF-8 are replaced. */
char *problem_document(const problem *failure);

/* Releases the extra members and resets to PROBLEM_NONE. */
void problem_clear(problem *failure);

#endif
