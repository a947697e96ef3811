/* check: the faults in linework as it is. */
#include "geojson/values.h"
#include "operations/job.h"

#include <sys/param.h>

enum { FINDINGS_IN_PROBLEM = 10 };

/* With no kinds named, all those are sought that have what they need. */
static bool settle(operation_plan *plan, problem *failure)
{
    unsigned possible = 1U << SR_FAULT_CROSSING | 1U << SR_FAULT_TOUCH;
    if (plan->grid_text)
        possible |= 1U << SR_FAULT_OFF_GRID;
    if (plan->has_distance)
        possible |= 1U << SR_FAULT_NEAR_VERTEX | 1U << SR_FAULT_NEAR_EDGE;
    if (!plan->faults)
        plan->faults = possible;
    if (!(plan->faults & ~possible))
        return true;
    int fault = __builtin_ctz(plan->faults & ~possible);
    return problem_set(failure, PROBLEM_BAD_OPTION,
                       "Option kinds names %s, which needs %s. Add that option, or leave the kind "
                       "out.",
                       fault_names[fault],
                       fault == SR_FAULT_OFF_GRID ? "grid or decimals" : "distance");
}

static bool needs_records(const operation_plan *plan)
{
    return plan->between;
}

static bool colour_features(job *work)
{
    const char *property = work->plan->between;
    if (!property)
        return true;
    size_t count = work->document.feature_count, holders;
    if (!(work->colours = sr_alloc(work->document.memory, count, sizeof *work->colours)))
        return problem_set_status(work->failure, SR_NO_MEMORY);
    if (!group_by_property(work->context, &work->document, property, work->colours, &holders,
                           work->failure))
        return false;
    /* Otherwise a misspelt name would let every check pass. */
    return holders > 0 || count == 0 ||
           problem_set(work->failure, PROBLEM_BAD_OPTION,
                       "Option between names \"%.80s\", but no feature has that property. Check "
                       "its spelling and letter case.",
                       property);
}

static sr_status compute(job *work)
{
    const operation_plan *plan = work->plan;
    sr_check_options options = {.faults = plan->faults,
                                .grid = plan->grid_text ? &plan->grid : NULL,
                                .distance = plan->has_distance ? &plan->distance : NULL,
                                .colours = work->colours,
                                .limit = plan->limit};
    return sr_check(work->context, &work->layer, &options, &work->findings);
}

/* "ok", "counts" for each kind that was sought, and "truncated". */
static void write_summary(text_buffer *out, const job *work)
{
    const sr_findings *findings = work->findings;
    size_t counts[FAULT_COUNT] = {0};
    for (size_t i = 0; i < findings->count; i++)
        counts[findings->faults[i]]++;
    text_add_string(out, findings->count == 0 ? ",\"ok\":true" : ",\"ok\":false");
    const char *before = ",\"counts\":{\"";
    for (unsigned fault = 0; fault < FAULT_COUNT; fault++) {
        if (!(work->plan->faults & 1U << fault))
            continue;
        text_add_string(out, before);
        text_add_string(out, fault_names[fault]);
        TEXT_ADD(out, "\":");
        text_add_index(out, counts[fault]);
        before = ",\"";
    }
    text_add_string(out, findings->truncated ? "},\"truncated\":true" : "},\"truncated\":false");
}

static char *problem_members(const job *work)
{
    text_buffer out = {.owner = work->context};
    write_summary(&out, work);
    TEXT_ADD(&out, ",\"findings\":[");
    size_t count = MIN(work->findings->count, FINDINGS_IN_PROBLEM);
    for (size_t i = 0; i < count; i++) {
        TEXT_ADD(&out, "\n");
        write_finding(&out, work->findings, i);
        text_add(&out, i + 1 < count ? "}," : "}]", 2);
    }
    char *members = out.failed ? NULL : strndup(out.bytes, out.size);
    sr_free(out.bytes);
    return members;
}

static bool judge(const job *work)
{
    const sr_findings *findings = work->findings;
    if (!work->plan->choices[OPTION_STRICT] || findings->count == 0)
        return true;
    if (!(work->failure->extra_text = problem_members(work)))
        return problem_set_status(work->failure, SR_NO_MEMORY);
    char first[POINT_ROOM + 1];
    *put_point(first, findings->points[0]) = '\0';
    return problem_set(work->failure, PROBLEM_CHECK_FAILED,
                       "Found %s%zu fault%s, the first of kind %s at [%s]. Check again without "
                       "strict to get the findings as GeoJSON.",
                       findings->truncated ? "at least " : "", findings->count,
                       findings->count == 1 ? "" : "s", fault_names[findings->faults[0]], first);
}

static void write_result(const job *work, geojson_writer *writer)
{
    write_summary(&writer->tail, work);
    write_findings(writer, work->findings);
}

const operation check_operation = {
    .name = "check",
    .summary = "Find crossings, touches, off-grid vertices and near misses",
    .options = 1U << OPTION_CHECKED_GRID | 1U << OPTION_DECIMALS | 1U << OPTION_KINDS |
               1U << OPTION_DISTANCE | 1U << OPTION_BETWEEN | 1U << OPTION_LIMIT |
               1U << OPTION_STRICT | 1U << OPTION_METRICS,
    .settle = settle,
    .needs_records = needs_records,
    .arrange = colour_features,
    .compute = compute,
    .judge = judge,
    .write = write_result,
};
