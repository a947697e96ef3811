/* The largest circle in a room, by branch and bound.
 *
 * The distance to a wall is convex, so over a triangle it lies under the plane through its values
 * at the corners. The highest point under the planes of a few walls bounds every circle centred in
 * the triangle. The circle that really fits at that point either is as good, or shows a wall that
 * was missed, or else the triangle is divided. Between straight walls the bound is tight at once.
 */
#include "base/sort.h"
#include "coverage/room.h"

#include <math.h>

enum { MOST_WALLS = 4, PROBES_PER_CELL = 3, RECENT_WALLS = 4 };

#define RADIUS_ERROR 0x1p-9 /* in pixels */

typedef struct {
    sr_point corners[3];
    uint32_t walls[MOST_WALLS];
    int wall_count;
} cell;

/* What a triangle is divided into. Halving a thin triangle again and again would multiply the
 * pieces that pass any one place, whereas a trapezoid can be cut straight across. */
typedef struct {
    sr_point corners[4];
    cell bounds; /* for its walls */
} trapezoid_cell;

struct room_gauge {
    room *space;
    circle best;
    double enough; /* if finite, all that is asked is whether a radius is larger */
    double error;  /* more than usual in a room so large that doubles lose as much */
    uint32_t recent[RECENT_WALLS]; /* that the last searches of the mesh found */
    size_t found_count, turns;
    ARRAY(sort_record) order;
    ARRAY(trapezoid_cell) cells;
};

typedef struct {
    double weights[3], height;
} summit;

typedef struct {
    double heights[MOST_WALLS][3];
    int count;
} roof;

sr_status new_gauge(void *owner, room_gauge **gauge)
{
    NEW(*gauge, owner, 1);
    **gauge = (room_gauge){.order.owner = owner, .cells.owner = owner};
    return SR_OK;
}

/* A bound must be above this to be worth a look. */
static double goal_of(const room_gauge *gauge)
{
    if (gauge->enough == INFINITY)
        return gauge->best.radius + gauge->error;
    return gauge->best.radius > gauge->enough ? INFINITY : gauge->enough + gauge->error;
}

static double height_at(const double heights[3], const double weights[3])
{
    return heights[0] * weights[0] + heights[1] * weights[1] + heights[2] * weights[2];
}

/* Dropping the weights' signs turns a point outside the triangle into a harmless one inside. To
 * spare divisions they need not add up to 1, and the height is multiplied by their sum. */
static inline void try_point(const roof *planes, double a, double b, double c, summit *top,
                             double *top_sum)
{
    summit here = {{fabs(a), fabs(b), fabs(c)}, INFINITY};
    double sum = fabs(a) + fabs(b) + fabs(c);
    for (int i = 0; i < planes->count; i++) {
        double height = height_at(planes->heights[i], here.weights);
        here.height = MIN(here.height, height);
    }
    if (here.height * *top_sum > top->height * sum) {
        *top = here;
        *top_sum = sum;
    }
}

/* It is at a corner, where a side meets a ridge, or where three planes meet. */
static summit find_summit(const roof *planes)
{
    summit top = {{1, 0, 0}, -1};
    double sum = 1;
    for (int corner = 0; corner < 3; corner++)
        try_point(planes, corner == 0, corner == 1, corner == 2, &top, &sum);
    for (int i = 0; i < planes->count; i++) {
        for (int j = 0; j < i; j++) {
            const double *p = planes->heights[i], *q = planes->heights[j];
            double e[3] = {p[0] - q[0], p[1] - q[1], p[2] - q[2]};
            try_point(planes, e[1], e[0], 0, &top, &sum);
            try_point(planes, 0, e[2], e[1], &top, &sum);
            try_point(planes, e[2], 0, e[0], &top, &sum);
            for (int k = 0; k < j; k++) {
                const double *r = planes->heights[k];
                double f[3] = {p[0] - r[0], p[1] - r[1], p[2] - r[2]};
                try_point(planes, e[1] * f[2] - e[2] * f[1], e[2] * f[0] - e[0] * f[2],
                          e[0] * f[1] - e[1] * f[0], &top, &sum);
            }
        }
    }
    return (summit){{top.weights[0] / sum, top.weights[1] / sum, top.weights[2] / sum},
                    top.height / sum};
}

/* Returns the plane's highest corner. */
static double set_plane(const room *space, const cell *part, int index, roof *planes)
{
    double *heights = planes->heights[index];
    for (int corner = 0; corner < 3; corner++)
        heights[corner] = sqrt(squared_to_wall(space, part->corners[corner], part->walls[index]));
    return MAX(heights[0], MAX(heights[1], heights[2]));
}

/* The height is 0 if one wall is enough to show that the cell is of no interest. */
static summit bound_cell(const room_gauge *gauge, const cell *part, roof *planes)
{
    double goal = goal_of(gauge);
    planes->count = part->wall_count;
    for (int i = 0; i < part->wall_count; i++)
        if (set_plane(gauge->space, part, i, planes) <= goal)
            return (summit){.height = 0};
    return find_summit(planes);
}

static bool has_wall(const cell *part, uint32_t wall)
{
    for (int i = 0; i < part->wall_count; i++)
        if (part->walls[i] == wall)
            return true;
    return false;
}

static cell cell_of(const room *space, uint32_t triangle)
{
    cell whole = {.wall_count = 0};
    corners_of(space, triangle, whole.corners);
    for (uint32_t side = 3 * triangle; side < 3 * triangle + 3; side++) {
        uint32_t wall = space->corners.items[space->sides.items[side].corner].wall;
        if (!has_wall(&whole, wall))
            whole.walls[whole.wall_count++] = wall;
    }
    return whole;
}

/* Fits a circle at the summit, and returns the wall that it touches; or, sparing a search of the
 * mesh, a known wall that is too near for the circle to be the best. */
static sr_status probe(room_gauge *gauge, uint32_t triangle, const cell *part, const summit *top,
                       uint32_t *wall)
{
    const sr_point *corners = part->corners;
    sr_point at = corners[0];
    for (int i = 1; i < 3; i++) {
        at.x += top->weights[i] * (corners[i].x - corners[0].x);
        at.y += top->weights[i] * (corners[i].y - corners[0].y);
    }
    wall_range nearest = {part->walls[0], INFINITY};
    for (size_t i = 0; i < part->wall_count + MIN(gauge->found_count, RECENT_WALLS); i++) {
        size_t own = part->wall_count;
        wall_range range =
            range_of(gauge->space, &at, 1, i < own ? part->walls[i] : gauge->recent[i - own]);
        nearest = range.squared < nearest.squared ? range : nearest;
    }
    *wall = nearest.wall;
    if (sqrt(nearest.squared) <= gauge->best.radius)
        return SR_OK;
    TRY(find_nearest_wall(gauge->space, triangle, &at, 1, &nearest));
    if (sqrt(nearest.squared) > gauge->best.radius)
        gauge->best = (circle){at, sqrt(nearest.squared)};
    if (nearest.wall != *wall)
        *wall = gauge->recent[gauge->found_count++ % RECENT_WALLS] = nearest.wall;
    return SR_OK;
}

/* Makes room for another wall, by dropping the one that is highest over the summit, bar `kept`. */
static void drop_wall(uint32_t kept, const summit *top, cell *part, roof *planes)
{
    if (part->wall_count < MOST_WALLS)
        return;
    int place = part->walls[0] == kept;
    for (int i = 0; i < MOST_WALLS; i++)
        if (part->walls[i] != kept && height_at(planes->heights[i], top->weights) >
                                          height_at(planes->heights[place], top->weights))
            place = i;
    planes->count = --part->wall_count;
    part->walls[place] = part->walls[MOST_WALLS - 1];
    memmove(planes->heights[place], planes->heights[MOST_WALLS - 1], sizeof *planes->heights);
}

/* Tightens the bound on a cell, and says whether a better circle may still be centred there. */
static sr_status search_cell(room_gauge *gauge, uint32_t triangle, cell *part, bool *is_in_doubt)
{
    roof planes;
    summit top = bound_cell(gauge, part, &planes);
    for (int probes = 0; probes < PROBES_PER_CELL && top.height > goal_of(gauge); probes++) {
        uint32_t wall;
        TRY(probe(gauge, triangle, part, &top, &wall));
        if (has_wall(part, wall))
            break;
        part->walls[part->wall_count] = wall;
        set_plane(gauge->space, part, part->wall_count, &planes);
        planes.count = ++part->wall_count;
        top = find_summit(&planes);
        drop_wall(wall, &top, part, &planes);
    }
    *is_in_doubt = top.height > goal_of(gauge);
    return SR_OK;
}

static sr_point part_way(sr_point a, sr_point b, double share)
{
    return (sr_point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

static int longest_side(const sr_point *corners, int count)
{
    int longest = 0;
    for (int i = 1; i < count; i++)
        if (squared_distance(corners[i], corners[(i + 1) % count]) >
            squared_distance(corners[longest], corners[(longest + 1) % count]))
            longest = i;
    return longest;
}

/* Cuts a triangle at its altitude, into two trapezoids that each have one side of no length. */
static sr_status divide_triangle(room_gauge *gauge, cell whole)
{
    int base = longest_side(whole.corners, 3);
    sr_point a = whole.corners[base], b = whole.corners[(base + 1) % 3];
    sr_point apex = whole.corners[(base + 2) % 3];
    double along = (apex.x - a.x) * (b.x - a.x) + (apex.y - a.y) * (b.y - a.y);
    sr_point foot = part_way(a, b, along / squared_distance(a, b));
    PUSH(&gauge->cells, (trapezoid_cell){{a, foot, apex, a}, whole});
    PUSH(&gauge->cells, (trapezoid_cell){{b, foot, apex, b}, whole});
    return SR_OK;
}

static sr_status search_trapezoid(room_gauge *gauge, uint32_t triangle, trapezoid_cell part)
{
    const sr_point *at = part.corners;
    bool is_in_doubt = false;
    for (int half = 0; half < 2 && !is_in_doubt; half++) {
        memcpy(part.bounds.corners, (sr_point[]){at[0], at[1 + half], at[2 + half]},
               sizeof part.bounds.corners);
        TRY(search_cell(gauge, triangle, &part.bounds, &is_in_doubt));
    }
    int first = longest_side(at, 4);
    sr_point a = at[first], b = at[(first + 1) % 4], c = at[(first + 2) % 4],
             d = at[(first + 3) % 4];
    if (!is_in_doubt || sqrt(squared_distance(a, b)) <= gauge->error)
        return SR_OK;
    sr_point near = part_way(a, b, 0.5), far = part_way(d, c, 0.5);
    PUSH(&gauge->cells, (trapezoid_cell){{a, near, far, d}, part.bounds});
    PUSH(&gauge->cells, (trapezoid_cell){{near, b, c, far}, part.bounds});
    return SR_OK;
}

static bool is_dropped(const room *space, uint32_t triangle)
{
    return space->sides.items[(size_t)3 * triangle].corner == SR_NONE;
}

static void start_search(room_gauge *gauge, room *space)
{
    gauge->space = space;
    gauge->found_count = 0;
    gauge->best = (circle){.radius = -1};
    double extent = 0;
    for (size_t corner = 0; corner < space->wall_count; corner++) {
        sr_point at = space->corners.items[corner].at;
        extent = MAX(extent, MAX(at.x, fabs(at.y)));
    }
    gauge->error = MAX(RADIUS_ERROR, extent * 0x1p-48);
    for (uint32_t triangle = 0; triangle < triangle_count(space); triangle++) {
        if (is_dropped(space, triangle))
            continue;
        sr_point corners[3];
        corners_of(space, triangle, corners);
        circle inside = incircle_of(corners);
        gauge->best = inside.radius > gauge->best.radius ? inside : gauge->best;
    }
}

static sr_status search_triangle(room_gauge *gauge, uint32_t triangle)
{
    gauge->cells.count = 0;
    cell whole = cell_of(gauge->space, triangle);
    bool is_in_doubt;
    TRY(poll_at(gauge, gauge->turns++));
    TRY(search_cell(gauge, triangle, &whole, &is_in_doubt));
    if (is_in_doubt)
        TRY(divide_triangle(gauge, whole));
    for (size_t next = 0; next < gauge->cells.count; next++) {
        TRY(poll_at(gauge, gauge->turns++));
        TRY(search_trapezoid(gauge, triangle, gauge->cells.items[next]));
    }
    return SR_OK;
}

/* Triangles are sorted by their bounds. The highest is searched first, and the rest by ever finer
 * strides, lest each of a long run be a little better than the last. */
static sr_status search_room(room_gauge *gauge)
{
    const room *space = gauge->space;
    if (space->wall_count == 3)
        return SR_OK;
    gauge->order.count = 0;
    for (uint32_t triangle = 0; triangle < triangle_count(space); triangle++) {
        TRY(poll_at(gauge, triangle));
        if (is_dropped(space, triangle))
            continue;
        cell whole = cell_of(space, triangle);
        roof planes;
        double bound = bound_cell(gauge, &whole, &planes).height;
        if (bound > goal_of(gauge))
            PUSH(&gauge->order, (sort_record){-sort_key(bound), 0, triangle});
    }
    TRY(sort_records(gauge, gauge->order.items, gauge->order.count));
    const sort_record *order = gauge->order.items;
    size_t count = gauge->order.count;
    if (count == 0)
        return SR_OK;
    TRY(search_triangle(gauge, order[0].index));
    for (size_t stride = (size_t)1 << (63 - __builtin_clzll(count)); stride > 0; stride /= 2)
        for (size_t i = stride; i < count && -order[i].major > sort_key(goal_of(gauge));
             i += 2 * stride)
            TRY(search_triangle(gauge, order[i].index));
    return SR_OK;
}

sr_status is_no_wider(room_gauge *gauge, room *space, double width, bool *answer)
{
    start_search(gauge, space);
    /* A width that was reported must be enough. But in a vast room, doubt counts as wide. */
    gauge->enough = width / 2 + 5 * RADIUS_ERROR - 2 * gauge->error;
    if (gauge->best.radius <= gauge->enough)
        TRY(search_room(gauge));
    *answer = gauge->best.radius <= gauge->enough;
    return SR_OK;
}

sr_status find_widest(room_gauge *gauge, room *space, circle *widest)
{
    start_search(gauge, space);
    gauge->enough = INFINITY;
    TRY(search_room(gauge));
    *widest = gauge->best;
    return SR_OK;
}
