/* The attributes that options name, as a number per feature. */
#include "job/job.h"

#include "base/sort.h"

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

static sr_status set_property(sr_job *job, size_t index, const double *numbers, sr_problem *problem)
{
    const sr_property *property = sr_plan_property_at(job->plan, index);
    size_t count = job->features.count;
    if (!property)
        return SR_BAD_ARGUMENT;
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

sr_status job_property(sr_job *job, const char *option_name, feature_values *values)
{
    *values = (feature_values){0};
    const sr_property *property;
    for (size_t i = 0; (property = sr_plan_property_at(job->plan, i)); i++) {
        if (strcmp(property->option, option_name) != 0)
            continue;
        if (!job->properties[i].numbers && !job->properties[i].groups)
            TRY(set_property(job, i, NULL, job->problem));
        *values = job->properties[i];
        return SR_OK;
    }
    if (!sr_plan_value(job->plan, option_name))
        return SR_OK;
    uint32_t *own; /* EACH_FEATURE */
    NEW(own, job, job->features.count);
    for (uint32_t i = 0; i < job->features.count; i++)
        own[i] = i;
    *values = (feature_values){.groups = own, .group_count = job->features.count};
    return SR_OK;
}
