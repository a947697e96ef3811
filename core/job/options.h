/* An option is described once, for parsing, for error messages and for every front end's help. */
#ifndef JOB_OPTIONS_H
#define JOB_OPTIONS_H

#include "job/units.h"
#include "snapround_operations.h"

typedef enum {
    OPTION_CHOICE,  /* one of its words; a switch is a choice of false and true */
    OPTION_SET,     /* some of its words, with commas between them */
    OPTION_LENGTH,  /* a number, perhaps with a unit; or auto, if its placeholder ends in "|auto" */
    OPTION_AREA,    /* the same */
    OPTION_WHOLE,   /* from `least` to `most` */
    OPTION_PERCENT, /* above 0 and at most 100, as a length */
    OPTION_BYTES,   /* as a number */
    OPTION_GROUPING,  /* a property whose values are equal or not, or EACH_FEATURE */
    OPTION_QUANTITY,  /* a property whose values are numbers */
    OPTION_AGGREGATE, /* properties whose values make columns; see aggregates.h */
} option_type;

#define EACH_FEATURE "@feature"

typedef struct {
    sr_option_info info;
    option_type type;
    bool takes_each_feature;
    bool is_flag;         /* a quantity that also takes true and false */
    bool is_on_ground;    /* with a unit and in degrees, east-west lengths are scaled */
    const char *fallback; /* the default, or NULL */
    const char *words;    /* with bars between them */
    size_t least, most;
} option;

/* Rows for an operation's list of options. */
// clang-format off
#define DEFAULT(value) " (default " value ")"
#define CHOICE(name, list, value, help) \
    {{name, list, help DEFAULT(value), false}, OPTION_CHOICE, .fallback = (value), .words = (list)}
#define SWITCH(name, value, help) \
    {{name, "false|true", help DEFAULT(value), true}, OPTION_CHOICE, .fallback = (value), \
     .words = "false|true"}
#define SET(name, placeholder, list, help) \
    {{name, placeholder, help, false}, OPTION_SET, .words = (list)}
#define LENGTH(name, placeholder, value, help) \
    {{name, placeholder, help, false}, OPTION_LENGTH, .fallback = (value)}
#define GROUND_LENGTH(name, placeholder, help) \
    {{name, placeholder, help, false}, OPTION_LENGTH, .is_on_ground = true}
#define AREA(name, help) {{name, "AREA", help, false}, OPTION_AREA, .is_on_ground = true}
#define WHOLE(name, low, high, value, help) \
    {{name, "N", help, false}, OPTION_WHOLE, .fallback = (value), .least = (low), .most = (high)}
#define PERCENT(name, help) {{name, "PERCENT", help, false}, .type = OPTION_PERCENT}
#define BYTES(name, help) {{name, "BYTES", help, false}, .type = OPTION_BYTES}
#define GROUPING(name, help) {{name, "PROPERTY", help, false}, .type = OPTION_GROUPING}
#define GROUPINGS(name, help) {{name, "PROPERTY,...", help, false}, .type = OPTION_GROUPING}
#define QUANTITY(name, help) {{name, "PROPERTY", help, false}, .type = OPTION_QUANTITY}
#define FLAG(name, help) {{name, "PROPERTY", help, false}, OPTION_QUANTITY, .is_flag = true}

/* Of the powers of ten that sr_grid_parse accepts, in either direction. */
#define MOST_GRID_EXPONENT 60

#define DECIMALS_OPTION \
    WHOLE("decimals", 0, MOST_GRID_EXPONENT, NULL, "the same as a grid of 1e-N")
#define FILL_OPTION(value) \
    CHOICE("fill", "odd|nonzero", value, "what the rings of an invalid polygon cover")
#define WITHIN_OPTION \
    {{"within", "PROPERTY", "keep features apart that differ in this; " EACH_FEATURE " for all", \
      false}, OPTION_GROUPING, .takes_each_feature = true}

/* Those of every operation, which end its list. */
#define COMMON_OPTIONS \
    CHOICE("winding", "rfc7946|clockwise|keep", "rfc7946", \
           "how shells run: anticlockwise, clockwise for D3, or as they came"), \
    SWITCH("skip_bad", "false", "make a malformed or out-of-range geometry null, with a warning"), \
    SWITCH("metrics", "true", "add counts and times"), \
    {.info.name = NULL}
// clang-format on

typedef struct {
    const char *text; /* as given, or the default; NULL if there is neither */
    bool is_given;
    size_t number; /* a choice's index among its words, a set's bits, or the whole number */
    /* Of a length or an area. In a job's plan it is in the data's units, north to south if they are
     * degrees. All zeros for an auto that the operation is to choose. */
    sr_grid length;
    sr_grid on_ground;    /* with a unit, what it would be if it were measured on the ground */
    ground_metric metric; /* how to measure what is compared with it; only in a job's plan */
    const unit *unit;     /* that it was written in, or NULL */
    bool is_auto;
} option_value;

static inline bool option_is_size(const option *row)
{
    return row->type == OPTION_LENGTH || row->type == OPTION_AREA;
}

/* Keeps `text`. */
sr_status option_parse(const option *row, const char *text, option_value *value,
                       sr_problem *problem);

/* Adds a word to "a, b or c". */
enum { WORD_LIST_SIZE = 320 };
void list_word(char list[WORD_LIST_SIZE], const char *word, size_t length, bool is_last);

#endif
