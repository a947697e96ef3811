#include "job/resolve.h"

#include "base/lines.h"
#include "job/crs.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The digits that a converted size keeps. A grid's show in every coordinate. */
enum { GRID_DIGITS = 1, SIZE_DIGITS = 6 };

/* Longitudes may run on past the antimeridian, and a pole may be overshot by a rounding error. */
bool sr_could_be_degrees(const sr_lines *lines)
{
    for (size_t i = 0; i < lines_vertex_count(lines); i++)
        if (!(fabs(lines->points[i].x) <= 360 && fabs(lines->points[i].y) <= 90.5))
            return false;
    return true;
}

static sr_status set_units(sr_job *job, sr_units units, double metres)
{
    if (units > SR_UNITS_GEOJSON || (units == SR_UNITS_LENGTH && !(isnormal(metres) && metres > 0)))
        return SR_BAD_ARGUMENT;
    job->is_geojson |= units == SR_UNITS_GEOJSON;
    if (units == SR_UNITS_DEGREES)
        job->declared_units = DEGREES;
    else if (units == SR_UNITS_LENGTH)
        job->declared_units = (ground_units){.metres = metres};
    return SR_OK;
}

bool sr_job_set_units(sr_job *job, sr_units units, double metres, sr_problem *problem)
{
    problem->code = NULL;
    return conclude(set_units(job, units, metres), problem);
}

/* What the caller, the crs or the format says, before the coordinates are held against it. */
static ground_units stated_units(const sr_job *job)
{
    if (job->declared_units.metres > 0)
        return job->declared_units;
    if (job->crs)
        return crs_units(job->crs);
    return job->is_geojson ? DEGREES : (ground_units){0};
}

ground_units job_units(const sr_job *job)
{
    ground_units units = stated_units(job);
    if (units.metric.is_scaled && !sr_could_be_degrees(&job->features.layer.lines))
        return (ground_units){0};
    return units;
}

static sr_status refuse_unit(const sr_job *job, const char *name, const option_value *value)
{
    char reason[200] = "they name no coordinate system";
    if (stated_units(job).metric.is_scaled)
        (void)snprintf(reason, sizeof reason, "%s, and they are too large to be degrees",
                       job->crs || !job->is_geojson ? "their coordinate system is in degrees"
                                                    : "they name no coordinate system");
    else if (job->crs)
        (void)snprintf(reason, sizeof reason, "those of %.120s cannot be looked up", job->crs);
    return refuse(job->problem, "bad_option",
                  "Option %s is %.80s, but the units of the coordinates are not known: %s. Leave "
                  "out \"%s\", and give the number in the data's own units.",
                  name, value->text, reason, value->unit->suffix);
}

/* So that messages and metrics give what the option became. */
static sr_status rewrite_text(sr_plan *plan, option_value *value)
{
    char *text;
    NEW(text, plan, 2 * SR_NUMBER_SIZE);
    sr_grid top = {value->length.numerator, 1, value->length.exponent};
    size_t length = sr_format_centre(&top, 1, text);
    text[length] = '\0';
    if (value->length.denominator > 1)
        (void)snprintf(text + length, SR_NUMBER_SIZE, "/%llu",
                       (unsigned long long)value->length.denominator);
    value->text = text;
    return SR_OK;
}

sr_status job_set_grid(sr_job *job, sr_grid grid)
{
    sr_plan *plan = plan_copy(job, job->plan);
    TRY(allocated(plan));
    option_value *value = (option_value *)plan_option(plan, "grid");
    value->length = grid;
    job->plan = plan;
    TRY(rewrite_text(plan, value));
    return plan_settle_grid(plan, job->problem);
}

static sr_status convert(sr_job *job, ground_units units, const option *row, option_value *value)
{
    if (units.metres == 0)
        return refuse_unit(job, row->info.name, value);
    if (row->is_on_ground && job->crs && crs_is_web_mercator(job->crs))
        TRY(sr_job_warn(job, "map_units", SR_NONE,
                        "Sizes are in the metres of Web Mercator's map, of which one is half a "
                        "metre on the ground at latitude 60. For true sizes, reproject the layer "
                        "to degrees or to a local system."));
    value->metric.is_scaled = units.metric.is_scaled && row->is_on_ground;
    double metres =
        units.metric.is_scaled && !row->is_on_ground ? MOST_METRES_PER_DEGREE : units.metres;
    int digits = strcmp(row->info.name, "grid") == 0 ? GRID_DIGITS : SIZE_DIGITS;
    value->on_ground = value->length;
    if (size_convert(&value->length, value->unit, metres, digits) &&
        size_convert(&value->on_ground, value->unit, units.metres, digits))
        return SR_OK;
    return refuse(job->problem, "bad_option",
                  "Option %s is %.80s, which is not between 1e-60 and 1e60 in the data's units.",
                  row->info.name, value->text);
}

sr_status job_resolve_plan(sr_job *job)
{
    if (!job->plan->is_open)
        return SR_OK;
    sr_plan *plan = plan_copy(job, job->plan);
    TRY(allocated(plan));
    ground_units units = job_units(job);
    for (size_t i = 0; plan->operation->options[i].info.name; i++) {
        const option *row = &plan->operation->options[i];
        option_value *value = &plan->values[i];
        if (value->unit)
            TRY(convert(job, units, row, value));
        else if (value->is_auto && strcmp(row->info.name, "grid") == 0)
            value->length = finest_grid(lines_magnitude(&job->features.layer.lines));
        else
            continue;
        TRY(rewrite_text(plan, value));
    }
    plan->is_open = false;
    job->plan = plan;
    return plan_settle_grid(plan, job->problem);
}
