/* Gives slivers to their neighbours. A part is a largest set of faces that have one label and are
 * joined by edges. */
#ifndef LAYER_SMALL_PARTS_H
#define LAYER_SMALL_PARTS_H

#include "exact/ground.h"
#include "layer/labels.h"

typedef struct {
    double area; /* in the data's units, or 0 for no limit */
    ground_metric metric;
} least_area;

typedef struct {
    least_area least;
    /* Per label. Land passes only within a group, and a label with SR_NONE neither gives nor takes.
     */
    const uint32_t *groups;
    /* All the parts of a small label go. Otherwise any small part does, but its label's largest. */
    bool merges_labels;
} part_rule;

/* Each part that goes takes the label with which it has the longest border, among the parts that
 * stay or have gone already. Where none of those is near, as on an islet, the largest part stays.
 * `merged` gets a label for each of faces->labels.members, and `count` the parts that changed. */
sr_status merge_small_parts(void *owner, const labelling *faces, part_rule rule, uint32_t *merged,
                            size_t *count);

#endif
