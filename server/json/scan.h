/* JSON syntax (RFC 8259, plus NaN and Infinity), checked in place with nothing built.
 *
 * The text is followed by SCAN_PADDING zero bytes, which end every loop and let it be read a word
 * at a time. A function takes the position of a token and returns the position after it, or NULL
 * once the scanner's problem is set. `depth` counts the arrays and objects around that token. */
#ifndef JSON_SCAN_H
#define JSON_SCAN_H

#include "common/problem.h"
#include "snapround.h"

#include <endian.h>
#include <string.h>

enum { SCAN_PADDING = 16, SCAN_MAX_DEPTH = 256, SCAN_POLL_BYTES = 1 << 20 };

typedef struct {
    const char *start;
    size_t size;
} span;

typedef struct {
    sr_context *context;
    span text;
    problem *failure;
    const char *failed_at; /* NULL unless the text is to blame */
    const char *polled_at;
    bool saw_non_finite;
} scanner;

static inline scanner scan_begin(sr_context *context, span text, problem *failure)
{
    return (scanner){.context = context, .text = text, .failure = failure, .polled_at = text.start};
}

static inline span span_between(const char *start, const char *end)
{
    return (span){start, (size_t)(end - start)};
}

static inline span span_of(const char *string)
{
    return (span){string, strlen(string)};
}

static inline const char *span_end(span text)
{
    return text.start + text.size;
}

static inline bool span_equals(span a, span b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.start, b.start, a.size) == 0);
}

static inline bool is_digit(char c)
{
    return (unsigned)(c - '0') < 10;
}

/* Eight bytes, the first in the lowest place. */
static inline uint64_t scan_word(const char *at)
{
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return le64toh(word);
}

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

static inline const char *scan_space(const char *at)
{
    while ((unsigned char)*at <= ' ' && (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t'))
        at++;
    return at;
}

/* What may stand between the texts of a sequence: space, RFC 8142's separator and BOMs. */
const char *scan_gap(const char *at);

const char *scan_fail(scanner *scan, const char *at, problem_code code, const char *format, ...)
    __attribute__((format(printf, 4, 5), cold));
const char *scan_fail_status(scanner *scan, sr_status status) __attribute__((cold));

/* Fails with what was `expected`, and what stands there instead. */
const char *scan_unexpected(scanner *scan, const char *at, const char *expected)
    __attribute__((cold));

/* For a fault that turns out not to matter. */
static inline void scan_forgive(scanner *scan)
{
    scan->failure->code = PROBLEM_NONE;
    scan->failed_at = NULL;
}

bool scan_poll_now(scanner *scan, const char *at);

/* False if the work was cancelled. Cheap enough for any loop. */
static inline bool scan_poll(scanner *scan, const char *at)
{
    return at - scan->polled_at < SCAN_POLL_BYTES || scan_poll_now(scan, at);
}

const char *scan_string(scanner *scan, const char *at);
const char *scan_value(scanner *scan, const char *at, unsigned depth);

/* A member's name, quotes included, and its colon. Returns the position of the value. */
const char *scan_name(scanner *scan, const char *at, span *name);

/* Steps through an array or an object:
 *
 *     for (bool more = scan_open(scan, &at, depth); more; more = scan_next(scan, &at, ']'))
 *         at = read_item(at);
 *
 * leaves `at` after the closing bracket, or NULL if any step failed. */
static inline bool scan_open(scanner *scan, const char **at, unsigned depth)
{
    if (depth >= SCAN_MAX_DEPTH) {
        *at = scan_fail(scan, *at, PROBLEM_TOO_DEEP,
                        "Arrays and objects are nested more than %d levels deep. Flatten them.",
                        SCAN_MAX_DEPTH);
        return false;
    }
    char closer = **at == '[' ? ']' : '}';
    const char *first = scan_space(*at + 1);
    *at = first + (*first == closer);
    return *first != closer;
}

static inline bool scan_next(scanner *scan, const char **at, char closer)
{
    if (!*at)
        return false;
    const char *next = scan_space(*at);
    if (*next == ',') {
        *at = scan_poll(scan, next) ? scan_space(next + 1) : NULL;
        return *at != NULL;
    }
    *at = *next == closer
              ? next + 1
              : scan_unexpected(scan, next, closer == ']' ? "',' or ']'" : "',' or '}'");
    return false;
}

/* Looks ahead in an object for the value of a member, checking little on the way. Returns NULL if
 * there is none, with the problem set only if the text is not JSON or the work was cancelled. */
const char *scan_find_member(scanner *scan, const char *object, const char *name);

/* Writes what a scanned string stands for, which is shorter than it, and returns the length. */
size_t string_decode(span string, char *decoded);

enum { SCAN_LONGEST_NAME = 24 };

/* The index of a scanned string among `names`, none of them longer than that; or `count`. */
size_t string_lookup(span string, const span *names, size_t count, bool any_case);

#define SPAN_OF(literal)                                                                           \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

#endif
