/* The options of every operation, and what they come to once checked. */
#ifndef OPERATIONS_PLAN_H
#define OPERATIONS_PLAN_H

#include "geojson/scan.h"
#include "operations/operation.h"

typedef enum {
    OPTION_GRID,
    OPTION_CHECKED_GRID,
    OPTION_DECIMALS,
    OPTION_MODE,
    OPTION_OUTPUT,
    OPTION_SOURCES,
    OPTION_COLLAPSED,
    OPTION_INTO,
    OPTION_KINDS,
    OPTION_DISTANCE,
    OPTION_BETWEEN,
    OPTION_LIMIT,
    OPTION_STRICT,
    OPTION_ALGORITHM,
    OPTION_METRICS,
    OPTION_COUNT,
} option_id;

/* Those of the operations that round. */
#define ROUNDING_OPTIONS                                                                           \
    (1U << OPTION_GRID | 1U << OPTION_DECIMALS | 1U << OPTION_MODE | 1U << OPTION_ALGORITHM |      \
     1U << OPTION_METRICS)

/* Of the powers of ten that sr_grid_parse accepts, in either direction. */
enum { MOST_GRID_EXPONENT = 60 };

typedef enum { OUTPUT_GRAPH, OUTPUT_LINES, OUTPUT_FEATURES } output_form;
typedef enum { ALGORITHM_AUTO, ALGORITHM_SWEEP } algorithm_choice;

/* An option that takes one of several words comes to that word's index among its values, which
 * are listed in the order of their enum. A switch comes to 0 or 1. */
struct operation_plan {
    const operation *kind;
    unsigned choices[OPTION_COUNT];
    const char *grid_text; /* NULL if there is no grid */
    const char *between;   /* or NULL */
    sr_grid grid, distance;
    bool has_distance;
    unsigned faults;
    size_t limit;
};

/* The word that an option came to. */
span plan_word(const operation_plan *plan, option_id id);

#endif
