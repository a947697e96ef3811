/* Narrow gaps. As in cleaning, the polygons are rounded alone and stably. */
#include "check/searches.h"
#include "layer/subset.h"

static sr_status report_gaps(const void *shared, size_t task, finding_batch *batch)
{
    (void)task;
    const patch_list *gaps = shared;
    for (size_t i = 0; i < gaps->all.count; i++) {
        measured_patch gap = gaps->all.items[i];
        if (gap.fate != PATCH_FILLED)
            continue;
        const uint32_t *span = &gaps->features.starts[i];
        TRY(batch_involve(batch, gaps->features.members + span[0], span[1] - span[0]));
        if (!batch_drop_if_alike(batch))
            TRY(batch_report(batch, (finding){gap.centre, gap.width, .fault = FAULT_GAP}));
    }
    return SR_OK;
}

sr_status find_gaps(inspection *check)
{
    const check_options *options = check->options;
    sr_layer layer = *check->layer;
    index_array polygons = {.owner = check->scratch};
    for (uint32_t shape = 0; shape < layer.shape_count; shape++)
        if (is_shape_of(&layer, shape, SR_PATH_SHELL))
            PUSH(&polygons, shape);
    if (polygons.count == 0)
        return SR_OK;
    if (polygons.count < layer.shape_count)
        TRY(layer_subset(check->scratch, check->layer, polygons.items, polygons.count, &layer,
                         NULL));
    const sr_graph *graph;
    TRY(sr_round(check->context, &layer.lines, options->grid, SR_MODE_STABLE, SR_ROUND_ROUTES,
                 &graph));
    sr_give(graph, check->scratch);
    patch_list gaps;
    TRY(find_narrow_gaps(check->scratch, (rounded_layer){&layer, graph},
                         (filling){options->nonzero ? FILL_NONZERO : FILL_ODD, NULL}, options->gap,
                         &gaps));
    return findings_search(check, 1, report_gaps, &gaps);
}
