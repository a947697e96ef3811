/* Vertices that are not pixel centres. Equal vertices lie in one strip, so each strip is a task. */
#include "check/searches.h"

static sr_status search_strip(const void *unused, size_t index, finding_batch *batch)
{
    (void)unused;
    const inspection *check = batch->check;
    SCRATCH(scratch, check->scratch);
    index_array vertices = {.owner = scratch};
    TRY(list_strip_vertices(check, index, &vertices));
    size_t strays = 0;
    for (size_t i = 0; i < vertices.count; i++) {
        sr_point p = check->lines->points[vertices.items[i]];
        vertices.items[strays] = vertices.items[i];
        strays += !is_on_grid(&check->grid, p.x) || !is_on_grid(&check->grid, p.y);
    }
    site_set sites;
    TRY(find_sites(check, scratch, (vertex_list){vertices.items, strays}, &sites));
    for (size_t site = 0; site < sites.distinct.count; site++) {
        TRY(batch_step(batch));
        TRY(involve_distinct(batch, &sites.distinct, site));
        TRY(batch_report(batch, (finding){sites.points[site], .fault = SR_FAULT_OFF_GRID}));
    }
    return SR_OK;
}

sr_status find_off_grid(inspection *check)
{
    return findings_search(check, check->strips.count, search_strip, NULL);
}
