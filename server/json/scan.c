#include "json/scan.h"

#include "common/unicode.h"
#include "json/number.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

enum { RECORD_SEPARATOR = 0x1e, ESCAPE_SIZE = sizeof "\\u0000" - 1 };

const char *scan_fail(scanner *scan, const char *at, problem_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem_set_list(scan->failure, code, format, arguments);
    va_end(arguments);
    scan->failed_at = at;
    return NULL;
}

const char *scan_fail_status(scanner *scan, sr_status status)
{
    problem_set_status(scan->failure, status);
    scan->failed_at = NULL;
    return NULL;
}

static const char *advice_on(const char *at)
{
    if (*at == '\'')
        return " JSON strings take double quotes.";
    if (*at == '`')
        return " Remove the Markdown fence around the JSON.";
    if (*at == '/' || *at == '#')
        return " JSON has no comments.";
    if (strncmp(at, "\u201c", 3) == 0 || strncmp(at, "\u201d", 3) == 0)
        return " Replace curly quotes with straight ones.";
    if (strncmp(at, "\u00a0", 2) == 0)
        return " Replace no-break spaces with plain ones.";
    return "";
}

const char *scan_unexpected(scanner *scan, const char *at, const char *expected)
{
    unsigned byte = (unsigned char)*at;
    if (at == span_end(scan->text))
        return scan_fail(scan, at, PROBLEM_BAD_JSON,
                         "Expected %s, but the input ends. Check that all of it was sent.",
                         expected);
    if (utf8_length(at) == 0)
        return scan_fail(scan, at, PROBLEM_UNSUPPORTED_FORMAT,
                         "Byte 0x%02X is not UTF-8; the text may be Windows-1252 or Latin-1. "
                         "Convert it, for example with `iconv -f WINDOWS-1252 -t UTF-8`.",
                         byte);
    if (iscntrl((int)byte))
        return scan_fail(scan, at, PROBLEM_BAD_JSON,
                         "Expected %s, but found the control character U+%04X. Remove it, or "
                         "inside a string write it as \\u%04x.",
                         expected, byte, byte);
    return scan_fail(scan, at, PROBLEM_BAD_JSON, "Expected %s, but found '%.*s'.%s", expected,
                     (int)utf8_length(at), at, advice_on(at));
}

bool scan_poll_now(scanner *scan, const char *at)
{
    scan->polled_at = at;
    sr_status status = sr_context_poll(scan->context);
    return status == SR_OK || scan_fail_status(scan, status);
}

const char *scan_gap(const char *at)
{
    for (;;) {
        at = scan_space(at);
        if (*at == RECORD_SEPARATOR)
            at++;
        else if (memcmp(at, UTF8_BOM, strlen(UTF8_BOM)) == 0)
            at += strlen(UTF8_BOM);
        else
            return at;
    }
}

static const char *scan_escape(scanner *scan, const char *at)
{
    if (at[1] != 'u')
        return at[1] && strchr("\"\\/bfnrt", at[1])
                   ? at + 2
                   : scan_unexpected(scan, at + 1, "an escape such as \\\\, \\\" or \\n");
    for (int i = 2; i < ESCAPE_SIZE; i++)
        if (!isxdigit((unsigned char)at[i]))
            return scan_unexpected(scan, at + i, "four hexadecimal digits after \\u");
    return at + ESCAPE_SIZE;
}

/* The next quote, backslash, control character or byte past ASCII. A borrow can mark other bytes
 * too, but only after the first true mark. */
static const char *skip_plain_characters(const char *at)
{
    for (;; at += sizeof(uint64_t)) {
        uint64_t word = scan_word(at);
        uint64_t marks = ((word ^ EACH_BYTE('"')) - EACH_BYTE(1)) |
                         ((word ^ EACH_BYTE('\\')) - EACH_BYTE(1)) | (word - EACH_BYTE(' ')) | word;
        marks &= EACH_BYTE(0x80);
        if (marks)
            return at + __builtin_ctzll(marks) / 8;
    }
}

const char *scan_string(scanner *scan, const char *at)
{
    for (at++; *(at = skip_plain_characters(at)) != '"';) {
        size_t length = (unsigned char)*at < ' ' ? 0 : utf8_length(at);
        if (length == 0)
            return scan_unexpected(scan, at, "the string's closing quote");
        at = *at == '\\' ? scan_escape(scan, at) : at + length;
        if (!at || !scan_poll(scan, at))
            return NULL;
    }
    return at + 1;
}

const char *scan_name(scanner *scan, const char *at, span *name)
{
    if (*at != '"')
        return scan_unexpected(scan, at,
                               *at == '}' ? "another member after the comma"
                                          : "a member name in double quotes");
    const char *end = scan_string(scan, at);
    if (!end)
        return NULL;
    *name = span_between(at, end);
    end = scan_space(end);
    return *end == ':' ? scan_space(end + 1) : scan_unexpected(scan, end, "':'");
}

static const char *scan_literal(scanner *scan, const char *at)
{
    static const span literals[] = {SPAN_OF("null"), SPAN_OF("true"), SPAN_OF("false")};
    for (size_t i = 0; i < sizeof literals / sizeof *literals; i++)
        if (memcmp(at, literals[i].start, literals[i].size) == 0)
            return at + literals[i].size;
    size_t length = non_finite_length(at);
    scan->saw_non_finite |= length > 0;
    if (length > 0)
        return at + length;
    if (*at == '-' || *at == '+' || *at == '.' || is_digit(*at))
        return scan_fail(scan, at, PROBLEM_BAD_JSON,
                         "This number is incomplete or malformed. Write it like -12, 0.5 or 1e-6, "
                         "with no plus sign or leading zero.");
    return scan_unexpected(scan, at, *at == ']' ? "another value before the bracket" : "a value");
}

const char *scan_value(scanner *scan, const char *at, unsigned depth)
{
    if (*at == '"')
        return scan_string(scan, at);
    if (*at != '{' && *at != '[') {
        const char *end = number_skip(at);
        return end ? end : scan_literal(scan, at);
    }
    char closer = *at == '[' ? ']' : '}';
    for (bool more = scan_open(scan, &at, depth); more; more = scan_next(scan, &at, closer)) {
        span name;
        if (closer == '}')
            at = scan_name(scan, at, &name);
        if (at)
            at = scan_value(scan, at, depth + 1);
    }
    return at;
}

/* A string before a colon, inside one pair of braces, names a member of this object whatever
 * arrays there are. So coordinates are passed over at the speed of strcspn. */
const char *scan_find_member(scanner *scan, const char *object, const char *name)
{
    const span wanted = {name, strlen(name)};
    const char *at = object + 1, *found = NULL;
    for (size_t braces = 1; braces > 0 && !found;) {
        at += *at == '"' ? 0 : strcspn(at, "\"{}");
        if (*at == '\0' || !scan_poll(scan, at))
            break;
        if (*at != '"') {
            braces = *at++ == '{' ? braces + 1 : braces - 1;
            continue;
        }
        const char *end = scan_string(scan, at);
        if (!end)
            break;
        const char *next = scan_space(end);
        if (braces == 1 && *next == ':' && !string_lookup(span_between(at, end), &wanted, 1, false))
            found = scan_space(next + 1);
        at = end;
    }
    if (scan->polled_at > object)
        scan->polled_at = object;
    return found;
}

static uint32_t escaped_unit(const char *escape)
{
    uint32_t unit = 0;
    for (int i = 2; i < ESCAPE_SIZE; i++)
        unit = unit << 4 |
               (uint32_t)(is_digit(escape[i]) ? escape[i] - '0' : (escape[i] | 0x20) - 'a' + 10);
    return unit;
}

size_t string_decode(span string, char *decoded)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    char *out = decoded;
    for (const char *at = string.start + 1; at < span_end(string) - 1;) {
        if (*at != '\\') {
            *out++ = *at++;
        } else if (at[1] != 'u') {
            *out++ = meanings[strchr(letters, at[1]) - letters];
            at += 2;
        } else {
            uint32_t code = escaped_unit(at);
            at += ESCAPE_SIZE;
            if (at[0] == '\\' && at[1] == 'u' && utf16_is_pair(code, escaped_unit(at))) {
                code = utf16_join(code, escaped_unit(at));
                at += ESCAPE_SIZE;
            }
            out = utf8_put(out, code);
        }
    }
    return (size_t)(out - decoded);
}

static size_t find_name(span text, const span *names, size_t count, bool any_case)
{
    for (size_t i = 0; i < count && text.size > 0; i++)
        if (names[i].size == text.size && (names[i].start[0] | 0x20) == (text.start[0] | 0x20) &&
            (memcmp(text.start, names[i].start, text.size) == 0 ||
             (any_case && strncasecmp(text.start, names[i].start, text.size) == 0)))
            return i;
    return count;
}

size_t string_lookup(span string, const span *names, size_t count, bool any_case)
{
    char decoded[SCAN_LONGEST_NAME * ESCAPE_SIZE];
    size_t index = find_name((span){string.start + 1, string.size - 2}, names, count, any_case);
    if (index < count || string.size > sizeof decoded || !memchr(string.start, '\\', string.size))
        return index;
    return find_name((span){decoded, string_decode(string, decoded)}, names, count, any_case);
}
