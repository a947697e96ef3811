#include "check/brute_check.h"

#include "base/array.h"
#include "rounding/reference.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    sr_point read;
    mpq_t x, y;
    uint64_t features;
    bool on_grid;
} spot;

typedef struct {
    const spot *a, *b;
    uint64_t features;
} stick;

typedef struct {
    const sr_check_options *options;
    const sr_grid *given_grid;
    spot *spots, *crossings;
    stick *sticks;
    size_t spot_count, crossing_count, stick_count;
    mpq_t grid, distance_squared, u, v, w, z;
    plain_findings found;
} brute;

static void *with_room(void *items, size_t count, size_t size)
{
    if (count & (count - 1))
        return items;
    items = realloc(items, (2 * count + 1) * size);
    if (!items)
        abort();
    return items;
}

static void set_length(mpq_t value, const sr_grid *length)
{
    mpz_ui_pow_ui(mpq_numref(value), 10, (unsigned long)MAX(length->exponent, 0));
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)MAX(-length->exponent, 0));
    mpz_mul_ui(mpq_numref(value), mpq_numref(value), length->numerator);
    mpz_mul_ui(mpq_denref(value), mpq_denref(value), length->denominator);
    mpq_canonicalize(value);
}

static double nearest_double(const mpq_t value)
{
    double inner = mpq_get_d(value);
    return reference_is_nearest(inner, value) ? inner : nextafter(inner, mpq_sgn(value) * HUGE_VAL);
}

/* Returns whether the meaning is a multiple of the grid. */
static bool set_meaning(const brute *all, mpq_t meaning, double coordinate)
{
    reference_meaning(meaning, coordinate, all->given_grid);
    bool on_grid = mpz_cmp_ui(mpq_denref(meaning), 1) == 0;
    mpq_mul(meaning, meaning, all->grid);
    return on_grid;
}

static const spot *add_spot(brute *all, sr_point p, uint64_t features)
{
    spot *one = all->spots;
    while (one < all->spots + all->spot_count && (one->read.x != p.x || one->read.y != p.y))
        one++;
    if (one == all->spots + all->spot_count) {
        *one = (spot){.read = p};
        mpq_inits(one->x, one->y, NULL);
        one->on_grid = set_meaning(all, one->x, p.x);
        one->on_grid &= set_meaning(all, one->y, p.y);
        all->spot_count++;
    }
    one->features |= features;
    return one;
}

static void add_stick(brute *all, const spot *a, const spot *b, uint64_t features)
{
    stick wanted = {a < b ? a : b, a < b ? b : a, 0}, *one = all->sticks;
    while (one < all->sticks + all->stick_count && (one->a != wanted.a || one->b != wanted.b))
        one++;
    if (one == all->sticks + all->stick_count)
        all->sticks[all->stick_count++] = wanted;
    one->features |= features;
}

static void add_finding(brute *all, sr_fault fault, sr_point point, uint64_t features)
{
    const uint32_t *colours = all->options->colours;
    bool kept = !colours || fault == SR_FAULT_OFF_GRID;
    for (int feature = 0; !kept && feature < 64; feature++)
        kept = features >> feature & 1 && colours[feature] != colours[__builtin_ctzll(features)];
    if (!kept || !(all->options->faults >> fault & 1))
        return;
    all->found.items = with_room(all->found.items, all->found.count, sizeof *all->found.items);
    all->found.items[all->found.count++] = (plain_finding){fault, point, features};
}

/* The cross or dot product of the vectors from `origin` to `p` and to `q`. */
static int product(brute *all, mpq_t result, bool cross, const spot *origin, const spot *p,
                   const spot *q)
{
    mpq_sub(all->u, p->x, origin->x);
    mpq_sub(all->v, p->y, origin->y);
    mpq_sub(all->w, q->x, origin->x);
    mpq_sub(all->z, q->y, origin->y);
    mpq_mul(all->u, all->u, cross ? all->z : all->w);
    mpq_mul(all->v, all->v, cross ? all->w : all->z);
    (cross ? mpq_sub : mpq_add)(result, all->u, all->v);
    return mpq_sgn(result);
}

static void add_crossing(brute *all, const stick *s, const mpq_t share, uint64_t features)
{
    all->crossings = with_room(all->crossings, all->crossing_count, sizeof *all->crossings);
    spot *fresh = &all->crossings[all->crossing_count], *one = all->crossings;
    mpq_inits(fresh->x, fresh->y, NULL);
    mpq_sub(fresh->x, s->b->x, s->a->x);
    mpq_sub(fresh->y, s->b->y, s->a->y);
    mpq_mul(fresh->x, fresh->x, share);
    mpq_mul(fresh->y, fresh->y, share);
    mpq_add(fresh->x, fresh->x, s->a->x);
    mpq_add(fresh->y, fresh->y, s->a->y);
    fresh->read = (sr_point){nearest_double(fresh->x), nearest_double(fresh->y)};
    fresh->features = 0;
    while (one->read.x != fresh->read.x || !mpq_equal(one->x, fresh->x) ||
           !mpq_equal(one->y, fresh->y))
        one++;
    one->features |= features;
    if (one == fresh)
        all->crossing_count++;
    else
        mpq_clears(fresh->x, fresh->y, NULL);
}

static void find_crossings(brute *all)
{
    mpq_t first, second;
    mpq_inits(first, second, NULL);
    for (const stick *s = all->sticks; s < all->sticks + all->stick_count; s++) {
        for (const stick *t = all->sticks; t < s; t++) {
            if (product(all, first, true, s->a, s->b, t->a) *
                        product(all, second, true, s->a, s->b, t->b) >=
                    0 ||
                product(all, first, true, t->a, t->b, s->a) *
                        product(all, second, true, t->a, t->b, s->b) >=
                    0)
                continue;
            mpq_sub(second, first, second);
            mpq_div(first, first, second);
            add_crossing(all, s, first, s->features | t->features);
        }
    }
    for (size_t i = 0; i < all->crossing_count; i++) {
        spot *one = &all->crossings[i];
        add_finding(all, SR_FAULT_CROSSING, one->read, one->features);
        mpq_clears(one->x, one->y, NULL);
    }
    mpq_clears(first, second, NULL);
}

static void find_faults_at(brute *all, const spot *p)
{
    mpq_t area, square;
    mpq_inits(area, square, NULL);
    uint64_t touched = 0;
    for (const stick *s = all->sticks; s < all->sticks + all->stick_count; s++) {
        if (product(all, area, false, s->a, s->b, p) <= 0 ||
            product(all, area, false, s->b, s->a, p) <= 0)
            continue;
        if (product(all, area, true, s->a, s->b, p) == 0) {
            touched |= s->features;
            continue;
        }
        product(all, square, false, s->a, s->b, s->b);
        mpq_mul(area, area, area);
        mpq_div(area, area, square);
        if (mpq_cmp(area, all->distance_squared) < 0)
            add_finding(all, SR_FAULT_NEAR_EDGE, p->read, p->features | s->features);
    }
    if (touched)
        add_finding(all, SR_FAULT_TOUCH, p->read, p->features | touched);
    if (!p->on_grid)
        add_finding(all, SR_FAULT_OFF_GRID, p->read, p->features);
    for (const spot *q = all->spots; q < p; q++) {
        product(all, square, false, p, q, q);
        sr_point midway = {p->read.x / 2 + q->read.x / 2, p->read.y / 2 + q->read.y / 2};
        if (mpq_cmp(square, all->distance_squared) < 0)
            add_finding(all, SR_FAULT_NEAR_VERTEX, midway, p->features | q->features);
    }
    mpq_clears(area, square, NULL);
}

static int compare_findings(const void *first, const void *second)
{
    const plain_finding *a = first, *b = second;
    if (a->fault != b->fault)
        return a->fault < b->fault ? -1 : 1;
    if (a->point.x != b->point.x)
        return a->point.x < b->point.x ? -1 : 1;
    if (a->point.y != b->point.y)
        return a->point.y < b->point.y ? -1 : 1;
    return (a->features > b->features) - (a->features < b->features);
}

static plain_findings in_order(plain_findings found)
{
    if (found.count > 1)
        qsort(found.items, found.count, sizeof *found.items, compare_findings);
    return found;
}

plain_findings brute_check(const sr_layer *layer, const sr_check_options *options)
{
    const sr_lines *lines = &layer->lines;
    size_t room = lines->path_starts[lines->path_count] + 1;
    const sr_grid beyond_doubles = {1, 1, 309};
    brute all = {options, options->grid ? options->grid : &beyond_doubles,
                 calloc(room, sizeof(spot)), .sticks = calloc(room, sizeof(stick))};
    mpq_inits(all.grid, all.distance_squared, all.u, all.v, all.w, all.z, NULL);
    set_length(all.grid, all.given_grid);
    if (options->distance)
        set_length(all.distance_squared, options->distance);
    mpq_mul(all.distance_squared, all.distance_squared, all.distance_squared);

    for (size_t path = 0; path < lines->path_count; path++) {
        uint64_t feature = (uint64_t)1 << layer->shape_features[path];
        const spot *last = NULL;
        for (uint32_t v = lines->path_starts[path]; v < lines->path_starts[path + 1]; v++) {
            const spot *next = add_spot(&all, lines->points[v], feature);
            if (last && last != next)
                add_stick(&all, last, next, feature);
            last = next;
        }
    }
    find_crossings(&all);
    for (size_t i = 0; i < all.spot_count; i++)
        find_faults_at(&all, &all.spots[i]);

    for (size_t i = 0; i < all.spot_count; i++)
        mpq_clears(all.spots[i].x, all.spots[i].y, NULL);
    mpq_clears(all.grid, all.distance_squared, all.u, all.v, all.w, all.z, NULL);
    free(all.spots);
    free(all.crossings);
    free(all.sticks);
    return in_order(all.found);
}

plain_findings plain_findings_of(const sr_findings *findings)
{
    plain_findings plain = {calloc(findings->count + 1, sizeof(plain_finding)), findings->count};
    for (size_t i = 0; i < findings->count; i++) {
        uint64_t set = 0;
        for (uint32_t at = findings->features.starts[i]; at < findings->features.starts[i + 1];
             at++) {
            if (set >> findings->features.members[at])
                ck_abort_msg("the features of finding %zu do not rise", i);
            set |= (uint64_t)1 << findings->features.members[at];
        }
        plain.items[i] = (plain_finding){findings->faults[i], findings->points[i], set};
    }
    return in_order(plain);
}
