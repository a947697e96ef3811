/* What overlay and dissolve begin with: the faces of the rounded map, and the features over each.
 */
#ifndef JOB_COVERING_H
#define JOB_COVERING_H

#include "job/job.h"

typedef struct {
    rounded_layer rounded;
    plane_map map;
    uint32_t *step_edges;
    sr_lists cover; /* per face, the features over it or their groups */
} covering;

/* Rounds the job's polygons, and the lines of the features before `lines_end`. Anything else gets
 * the warning `ignored`, with that detail. Lists the features that collapse, and warns of what the
 * others lose. `groups` is NULL, or has one for each feature. */
sr_status job_cover_faces(sr_job *job, void *owner, size_t lines_end, const char *detail,
                          const uint32_t *groups, covering *result);

/* Outlines the labels, with origins if the job keeps measures. `features` has a list per label. */
sr_status job_outline(sr_job *job, const covering *faces, sr_lists labels, sr_lists features,
                      size_t label_count, sr_shapes *shapes);

typedef struct {
    const uint32_t *at, *end;
} feature_run;

/* The features over a face, which may be OUTSIDE, from `least` on. */
static inline feature_run cover_from(const covering *faces, uint32_t face, uint32_t least)
{
    if (face == OUTSIDE)
        return (feature_run){faces->cover.members, faces->cover.members};
    const uint32_t *first = faces->cover.members + faces->cover.starts[face];
    const uint32_t *end = faces->cover.members + faces->cover.starts[face + 1], *at = end;
    while (at > first && at[-1] >= least)
        at--;
    return (feature_run){at, end};
}

#endif
