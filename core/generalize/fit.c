/* The size is nearly linear in the vertices, so a few secant steps find it. Each trial goes on from
 * the last that was too large, and so no collapse is made more than once or twice. */
#include "generalize/fit.h"

#include "generalize/reduce.h"
#include "generalize/refine.h"

enum { MOST_TRIALS = 24, LEAST_BYTES_PER_VERTEX = sizeof "[1,1]" };

static const double ENOUGH = 0.95, AIM = 0.98, CLOSE = 0.8, VERY_CLOSE = 0.98;

typedef struct {
    size_t vertices, bytes;
    int digits;
} trial;

typedef struct {
    const size_goal *goal;
    trial over, other; /* the smallest that was too large, and one more to draw a line through */
    bool keeps_digits; /* those of `over`, since a change of grid is a jump in size */
    placed_nodes *best;
    size_t best_bytes;
} fitting;

/* A quick measure rules out most trials. One that may fit is made in full, and kept if it is the
 * best. */
static sr_status measure(void *owner, fitting *work, const linework *lines, trial *made)
{
    const size_goal *goal = work->goal;
    placed_nodes *placed;
    *made = (trial){lines->node_count, .digits = work->over.digits};
    if (goal->may_coarsen && !work->keeps_digits)
        made->digits = spare_digits(lines, true);
    TRY(place_nodes_roughly(owner, lines, made->digits, &placed));
    TRY(goal->measure(goal->user, placed, &made->bytes));
    sr_free(placed);
    if (made->bytes > goal->bytes)
        return SR_OK;
    linework *refined;
    TRY(linework_copy(owner, lines, &refined));
    TRY(refine_linework(refined));
    TRY(place_nodes(owner, refined, made->digits, &placed));
    sr_free(refined);
    TRY(goal->measure(goal->user, placed, &made->bytes));
    work->keeps_digits |= placed->digits < made->digits && made->bytes > goal->bytes;
    made->digits = placed->digits;
    bool is_best = made->bytes <= goal->bytes && made->bytes > work->best_bytes;
    sr_free(is_best ? work->best : placed);
    work->best = is_best ? placed : work->best;
    work->best_bytes = is_best ? made->bytes : work->best_bytes;
    return SR_OK;
}

static bool fits(const fitting *work, trial made)
{
    return made.bytes > 0 && made.bytes <= work->goal->bytes;
}

/* A trial that fits is the better one to draw the line through, so it is kept once there is one.
 * The grid is held once the two are close, in case the goal lies in the jump from one grid to the
 * next. */
static void note_trial(fitting *work, trial made)
{
    if (fits(work, made)) {
        work->other = made;
    } else {
        work->other = fits(work, work->other) ? work->other : work->over;
        work->over = made;
    }
    double close = work->other.digits <= work->over.digits + 1 ? CLOSE : VERY_CLOSE;
    work->keeps_digits |= fits(work, work->other) &&
                          (double)work->other.vertices > close * (double)work->over.vertices;
}

/* Where the line through the two trials meets the aim. If they differ in their grid, or make no
 * sense together, it goes through the origin and the one whose grid the next will have. */
static size_t next_count(const fitting *work)
{
    trial over = work->over, from = over, to = work->other;
    bool is_line = to.digits == over.digits && to.bytes != over.bytes &&
                   (to.bytes > over.bytes) == (to.vertices > over.vertices);
    bool is_above_other = fits(work, to) && (is_line || !work->keeps_digits);
    size_t least = is_above_other ? to.vertices + 1 : 0;
    if (!is_line) {
        from = is_above_other ? to : over;
        to = (trial){0};
    }
    double slope =
        ((double)from.vertices - (double)to.vertices) / ((double)from.bytes - (double)to.bytes);
    double count =
        (double)from.vertices - slope * ((double)from.bytes - AIM * (double)work->goal->bytes);
    /* More vertices may need more digits, which that line knows nothing of. */
    if (is_above_other && !is_line)
        count = MIN(count, ((double)from.vertices + (double)over.vertices) / 2);
    return (size_t)MIN(MAX(count, (double)least), (double)(over.vertices - 1));
}

sr_status fit_to_size(void *owner, linework *lines, const size_goal *goal, placed_nodes **placed)
{
    SCRATCH(scratch, owner);
    sr_give(lines, scratch);
    fitting work = {.goal = goal};
    TRY(reduce_linework(lines, (reduction_goal){goal->bytes / LEAST_BYTES_PER_VERTEX, INFINITY}));
    TRY(measure(scratch, &work, lines, &work.over));
    bool is_done = work.best;
    for (int i = 0; i < MOST_TRIALS && !is_done && work.over.vertices > 0; i++) {
        size_t count = next_count(&work);
        linework *fewer;
        trial made;
        TRY(linework_copy(scratch, lines, &fewer));
        TRY(reduce_linework(fewer, (reduction_goal){count, INFINITY}));
        TRY(measure(scratch, &work, fewer, &made));
        bool is_over = made.bytes > goal->bytes;
        is_done = (double)work.best_bytes >= ENOUGH * (double)goal->bytes ||
                  (is_over ? made.vertices > count
                           : count + 1 == work.over.vertices && made.digits == work.over.digits);
        note_trial(&work, made);
        sr_free(is_over ? lines : fewer);
        lines = is_over ? fewer : lines;
    }
    *placed = work.best ? sr_give(work.best, owner) : NULL;
    return SR_OK;
}
