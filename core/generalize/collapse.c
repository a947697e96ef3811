#include "generalize/collapse.h"

#include "exact/grid.h"

/* A vertex tries each fair choice once a round. After the first, costs rise and spikes are allowed.
 */
enum { CHOICES = 3, ROUNDS = 3 };
static const float ROUND_WEIGHTS[ROUNDS] = {1, 3.5F, 10};

/* What the area that changes hands is multiplied by. They were fitted on tracts, communes and
 * fjords, for the least displacement with few spikes. */
static const struct {
    double removal;      /* since it changes the areas of features */
    double last_removal; /* on a chain, which can then never give that area back */
    double debt;         /* for each unit that a removal adds to it */
    double sharp_removal, spike_removal, sharp_point, spike_point;
} WEIGHTS = {1.5, 1.25, 0.25, -0.625, 0.25, 2.4, 1.5};

/* The corners A, B, C and D, with A at the origin. */
typedef struct {
    const linework *lines;
    const line_vertex *a, *b, *c;
    sr_point at_b, at_c, at_d;
    double scale;
} corners;

static const sr_point ORIGIN;

/* Twice the signed area of a triangle. */
static double area_of(sr_point a, sr_point b, sr_point c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/* Twice the area of the quadrilateral P-B-C-Q. If two sides cross, both its triangles count. */
static double area_between(sr_point p, sr_point b, sr_point c, sr_point q)
{
    double pbc = area_of(p, b, c), pcq = area_of(p, c, q);
    double pbq = area_of(p, b, q), bcq = pbc + pcq - pbq;
    if ((pbc < 0) == (pcq < 0) || (pbq < 0) == (bcq < 0))
        return fabs(pbc + pcq);
    /* The crossing cuts B-C, or else C-Q, in the ratio of its ends' heights over the other side. */
    if ((pbc < 0) == (pbq < 0))
        return fabs(pbc * pbq + bcq * pcq) / fabs(pbq - pcq);
    return fabs(bcq * pbc + pcq * pbq) / fabs(pbc - pbq);
}

static line_edit remove_vertex(const corners *at, line_edit edit)
{
    double area = area_of(ORIGIN, at->at_b, at->at_c), debt = at->a->debt + at->b->debt;
    double sharp = sharpness(at->at_b, ORIGIN, at->at_c, at->scale);
    double cost = fabs(area) * WEIGHTS.removal * (1 + WEIGHTS.sharp_removal * sharp) *
                  (at->a->is_pinned && at->c->is_pinned ? WEIGHTS.last_removal : 1);
    cost += WEIGHTS.debt * (fabs(debt + area) - fabs(debt));
    cost = MAX(cost, 0) * at->scale * (sharp > SPIKE ? WEIGHTS.spike_removal : 1);
    if (at->lines->degrees > 0)
        cost += bulge_of(at->lines, at->at_c, at->scale);
    edit.old_edges = 2;
    edit.new_edges = 1;
    edit.last = at->b->after;
    edit.cost = (float)cost;
    edit.swept_area = (float)(fabs(area) * at->scale);
    edit.debt = (float)(debt + area);
    return edit;
}

/* E slides along A-B or, if `on_last`, along D-C, to where the area is what it was. */
static line_edit collapse_segment(const corners *at, bool on_last, line_edit edit)
{
    sr_point b = at->at_b, c = at->at_c, d = at->at_d;
    double area =
        area_of(ORIGIN, b, c) + area_of(ORIGIN, c, d) + at->a->debt + at->b->debt + at->c->debt;
    sr_point from = on_last ? d : ORIGIN, toward = on_last ? c : b;
    double slide = area / area_of(ORIGIN, toward, d);
    sr_point e = {from.x + slide * (toward.x - from.x), from.y + slide * (toward.y - from.y)};
    if (!(slide > 0 && fabs(e.x) + fabs(e.y) < 0x1p51))
        return edit;
    e = (sr_point){nearest_integer(e.x), nearest_integer(e.y)};
    edit.point = (sr_pixel){at->a->at.x + (int64_t)e.x, at->a->at.y + (int64_t)e.y};
    if (!window_holds(&at->lines->limits, edit.point))
        return edit;
    double swept = on_last ? area_between(ORIGIN, b, c, e) : area_between(e, b, c, d);
    swept = (swept + fabs(area_of(from, toward, e))) * at->scale;
    double sharp = sharpness(e, ORIGIN, d, at->scale);
    double cost =
        swept * (1 + WEIGHTS.sharp_point * sharp) * (sharp > SPIKE ? WEIGHTS.spike_point : 1);
    /* On a straight line, where all is rounding error, an old vertex is better than a new one. */
    cost += (d.x * d.x + d.y * d.y) * LATTICE_ERROR * 16;
    if (at->lines->degrees > 0)
        cost += MAX(bulge_of(at->lines, e, at->scale),
                    bulge_of(at->lines, (sr_point){d.x - e.x, d.y - e.y}, at->scale));
    edit.old_edges = 3;
    edit.new_edges = 2;
    edit.last = at->c->after;
    edit.cost = (float)cost;
    edit.swept_area = (float)swept;
    edit.debt = (float)(area - area_of(ORIGIN, e, d));
    return edit;
}

static void put_in_order(const line_edit **a, const line_edit **b)
{
    const line_edit *least = (*b)->cost < (*a)->cost ? *b : *a;
    *b = least == *a ? *b : *a;
    *a = least;
}

line_edit choose_collapse(const void *unused, const linework *lines, uint32_t vertex)
{
    const line_vertex *vertices = lines->vertices, *b = &vertices[vertex];
    (void)unused;
    const line_edit none = no_edit(lines, vertex);
    if (b->is_pinned || b->tries >= CHOICES * ROUNDS)
        return none;
    const line_vertex *a = &vertices[b->before], *c = &vertices[b->after];
    corners at = {
        lines, a, b, c, offset_from(a->at, b->at), offset_from(a->at, c->at), .scale = b->scale};
    /* An islet that is too small for four vertices goes, and does not stay as a triangle. */
    if (b->islet != SR_NONE && a->before == c->after && a->before != SR_NONE)
        return none;
    line_edit edits[CHOICES] = {remove_vertex(&at, none), none, none};
    if (!c->is_pinned) {
        at.at_d = offset_from(a->at, vertices[c->after].at);
        edits[1] = collapse_segment(&at, false, none);
        edits[2] = collapse_segment(&at, true, none);
    }
    const line_edit *order[CHOICES] = {&edits[0], &edits[1], &edits[2]};
    put_in_order(&order[0], &order[1]);
    put_in_order(&order[1], &order[2]);
    put_in_order(&order[0], &order[1]);
    unsigned round = b->tries / CHOICES, place = b->tries % CHOICES;
    line_edit chosen = *order[place];
    bool has_next = place + 1 < CHOICES && order[place + 1]->cost < 4 * order[0]->cost;
    chosen.next_try = (uint8_t)(has_next ? b->tries + 1U : (round + 1) * CHOICES);
    chosen.cost *= ROUND_WEIGHTS[round];
    chosen.may_leave_spike = round > 0;
    return chosen;
}
