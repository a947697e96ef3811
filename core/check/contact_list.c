#include "check/contact_list.h"

#include "base/sort.h"
#include "exact/nearest_crossing.h"

#include <stdlib.h>

contact_list contact_list_new(void *owner, const exact_grid *grid, finding_batch *batch)
{
    return (contact_list){grid, batch, .pending = {.owner = owner}, .features = {.owner = owner},
                          .order = {.owner = owner}};
}

static sr_status add_contact(contact_list *list, crossing place)
{
    uint32_t end = (uint32_t)list->features.count;
    PUSH(&list->pending, (contact){place, end, end});
    return SR_OK;
}

sr_status contact_list_add_crossing(contact_list *list, const crossing *point)
{
    crossing place = *point;
    for (int i = 0; i < 2; i++) {
        const segment *s = i ? place.second : place.first;
        if (s->a.x == s->b.x) {
            place.near.x = s->a.x;
            place.error.x = 0;
        } else if (s->a.y == s->b.y) {
            place.near.y = s->a.y;
            place.error.y = 0;
        }
    }
    return add_contact(list, place);
}

sr_status contact_list_add_touch(contact_list *list, sr_point point)
{
    return add_contact(list, (crossing){.near = point});
}

sr_status contact_list_involve(contact_list *list, const uint32_t *features, size_t count)
{
    RESERVE(&list->features, count);
    for (size_t i = 0; i < count; i++)
        list->features.items[list->features.count++] = features[i];
    list->pending.items[list->pending.count - 1].features_end = (uint32_t)list->features.count;
    return SR_OK;
}

/* ---- The order of places: crossings before touches, then by x, then by y ---- */

enum { UNDECIDED = 2 };

static int compare_estimates(double a, double b, double error)
{
    return fabs(a - b) > error || error == 0 ? (a > b) - (a < b) : UNDECIDED;
}

static bool same_segment(const segment *s, const segment *t)
{
    return same_point(s->a, t->a) && same_point(s->b, t->b);
}

static int compare_exactly(const exact_grid *grid, const crossing *a, const crossing *b)
{
    if ((same_segment(a->first, b->first) && same_segment(a->second, b->second)) ||
        (same_segment(a->first, b->second) && same_segment(a->second, b->first)))
        return 0;
    exact_point p, q;
    crossing_exactly(grid, a, &p);
    crossing_exactly(grid, b, &q);
    /* A larger exponent on one side is a larger divisor on the other. */
    big_scale(p.exponent > q.exponent ? &q.divisor : &p.divisor, abs(p.exponent - q.exponent), 0);
    big difference;
    big_determinant(&difference, &p.x, &q.divisor, &q.x, &p.divisor);
    if (difference.sign == 0)
        big_determinant(&difference, &p.y, &q.divisor, &q.y, &p.divisor);
    return difference.sign;
}

static int compare_places(const exact_grid *grid, const crossing *a, const crossing *b)
{
    if (!a->first != !b->first)
        return a->first ? -1 : 1;
    if (!a->first)
        return point_precedes(b->near, a->near) - point_precedes(a->near, b->near);
    int order = compare_estimates(a->near.x, b->near.x, a->error.x + b->error.x);
    if (order == 0)
        order = compare_estimates(a->near.y, b->near.y, a->error.y + b->error.y);
    return order == UNDECIDED ? compare_exactly(grid, a, b) : order;
}

typedef struct {
    const exact_grid *grid;
    const contact *contacts;
} contact_order;

static bool contact_precedes(const void *user, uint32_t a, uint32_t b)
{
    const contact_order *by = user;
    return compare_places(by->grid, &by->contacts[a].place, &by->contacts[b].place) < 0;
}

static sr_status order_contacts(const exact_grid *grid, const contact_array *contacts,
                                uint32_t *order)
{
    for (uint32_t i = 0; i < contacts->count; i++)
        order[i] = i;
    return sort_indexes(contacts->owner, order, contacts->count, contact_precedes,
                        &(contact_order){grid, contacts->items});
}

sr_status contacts_sort(const exact_grid *grid, contact_array *contacts)
{
    uint32_t *order;
    contact *sorted;
    NEW(order, contacts->owner, contacts->count);
    NEW(sorted, contacts->owner, contacts->count);
    TRY(order_contacts(grid, contacts, order));
    for (size_t i = 0; i < contacts->count; i++)
        sorted[i] = contacts->items[order[i]];
    sr_free(order);
    sr_free(contacts->items);
    contacts->items = sorted;
    contacts->capacity = contacts->count;
    return SR_OK;
}

/* ---- Making findings ---- */

static bool is_ignored(const contact_list *list, const crossing *place)
{
    for (size_t low = 0, high = list->ignore ? list->ignore->count : 0; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = compare_places(list->grid, &list->ignore->items[middle].place, place);
        if (order == 0)
            return true;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

static sr_point nearest_point(const contact_list *list, const crossing *place)
{
    sr_point point = place->near;
    if ((place->error.x == 0 && place->error.y == 0) ||
        (list->batch->check->means_shortest && crossing_nearest_quickly(place, &point)))
        return point;
    return crossing_nearest_exactly(list->grid, place);
}

/* Makes one finding of the contacts at one place. */
static sr_status report_place(contact_list *list, const uint32_t *indexes, size_t count)
{
    const contact *first = &list->pending.items[indexes[0]];
    if (is_ignored(list, &first->place))
        return SR_OK;
    for (size_t i = 0; i < count; i++) {
        const contact *one = &list->pending.items[indexes[i]];
        TRY(batch_involve(list->batch, list->features.items + one->first_feature,
                          one->features_end - one->first_feature));
    }
    if (batch_drop_if_alike(list->batch))
        return SR_OK;
    if (list->record)
        PUSH(list->record, *first);
    sr_fault fault = first->place.first ? SR_FAULT_CROSSING : SR_FAULT_TOUCH;
    return batch_report(list->batch, fault, nearest_point(list, &first->place));
}

sr_status contact_list_flush(contact_list *list)
{
    const contact *pending = list->pending.items;
    size_t count = list->pending.count;
    RESERVE(&list->order, count);
    uint32_t *order = list->order.items;
    TRY(order_contacts(list->grid, &list->pending, order));
    for (size_t start = 0, end = 1; start < count; end++) {
        TRY(batch_step(list->batch));
        if (end == count || compare_places(list->grid, &pending[order[start]].place,
                                           &pending[order[end]].place) != 0) {
            TRY(report_place(list, order + start, end - start));
            start = end;
        }
    }
    list->pending.count = list->features.count = 0;
    return SR_OK;
}
