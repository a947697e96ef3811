/* The aim is the least area between the edges and their original stretches, plus a share of what
 * each feature has gained or lost. That is a sum of absolute values, which iteratively reweighted
 * least squares makes small. It only finds where vertices would like to be; pass.h then moves them.
 */
#include "generalize/refine.h"

#include "exact/grid.h"
#include "generalize/original.h"
#include "generalize/pass.h"

enum { VERTICES_PER_TASK = 1024, ROUNDS = 3, SWEEPS = 3, TRIES = 2 };

/* An absolute value is taken as a square below these shares of an edge's or a feature's error. */
static const double LEAST_HEIGHT = 0.3, LEAST_GAIN = 0.02;

/* The cost of a feature's gain of area, beside the same area between an edge and its stretch. */
static const double GAIN_WEIGHT = 0.25;

/* Reweighting takes short steps, so they are lengthened; but never past a share of an edge. */
static const double OVERSHOOT = 1.3, LONGEST_STEP = 0.3;

/* The weak spring, beside those of the edges; and the sharpness of an angle of 30 degrees. */
static const double STAY = 0.02, SHARPEST = 0.75;

/* The normal equations for moving an edge's two ends to its left, each by an area: its length times
 * the distance. */
typedef struct {
    double stiffness[2], coupling, pull[2];
    double error; /* the area between the edge and its stretch */
} edge_fit;

typedef struct {
    const linework *lines;
    original_lines original;
    sr_point *starts, *targets; /* per vertex */
    uint32_t *anchors;
    edge_fit *fits;
    double *errors; /* per feature, those of its edges */
} refinement;

static sr_point minus(sr_point a, sr_point b)
{
    return (sr_point){a.x - b.x, a.y - b.y};
}

static double cross(sr_point a, sr_point b)
{
    return a.x * b.y - a.y * b.x;
}

static double dot(sr_point a, sr_point b)
{
    return a.x * b.x + a.y * b.y;
}

static uint32_t points_between(const original_stretch *from, const original_stretch *to)
{
    return to->anchor - from->anchor + (to->anchor < from->anchor ? from->end - from->first : 0);
}

/* Each vertex takes the nearest point, up to half way to the anchors of its neighbours. */
static sr_status find_anchors(void *shared, size_t task)
{
    const refinement *work = shared;
    const original_stretch *stretches = work->original.stretches;
    size_t end = MIN((task + 1) * VERTICES_PER_TASK, work->lines->count);
    for (size_t i = task * VERTICES_PER_TASK; i < end; i++) {
        const line_vertex *vertex = &work->lines->vertices[i];
        const original_stretch *own = &stretches[i];
        work->anchors[i] = own->anchor;
        if (vertex->is_pinned)
            continue;
        uint32_t back = points_between(&stretches[vertex->before], own) / 2;
        uint32_t count = back + (points_between(own, &stretches[vertex->after]) + 1) / 2;
        uint32_t point =
            own->anchor - back + (own->anchor - own->first < back ? own->end - own->first : 0);
        for (double least = INFINITY; count-- > 0; point = point_after(own, point)) {
            sr_point way = minus(work->original.points[point], work->targets[i]);
            work->anchors[i] = dot(way, way) < least ? point : work->anchors[i];
            least = MIN(least, dot(way, way));
        }
    }
    return SR_OK;
}

/* Adds the part of a stretch from `from` to `to`, whose x is along the edge from 0 to 1, and whose
 * y is the height over it as an area. Gauss's two points serve for the whole part. */
static void add_part(edge_fit *fit, sr_point from, sr_point to, double least_height)
{
    static const double shares[] = {0.21132486540518713, 0.7886751345948129};
    double width = (to.x - from.x) / 2;
    for (int i = 0; i < 2; i++) {
        double t = from.x + shares[i] * (to.x - from.x),
               height = from.y + shares[i] * (to.y - from.y);
        double weight = width / MAX(fabs(height), least_height);
        t = MIN(MAX(t, 0), 1);
        fit->stiffness[0] += fabs(weight) * (1 - t) * (1 - t);
        fit->stiffness[1] += fabs(weight) * t * t;
        fit->coupling += fabs(weight) * t * (1 - t);
        fit->pull[0] += weight * height * (1 - t);
        fit->pull[1] += weight * height * t;
    }
}

static edge_fit fit_edge(const refinement *work, uint32_t edge, uint32_t next)
{
    const original_stretch *own = &work->original.stretches[edge];
    sr_point start = work->targets[edge], span = minus(work->targets[next], start);
    double inverse = 1 / MAX(dot(span, span), 1);
    uint32_t count = points_between(own, &work->original.stretches[next]);
    edge_fit fit = {.error = 0};
    for (int has_error = 0; has_error < 2; has_error++) {
        sr_point from = {0, 0};
        for (uint32_t i = 0, point = own->anchor; i <= count + 1;
             i++, point = point_after(own, point)) {
            sr_point way = i <= count ? minus(work->original.points[point], start) : span;
            sr_point to = {dot(way, span) * inverse, cross(span, way)};
            /* Level runs join the stretch to the ends of the edge. */
            from.y = i == 0 ? to.y : from.y;
            to.y = i > count ? from.y : to.y;
            if (has_error)
                add_part(&fit, from, to, fit.error * LEAST_HEIGHT + 1);
            else
                fit.error += fabs(to.x - from.x) * (fabs(from.y) + fabs(to.y)) / 2;
            from = to;
        }
    }
    return fit;
}

static sr_status fit_edges(void *shared, size_t task)
{
    const refinement *work = shared;
    size_t end = MIN((task + 1) * VERTICES_PER_TASK, work->lines->count);
    for (uint32_t edge = task * VERTICES_PER_TASK; edge < end; edge++) {
        uint32_t next = work->lines->vertices[edge].after;
        if (next != SR_NONE && work->original.stretches[edge].end > 0)
            work->fits[edge] = fit_edge(work, edge, next);
    }
    return SR_OK;
}

/* How hard a feature resists a change of its area. The push is bounded, and too weak to bend a
 * border that fits well. */
static double resistance_of(const refinement *work, uint32_t feature)
{
    if (feature == work->original.feature_count)
        return 0;
    return GAIN_WEIGHT /
           MAX(fabs(work->original.gains[feature]), LEAST_GAIN * work->errors[feature] + 1);
}

static void move_target(const refinement *work, uint32_t index)
{
    const line_vertex *vertex = &work->lines->vertices[index];
    sr_point a = work->targets[vertex->before], b = work->targets[index],
             c = work->targets[vertex->after];
    edge_fit *in = &work->fits[vertex->before], *out = &work->fits[index];
    const uint32_t *features = work->original.stretches[index].features;
    double *gains = work->original.gains;
    double left = resistance_of(work, features[0]), right = resistance_of(work, features[1]);

    /* Three springs, each at right angles to an edge or to the chord, and a weak one to stay. */
    sr_point ways[] = {minus(b, a), minus(c, b), minus(c, a)};
    double stiffness[] = {in->stiffness[1], out->stiffness[0], (left + right) * vertex->scale / 4};
    double pulls[] = {in->pull[1], out->pull[0],
                      (left * gains[features[0]] - right * gains[features[1]]) / 2};
    double stay =
        STAY * MIN(stiffness[0] * dot(ways[0], ways[0]), stiffness[1] * dot(ways[1], ways[1]));
    double xx = stay, xy = 0, yy = stay;
    sr_point force = {0, 0};
    for (int i = 0; i < 3; i++) {
        sr_point normal = {-ways[i].y, ways[i].x};
        xx += stiffness[i] * normal.x * normal.x;
        xy += stiffness[i] * normal.x * normal.y;
        yy += stiffness[i] * normal.y * normal.y;
        force = (sr_point){force.x + pulls[i] * normal.x, force.y + pulls[i] * normal.y};
    }
    double inverse = OVERSHOOT / (xx * yy - xy * xy);
    sr_point shift = {(yy * force.x - xy * force.y) * inverse,
                      (xx * force.y - xy * force.x) * inverse};
    double room = LONGEST_STEP * LONGEST_STEP * MIN(dot(ways[0], ways[0]), dot(ways[1], ways[1])) /
                  dot(shift, shift);
    if (!(inverse > 0 && room > 0))
        return;
    if (room < 1)
        shift = (sr_point){shift.x * sqrt(room), shift.y * sqrt(room)};
    sr_point moved = {b.x + shift.x, b.y + shift.y};
    if (sharpness(moved, a, c, vertex->scale) > MAX(SHARPEST, sharpness(b, a, c, vertex->scale)))
        return;

    work->targets[index] = moved;
    in->pull[0] -= in->coupling * cross(ways[0], shift);
    in->pull[1] -= in->stiffness[1] * cross(ways[0], shift);
    out->pull[0] -= out->stiffness[0] * cross(ways[1], shift);
    out->pull[1] -= out->coupling * cross(ways[1], shift);
    gains[features[0]] -= cross(ways[2], shift) * vertex->scale / 2;
    gains[features[1]] += cross(ways[2], shift) * vertex->scale / 2;
}

static sr_status find_targets(refinement *work)
{
    const linework *lines = work->lines;
    size_t tasks = (lines->count + VERTICES_PER_TASK - 1) / VERTICES_PER_TASK;
    for (int round = 0; round < ROUNDS; round++) {
        TRY(sr_for_each(memory_context(lines), tasks, find_anchors, work));
        for (size_t i = 0; i < lines->count; i++)
            work->original.stretches[i].anchor = work->anchors[i];
        TRY(sr_for_each(memory_context(lines), tasks, fit_edges, work));
        memset(work->errors, 0, (work->original.feature_count + 1) * sizeof *work->errors);
        for (size_t i = 0; i < lines->count; i++)
            for (int side = 0; side < 2 && work->original.stretches[i].end > 0; side++)
                work->errors[work->original.stretches[i].features[side]] +=
                    work->fits[i].error * lines->vertices[i].scale;
        for (int sweep = 0; sweep < SWEEPS; sweep++)
            for (uint32_t i = 0; i < lines->count; i++)
                if (!lines->vertices[i].is_pinned)
                    move_target(work, i);
    }
    return SR_OK;
}

/* A vertex moves once: all the way or, if that is refused, half of it. One that would move by no
 * more than rounding error stays, so that exact corners do. */
static line_edit choose_move(const void *user, const linework *lines, uint32_t index)
{
    const refinement *work = user;
    const line_vertex *vertex = &lines->vertices[index];
    line_edit edit = no_edit(lines, index);
    sr_point start = work->starts[index], way = minus(work->targets[index], start);
    sr_point chord = minus(work->starts[vertex->after], work->starts[vertex->before]);
    if (vertex->tries >= TRIES || (double)vertex->at.x != start.x ||
        (double)vertex->at.y != start.y || !(dot(way, way) > dot(chord, chord) * 1e-10))
        return edit;
    double share = vertex->tries ? 0.5 : 1;
    edit.point = (sr_pixel){vertex->at.x + (int64_t)(way.x * share),
                            vertex->at.y + (int64_t)(way.y * share)};
    if (same_pixel(edit.point, vertex->at) || !window_holds(&lines->limits, edit.point))
        return edit;
    sr_point a = offset_from(vertex->at, lines->vertices[vertex->before].at);
    sr_point c = offset_from(vertex->at, lines->vertices[vertex->after].at);
    if (sharpness(offset_from(vertex->at, edit.point), a, c, vertex->scale) >
        MAX(SPIKE, sharpness((sr_point){0, 0}, a, c, vertex->scale)))
        return edit;
    edit.last = vertex->after;
    edit.old_edges = edit.new_edges = 2;
    edit.next_try = vertex->tries + 1;
    edit.cost = 0;
    return edit;
}

sr_status refine_linework(linework *lines)
{
    if (lines->swept_area == 0)
        return SR_OK;
    SCRATCH(scratch, lines);
    refinement work = {.lines = lines};
    editor *edits;
    TRY(editor_new(scratch, lines, (edit_source){choose_move, &work, 2}, &edits));
    TRY(find_original(scratch, lines, &work.original));
    NEW(work.starts, scratch, lines->count);
    NEW(work.targets, scratch, lines->count);
    NEW(work.anchors, scratch, lines->count);
    NEW_ZEROED(work.fits, scratch, lines->count);
    NEW(work.errors, scratch, work.original.feature_count + 1);
    for (size_t i = 0; i < lines->count; i++)
        work.starts[i] = work.targets[i] = offset_from((sr_pixel){0, 0}, lines->vertices[i].at);
    TRY(find_targets(&work));
    for (size_t proposed = 1; proposed > 0;) {
        TRY(editor_update(edits));
        TRY(editor_run_pass(edits, SIZE_MAX, &proposed));
    }
    return SR_OK;
}
