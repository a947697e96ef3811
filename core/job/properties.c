/* The attributes that options name, as a value per feature. */
#include "job/job.h"

#include "base/pairs.h"
#include "base/sort.h"
#include "job/table.h"
#include "job/values.h"

#include <math.h>

static sr_status number_groups(sr_job *job, const double *numbers, feature_values *values)
{
    size_t count = job->features.count;
    SCRATCH(scratch, job);
    sort_record *order;
    uint32_t *groups;
    NEW(order, scratch, count);
    NEW(groups, job, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (sort_record){isnan(numbers[i]) ? INT64_MAX : sort_key(numbers[i]), 0, i};
    TRY(sort_records(scratch, order, count));
    /* Each feature first names the earliest with its value, and then takes that one's number. */
    for (size_t i = 0; i < count; i++) {
        bool repeats = i > 0 && order[i].major == order[i - 1].major;
        groups[order[i].index] = repeats ? groups[order[i - 1].index] : order[i].index;
    }
    *values = (feature_values){.groups = groups};
    for (size_t i = 0; i < count; i++)
        groups[i] = groups[i] == i ? (uint32_t)values->group_count++ : groups[groups[i]];
    return SR_OK;
}

/* Otherwise a misspelt name would let every check pass. */
static sr_status refuse_missing(const sr_property *property, sr_problem *problem)
{
    return refuse(problem, "bad_option",
                  "Option %s names \"%.80s\", but no feature has that property. Check its "
                  "spelling and letter case.",
                  property->option, property->name);
}

static sr_status group_each_feature(sr_job *job, feature_values *values)
{
    uint32_t *own;
    TRY(count_up(job, job->features.count, &own));
    *values = (feature_values){
        .groups = own, .group_count = job->features.count, .is_each_feature = true};
    return SR_OK;
}

static sr_status set_property(sr_job *job, size_t index, const double *numbers, sr_problem *problem)
{
    const sr_property *property = sr_plan_property_at(job->plan, index);
    size_t count = job->features.count;
    if (!property || property->is_aggregated)
        return SR_BAD_ARGUMENT;
    /* A property of that name comes first. */
    if (!numbers && strcmp(property->option, "by") == 0 &&
        strcmp(sr_plan_value(job->plan, "by"), EACH_FEATURE) == 0)
        return group_each_feature(job, &job->properties[index]);
    if (!numbers && count > 0)
        return refuse_missing(property, problem);
    if (!property->is_quantity)
        return number_groups(job, numbers, &job->properties[index]);
    double *copy;
    NEW(copy, job, count);
    job->properties[index].numbers = count ? memcpy(copy, numbers, count * sizeof *copy) : copy;
    return SR_OK;
}

bool sr_job_set_property(sr_job *job, size_t index, const double *values, sr_problem *problem)
{
    problem->code = NULL;
    return conclude(set_property(job, index, values, problem), problem);
}

static sr_status refuse_value(const sr_property *property, sr_value value, size_t feature,
                              sr_problem *problem)
{
    if (value.type == SR_VALUE_REAL)
        return refuse(problem, "bad_option",
                      "Option %s needs finite numbers, but \"%.80s\" is infinite in feature %zu.",
                      property->option, property->name, feature);
    return refuse(
        problem, "bad_option", "Option %s needs numbers, but \"%.80s\" is \"%.*s\" in feature %zu.",
        property->option, property->name, (int)MIN(value.text.size, 60), value.text.bytes, feature);
}

/* An operation may read the values of its first layer alone. */
static size_t job_aggregated_features(const sr_job *job)
{
    bool is_narrowed = job->plan->operation->aggregates_first_layer && job->layer_ends.count > 0;
    return is_narrowed ? job->layer_ends.items[0] : job->features.count;
}

/* Otherwise layers in the wrong order would give sums of zero. */
static sr_status require_in_first_layer(const sr_job *job, const sr_property *property,
                                        const sr_value *given, sr_problem *problem)
{
    size_t first = 0, end = job_aggregated_features(job);
    while (first < job->features.count && given[first].type == SR_VALUE_NULL)
        first++;
    if (end == 0 || first < end || first == job->features.count)
        return SR_OK;
    return refuse(problem, "bad_option",
                  "Option %s names \"%.80s\", which has values only in the second layer. Give "
                  "the layer with the values first, and the polygons to gather them in second.",
                  property->option, property->name);
}

static sr_status set_values(sr_job *job, size_t index, const sr_value *given, sr_problem *problem)
{
    const sr_property *property = sr_plan_property_at(job->plan, index);
    size_t count = job->features.count;
    if (!property || !property->is_aggregated)
        return SR_BAD_ARGUMENT;
    if (!given && count > 0)
        return refuse_missing(property, problem);
    bool needs_numbers = strcmp(property->option, "first") != 0;
    sr_value *values;
    NEW_ZEROED(values, job, count);
    job->properties[index] = (feature_values){.values = values};
    size_t read = MIN(job_aggregated_features(job), count);
    for (size_t i = 0; i < read; i++) {
        TRY(poll_at(job, i));
        sr_value value = needs_numbers ? value_as_number(given[i]) : given[i];
        if (needs_numbers &&
            (value.type >= SR_VALUE_NUMERAL || (value.type == SR_VALUE_REAL && isinf(value.real))))
            return refuse_value(property, value, i, problem);
        if (value.type != SR_VALUE_NULL && !(value.type == SR_VALUE_REAL && isnan(value.real)))
            values[i] = needs_numbers ? value : (sr_value){.type = SR_VALUE_WHOLE};
        job->properties[index].has_reals |= value.type == SR_VALUE_REAL;
        job->properties[index].has_text |= needs_numbers && given[i].type == SR_VALUE_TEXT;
    }
    return read < count ? require_in_first_layer(job, property, given, problem) : SR_OK;
}

bool sr_job_set_values(sr_job *job, size_t index, const sr_value *values, sr_problem *problem)
{
    problem->code = NULL;
    return conclude(set_values(job, index, values, problem), problem);
}

sr_status job_property_at(sr_job *job, size_t index, feature_values *values)
{
    const feature_values *given = &job->properties[index];
    if (!given->numbers && !given->groups && !given->values)
        TRY(sr_plan_property_at(job->plan, index)->is_aggregated
                ? set_values(job, index, NULL, job->problem)
                : set_property(job, index, NULL, job->problem));
    *values = *given;
    return SR_OK;
}

/* Divides the groups of `values` by those of `more`. */
static sr_status combine_groups(sr_job *job, feature_values *values, feature_values more)
{
    SCRATCH(scratch, job);
    pair_set combinations = {.pairs.owner = scratch};
    uint32_t *groups;
    NEW(groups, job, job->features.count);
    for (size_t i = 0; i < job->features.count; i++)
        TRY(pair_set_add(&combinations, (index_pair){values->groups[i], more.groups[i]},
                         &groups[i]));
    *values = (feature_values){.groups = groups, .group_count = combinations.pairs.count};
    return SR_OK;
}

sr_status job_property(sr_job *job, const char *option_name, feature_values *values)
{
    *values = (feature_values){0};
    const sr_property *property;
    for (size_t i = 0; (property = sr_plan_property_at(job->plan, i)); i++) {
        if (strcmp(property->option, option_name) != 0)
            continue;
        feature_values given;
        TRY(job_property_at(job, i, &given));
        if (values->groups)
            TRY(combine_groups(job, values, given));
        else
            *values = given;
    }
    if (values->groups || values->numbers || !sr_plan_value(job->plan, option_name))
        return SR_OK;
    return group_each_feature(job, values);
}
