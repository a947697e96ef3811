/* Queries come from the library's tables, so this file names no operation and no option. */
#include "fuzz/requests/requests.h"

#include "fuzz/target.h"
#include "job/options.h"

#include <ctype.h>

enum { MOST_OPTIONS = 64, QUERY_SIZE = 1024 };

#define DISTANCES "0.5|1|2|3|10|0.01|0.00001|1/3|1e6|2m|1km|300km|5ft"

static const struct {
    const char *name, *values;
} placeholders[] = {
    {"SIZE", "1|1|1|2|0.5|0.1|1/3|0.01|1e-6|1e-9|1000|1cm|50km"},
    {"DISTANCE", DISTANCES},
    {"WIDTH", DISTANCES},
    {"AREA", "0.5|2|10|100|1e-9|1e9|2m2|1ha"},
    {"PERCENT", "1|10|50|90|100|0.1|50%"},
    {"BYTES", "1|300|1000|2K|1M"},
    {"N", "0|1|2|3|6|10|60|1000"},
    {"PROPERTY", "a|a|a|b|b|c|missing|" EACH_FEATURE},
};

static size_t word_length(const char *word)
{
    return strcspn(word, "|");
}

span draw_word(random_source *random, const char *words)
{
    int count = 1;
    for (const char *at = words; *at; at++)
        count += *at == '|';
    for (int skip = random_int(random, 0, count - 1); skip > 0; skip--)
        words += word_length(words) + 1;
    return (span){words, word_length(words)};
}

void write_any(random_source *random, const char *words, FILE *out)
{
    span word = draw_word(random, words);
    fwrite(word.start, 1, word.size, out);
}

/* A placeholder is in capitals, and ",..." after it makes it a list. */
static const char *values_for(const char *placeholder, const sr_option_info *info,
                              const option *row)
{
    if (row && row->type == OPTION_SET)
        return row->words;
    size_t length = strcspn(placeholder, ",|");
    for (size_t i = 0; i < sizeof placeholders / sizeof *placeholders; i++)
        if (strlen(placeholders[i].name) == length &&
            memcmp(placeholders[i].name, placeholder, length) == 0)
            return placeholders[i].values;
    fprintf(stderr, "Option %s takes %.*s. Add values for that to %s.\n", info->name, (int)length,
            placeholder, __FILE__);
    abort();
}

static void write_option(random_source *random, const sr_operation *operation, size_t index,
                         FILE *out)
{
    const sr_option_info *info = operation_option_at(operation, index);
    /* The library's rows begin with their public part. The server's options have no row. */
    const option *row = (const option *)sr_operation_option_at(operation, index);
    span word = draw_word(random, info->values);
    fprintf(out, "%s=", info->name);
    if (!isupper((unsigned char)*word.start)) {
        fprintf(out, "%.*s&", (int)word.size, word.start);
        return;
    }
    bool is_list = memchr(word.start, ',', word.size);
    for (int left = is_list ? random_int(random, 1, 3) : 1; left > 0; left--) {
        write_any(random, values_for(word.start, info, row), out);
        fputc(left > 1 ? ',' : '&', out);
    }
}

const operation_plan *query_plan(sr_context *context, span query, problem *failure)
{
    char text[QUERY_SIZE], *rest = text;
    snprintf(text, sizeof text, "%.*s", (int)query.size, query.start);
    const sr_operation *operation = sr_operation_named(strsep(&rest, "?"));
    if (!operation) {
        problem_set(failure, PROBLEM_NOT_FOUND, "There is no such operation.");
        return NULL;
    }
    sr_option options[MOST_OPTIONS];
    size_t count = 0;
    while (rest && *rest && count < MOST_OPTIONS) {
        char *pair = strsep(&rest, "&");
        options[count].name = strsep(&pair, "=");
        options[count++].value = pair;
    }
    return operation_prepare(context, operation, options, count, failure);
}

/* Returns whether the query passes. It has option `wanted`, unless that is SIZE_MAX. */
static bool try_query(random_source *random, const sr_operation *operation, size_t wanted,
                      char query[QUERY_SIZE])
{
    FILE *out = fuzz_needed(fmemopen(query, QUERY_SIZE, "w"));
    fprintf(out, "%s?", sr_operation_name(operation));
    int rarity = random_int(random, 2, 5);
    for (size_t i = 0; operation_option_at(operation, i); i++)
        if (i == wanted || one_in(random, rarity))
            write_option(random, operation, i, out);
    fclose(out);
    sr_context *context = fuzz_needed(sr_context_new(NULL, NULL));
    problem failure = {0};
    bool passes = query_plan(context, (span){query, strlen(query)}, &failure);
    problem_clear(&failure);
    sr_free(context);
    return passes;
}

void draw_query(random_source *random, FILE *out)
{
    int count = 1;
    while (sr_operation_at(count))
        count++;
    const sr_operation *operation = sr_operation_at(random_int(random, 0, count - 1));
    char query[QUERY_SIZE];
    while (!try_query(random, operation, SIZE_MAX, query) && !one_in(random, 100))
        continue;
    fputs(query, out);
}

void require_all_options_drawn(void)
{
    enum { TRIES = 500 };
    random_source random = {1};
    const sr_operation *operation;
    const sr_option_info *info;
    char query[QUERY_SIZE];
    for (size_t i = 0; (operation = sr_operation_at(i)); i++)
        for (size_t wanted = 0; (info = operation_option_at(operation, wanted)); wanted++) {
            for (const char *at = info->values; *at; at += word_length(at), at += *at == '|')
                if (isupper((unsigned char)*at))
                    values_for(at, info, (const option *)sr_operation_option_at(operation, wanted));
            int tries = 0;
            while (tries < TRIES && !try_query(&random, operation, wanted, query))
                tries++;
            if (tries == TRIES) {
                fprintf(stderr, "No query with option %s passes. The last was %s\n", info->name,
                        query);
                abort();
            }
        }
}
