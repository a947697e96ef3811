/* Cuts a table's lines and rings into arcs, so that what several share is there once. */
#ifndef TOPOJSON_ARCS_H
#define TOPOJSON_ARCS_H

#include "common/vector.h"
#include "snapround_operations.h"

/* Some of the table's paths.members, from where they first come. `last` may be the lesser. */
typedef struct {
    uint32_t first, last;
    uint32_t steps_before; /* in all the earlier arcs */
} arc;

typedef struct {
    VECTOR(arc) arcs;
    size_t steps;
    uint32_t *path_starts; /* into the uses */
    VECTOR(int64_t) uses;  /* an arc's index, or its complement where it runs backwards */
} topology;

/* `owner` is a block of the context, and owns the result. */
sr_status cut_arcs(sr_context *context, void *owner, const sr_table *given, topology *cut);

#endif
