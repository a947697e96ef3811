#include "job/aggregates.h"

#include "job/table.h"
#include "job/values.h"

#include <math.h>

/* One property under one option. */
typedef struct {
    sr_job *job;
    const row_sources *sources;
    const sr_property *property;
    feature_values given;
    sr_column column;
    uint32_t *results; /* per list: its value in the column, or SR_NONE */
} aggregation;

/* The rounding errors are added up beside the sum (Neumaier, 1974). */
typedef struct {
    double sum, error;
} real_sum;

static void add_real(real_sum *total, double term)
{
    double sum = total->sum + term;
    total->error +=
        fabs(total->sum) >= fabs(term) ? total->sum - sum + term : term - sum + total->sum;
    total->sum = sum;
}

static sr_status refuse_overflow(const aggregation *work, const char *type)
{
    return refuse(work->job->problem, "out_of_range",
                  "The %s of \"%.80s\" is too large for %s. Give it in a larger unit.",
                  work->property->option, work->property->name, type);
}

static sr_status sum_wholes(aggregation *work)
{
    sr_lists lists = work->sources->features;
    int64_t *sums;
    NEW(sums, work->job, work->sources->count);
    for (uint32_t list = 0; list < work->sources->count; list++) {
        __int128 sum = 0;
        for (uint32_t i = lists.starts[list]; i < lists.starts[list + 1]; i++)
            sum += work->given.values[lists.members[i]].whole;
        if (sum < INT64_MIN || sum > INT64_MAX)
            return refuse_overflow(work, "an integer of 64 bits");
        sums[list] = (int64_t)sum;
    }
    work->column.type = SR_COLUMN_WHOLE;
    work->column.wholes = sums;
    return SR_OK;
}

static sr_status sum_reals(aggregation *work, bool is_mean)
{
    sr_lists lists = work->sources->features;
    const double *factors = is_mean ? work->sources->weights : work->sources->shares;
    double *numbers;
    NEW(numbers, work->job, work->sources->count);
    for (uint32_t list = 0; list < work->sources->count; list++) {
        real_sum total = {0}, weight = {0};
        double least = INFINITY, most = -INFINITY;
        for (uint32_t i = lists.starts[list]; i < lists.starts[list + 1]; i++) {
            sr_value value = work->given.values[lists.members[i]];
            if (value.type == SR_VALUE_NULL)
                continue;
            double number = value_as_real(value), factor = factors ? factors[i] : 1;
            add_real(&total, number * factor);
            add_real(&weight, factor);
            least = MIN(least, number);
            most = MAX(most, number);
        }
        numbers[list] = total.sum + total.error;
        if (!isfinite(numbers[list]))
            return refuse_overflow(work, "a double");
        if (is_mean && weight.sum == 0)
            work->results[list] = SR_NONE;
        else if (is_mean) /* so that the mean of equal values is that value, however weighted */
            numbers[list] = fmin(fmax(numbers[list] / (weight.sum + weight.error), least), most);
    }
    work->column.type = SR_COLUMN_NUMBER;
    work->column.numbers = numbers;
    return SR_OK;
}

/* A long double holds every whole number and every double. */
static int compare_numbers(sr_value a, sr_value b)
{
    long double first = a.type == SR_VALUE_WHOLE ? (long double)a.whole : a.real;
    long double second = b.type == SR_VALUE_WHOLE ? (long double)b.whole : b.real;
    return (first > second) - (first < second);
}

/* Chooses each list's first feature with a value: the least for an `order` of -1, the greatest for
 * 1, and any for 0. The caller copies that attribute, so it keeps its type. */
static void choose_features(aggregation *work, int order)
{
    sr_lists lists = work->sources->features;
    const sr_value *values = work->given.values;
    for (uint32_t list = 0; list < work->sources->count; list++) {
        uint32_t best = SR_NONE;
        for (uint32_t i = lists.starts[list]; i < lists.starts[list + 1]; i++) {
            sr_value value = values[lists.members[i]];
            if (value.type != SR_VALUE_NULL &&
                (best == SR_NONE || compare_numbers(value, values[best]) * order > 0))
                best = lists.members[i];
        }
        work->results[list] = best;
    }
    work->column.type = SR_COLUMN_ATTRIBUTE;
}

/* In place of the attribute that was chosen, the number that it spells. */
static sr_status give_numbers(aggregation *work)
{
    size_t count = work->job->features.count;
    bool is_whole = !work->given.has_reals;
    int64_t *wholes;
    double *reals;
    NEW(wholes, work->job, is_whole ? count : 0);
    NEW(reals, work->job, is_whole ? 0 : count);
    for (size_t i = 0; i < count; i++) {
        if (is_whole)
            wholes[i] = work->given.values[i].whole;
        else
            reals[i] = value_as_real(work->given.values[i]);
    }
    work->column.type = is_whole ? SR_COLUMN_WHOLE : SR_COLUMN_NUMBER;
    if (is_whole)
        work->column.wholes = wholes;
    else
        work->column.numbers = reals;
    return SR_OK;
}

static sr_status fill_column(aggregation *work)
{
    const char *kind = work->property->option;
    if (strcmp(kind, "sum") == 0)
        return work->given.has_reals || work->sources->shares ? sum_reals(work, false)
                                                              : sum_wholes(work);
    if (strcmp(kind, "mean") == 0)
        return sum_reals(work, true);
    choose_features(work, strcmp(kind, "min") == 0 ? -1 : strcmp(kind, "max") == 0);
    return work->given.has_text ? give_numbers(work) : SR_OK;
}

static sr_status add_aggregate(sr_job *job, const row_sources *sources, size_t index)
{
    const sr_property *property = sr_plan_property_at(job->plan, index);
    aggregation work = {job, sources, property,
                        .column = {property->name, .shows_nulls = true, .aggregate = property}};
    TRY(sr_context_poll(job->context));
    TRY(job_property_at(job, index, &work.given));
    TRY(count_up(job, sources->count, &work.results));
    TRY(fill_column(&work));
    uint32_t *values = work.results;
    if (sources->of_rows) {
        NEW(values, job, job->table->row_count);
        for (size_t row = 0; row < job->table->row_count; row++)
            values[row] =
                sources->of_rows[row] == SR_NONE ? SR_NONE : work.results[sources->of_rows[row]];
        sr_free(work.results);
    }
    work.column.values = values;
    return table_add_column(job, work.column);
}

bool plan_has_aggregates(const sr_plan *plan)
{
    for (size_t i = 0; i < plan->properties.count; i++)
        if (plan->properties.items[i].is_aggregated)
            return true;
    return false;
}

sr_status table_add_aggregates(sr_job *job, const row_sources *sources)
{
    for (size_t i = 0; i < job->plan->properties.count; i++)
        if (job->plan->properties.items[i].is_aggregated)
            TRY(add_aggregate(job, sources, i));
    return SR_OK;
}
