/* Looks for each fault in turn, until the limit is reached. */
#include "check/searches.h"
#include "layer/subset.h"

enum {
    TOUCHES = 1 << SR_FAULT_TOUCH,
    INTERSECTIONS = 1 << SR_FAULT_CROSSING | TOUCHES,
    NEAR_FAULTS = 1 << SR_FAULT_NEAR_VERTEX | 1 << SR_FAULT_NEAR_EDGE,
    VERTICES_PER_TASK = 1 << 12,
};

/* ---- One layer ---- */

static bool still_seeks(const inspection *check, unsigned faults)
{
    return check->options->faults & faults && !is_at_limit(check);
}

/* Fine pixels share out the work best. A decimal grid of our own may stand in for the caller's
 * whenever both leave every coordinate meaning its shortest decimal. */
static sr_status cut_strips(inspection *check)
{
    exact_grid fine = fine_grid_for(check->magnitude);
    bool stands_in =
        means_shortest_decimals(&check->grid, check->magnitude) && check->magnitude < fine.limit;
    check->pixel_grid = stands_in ? fine : check->grid;
    check->has_pixels = stands_in || check->options->grid;
    /* Cut as if for one thread, whatever there are, since findings come in the order of strips. */
    return cut_into_strips(check->scratch, &check->pixel_grid, check->lines,
                           check->has_pixels ? 1 : 0, &check->strips);
}

static sr_status list_vertex_features(inspection *check)
{
    const sr_layer *layer = check->layer;
    uint32_t *features, vertex = 0;
    NEW(features, check->scratch, check->vertex_count);
    for (size_t shape = 0; shape < layer->shape_count; shape++)
        for (uint32_t end = first_vertex_of(layer, shape + 1); vertex < end; vertex++)
            features[vertex] = layer->shape_features[shape];
    check->vertex_features = features;
    return SR_OK;
}

static sr_status find_touches_alone(const inspection *check, const uint32_t *colours)
{
    check_options options = {TOUCHES, .colours = colours, .limit = check->options->limit};
    inspection touches = *check;
    touches.options = &options;
    return find_intersections(&touches);
}

static sr_status check_linework(inspection *check)
{
    TRY(list_vertex_features(check));
    if (still_seeks(check, TOUCHES) && check->options->touch_colours) {
        TRY(find_touches_alone(check, check->options->touch_colours));
        check->options->faults &= ~TOUCHES;
    }
    if (still_seeks(check, INTERSECTIONS))
        TRY(find_intersections(check));
    if (still_seeks(check, 1 << SR_FAULT_OFF_GRID))
        TRY(find_off_grid(check));
    if (!still_seeks(check, NEAR_FAULTS))
        return SR_OK;
    site_set sites;
    TRY(find_all_sites(check, &sites));
    if (still_seeks(check, 1 << SR_FAULT_NEAR_VERTEX))
        TRY(find_near_vertices(check, &sites));
    if (still_seeks(check, 1 << SR_FAULT_NEAR_EDGE))
        TRY(find_near_edges(check, &sites));
    return SR_OK;
}

static sr_status check_layer(inspection *check)
{
    if (check->vertex_count == 0)
        return SR_OK;
    if (still_seeks(check, 1 << FAULT_INVALID))
        TRY(find_invalid(check));
    if (still_seeks(check, 1 << FAULT_OVERLAP | LINEWORK_FAULTS))
        TRY(cut_strips(check));
    bool may_touch = true;
    if (still_seeks(check, 1 << FAULT_OVERLAP))
        TRY(find_overlaps(check, &may_touch));
    if (!may_touch)
        check->options->faults &= ~TOUCHES;
    if (still_seeks(check, LINEWORK_FAULTS))
        TRY(check_linework(check));
    return still_seeks(check, 1 << FAULT_GAP) ? find_gaps(check) : SR_OK;
}

/* ---- Groups of features, each as a layer of its own ---- */

static sr_status add_findings(const sr_layer *layer, check_options options, finding_list *found);

typedef struct {
    sr_lists shapes;         /* per group */
    index_array task_starts; /* the first group of each task, since small ones share a task */
} group_search;

static sr_status check_some_groups(const void *shared, size_t task, finding_batch *batch)
{
    const group_search *search = shared;
    const inspection *check = batch->check;
    check_options options = *check->options;
    options.groups = NULL;
    options.faults &= ~(1U << FAULT_DANGLE);
    options.limit = batch->room;
    for (size_t group = search->task_starts.items[task];
         group < search->task_starts.items[task + 1] && batch->found.findings.count < batch->room;
         group++) {
        SCRATCH(scratch, check->scratch);
        const uint32_t *span = &search->shapes.starts[group];
        sr_layer layer;
        TRY(layer_subset(scratch, check->layer, search->shapes.members + span[0], span[1] - span[0],
                         &layer, NULL));
        TRY(add_findings(&layer, options, &batch->found));
    }
    return SR_OK;
}

static sr_status check_groups(inspection *check)
{
    const sr_layer *layer = check->layer;
    size_t group_count = check->options->group_count;
    group_search search = {.task_starts.owner = check->scratch};
    entry_array entries = {.owner = check->scratch};
    uint32_t *sizes;
    NEW_ZEROED(sizes, check->scratch, group_count);
    for (uint32_t shape = 0; shape < layer->shape_count; shape++) {
        uint32_t group = check->options->groups[layer->shape_features[shape]];
        PUSH(&entries, (list_entry){group, shape});
        sizes[group] += first_vertex_of(layer, shape + 1) - first_vertex_of(layer, shape);
    }
    TRY(group_entries(check->scratch, &entries, group_count, &search.shapes));
    for (size_t group = 0, size = VERTICES_PER_TASK; group < group_count; size += sizes[group++]) {
        if (size >= VERTICES_PER_TASK) {
            PUSH(&search.task_starts, group);
            size = 0;
        }
    }
    PUSH(&search.task_starts, group_count);
    return findings_search(check, search.task_starts.count - 1, check_some_groups, &search);
}

/* ---- The ways in ---- */

static sr_status add_findings(const sr_layer *layer, check_options options, finding_list *found)
{
    SCRATCH(scratch, found->findings.owner);
    inspection check = {.context = memory_context(scratch),
                        .scratch = scratch,
                        .options = &options,
                        .found = found,
                        .grid = exact_grid_of(options.grid),
                        .layer = layer,
                        .lines = &layer->lines,
                        .vertex_count = lines_vertex_count(&layer->lines),
                        .magnitude = lines_magnitude(&layer->lines)};
    if (check.magnitude >= check.grid.limit)
        return SR_OUT_OF_RANGE;
    TRY(options.groups ? check_groups(&check) : check_layer(&check));
    return still_seeks(&check, 1 << FAULT_DANGLE) ? find_dangles(&check) : SR_OK;
}

sr_status find_faults(void *owner, const sr_layer *layer, const check_options *options,
                      const check_result **result)
{
    SCRATCH(scratch, owner);
    finding_list found = {.findings.owner = scratch, .features.owner = scratch};
    TRY(add_findings(layer, *options, &found));
    TRY(findings_to_result(scratch, &found, options, result));
    sr_give(*result, owner);
    return SR_OK;
}

static bool options_are_valid(const sr_check_options *options)
{
    if (!options || options->limit == 0 || options->faults & ~(unsigned)LINEWORK_FAULTS)
        return false;
    bool needs_grid = options->grid || options->faults & 1 << SR_FAULT_OFF_GRID;
    bool needs_distance = options->faults & NEAR_FAULTS;
    return (!needs_grid || grid_is_valid(options->grid)) &&
           (!needs_distance || grid_is_valid(options->distance));
}

sr_status sr_check(sr_context *context, const sr_layer *layer, const sr_check_options *options,
                   const sr_findings **findings)
{
    if (!context || !findings || !options_are_valid(options))
        return SR_BAD_ARGUMENT;
    TRY(layer_validate(layer));
    check_options wanted = {options->faults, options->grid, options->distance, options->colours,
                            .limit = options->limit};
    const check_result *result;
    TRY(find_faults(context, layer, &wanted, &result));
    *findings = &result->findings; /* its first member, so sr_free takes the whole */
    return SR_OK;
}
