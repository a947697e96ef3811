#include "check/intersections.h"

#include "base/sort.h"
#include "exact/nearest_crossing.h"

intersection_list intersections_new(void *owner, finding_batch *batch)
{
    return (intersection_list){batch, .all.owner = owner, .features.owner = owner,
                               .order.owner = owner};
}

sr_status intersections_add(intersection_list *list, crossing place)
{
    if (place.first)
        crossing_pin(&place);
    uint32_t end = (uint32_t)list->features.count;
    PUSH(&list->all, (intersection){place, end, end});
    return SR_OK;
}

sr_status intersections_involve(intersection_list *list, const uint32_t *features, size_t count)
{
    PUSH_ALL(&list->features, features, count);
    list->all.items[list->all.count - 1].features_end = (uint32_t)list->features.count;
    return SR_OK;
}

static int compare_places(const intersection_list *list, const crossing *a, const crossing *b)
{
    if (!a->first != !b->first)
        return a->first ? -1 : 1;
    return crossing_order(&list->batch->check->pixel_grid, a, b);
}

static bool comes_first(const void *user, uint32_t a, uint32_t b)
{
    const intersection_list *list = user;
    return compare_places(list, &list->all.items[a].place, &list->all.items[b].place) < 0;
}

sr_status intersections_sort(intersection_list *list)
{
    RESERVE(&list->order, list->all.count);
    for (uint32_t i = 0; i < list->all.count; i++)
        list->order.items[i] = i;
    return sort_indexes(list->order.owner, list->order.items, list->all.count, comes_first, list);
}

static bool has_place(const intersection_list *sorted, const crossing *place)
{
    for (size_t low = 0, high = sorted->all.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = compare_places(sorted, &intersection_by_rank(sorted, middle)->place, place);
        if (order == 0)
            return true;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

/* Makes one finding of some ranks, which are all at one place. */
static sr_status report_place(intersection_list *list, size_t first, size_t end)
{
    const intersection *head = intersection_by_rank(list, first);
    if (list->ignore && has_place(list->ignore, &head->place))
        return SR_OK;
    for (size_t rank = first; rank < end; rank++) {
        const intersection *one = intersection_by_rank(list, rank);
        TRY(batch_involve(list->batch, list->features.items + one->first_feature,
                          one->features_end - one->first_feature));
    }
    if (batch_drop_if_alike(list->batch))
        return SR_OK;
    if (list->record)
        PUSH(&list->record->all, *head);
    sr_point point = crossing_nearest(&list->batch->check->pixel_grid, &head->place);
    sr_fault fault = head->place.first ? SR_FAULT_CROSSING : SR_FAULT_TOUCH;
    return batch_report(list->batch, (finding){point, .fault = fault});
}

sr_status intersections_report(intersection_list *list)
{
    size_t count = list->all.count;
    TRY(intersections_sort(list));
    for (size_t first = 0, end = 1; first < count; end++) {
        TRY(batch_step(list->batch));
        if (end == count || compare_places(list, &intersection_by_rank(list, first)->place,
                                           &intersection_by_rank(list, end)->place) != 0) {
            TRY(report_place(list, first, end));
            first = end;
        }
    }
    list->all.count = list->features.count = 0;
    return SR_OK;
}
