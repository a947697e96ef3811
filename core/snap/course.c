/* The squared distances from a moving point to two sites differ by a linear function. So the
 * nearest sites are the lower envelope of lines, which one pass in the order of `along` finds. */
#include "snap/course.h"

#include "base/sort.h"

#include <stdlib.h>

course course_new(void *owner, const site_list *sites, const pixel_length *clearance)
{
    return (course){sites, clearance, .near.owner = owner, .order.owner = owner,
                    .stops.owner = owner};
}

/* A point of the edge, as its share of the way. The bottom is positive. */
typedef struct {
    __int128 top, bottom;
} share;

/* Where the edge is as far from one site as from another, which is further along. */
static share border_between(const candidate *first, const candidate *second)
{
    return (share){second->square - first->square, 2 * (second->along - first->along)};
}

static bool share_precedes(share a, share b)
{
    double left = wide_to_double(a.top) * wide_to_double(b.bottom);
    double right = wide_to_double(b.top) * wide_to_double(a.bottom);
    if (fabs(left - right) > fabs(left) * LENGTH_ERROR)
        return left < right;
    const __int128 factors[] = {a.top, b.bottom, b.top, a.bottom};
    big exact[4], difference;
    for (int i = 0; i < 4; i++)
        big_set(&exact[i], factors[i]);
    big_determinant(&difference, &exact[0], &exact[1], &exact[2], &exact[3]);
    return difference.sign < 0;
}

/* The vector from a pixel to a point of the edge, times the share's bottom. */
static void exact_offset(const course *work, sr_pixel origin, share place, big offset[2],
                         big *bottom)
{
    const int64_t runs[] = {work->to.x - work->from.x, work->to.y - work->from.y};
    const int64_t starts[] = {origin.x - work->from.x, origin.y - work->from.y};
    big top, run, start;
    big_set(&top, place.top);
    big_set(bottom, place.bottom);
    for (int axis = 0; axis < 2; axis++) {
        big_set(&run, runs[axis]);
        big_set(&start, starts[axis]);
        big_determinant(&offset[axis], &top, &run, bottom, &start);
    }
}

static bool reaches_exactly(const course *work, sr_pixel site, share place)
{
    big offset[2], bottom;
    exact_offset(work, site, place, offset, &bottom);
    big_multiply(&offset[0], &offset[0], &offset[0]);
    big_multiply(&offset[1], &offset[1], &offset[1]);
    big_add(&offset[0], &offset[0], &offset[1]);
    big_multiply(&bottom, &bottom, &bottom);
    return length_compare_exactly(work->sites->radius, &offset[0], &bottom) < 0;
}

/* Whether a point of the edge is closer than the radius to a site. */
static bool reaches(const course *work, sr_pixel site, share place)
{
    double part = wide_to_double(place.top) / wide_to_double(place.bottom);
    double along_x = part * (double)(work->to.x - work->from.x);
    double along_y = part * (double)(work->to.y - work->from.y);
    double x = along_x - (double)(site.x - work->from.x);
    double y = along_y - (double)(site.y - work->from.y);
    double distance = sqrt(x * x + y * y), radius = sqrt(work->sites->radius->square);
    if (fabs(distance - radius) > (fabs(along_x) + fabs(along_y) + distance) * LENGTH_ERROR)
        return distance < radius;
    return reaches_exactly(work, site, place);
}

/* Whether a site is closer than the radius to the part of the edge to which it is the nearest. */
static bool is_stop(const course *work, const candidate *before, const candidate *site,
                    const candidate *after)
{
    if (length_to_segment(work->sites->radius, work->from, work->to, site->at) >= 0)
        return false;
    share foot = {site->along, lattice_square(work->from, work->to)};
    share start = border_between(before, site), end = border_between(site, after);
    if (share_precedes(foot, start))
        return reaches(work, site->at, start);
    return !share_precedes(end, foot) || reaches(work, site->at, end);
}

static bool candidate_precedes(const void *user, uint32_t first, uint32_t second)
{
    const candidate *a = (const candidate *)user + first, *b = (const candidate *)user + second;
    if (a->along != b->along)
        return a->along < b->along;
    return a->square != b->square ? a->square < b->square : a->site < b->site;
}

void course_begin(course *work, sr_edge edge)
{
    work->edge = edge;
    work->from = work->sites->graph->nodes[edge.from];
    work->to = work->sites->graph->nodes[edge.to];
    work->near.count = work->order.count = work->stops.count = 0;
}

sr_status course_add(course *work, uint32_t site)
{
    sr_pixel at = site_pixel(work->sites, site);
    PUSH(&work->order, work->near.count);
    PUSH(&work->near, (candidate){lattice_dot(work->from, work->to, at),
                                  lattice_square(work->from, at), at, site});
    return SR_OK;
}

static const candidate *in_order(const course *work, size_t place)
{
    return &work->near.items[work->order.items[place]];
}

/* The first stop is the nearest site at the start, so nothing can hide it. */
static void add_to_envelope(course *work, uint32_t place)
{
    index_array *stops = &work->stops;
    for (; stops->count > 1; stops->count--) {
        const candidate *last = course_stop(work, stops->count - 1);
        if (share_precedes(border_between(course_stop(work, stops->count - 2), last),
                           border_between(last, in_order(work, place))))
            break;
    }
    stops->items[stops->count++] = place;
}

static void find_envelope(course *work, uint32_t first_site, uint32_t last_site)
{
    uint32_t first = 0, last = work->order.count - 1;
    while (in_order(work, first)->site != first_site)
        first++;
    while (in_order(work, last)->site != last_site)
        last--;
    work->stops.items[work->stops.count++] = first;
    for (uint32_t place = first + 1; in_order(work, place)->along < in_order(work, last)->along;
         place++)
        if (in_order(work, place)->along > in_order(work, place - 1)->along)
            add_to_envelope(work, place);
    add_to_envelope(work, last);
}

static void drop_distant_stops(course *work)
{
    uint32_t *stops = work->stops.items, kept = 1;
    const candidate *before = course_stop(work, 0);
    for (size_t stop = 1; stop + 1 < work->stops.count; stop++) {
        const candidate *site = course_stop(work, stop);
        if (is_stop(work, before, site, course_stop(work, stop + 1)))
            stops[kept++] = stops[stop];
        before = site;
    }
    stops[kept] = stops[work->stops.count - 1];
    work->stops.count = kept + 1;
}

sr_status course_find(course *work)
{
    const site_list *sites = work->sites;
    sr_edge edge = work->edge;
    if (sites->is_site[edge.from])
        TRY(course_add(work, edge.from));
    if (sites->is_site[edge.to])
        TRY(course_add(work, edge.to));
    TRY(sort_indexes(work->order.owner, work->order.items, work->order.count, candidate_precedes,
                     work->near.items));
    RESERVE(&work->stops, work->order.count);
    find_envelope(work, sites->nearest[edge.from], sites->nearest[edge.to]);
    drop_distant_stops(work);
    return SR_OK;
}

bool course_grazes(const course *work, size_t stop)
{
    uint32_t start = work->stops.items[stop], end = work->stops.items[stop + 1], place = start;
    const candidate *a = in_order(work, start), *b = in_order(work, end);
    int64_t span = llabs(work->to.x - work->from.x) + llabs(work->to.y - work->from.y);
    __int128 margin = (__int128)span * ((int64_t)work->clearance->reach + 1);
    while (place > 0 && in_order(work, place - 1)->along >= a->along - margin)
        place--;
    for (; place < work->order.count && in_order(work, place)->along <= b->along + margin; place++)
        if (place != start && place != end &&
            length_to_segment(work->clearance, a->at, b->at, in_order(work, place)->at) < 0)
            return true;
    return false;
}

sr_pixel course_midway(const course *work, size_t stop)
{
    share place = border_between(course_stop(work, stop), course_stop(work, stop + 1));
    big offset[2], bottom, half;
    exact_offset(work, (sr_pixel){0, 0}, place, offset, &bottom);
    big_set(&half, place.bottom / 2);
    big_add(&offset[0], &offset[0], &half);
    big_add(&offset[1], &offset[1], &half);
    bool inexact;
    return (sr_pixel){big_floor_divide(&offset[0], &bottom, &inexact),
                      big_floor_divide(&offset[1], &bottom, &inexact)};
}
