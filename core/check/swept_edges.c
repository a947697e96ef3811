#include "check/swept_edges.h"

#include <float.h>

/* `list` has the two ends of each segment in turn. */
static sr_status merge_segments(swept_edges *swept, void *owner, vertex_list list)
{
    index_array starts = {.owner = owner};
    for (uint32_t item = 0; item < list.count; item += 2)
        PUSH(&starts, item);
    TRY(find_sites(swept->check, owner, list, &swept->sites));
    TRY(find_edges(swept->check, owner, &swept->sites, &starts, &swept->edges));

    const sr_point *points = swept->sites.points;
    size_t edge_count = swept->edges.distinct.count, site_count = swept->sites.distinct.count;
    NEW(swept->segments, owner, edge_count + site_count);
    for (size_t edge = 0; edge < edge_count; edge++) {
        sr_edge ends = swept->edges.ends[edge];
        swept->segments[edge] = (segment){points[ends.from], points[ends.to]};
    }
    for (size_t site = 0; site < site_count; site++)
        swept->segments[edge_count + site] = (segment){points[site], points[site]};
    return SR_OK;
}

sr_status swept_edges_load(swept_edges *swept, void *owner, strip_search *part)
{
    const inspection *check = part->batch->check;
    intersection_list none = intersections_new(owner, part->batch);
    none.ignore = &part->found_in_cells;
    *swept = (swept_edges){part,
                           check,
                           .crossings = none,
                           .crossings_by = -DBL_MAX,
                           .touches = none,
                           .verticals.owner = owner};
    index_array ends = {.owner = owner};
    uint32_t colour = MIXED;
    for (size_t i = 0; i < part->count; i++) {
        if (!part->swept[i])
            continue;
        uint32_t own = colour_of(check, check->vertex_features[part->vertices[i]]);
        colour = ends.count ? blend(colour, own) : own;
        PUSH(&ends, part->vertices[i]);
        PUSH(&ends, part->vertices[i] + !same_point(part->segments[i].a, part->segments[i].b));
    }
    if (ends.count == 0 || colour != MIXED)
        return SR_OK;
    TRY(intersections_sort(&part->found_in_cells));
    return merge_segments(swept, owner, (vertex_list){ends.items, ends.count});
}

bool owns_crossing(const strip_search *part, const crossing *point)
{
    const strip *bounds = part->bounds;
    if (isinf(bounds->least_x) && isinf(bounds->end_x))
        return true; /* the only strip, where there may be no pixels to ask about */
    int64_t column = crossing_pixel(part->grid, point).x;
    return column >= bounds->first_column && column <= bounds->last_column;
}

static sr_status involve(intersection_list *list, const distinct_set *distinct, size_t index)
{
    size_t count;
    const uint32_t *features = distinct_features(distinct, index, &count);
    return intersections_involve(list, features, count);
}

sr_status add_touch(swept_edges *swept, uint32_t edge)
{
    if (swept->touches.all.count == 0) {
        size_t site = swept->sites_visited - 1;
        sr_point p = swept->sites.points[site];
        if (p.x < swept->part->bounds->least_x || p.x >= swept->part->bounds->end_x)
            return SR_OK;
        TRY(intersections_add(&swept->touches, crossing_at_vertex(p)));
        TRY(involve(&swept->touches, &swept->sites.distinct, site));
    }
    return involve(&swept->touches, &swept->edges.distinct, edge);
}

sr_status visit_next_site(swept_edges *swept)
{
    size_t site = swept->sites_visited++, going_on = 0;
    TRY(batch_step(swept->part->batch));
    TRY(intersections_report(&swept->touches));
    for (size_t i = 0; i < swept->verticals.count; i++) {
        uint32_t edge = swept->verticals.items[i];
        if (swept->edges.ends[edge].to > site) {
            TRY(add_touch(swept, edge));
            swept->verticals.items[going_on++] = edge;
        }
    }
    swept->verticals.count = going_on;
    for (; swept->edges_visited < swept->edges.distinct.count; swept->edges_visited++) {
        const segment *edge = &swept->segments[swept->edges_visited];
        if (swept->edges.ends[swept->edges_visited].from > site)
            break;
        if (edge->a.x == edge->b.x)
            PUSH(&swept->verticals, swept->edges_visited);
    }
    return SR_OK;
}

sr_status add_crossing(swept_edges *swept, const crossing *point, const uint32_t *edges,
                       size_t count)
{
    if (swept->crossings.all.count == 0) {
        bool is_sharp = point->error.x <= fabs(point->near.x) * 0x1p-30;
        swept->crossings_by =
            is_sharp ? point->near.x + point->error.x : crossing_ceiling(swept->part->grid, point);
    }
    TRY(intersections_add(&swept->crossings, *point));
    for (size_t i = 0; i < count; i++)
        TRY(involve(&swept->crossings, &swept->edges.distinct, edges[i]));
    return SR_OK;
}
