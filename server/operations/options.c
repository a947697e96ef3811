/* One table describes every option, for parsing, for error messages and for --help. */
#include "geojson/write.h"
#include "operations/job.h"

#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_GRID "0.000001"
#define KINDS "crossing, touch, off_grid, near_vertex and near_edge"
#define LENGTH_FORMS                                                                               \
    "a positive decimal such as 0.001 or 1e-6, or a fraction such as 1/3600, with at most 18 "     \
    "digits and between 1e-60 and 1e60"

enum { DEFAULT_LIMIT = 10000, MOST_LIMIT = 1000000000, LIST_SIZE = 160 };

typedef struct {
    operation_plan *plan;
    problem *failure;
    option_id id;
    const char *value;
} parsing;

typedef bool parser(const parsing *option);

static parser parse_choice, parse_grid, parse_decimals, parse_kinds, parse_distance, parse_between,
    parse_limit;

typedef struct {
    option_info info;
    parser *parse;
    const char *expected; /* if the values do not say */
} option_row;

// clang-format off
#define VALUE(name, placeholder, parse, help, expected) \
    {{name, placeholder, help, false}, parse, expected}
#define CHOICE(name, words, help) {{name, words, help, false}, parse_choice, NULL}
#define SWITCH(name, help) {{name, "false|true", help, true}, parse_choice, NULL}
// clang-format on

static const option_row options[OPTION_COUNT] = {
    [OPTION_GRID] = VALUE(
        "grid", "SIZE", parse_grid,
        "the side of a pixel, as a decimal or a fraction (default " DEFAULT_GRID ")", LENGTH_FORMS),
    [OPTION_CHECKED_GRID] = VALUE("grid", "SIZE", parse_grid,
                                  "the grid that vertices must be on (default none)", LENGTH_FORMS),
    [OPTION_DECIMALS] = VALUE("decimals", "N", parse_decimals, "the same as a grid of 1e-N",
                              "a whole number from 0 to 60; for pixels larger than 1, use grid"),
    [OPTION_MODE] = CHOICE("mode", "classic|simplified|stable|iterated",
                           "the kind of snap rounding (default classic)"),
    [OPTION_OUTPUT] =
        CHOICE("output", "graph|lines|features",
               "nodes and edges, joined lines, or the input features (default graph)"),
    [OPTION_SOURCES] =
        SWITCH("sources", "list the input features on each edge or line (default false)"),
    [OPTION_COLLAPSED] = CHOICE("collapsed", "null|drop|keep",
                                "what becomes of a feature that collapses (default null)"),
    [OPTION_INTO] = CHOICE("into", "faces|simple|monotone|convex|triangles|trapezoids",
                           "the shape of the pieces (default faces)"),
    [OPTION_KINDS] =
        VALUE("kinds", "KIND,...", parse_kinds, "some of " KINDS " (default all that apply)",
              "some of " KINDS ", with commas between them"),
    [OPTION_DISTANCE] = VALUE("distance", "SIZE", parse_distance,
                              "report anything nearer than this (default none)", LENGTH_FORMS),
    [OPTION_BETWEEN] =
        VALUE("between", "PROPERTY", parse_between,
              "keep only findings between features that differ in this", "the name of a property"),
    [OPTION_LIMIT] = VALUE("limit", "N", parse_limit, "stop at this many findings (default 10000)",
                           "a whole number from 1 to 1000000000"),
    [OPTION_STRICT] = SWITCH("strict", "make any finding an error (default false)"),
    [OPTION_ALGORITHM] =
        CHOICE("algorithm", "auto|sweep",
               "sweep uses the plane sweep alone, with the same result (default auto)"),
    [OPTION_METRICS] = SWITCH("metrics", "add counts and times (default true)"),
};

const option_info *operation_option_at(const operation *kind, size_t index)
{
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (kind->options & 1U << id && index-- == 0)
            return &options[id].info;
    return NULL;
}

/* Empty past the last. */
static span word_at(option_id id, unsigned index)
{
    const char *word = options[id].info.values;
    for (; index > 0 && *word; index--) {
        word = strchrnul(word, '|');
        word += *word == '|';
    }
    return span_between(word, strchrnul(word, '|'));
}

span plan_word(const operation_plan *plan, option_id id)
{
    return word_at(id, plan->choices[id]);
}

static bool spells(span word, const char *string)
{
    return strlen(string) == word.size && memcmp(word.start, string, word.size) == 0;
}

static void add_to_list(char list[LIST_SIZE], span word, bool is_last)
{
    size_t used = strlen(list);
    snprintf(list + used, LIST_SIZE - used, "%s%.*s",
             !used     ? ""
             : is_last ? " or "
                       : ", ",
             (int)word.size, word.start);
}

static bool refuse_value(const parsing *option)
{
    const char *name = options[option->id].info.name, *expected = options[option->id].expected;
    char list[LIST_SIZE] = "";
    for (unsigned i = 0; !expected && word_at(option->id, i).size > 0; i++)
        add_to_list(list, word_at(option->id, i), word_at(option->id, i + 1).size == 0);
    if (!option->value[0])
        return problem_set(option->failure, PROBLEM_BAD_OPTION, "Option %s needs a value. Use %s.",
                           name, expected ? expected : list);
    return problem_set(option->failure, PROBLEM_BAD_OPTION,
                       "Option %s cannot be \"%.80s\". Use %s.", name, option->value,
                       expected ? expected : list);
}

static bool parse_choice(const parsing *option)
{
    span word;
    for (unsigned i = 0; (word = word_at(option->id, i)).size > 0; i++) {
        option->plan->choices[option->id] = i;
        if (spells(word, option->value))
            return true;
    }
    return refuse_value(option);
}

static char *kept_copy(const parsing *option, const char *string)
{
    size_t size = strlen(string) + 1;
    char *copy = sr_alloc(option->plan, size, 1);
    if (!copy)
        problem_set_status(option->failure, SR_NO_MEMORY);
    return copy ? memcpy(copy, string, size) : NULL;
}

/* Returns the length's text, or NULL. */
static const char *parse_length(const parsing *option, sr_grid *length)
{
    char *copy = kept_copy(option, option->value);
    if (!copy)
        return NULL;
    /* In a query string, the plus of 1e+3 stands for a space. */
    for (char *at = copy; *at; at++)
        if ((at[0] == 'e' || at[0] == 'E') && at[1] == ' ')
            at[1] = '+';
    return sr_grid_parse(copy, length) == SR_OK || refuse_value(option) ? copy : NULL;
}

static bool parse_grid(const parsing *option)
{
    if (option->plan->grid_text)
        return problem_set(option->failure, PROBLEM_BAD_OPTION,
                           "Options grid and decimals both set the grid. Give only one of them.");
    return (option->plan->grid_text = parse_length(option, &option->plan->grid));
}

static bool parse_distance(const parsing *option)
{
    return option->plan->has_distance = parse_length(option, &option->plan->distance);
}

static bool parse_whole(const parsing *option, size_t least, size_t most, size_t *value)
{
    char *end;
    *value = strtoul(option->value, &end, 10);
    return (is_digit(option->value[0]) && !*end && *value >= least && *value <= most) ||
           refuse_value(option);
}

static bool parse_decimals(const parsing *option)
{
    size_t decimals;
    if (!parse_whole(option, 0, MOST_GRID_EXPONENT, &decimals))
        return false;
    char grid[MOST_GRID_EXPONENT + sizeof "0."] = "1";
    if (decimals > 0) {
        memset(grid, '0', decimals + 1);
        grid[1] = '.';
        grid[decimals + 1] = '1';
    }
    return parse_grid(&(parsing){option->plan, option->failure, option->id, grid});
}

static bool parse_limit(const parsing *option)
{
    return parse_whole(option, 1, MOST_LIMIT, &option->plan->limit);
}

static bool parse_between(const parsing *option)
{
    if (!option->value[0])
        return refuse_value(option);
    return (option->plan->between = kept_copy(option, option->value));
}

static bool parse_kinds(const parsing *option)
{
    for (const char *at = option->value;; at++) {
        span word = span_between(at, strchrnul(at, ','));
        unsigned fault = 0;
        while (fault < FAULT_COUNT && !spells(word, fault_names[fault]))
            fault++;
        if (fault == FAULT_COUNT)
            return refuse_value(option);
        option->plan->faults |= 1U << fault;
        if (!*(at = span_end(word)))
            return true;
    }
}

static bool refuse_name(const operation *kind, const char *name, problem *failure)
{
    char list[LIST_SIZE] = "";
    const option_info *info;
    for (size_t i = 0; (info = operation_option_at(kind, i)); i++)
        add_to_list(list, (span){info->name, strlen(info->name)},
                    !operation_option_at(kind, i + 1));
    return problem_set(failure, PROBLEM_BAD_OPTION, "\"%.80s\" is not an option of %s. Use %s.",
                       name, kind->name, list);
}

static option_id option_named(const operation *kind, const char *name)
{
    option_id id = 0;
    while (id < OPTION_COUNT &&
           !(kind->options & 1U << id && strcmp(name, options[id].info.name) == 0))
        id++;
    return id;
}

static bool parse_all(operation_plan *plan, const option_text *given, size_t count,
                      problem *failure)
{
    unsigned seen = 0;
    for (size_t i = 0; i < count; i++) {
        option_id id = option_named(plan->kind, given[i].name);
        if (id == OPTION_COUNT)
            return refuse_name(plan->kind, given[i].name, failure);
        if (seen & 1U << id)
            return problem_set(failure, PROBLEM_BAD_OPTION,
                               "Option %s is given more than once. Give it once, as %s=%s.",
                               given[i].name, given[i].name, options[id].info.values);
        seen |= 1U << id;
        const char *absent = options[id].info.is_switch ? "true" : "";
        if (!options[id].parse(
                &(parsing){plan, failure, id, given[i].value ? given[i].value : absent}))
            return false;
    }
    if (!plan->grid_text && plan->kind->options & 1U << OPTION_GRID) {
        plan->grid_text = DEFAULT_GRID;
        sr_grid_parse(DEFAULT_GRID, &plan->grid);
    }
    return !plan->kind->settle || plan->kind->settle(plan, failure);
}

const operation_plan *operation_prepare(sr_context *context, const operation *kind,
                                        const option_text *given, size_t option_count,
                                        problem *failure)
{
    operation_plan *plan = sr_alloc(context, 1, sizeof *plan);
    if (!plan) {
        problem_set_status(failure, SR_NO_MEMORY);
        return NULL;
    }
    *plan = (operation_plan){.kind = kind, .choices[OPTION_METRICS] = true, .limit = DEFAULT_LIMIT};
    if (parse_all(plan, given, option_count, failure))
        return plan;
    sr_free(plan);
    return NULL;
}
