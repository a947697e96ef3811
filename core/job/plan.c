#include "job/plan.h"

#include "snap/snap.h"

#include <string.h>

#define TOO_FAR "A coordinate of size %s is 10^15 pixels or more from zero on a grid of %.80s."

char *text_copy(void *owner, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = sr_alloc(owner, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

/* The option with this name, or else the nameless one that ends the list. */
static size_t index_of(const sr_operation *operation, const char *name)
{
    const option *row = operation->options;
    while (row->info.name && (*row->info.name != *name || strcmp(row->info.name, name) != 0))
        row++;
    return (size_t)(row - operation->options);
}

const option_value *plan_option(const sr_plan *plan, const char *name)
{
    return &plan->values[index_of(plan->operation, name)];
}

ground_size plan_ground_size(const sr_plan *plan, const char *name)
{
    const option_value *value = plan_option(plan, name);
    const sr_grid *exact = plan_length(plan, name);
    return (ground_size){exact, exact ? sr_grid_centre(exact, 1) : 0, value->metric,
                         value->is_auto};
}

sr_status plan_default(sr_plan *plan, const char *name, const char *text, sr_problem *problem)
{
    size_t index = index_of(plan->operation, name);
    const option *row = &plan->operation->options[index];
    if (!row->info.name || plan->values[index].is_given)
        return SR_OK;
    return option_parse(row, text, &plan->values[index], problem);
}

static sr_status refuse_name(const sr_operation *operation, const char *name, sr_problem *problem)
{
    char list[WORD_LIST_SIZE] = "";
    for (const option *row = operation->options; row->info.name; row++)
        list_word(list, row->info.name, strlen(row->info.name), !row[1].info.name);
    return refuse(problem, "bad_option", "\"%.80s\" is not an option of %s. Use %s.", name,
                  operation->name, list);
}

static sr_status take_option(sr_plan *plan, sr_option given, sr_problem *problem)
{
    size_t index = index_of(plan->operation, given.name);
    const option *row = &plan->operation->options[index];
    option_value *value = &plan->values[index];
    if (!row->info.name)
        return refuse_name(plan->operation, given.name, problem);
    if (value->is_given)
        return refuse(problem, "bad_option",
                      "Option %s is given more than once. Give it once, as %s=%s.", given.name,
                      given.name, row->info.values);
    if (!given.value)
        given.value = row->info.is_switch ? "true" : "";
    char *text = text_copy(plan, given.value);
    TRY(allocated(text));
    /* In a query string, the plus of 1e+3 stands for a space. */
    for (char *at = text; option_is_size(row) && *at; at++)
        if ((at[0] == 'e' || at[0] == 'E') && at[1] == ' ')
            at[1] = '+';
    TRY(option_parse(row, text, value, problem));
    value->is_given = true;
    plan->is_open |= value->unit != NULL;
    bool is_aggregated = row->type == OPTION_AGGREGATE;
    if (row->type == OPTION_QUANTITY || is_aggregated ||
        (row->type == OPTION_GROUPING && !(row->takes_each_feature && !strcmp(text, EACH_FEATURE))))
        PUSH(&plan->properties,
             (sr_property){row->info.name, text, row->type == OPTION_QUANTITY, row->is_flag,
                           is_aggregated,
                           .is_list = strchr(row->info.values, ',') && strchr(text, ',')});
    return SR_OK;
}

static sr_status apply_decimals(sr_plan *plan, sr_problem *problem)
{
    const option_value *decimals = plan_option(plan, "decimals");
    if (!decimals->is_given)
        return SR_OK;
    if (plan_option(plan, "grid")->is_given)
        return refuse(problem, "bad_option",
                      "Options grid and decimals both set the grid. Give only one of them.");
    char *text;
    NEW_ZEROED(text, plan, decimals->number + sizeof "0.");
    char *at = decimals->number ? stpcpy(text, "0.") : text;
    for (size_t i = 1; i < decimals->number; i++)
        *at++ = '0';
    *at = '1';
    return plan_default(plan, "grid", text, problem);
}

sr_status plan_settle_grid(sr_plan *plan, sr_problem *problem)
{
    plan->grid = plan_length(plan, "grid");
    const sr_grid *snap = plan_length(plan, "snap");
    if (!snap)
        return SR_OK;
    if (!plan->is_open && !snap_distance_is_valid(snap, plan->grid))
        return refuse(problem, "bad_option",
                      "Option snap must be at least 2 pixels, that is twice the grid of %s. Give a "
                      "larger distance or a finer grid.",
                      sr_plan_value(plan, "grid"));
    if (plan_number(plan, "mode") == SR_MODE_ITERATED)
        return refuse(problem, "bad_option",
                      "Option snap bounds how far lines move, and mode=iterated does not. Leave "
                      "the mode out: snap itself keeps nodes clear of edges.");
    return SR_OK;
}

/* Readers need a range before the data's units are known. No map's are under a millimetre. */
static void bound_open_grid(sr_plan *plan)
{
    const option_value *grid = plan_option(plan, "grid");
    if (!grid->unit)
        return;
    plan->coarsest_grid = grid->length;
    plan->grid = size_convert(&plan->coarsest_grid, grid->unit, 0.001, 1) ? &plan->coarsest_grid
                                                                          : &grid->length;
}

static sr_status fill_plan(sr_plan *plan, const sr_option *given, size_t count, sr_problem *problem)
{
    const sr_operation *operation = plan->operation;
    for (size_t i = 0; i < count; i++)
        TRY(take_option(plan, given[i], problem));
    for (size_t i = 0; operation->options[i].info.name; i++) {
        const option *row = &operation->options[i];
        if (row->fallback && !plan->values[i].is_given)
            TRY(option_parse(row, row->fallback, &plan->values[i], problem));
    }
    TRY(apply_decimals(plan, problem));
    option_value *grid = &plan->values[index_of(operation, "grid")];
    if (grid->is_auto) {
        grid->length = (sr_grid){1, 1, MOST_GRID_EXPONENT};
        plan->is_open = true;
    }
    TRY(plan_settle_grid(plan, problem));
    plan->needs_attributes = operation->needs_attributes;
    if (operation->finish_plan)
        TRY(operation->finish_plan(plan, problem));
    bound_open_grid(plan);
    return SR_OK;
}

static size_t plan_size(const sr_operation *operation)
{
    return sizeof(sr_plan) + (index_of(operation, "") + 1) * sizeof(option_value);
}

sr_plan *plan_copy(void *owner, const sr_plan *plan)
{
    sr_plan *copy = sr_alloc(owner, 1, plan_size(plan->operation));
    return copy ? memcpy(copy, plan, plan_size(plan->operation)) : NULL;
}

const sr_plan *sr_plan_new(sr_context *context, const sr_operation *operation,
                           const sr_option *options, size_t option_count, sr_problem *problem)
{
    problem->code = NULL;
    if (!operation) {
        refuse(problem, "bad_option", "There is no such operation.");
        return NULL;
    }
    sr_plan *plan = memory_zeroed(context, 1, plan_size(operation));
    if (plan) {
        plan->operation = operation;
        plan->properties.owner = plan;
    }
    if (conclude(plan ? fill_plan(plan, options, option_count, problem) : SR_NO_MEMORY, problem))
        return plan;
    sr_free(plan);
    return NULL;
}

const char *sr_plan_value(const sr_plan *plan, const char *name)
{
    return plan_option(plan, name)->text;
}

bool sr_plan_needs_attributes(const sr_plan *plan)
{
    return plan->needs_attributes || plan->properties.count > 0;
}

bool sr_plan_needs_units(const sr_plan *plan)
{
    for (size_t i = 0; plan->operation->options[i].info.name; i++)
        if (plan->values[i].unit)
            return true;
    return plan->operation->needs_units;
}

const sr_property *sr_plan_property_at(const sr_plan *plan, size_t index)
{
    return index < plan->properties.count ? &plan->properties.items[index] : NULL;
}

sr_grid finest_grid(double coordinate)
{
    sr_grid grid = {1, 1, -MOST_GRID_EXPONENT};
    while (grid.exponent < MOST_GRID_EXPONENT && !sr_grid_holds(&grid, coordinate))
        grid.exponent++;
    return grid;
}

bool sr_plan_holds(const sr_plan *plan, double coordinate, sr_problem *problem)
{
    bool is_finite = __builtin_isfinite(coordinate);
    bool holds = plan->grid ? sr_grid_holds(plan->grid, coordinate) : is_finite;
    if (holds || !problem)
        return holds;
    if (!is_finite) {
        refuse(problem, "out_of_range", "A coordinate is NaN or infinite. Correct it.");
        return false;
    }
    char size[SR_NUMBER_SIZE + 1], finest[SR_NUMBER_SIZE + 1];
    const char *grid = sr_plan_value(plan, "grid");
    size[sr_format_number(__builtin_fabs(coordinate), size)] = '\0';
    sr_grid fitting = finest_grid(coordinate);
    finest[sr_format_centre(&fitting, 1, finest)] = '\0';
    if (sr_grid_holds(&fitting, coordinate))
        refuse(problem, "out_of_range",
               TOO_FAR " Use grid=%s or coarser: no finer power of ten fits.", size, grid, finest);
    else
        refuse(problem, "out_of_range", TOO_FAR " No grid fits it, so correct it.", size, grid);
    return false;
}
