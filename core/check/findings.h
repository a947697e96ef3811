/* Collecting findings up to a limit, from tasks on any threads, in an order that does not depend on
 * them: the result is the first findings of the tasks taken in turn. */
#ifndef CHECK_FINDINGS_H
#define CHECK_FINDINGS_H

#include "base/pairs.h"
#include "cells/strips.h"
#include "check/check.h"
#include "exact/side.h"

#include <stdatomic.h>

enum { STEPS_PER_POLL = 1024 };

/* A fault at one place. */
typedef struct {
    sr_point point;
    double width;          /* of a gap */
    uint32_t features_end; /* in its list */
    uint8_t fault;
    uint8_t reason; /* why a feature is invalid */
} finding;

typedef struct {
    ARRAY(finding) findings;
    index_array features; /* of each finding in turn, then of the one being made */
} finding_list;

/* The check of one layer. */
typedef struct {
    sr_context *context;
    void *scratch;
    check_options *options; /* a fault is struck out once it is settled */
    finding_list *found;
    exact_grid grid; /* the caller's */
    const sr_layer *layer;
    const sr_lines *lines;
    size_t vertex_count;
    double magnitude; /* of the largest coordinate */

    /* For overlaps and linework. */
    exact_grid pixel_grid; /* for sharing out the work; it gives coordinates the same meanings */
    bool has_pixels;       /* false if the coordinates are too large for any grid */
    strip_list strips;
    const uint32_t *vertex_features; /* for linework only */
} inspection;

/* The findings of one task. */
typedef struct {
    const inspection *check;
    finding_list found;
    size_t room; /* the most findings that can still be needed */
    size_t task, steps;
    const atomic_size_t *last_task_needed;
    bool stopped;
} finding_batch;

static inline bool is_sought(const inspection *check, sr_fault fault)
{
    return check->options->faults >> fault & 1;
}

static inline bool is_at_limit(const inspection *check)
{
    return check->found->findings.count >= check->options->limit;
}

/* The calls on a batch return SR_CANCELLED once no more is needed from its task. A task passes that
 * on like any failure. */
typedef sr_status search_task(const void *search, size_t index, finding_batch *batch);

/* Runs the tasks, and adds their findings to those of `check`. Unless `pairs` is NULL, each finding
 * has two features and is dropped if that set has them. The set gains them, but not while any task
 * runs, and a task must itself leave out the pairs that it has. */
sr_status findings_search_pairs(inspection *check, size_t task_count, search_task *task,
                                const void *search, pair_set *pairs);

static inline sr_status findings_search(inspection *check, size_t task_count, search_task *task,
                                        const void *search)
{
    return findings_search_pairs(check, task_count, task, search, NULL);
}

/* Adds features to the finding being made. */
sr_status batch_involve(finding_batch *batch, const uint32_t *features, size_t count);

/* Drops that finding, and returns true, if its features all have one colour. */
bool batch_drop_if_alike(finding_batch *batch);

/* Completes that finding. */
sr_status batch_report(finding_batch *batch, finding made);

sr_status batch_poll(finding_batch *batch);

/* Polls now and then; for inner loops. */
static inline sr_status batch_step(finding_batch *batch)
{
    return ++batch->steps % STEPS_PER_POLL ? SR_OK : batch_poll(batch);
}

/* The result takes over the list's features. */
sr_status findings_to_result(void *owner, finding_list *found, const check_options *options,
                             const check_result **result);

/* The colour of several features: the one they share, or MIXED. It serves only to skip work, so
 * it does no harm if a caller's colour is MIXED too; batch_drop_if_alike has the last word. */
#define MIXED SR_NONE

static inline uint32_t colour_of(const inspection *check, uint32_t feature)
{
    return check->options->colours ? check->options->colours[feature] : MIXED;
}

static inline uint32_t blend(uint32_t colour, uint32_t other)
{
    return colour == other ? colour : MIXED;
}

#endif
