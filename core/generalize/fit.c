/* The size is nearly linear in the vertices, so a few secant steps find it. Each trial goes on from
 * the last that was too large, and so no collapse is made more than once or twice. */
#include "generalize/fit.h"

#include "generalize/reduce.h"
#include "generalize/refine.h"

enum { MOST_TRIALS = 24, LEAST_BYTES_PER_VERTEX = sizeof "[1,1]" };

static const double ENOUGH = 0.95, AIM = 0.98;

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
    work->keeps_digits |= placed->digits < made->digits;
    made->digits = placed->digits;
    bool is_best = made->bytes <= goal->bytes && made->bytes > work->best_bytes;
    sr_free(is_best ? work->best : placed);
    work->best = is_best ? placed : work->best;
    work->best_bytes = is_best ? made->bytes : work->best_bytes;
    return SR_OK;
}

static size_t next_count(const fitting *work)
{
    trial over = work->over, other = work->other;
    if (other.digits != over.digits ||
        (other.bytes > over.bytes) != (other.vertices > over.vertices))
        other = (trial){0};
    double slope = ((double)over.vertices - (double)other.vertices) /
                   ((double)over.bytes - (double)other.bytes);
    double count =
        (double)over.vertices - slope * ((double)over.bytes - AIM * (double)work->goal->bytes);
    size_t least = other.vertices < over.vertices && other.bytes ? other.vertices + 1 : 0;
    return MIN(count > (double)least ? (size_t)count : least, over.vertices - 1);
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
        work.keeps_digits |= !is_over;
        work.other = is_over && work.other.vertices < made.vertices && work.other.bytes ? work.other
                     : is_over                                                          ? work.over
                                                                                        : made;
        work.over = is_over ? made : work.over;
        sr_free(is_over ? lines : fewer);
        lines = is_over ? fewer : lines;
    }
    *placed = work.best ? sr_give(work.best, owner) : NULL;
    return SR_OK;
}
