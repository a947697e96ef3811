#include "job/options.h"

#include "exact/big.h"
#include "exact/grid.h"
#include "job/problem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void list_word(char list[WORD_LIST_SIZE], const char *word, size_t length, bool is_last)
{
    size_t used = strlen(list);
    const char *joint = is_last ? " or " : ", ";
    snprintf(list + used, WORD_LIST_SIZE - used, "%s%.*s", used ? joint : "", (int)length, word);
}

static const char *next_word(const char *word)
{
    word += strcspn(word, "|");
    return *word ? word + 1 : NULL;
}

static bool find_word(const char *words, const char *text, size_t length, size_t *index)
{
    *index = 0;
    for (const char *word = words; word; word = next_word(word), ++*index)
        if (strcspn(word, "|") == length && memcmp(word, text, length) == 0)
            return true;
    return false;
}

static bool parse_set(const char *words, const char *text, size_t *bits)
{
    for (size_t index;; text++) {
        size_t length = strcspn(text, ",");
        if (!find_word(words, text, length, &index))
            return false;
        *bits |= (size_t)1 << index;
        if (!*(text += length))
            return true;
    }
}

static bool parse_whole(const option *row, const char *text, size_t *number)
{
    char *end;
    *number = strtoul(text, &end, 10);
    return *text >= '0' && *text <= '9' && !*end && *number >= row->least && *number <= row->most;
}

static bool parse_percent(const char *text, sr_grid *percent)
{
    const char *rest = grid_read(text, percent);
    return rest && (!*rest || strcmp(rest, "%") == 0) && sr_grid_centre(percent, 1) <= 100;
}

/* A K is 1000, so that a file fits whichever was meant. */
static bool parse_bytes(const char *text, size_t *bytes)
{
    static const char prefixes[] = "KkMmGg";
    sr_grid number;
    const char *rest = grid_read(text, &number);
    if (!rest)
        return false;
    double value = sr_grid_centre(&number, 1);
    const char *prefix = *rest ? strchr(prefixes, *rest) : NULL;
    if (prefix) {
        ptrdiff_t thousands = 1 + (prefix - prefixes) / 2;
        value *= (double)powers_of_ten[3 * thousands];
        rest++;
    }
    *bytes = value < 1e15 ? (size_t)value : 0;
    return *bytes > 0 && (!*rest || strcasecmp(rest, "B") == 0);
}

static bool takes_auto(const option *row)
{
    return strstr(row->info.values, "|auto");
}

static bool parse(const option *row, const char *text, option_value *value)
{
    switch (row->type) {
    case OPTION_CHOICE:
        return find_word(row->words, text, strlen(text), &value->number);
    case OPTION_SET:
        return parse_set(row->words, text, &value->number);
    case OPTION_LENGTH:
    case OPTION_AREA:
        value->is_auto = takes_auto(row) && strcmp(text, "auto") == 0;
        return value->is_auto ||
               size_parse(text, row->type == OPTION_AREA ? 2 : 1, &value->length, &value->unit);
    case OPTION_PERCENT:
        return parse_percent(text, &value->length);
    case OPTION_BYTES:
        return parse_bytes(text, &value->number);
    case OPTION_WHOLE:
        return parse_whole(row, text, &value->number);
    default:
        return *text;
    }
}

static void describe_values(const option *row, char list[WORD_LIST_SIZE])
{
    *list = '\0';
    for (const char *word = row->words; word; word = next_word(word))
        list_word(list, word, strcspn(word, "|"), !next_word(word));
    size_t used = strlen(list);
    if (row->type == OPTION_SET)
        snprintf(list + used, WORD_LIST_SIZE - used, ", or several with commas between them");
    else if (row->type == OPTION_WHOLE)
        snprintf(list, WORD_LIST_SIZE, "a whole number from %zu to %zu", row->least, row->most);
    else if (row->type == OPTION_PERCENT)
        snprintf(list, WORD_LIST_SIZE, "a percentage above 0 and at most 100, such as 10 or 2.5");
    else if (row->type == OPTION_BYTES)
        snprintf(list, WORD_LIST_SIZE, "a number of bytes, such as 80000, 500K or 1.5M");
    else if (option_is_size(row))
        snprintf(list, WORD_LIST_SIZE,
                 "a positive decimal such as 0.001 or 1e-6, or a fraction such as 1/3600, with at "
                 "most 18 digits and between 1e-60 and 1e60. It may end in %s%s",
                 row->type == OPTION_AREA ? "m2, ha or km2" : "cm, m, km or ft",
                 takes_auto(row) ? ", or be auto" : "");
    else if (row->type != OPTION_CHOICE)
        snprintf(list, WORD_LIST_SIZE, "the name of a property");
}

sr_status option_parse(const option *row, const char *text, option_value *value,
                       sr_problem *problem)
{
    *value = (option_value){.text = text};
    if (parse(row, text, value))
        return SR_OK;
    char expected[WORD_LIST_SIZE];
    describe_values(row, expected);
    if (!*text)
        return refuse(problem, "bad_option", "Option %s needs a value. Use %s.", row->info.name,
                      expected);
    return refuse(problem, "bad_option", "Option %s cannot be \"%.80s\". Use %s.", row->info.name,
                  text, expected);
}
