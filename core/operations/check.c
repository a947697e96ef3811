/* check: the faults in linework and polygons as they are. */
#include "job/gaps.h"
#include "job/joining.h"
#include "job/table.h"
#include "job/validity.h"

static const char *const kind_names[FAULT_COUNT] = {
    [SR_FAULT_CROSSING] = "crossing",   [SR_FAULT_TOUCH] = "touch",
    [SR_FAULT_OFF_GRID] = "off_grid",   [SR_FAULT_NEAR_VERTEX] = "near_vertex",
    [SR_FAULT_NEAR_EDGE] = "near_edge", [FAULT_INVALID] = "invalid",
    [FAULT_OVERLAP] = "overlap",        [FAULT_GAP] = "gap",
    [FAULT_DANGLE] = "dangle",
};

/* The words after the kinds, which stand for several. */
enum { COVERAGE = 1 << FAULT_COUNT, ALL = COVERAGE << 1 };
enum {
    COVERAGE_FAULTS = 1 << SR_FAULT_TOUCH | 1 << FAULT_INVALID | 1 << FAULT_OVERLAP | 1 << FAULT_GAP
};

static const option options[] = {
    LENGTH("grid", "SIZE|auto", NULL, "the grid that vertices must be on" DEFAULT("none")),
    DECIMALS_OPTION,
    SET("kinds", "KIND,...",
        "crossing|touch|off_grid|near_vertex|near_edge|invalid|overlap|gap|dangle|coverage|all",
        "some of crossing, touch, off_grid, near_vertex, near_edge, invalid, overlap, gap, dangle, "
        "coverage and all" DEFAULT("those of the first five that apply")),
    LENGTH("distance", "SIZE", NULL, "report anything nearer than this" DEFAULT("none")),
    GROUND_LENGTH("gap", "WIDTH", "report gaps no wider than this" DEFAULT("none")),
    GAPS_OPTION,
    FILL_OPTION("nonzero"),
    GROUPING("between", "keep only findings between features that differ in this"),
    WITHIN_OPTION,
    WHOLE("limit", 1, 1000000000, "10000", "stop at this many findings" DEFAULT("10000")),
    SWITCH("strict", "false", "make any finding an error"),
    COMMON_OPTIONS,
};

static unsigned possible_kinds(const sr_plan *plan)
{
    unsigned possible =
        1U << SR_FAULT_CROSSING | 1U << SR_FAULT_TOUCH | 1U << FAULT_INVALID | 1U << FAULT_OVERLAP;
    if (plan_option(plan, "grid")->is_given || plan_option(plan, "decimals")->is_given)
        possible |= 1U << SR_FAULT_OFF_GRID;
    if (plan_length(plan, "distance"))
        possible |= 1U << SR_FAULT_NEAR_VERTEX | 1U << SR_FAULT_NEAR_EDGE | 1U << FAULT_DANGLE;
    if (plan_length(plan, "gap"))
        possible |= 1U << FAULT_GAP;
    return possible;
}

/* With no kinds named, those of linework are sought that have what they need. */
static unsigned sought_kinds(const sr_plan *plan)
{
    unsigned named = (unsigned)plan_number(plan, "kinds"), possible = possible_kinds(plan);
    unsigned meant = named & ALL        ? possible
                     : named & COVERAGE ? COVERAGE_FAULTS
                     : named            ? 0
                                        : LINEWORK_FAULTS;
    return (named & ~(COVERAGE | ALL)) | (meant & possible);
}

static sr_status finish_plan(sr_plan *plan, sr_problem *problem)
{
    plan->needs_attributes = true;
    unsigned sought = sought_kinds(plan), impossible = sought & ~possible_kinds(plan);
    if (impossible) {
        int kind = __builtin_ctz(impossible);
        return refuse(
            problem, "bad_option",
            "Option kinds names %s, which needs %s. Add that option, or leave the kind out.",
            kind_names[kind],
            kind == SR_FAULT_OFF_GRID ? "grid or decimals"
            : kind == FAULT_GAP       ? "gap=WIDTH"
                                      : "distance");
    }
    TRY(check_gap_scope(plan, problem));
    if (!plan_length(plan, "gap"))
        return SR_OK;
    /* Otherwise a gate would pass without having looked. */
    if (!(sought & 1U << FAULT_GAP))
        return refuse(problem, "bad_option",
                      "Option gap sets a width, but gaps are found only when asked for. Add "
                      "kinds=gap or kinds=coverage.");
    TRY(plan_default(plan, "grid", DEFAULT_GRID, problem));
    plan->grid = plan_length(plan, "grid");
    return SR_OK;
}

static sr_status read_options(sr_job *job, check_options *wanted)
{
    const sr_plan *plan = job->plan;
    feature_values between, within;
    TRY(job_property(job, "between", &between));
    TRY(job_property(job, "within", &within));
    /* A valid polygon's hole may touch its shell, so a coverage forbids only others' touches. */
    uint32_t *own_colours = NULL;
    if ((plan_number(plan, "kinds") & (COVERAGE | ALL | 1U << SR_FAULT_TOUCH)) == COVERAGE &&
        !between.groups)
        TRY(count_up(job, job->features.count, &own_colours));
    *wanted = (check_options){.faults = sought_kinds(plan),
                              .grid = plan->grid,
                              .distance = plan_length(plan, "distance"),
                              .colours = between.groups,
                              .limit = plan_number(plan, "limit"),
                              .touch_colours = own_colours,
                              .nonzero = plan_number(plan, "fill") == FILL_NONZERO,
                              .gap = plan_gap_rule(plan),
                              .groups = within.groups,
                              .group_count = within.group_count};
    if (wanted->faults & 1U << FAULT_DANGLE)
        TRY(job_join_options(job, "distance", &wanted->join));
    return job_find_open_rings(job, &wanted->has_open_ring);
}

static sr_status list_findings(sr_job *job, const sr_findings *found)
{
    uint32_t *kinds;
    NEW(kinds, job, found->count);
    for (size_t i = 0; i < found->count; i++)
        kinds[i] = found->faults[i];
    TRY(table_of_points(job, found->points, found->count));
    TRY(table_add_column(
        job, (sr_column){"kind", SR_COLUMN_WORD, .words = kind_names, .values = kinds}));
    TRY(table_add_column(job, (sr_column){"features", SR_COLUMN_LIST, .lists = found->features}));
    return table_add_column(job, (sr_column){"ids", SR_COLUMN_IDS, .lists = found->features});
}

static sr_status add_reasons(sr_job *job, const check_result *result)
{
    uint32_t *reasons;
    NEW(reasons, job, result->findings.count);
    for (size_t i = 0; i < result->findings.count; i++)
        reasons[i] = result->reasons[i] ? result->reasons[i] : SR_NONE;
    return table_add_column(
        job, (sr_column){"reason", SR_COLUMN_WORD, .words = reason_names, .values = reasons});
}

static sr_status add_widths(sr_job *job, const check_result *result)
{
    uint32_t *gaps;
    NEW(gaps, job, result->findings.count);
    for (uint32_t i = 0; i < result->findings.count; i++)
        gaps[i] = result->findings.faults[i] == FAULT_GAP ? i : SR_NONE;
    return table_add_column(
        job, (sr_column){"width", SR_COLUMN_NUMBER, .numbers = result->widths, .values = gaps});
}

static sr_status add_summary(sr_job *job, unsigned sought, const sr_findings *found)
{
    size_t counts[FAULT_COUNT] = {0};
    for (size_t i = 0; i < found->count; i++)
        counts[found->faults[i]]++;
    PUSH(&job->summary, (sr_fact){NULL, "ok", SR_FACT_FLAG, .number = found->count == 0});
    for (unsigned kind = 0; kind < FAULT_COUNT; kind++)
        if (sought & 1U << kind)
            PUSH(&job->summary,
                 (sr_fact){"counts", kind_names[kind], .number = (double)counts[kind]});
    PUSH(&job->summary, (sr_fact){NULL, "truncated", SR_FACT_FLAG, .number = found->truncated});
    job->table->has_findings = found->count > 0;
    return SR_OK;
}

static sr_status fail_strictly(sr_job *job, const sr_findings *found)
{
    char x[SR_NUMBER_SIZE + 1], y[SR_NUMBER_SIZE + 1];
    x[sr_format_number(found->points[0].x, x)] = '\0';
    y[sr_format_number(found->points[0].y, y)] = '\0';
    return refuse(job->problem, "check_failed",
                  "Found %s%zu fault%s, the first of kind %s at [%s,%s]. Check again without "
                  "strict to get the findings themselves.",
                  found->truncated ? "at least " : "", found->count, found->count == 1 ? "" : "s",
                  kind_names[found->faults[0]], x, y);
}

static sr_status run(sr_job *job)
{
    check_options wanted;
    const check_result *result;
    TRY(read_options(job, &wanted));
    TRY(find_faults(job, &job->layer, &wanted, &result));
    const sr_findings *found = &result->findings;
    TRY(list_findings(job, found));
    if (wanted.faults & 1U << FAULT_INVALID)
        TRY(add_reasons(job, result));
    if (wanted.faults & 1U << FAULT_GAP)
        TRY(add_widths(job, result));
    TRY(add_summary(job, wanted.faults, found));
    return found->count > 0 && plan_number(job->plan, "strict") ? fail_strictly(job, found) : SR_OK;
}

const sr_operation check_operation = {
    "check", "Find crossings, near misses, dangles, invalid polygons, overlaps and gaps", options,
    finish_plan, .run = run};
