#include "job/validity.h"

const char *const reason_names[REASON_COUNT] = {
    [REASON_TOO_FEW_POINTS] = "too_few_points",
    [REASON_SELF_INTERSECTION] = "self_intersection",
    [REASON_RING_SELF_INTERSECTION] = "ring_self_intersection",
    [REASON_HOLE_OUTSIDE_SHELL] = "hole_outside_shell",
    [REASON_NESTED_HOLES] = "nested_holes",
    [REASON_NESTED_SHELLS] = "nested_shells",
    [REASON_DISCONNECTED_INTERIOR] = "disconnected_interior",
    [REASON_RING_NOT_CLOSED] = "ring_not_closed",
};

sr_status job_find_open_rings(sr_job *job, const bool **has_open_ring)
{
    const sr_features *features = &job->features;
    bool *found;
    NEW_ZEROED(found, job, features->count);
    for (size_t shape = 0; shape < features->layer.shape_count; shape++)
        if (features->types[shape] & SR_TYPE_OPEN_RING)
            found[features->layer.shape_features[shape]] = true;
    *has_open_ring = found;
    return SR_OK;
}
