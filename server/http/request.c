#include "http/request.h"

#include "common/path.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *request_path(const char *target, const char *method)
{
    if (strcmp(target, "*") == 0 && strcmp(method, "OPTIONS") == 0)
        return "/";
    if (!starts_with(target, "http://") && !starts_with(target, "https://"))
        return target;
    const char *path = strchr(strstr(target, "//") + 2, '/');
    return path ? path : "/";
}

/* A value that is not empty lies in the connection's own buffer. */
static enum MHD_Result trim_value(void *user, enum MHD_ValueKind kind, const char *name,
                                  const char *value)
{
    (void)user, (void)kind, (void)name;
    for (size_t size = value ? strlen(value) : 0;
         size > 0 && isblank((unsigned char)value[size - 1]);)
        ((char *)value)[--size] = '\0';
    return MHD_YES;
}

void request_trim_headers(http_connection *link)
{
    MHD_get_connection_values(link, MHD_HEADER_KIND, trim_value, NULL);
}

/* NULL if there is none. */
static const char *request_header(http_connection *link, const char *name)
{
    return MHD_lookup_connection_value(link, MHD_HEADER_KIND, name);
}

request_framing request_read_framing(http_connection *link)
{
    const char *coding = request_header(link, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    const char *length = request_header(link, MHD_HTTP_HEADER_CONTENT_LENGTH);
    size_t size = length && !coding ? strtoul(length, NULL, 10) : 0;
    return (request_framing){!coding || strcasecmp(coding, "chunked") == 0, coding || size > 0,
                             size};
}

/* ---- The query ---- */

static enum MHD_Result add_option(void *user, enum MHD_ValueKind kind, const char *name,
                                  size_t name_size, const char *value, size_t value_size)
{
    (void)kind;
    request_options *options = user;
    if (name_size == 0 && !value) /* as in "?&grid=1" */
        return MHD_YES;
    if (strlen(name) != name_size || (value && strlen(value) != value_size)) {
        problem_set(options->failure, PROBLEM_BAD_OPTION,
                    "The option \"%.64s\" holds a zero byte (%%00). Remove it.", name);
        return MHD_NO;
    }
    options->items[options->count++] = (sr_option){name, value};
    return options->count < MOST_OPTIONS ? MHD_YES : MHD_NO;
}

bool request_read_options(http_connection *link, request_options *options, problem *failure)
{
    options->count = 0;
    options->failure = failure;
    MHD_get_connection_values_n(link, MHD_GET_ARGUMENT_KIND, add_option, options);
    return failure->code == PROBLEM_NONE;
}

/* ---- Headers ---- */

/* Its time depends on what was sent alone, never on the token. */
static bool is_token(const char *sent, const char token[TOKEN_SIZE])
{
    char padded[TOKEN_SIZE];
    strncpy(padded, sent, TOKEN_SIZE - 1);
    padded[TOKEN_SIZE - 1] = '\0';
    volatile uint64_t difference = 0;
    for (size_t i = 0; i < TOKEN_SIZE; i += sizeof difference) {
        uint64_t given, wanted;
        memcpy(&given, padded + i, sizeof given);
        memcpy(&wanted, token + i, sizeof wanted);
        difference |= given ^ wanted;
    }
    return difference == 0;
}

bool request_check_token(http_connection *link, const settings *limits, problem *failure)
{
    static const char SCHEME[] = "Bearer ";
    if (!limits->token[0])
        return true;
    const char *sent = request_header(link, MHD_HTTP_HEADER_AUTHORIZATION);
    if (!sent || !starts_with(sent, SCHEME))
        return problem_set(failure, PROBLEM_UNAUTHORIZED,
                           "This server needs a token. Send it in the header \"Authorization: "
                           "Bearer TOKEN\".");
    sent += strlen(SCHEME);
    return is_token(sent + strspn(sent, " "), limits->token) ||
           problem_set(failure, PROBLEM_UNAUTHORIZED,
                       "The token is wrong. Send the one in the server's --token-file.");
}

#define GZIP_NAMES "gzip x-gzip"

/* Whether a body is gzip is told from its bytes, so the header only rules others out. */
bool request_check_encoding(http_connection *link, problem *failure)
{
    const char *coding = request_header(link, MHD_HTTP_HEADER_CONTENT_ENCODING);
    return !coding || !*coding || is_among(coding, GZIP_NAMES " identity") ||
           problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                       "The Content-Encoding is \"%.64s\". Send the body plain or as gzip.",
                       coding);
}

bool request_accepts_gzip(http_connection *link)
{
    bool accepts_any = false;
    const char *list = request_header(link, MHD_HTTP_HEADER_ACCEPT_ENCODING);
    while (list && *(list += strspn(list, ", \t"))) {
        size_t name_length = strcspn(list, ",; \t"), length = strcspn(list, ",");
        const char *weight = memchr(list, '=', length);
        bool accepts = !weight || strtod(weight + 1, NULL) > 0;
        if (is_part_among(list, name_length, GZIP_NAMES))
            return accepts;
        if (name_length == 1 && *list == '*')
            accepts_any = accepts;
        list += length;
    }
    return accepts_any;
}

const char *request_allowed_origin(http_connection *link, const settings *limits)
{
    const char *list = limits->cors_origin;
    if (!list || strcmp(list, "*") == 0)
        return list;
    const char *origin = request_header(link, MHD_HTTP_HEADER_ORIGIN);
    for (size_t length; origin && *(list += *list == ','); list += length) {
        length = strcspn(list, ",");
        if (strlen(origin) == length && strncasecmp(list, origin, length) == 0)
            return origin;
    }
    return NULL;
}

void request_choose_id(http_connection *link, uint64_t serial, char id[REQUEST_ID_SIZE])
{
    const char *sent = request_header(link, "X-Request-Id");
    size_t length = 0;
    while (sent && sent[length] &&
           (isalnum((unsigned char)sent[length]) || strchr("-_.:=+/@", sent[length])))
        length++;
    if (length > 0 && length < REQUEST_ID_SIZE && !sent[length]) {
        memcpy(id, sent, length + 1);
        return;
    }
    for (length = 0; length < 16; length++, serial <<= 4)
        id[length] = "0123456789abcdef"[serial >> 60];
    id[length] = '\0';
}
