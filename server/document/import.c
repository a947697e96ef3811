#include "document/import.h"

#include <stdio.h>
#include <string.h>

static bool fail_with_list(const char *const *layers, size_t count, problem *failure)
{
    for (size_t i = 0; i < count; i++) {
        size_t used = strlen(failure->detail), room = sizeof failure->detail - used;
        if (strlen(layers[i]) + sizeof " , and 4294967295 more." > room) {
            snprintf(failure->detail + used, room, " and %zu more.", count - i);
            break;
        }
        snprintf(failure->detail + used, room, " %s%c", layers[i], i + 1 < count ? ',' : '.');
    }
    return false;
}

bool import_choose_layer(layer_choice *choice, const char *const *layers, size_t layer_count,
                         size_t *chosen, problem *failure)
{
    if (layer_count == 0)
        return problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT, "It has no layer with geometry.");
    if (choice->takes_turns && choice->turn < layer_count) {
        choice->layer_count = layer_count;
        snprintf(choice->turn_name, sizeof choice->turn_name, "%s",
                 layers[ *chosen = choice->turn]);
        return true;
    }
    bool has_next = choice->used < choice->count;
    const char *name = choice->count ? choice->names[choice->used - !has_next] : NULL;
    for (*chosen = 0; name && *chosen < layer_count; ++*chosen)
        if (strcmp(layers[*chosen], name) == 0) {
            choice->used += has_next;
            return true;
        }
    *chosen = 0;
    if (layer_count == 1 && !(has_next && choice->is_last_file))
        return true;
    if (name)
        problem_set(failure, PROBLEM_BAD_OPTION, "It has no layer \"%.80s\", only:", name);
    else
        problem_set(failure, PROBLEM_BAD_OPTION,
                    "It has %zu layers. Choose one with --layer NAME:", layer_count);
    return fail_with_list(layers, layer_count, failure);
}

bool import_skips_bad(const sr_plan *plan)
{
    const char *value = sr_plan_value(plan, "skip_bad");
    return value && strcmp(value, "true") == 0;
}

bool import_name(document *part, span name)
{
    static const char label[sizeof "\"name\"" + SCAN_PADDING] = "\"name\"";
    part->notes.foreign = (uint32_t)part->foreign.count;
    return VECTOR_PUSH(part->memory, &part->foreign,
                       (foreign_member){.name = {label, strlen(label)}, .value = name});
}
