#include "coverage/funnel.h"

/* Positive if the way from `a` through `b` to `c` bends toward `hand`, 0 if it runs straight on,
 * and negative if it bends away or turns back. */
static int bend_toward(const gap_mesh *gap, int hand, uint32_t a, uint32_t b, uint32_t c)
{
    sr_pixel p = pixel_at(gap, a), q = pixel_at(gap, b), r = pixel_at(gap, c);
    int side = lattice_side(p, q, r);
    if (side != 0)
        return hand == LEFT ? side : -side;
    return same_pixel(q, r) || pixel_precedes(p, q) == pixel_precedes(q, r) ? 0 : -1;
}

sr_status funnel_begin(funnel *walk, uint32_t corner)
{
    walk->path.count = 0;
    PUSH(&walk->path, corner);
    for (int hand = LEFT; hand <= RIGHT; hand++) {
        walk->chains[hand].count = walk->apexes[hand] = 0;
        PUSH(&walk->chains[hand], corner);
    }
    return SR_OK;
}

sr_status funnel_add(funnel *walk, int hand, uint32_t corner)
{
    const gap_mesh *gap = walk->gap;
    index_array *own = &walk->chains[hand], *other = &walk->chains[!hand];
    size_t *apex = &walk->apexes[!hand];
    if (own->items[own->count - 1] == corner)
        return SR_OK;
    while (own->count > walk->apexes[hand] + 1 &&
           bend_toward(gap, hand, own->items[own->count - 2], own->items[own->count - 1], corner) <
               0)
        own->count--;
    while (own->count == walk->apexes[hand] + 1 && *apex + 1 < other->count &&
           bend_toward(gap, !hand, other->items[*apex], other->items[*apex + 1], corner) >= 0) {
        own->items[own->count - 1] = other->items[++*apex];
        PUSH(&walk->path, other->items[*apex]);
    }
    if (!same_pixel(pixel_at(gap, own->items[own->count - 1]), pixel_at(gap, corner)))
        PUSH(own, corner);
    return SR_OK;
}

sr_status funnel_end(funnel *walk, uint32_t corner)
{
    TRY(funnel_add(walk, LEFT, corner));
    const index_array *last = &walk->chains[LEFT];
    PUSH_ALL(&walk->path, last->items + walk->apexes[LEFT] + 1,
             last->count - walk->apexes[LEFT] - 1);
    return SR_OK;
}
