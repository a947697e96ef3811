/* The formats of a reply, and the option that chooses among them. */
#include "job/pipeline.h"

#include "formats/geojson/write.h"
#include "formats/topojson/write.h"

enum { MOST_OPTIONS = 64 };

static const reply_format formats[] = {
    {"geojson", "application/geo+json", geojson_write},
    {"topojson", "application/json", topojson_write},
};

static const sr_option_info format_option = {"format", "geojson|topojson",
                                             "the format of the result (default geojson)", false};

static const reply_format *format_named(const char *name)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (strcmp(formats[i].name, name) == 0)
            return &formats[i];
    return NULL;
}

const sr_option_info *operation_option_at(const sr_operation *kind, size_t index)
{
    const sr_option_info *info = sr_operation_option_at(kind, index);
    return info || !sr_operation_option_at(kind, index - 1) ? info : &format_option;
}

static bool choose_format(operation_plan *chosen, const char *name, problem *failure)
{
    if (chosen->format)
        return problem_set(failure, PROBLEM_BAD_OPTION,
                           "Option format is given more than once. Give it once, as format=%s.",
                           format_option.values);
    return (chosen->format = format_named(name)) ||
           problem_set(failure, PROBLEM_BAD_OPTION,
                       "Option format cannot be \"%.80s\". Use one of %s.", name,
                       format_option.values);
}

static bool fill_plan(sr_context *context, const sr_operation *kind, const sr_option *given,
                      size_t count, operation_plan *chosen, problem *failure)
{
    /* No operation has this many, so the library finds a fault before the cut. */
    sr_option others[MOST_OPTIONS];
    size_t other_count = 0;
    bool has_winding = false;
    *chosen = (operation_plan){0};
    for (size_t i = 0; i < count && other_count < MOST_OPTIONS; i++) {
        has_winding |= strcmp(given[i].name, "winding") == 0;
        if (strcmp(given[i].name, format_option.name) != 0)
            others[other_count++] = given[i];
        else if (!choose_format(chosen, given[i].value ? given[i].value : "", failure))
            return false;
    }
    if (!chosen->format)
        chosen->format = &formats[0];
    chosen->is_for_web =
        chosen->format->write == topojson_write && kind == sr_operation_named("simplify");
    if (chosen->is_for_web && !has_winding && other_count < MOST_OPTIONS)
        others[other_count++] = (sr_option){"winding", "clockwise"};
    sr_problem cause;
    chosen->plan = sr_plan_new(context, kind, others, other_count, &cause);
    return chosen->plan ? sr_give(chosen->plan, chosen) != NULL : problem_adopt(failure, &cause);
}

const operation_plan *operation_prepare(sr_context *context, const sr_operation *kind,
                                        const sr_option *given, size_t option_count,
                                        problem *failure)
{
    operation_plan *chosen = sr_alloc(context, 1, sizeof *chosen);
    if (chosen ? fill_plan(context, kind, given, option_count, chosen, failure)
               : problem_set_status(failure, SR_NO_MEMORY))
        return chosen;
    sr_free(chosen);
    return NULL;
}
