/* check: the faults in linework and polygons as they are. */
#include "job/table.h"
#include "operations/faults.h"

static const char *const kind_names[KIND_COUNT] = {
    [SR_FAULT_CROSSING] = "crossing",   [SR_FAULT_TOUCH] = "touch",
    [SR_FAULT_OFF_GRID] = "off_grid",   [SR_FAULT_NEAR_VERTEX] = "near_vertex",
    [SR_FAULT_NEAR_EDGE] = "near_edge", [KIND_INVALID] = "invalid",
    [KIND_OVERLAP] = "overlap",         [KIND_GAP] = "gap",
};

/* The word after the kinds, which stands for several. */
enum { COVERAGE = 1 << KIND_COUNT };

static const option options[] = {
    LENGTH("grid", "SIZE", NULL, "the grid that vertices must be on" DEFAULT("none")),
    DECIMALS_OPTION,
    SET("kinds", "KIND,...",
        "crossing|touch|off_grid|near_vertex|near_edge|invalid|overlap|gap|coverage",
        "some of crossing, touch, off_grid, near_vertex, near_edge, invalid, overlap, gap and "
        "coverage" DEFAULT("those of the first five that apply")),
    LENGTH("distance", "SIZE", NULL, "report anything nearer than this" DEFAULT("none")),
    LENGTH("gap", "WIDTH", NULL, "report enclosed gaps no wider than this" DEFAULT("none")),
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
        1U << SR_FAULT_CROSSING | 1U << SR_FAULT_TOUCH | 1U << KIND_INVALID | 1U << KIND_OVERLAP;
    if (plan->grid)
        possible |= 1U << SR_FAULT_OFF_GRID;
    if (plan_length(plan, "distance"))
        possible |= 1U << SR_FAULT_NEAR_VERTEX | 1U << SR_FAULT_NEAR_EDGE;
    if (plan_length(plan, "gap"))
        possible |= 1U << KIND_GAP;
    return possible;
}

/* With no kinds named, those of linework are sought that have what they need. */
static unsigned sought_kinds(const sr_plan *plan)
{
    unsigned named = (unsigned)plan_number(plan, "kinds"), possible = possible_kinds(plan);
    unsigned of_linework = (1U << KIND_INVALID) - 1;
    if (named & COVERAGE)
        return (named & ~COVERAGE) | 1U << SR_FAULT_TOUCH | (possible & ~of_linework);
    return named ? named : possible & of_linework;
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
            : kind == KIND_GAP        ? "gap=WIDTH"
                                      : "distance");
    }
    if (!plan_length(plan, "gap"))
        return SR_OK;
    /* Otherwise a gate would pass without having looked. */
    if (!(sought & 1U << KIND_GAP))
        return refuse(problem, "bad_option",
                      "Option gap sets a width, but gaps are found only when asked for. Add "
                      "kinds=gap or kinds=coverage.");
    TRY(plan_default(plan, "grid", DEFAULT_GRID, problem));
    plan->grid = plan_length(plan, "grid");
    return SR_OK;
}

/* Only an invalid feature has a reason, and only a gap a width. */
static sr_status add_details(sr_job *job, const fault_list *found)
{
    unsigned sought = sought_kinds(job->plan);
    if (!(sought & (1U << KIND_INVALID | 1U << KIND_GAP)))
        return SR_OK;
    uint32_t *reasons, *gaps;
    double *widths;
    NEW(reasons, job, found->faults.count);
    NEW(gaps, job, found->faults.count);
    NEW(widths, job, found->faults.count);
    for (uint32_t i = 0; i < found->faults.count; i++) {
        const fault *one = &found->faults.items[i];
        reasons[i] = one->kind == KIND_INVALID ? one->reason : SR_NONE;
        gaps[i] = one->kind == KIND_GAP ? i : SR_NONE;
        widths[i] = one->width;
    }
    if (sought & 1U << KIND_INVALID)
        TRY(table_add_column(
            job, (sr_column){"reason", SR_COLUMN_WORD, .words = flaw_names, .values = reasons}));
    if (sought & 1U << KIND_GAP)
        TRY(table_add_column(
            job, (sr_column){"width", SR_COLUMN_NUMBER, .numbers = widths, .values = gaps}));
    return SR_OK;
}

static bool is_truncated(const sr_job *job)
{
    return job->table->row_count == plan_number(job->plan, "limit");
}

static sr_status give_findings(sr_job *job, const fault_list *found)
{
    size_t count = found->faults.count, counts[KIND_COUNT] = {0};
    uint32_t *kinds, *starts;
    sr_point *points;
    NEW(kinds, job, count);
    NEW(points, job, count);
    NEW(starts, job, count + 1);
    starts[0] = 0;
    for (size_t i = 0; i < count; i++) {
        counts[kinds[i] = found->faults.items[i].kind]++;
        points[i] = found->faults.items[i].point;
        starts[i + 1] = found->faults.items[i].features_end;
    }
    sr_lists features = {starts, found->features.items};
    TRY(table_of_points(job, points, count));
    TRY(table_add_column(
        job, (sr_column){"kind", SR_COLUMN_WORD, .words = kind_names, .values = kinds}));
    TRY(table_add_column(job, (sr_column){"features", SR_COLUMN_LIST, .lists = features}));
    TRY(table_add_column(job, (sr_column){"ids", SR_COLUMN_IDS, .lists = features}));
    TRY(add_details(job, found));

    PUSH(&job->summary, (sr_fact){NULL, "ok", SR_FACT_FLAG, .number = count == 0});
    for (unsigned kind = 0; kind < KIND_COUNT; kind++)
        if (sought_kinds(job->plan) & 1U << kind)
            PUSH(&job->summary,
                 (sr_fact){"counts", kind_names[kind], .number = (double)counts[kind]});
    PUSH(&job->summary, (sr_fact){NULL, "truncated", SR_FACT_FLAG, .number = is_truncated(job)});
    job->table->has_findings = count > 0;
    return SR_OK;
}

static sr_status fail_strictly(sr_job *job, fault first)
{
    char x[SR_NUMBER_SIZE + 1], y[SR_NUMBER_SIZE + 1];
    x[sr_format_number(first.point.x, x)] = '\0';
    y[sr_format_number(first.point.y, y)] = '\0';
    size_t count = job->table->row_count;
    return refuse(job->problem, "check_failed",
                  "Found %s%zu fault%s, the first of kind %s at [%s,%s]. Check again without "
                  "strict to get the findings themselves.",
                  is_truncated(job) ? "at least " : "", count, count == 1 ? "" : "s",
                  kind_names[first.kind], x, y);
}

static sr_status run(sr_job *job)
{
    const sr_plan *plan = job->plan;
    feature_values between, within;
    TRY(job_property(job, "between", &between));
    TRY(job_property(job, "within", &within));
    fault_search search = {sought_kinds(plan),
                           {.grid = plan->grid,
                            .distance = plan_length(plan, "distance"),
                            .colours = between.groups,
                            .limit = plan_number(plan, "limit")},
                           .fill = (fill_rule)plan_number(plan, "fill"),
                           .gap = plan_length(plan, "gap")};
    /* A valid polygon's hole may touch its shell, so a coverage forbids only others' touches. */
    if ((plan_number(plan, "kinds") & (COVERAGE | 1U << SR_FAULT_TOUCH)) == COVERAGE &&
        !between.groups) {
        uint32_t *own;
        TRY(count_up(job, job->features.count, &own));
        search.touch_colours = own;
    }
    fault_list found;
    TRY(find_all_faults(job, &job->layer, &search, within, &found));
    TRY(give_findings(job, &found));
    if (found.faults.count > 0 && plan_number(plan, "strict"))
        return fail_strictly(job, found.faults.items[0]);
    sr_free(found.faults.items);
    return SR_OK;
}

const sr_operation check_operation = {
    "check", "Find crossings, near misses, invalid polygons, overlaps and gaps", options,
    finish_plan, .run = run};
