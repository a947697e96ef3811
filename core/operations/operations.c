#include "job/plan.h"

#include <string.h>

static const sr_operation *const operations[] = {
    &round_operation,    &clean_operation,     &check_operation,   &overlay_operation,
    &dissolve_operation, &subdivide_operation, &locate_operation,  &simplify_operation,
    &repair_operation,   &aggregate_operation, &borders_operation,
};

const sr_operation *sr_operation_at(size_t index)
{
    return index < sizeof operations / sizeof *operations ? operations[index] : NULL;
}

const sr_operation *sr_operation_named(const char *name)
{
    const sr_operation *found;
    for (size_t i = 0; (found = sr_operation_at(i)) && strcmp(found->name, name) != 0; i++)
        continue;
    return found;
}

const char *sr_operation_name(const sr_operation *operation)
{
    return operation->name;
}

const char *sr_operation_summary(const sr_operation *operation)
{
    return operation->summary;
}

const sr_option_info *sr_operation_option_at(const sr_operation *operation, size_t index)
{
    for (const option *row = operation->options; row->info.name; row++)
        if (index-- == 0)
            return &row->info;
    return NULL;
}
