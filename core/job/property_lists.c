/* Options that name several properties. A name may itself have a comma, so only the names that the
 * features have can tell where a list divides. */
#include "job/plan.h"

#include <string.h>

/* The length of the first name in a list: the longest that is known, or else up to a comma. */
static size_t first_name_length(const char *list, const sr_bytes *known, size_t known_count)
{
    size_t length = strcspn(list, ","), room = strlen(list);
    for (size_t i = 0; i < known_count; i++) {
        size_t size = known[i].size;
        if (size > length && size <= room && (size == room || list[size] == ',') &&
            memcmp(list, known[i].bytes, size) == 0)
            length = size;
    }
    return length;
}

static sr_status add_once(sr_plan *plan, sr_property property)
{
    TRY(sr_context_poll(memory_context(plan)));
    for (size_t i = 0; i < plan->properties.count; i++) {
        const sr_property *earlier = &plan->properties.items[i];
        if (earlier->option == property.option && strcmp(earlier->name, property.name) == 0)
            return SR_OK;
    }
    PUSH(&plan->properties, property);
    return SR_OK;
}

static sr_status split_lists(sr_plan *plan, const sr_plan *whole, const sr_bytes *names,
                             size_t count)
{
    TRY(allocated(plan));
    plan->properties = (__typeof__(plan->properties)){.owner = plan};
    for (size_t i = 0; i < whole->properties.count; i++) {
        sr_property property = whole->properties.items[i];
        char *rest = text_copy(plan, property.name);
        TRY(allocated(rest));
        for (bool more = true; more;) {
            size_t length = property.is_list ? first_name_length(rest, names, count) : strlen(rest);
            more = rest[length] == ',';
            rest[length] = '\0';
            sr_property one = property;
            one.name = rest;
            one.is_list = false;
            TRY(add_once(plan, one));
            rest += length + 1;
        }
    }
    return SR_OK;
}

const sr_plan *sr_plan_split_lists(void *owner, const sr_plan *plan, const sr_bytes *names,
                                   size_t count, sr_problem *problem)
{
    problem->code = NULL;
    sr_plan *split = plan_copy(owner, plan);
    if (conclude(split_lists(split, plan, names, count), problem))
        return split;
    sr_free(split);
    return NULL;
}
