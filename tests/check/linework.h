/* Layers for the tests of sr_check, built a point at a time. */
#ifndef CHECK_LINEWORK_H
#define CHECK_LINEWORK_H

#include "base/array.h"
#include "support/random.h"

enum {
    CROSSING = 1 << SR_FAULT_CROSSING,
    TOUCH = 1 << SR_FAULT_TOUCH,
    OFF_GRID = 1 << SR_FAULT_OFF_GRID,
    NEAR_VERTEX = 1 << SR_FAULT_NEAR_VERTEX,
    NEAR_EDGE = 1 << SR_FAULT_NEAR_EDGE,
    UNGRIDDED = CROSSING | TOUCH | NEAR_VERTEX | NEAR_EDGE,
};

/* Each path is a shape. Release it all with sr_free(context). */
typedef struct {
    sr_context *context;
    ARRAY(sr_point) points;
    index_array path_starts, shape_starts, features;
    ARRAY(uint8_t) kinds;
} linework;

linework linework_new(void);
void linework_add(linework *work, uint32_t feature, const sr_point *points, size_t count);
sr_layer linework_layer(const linework *work);

#define ADD_PATH(work, feature, ...)                                                               \
    linework_add(work, feature, (sr_point[]){__VA_ARGS__},                                         \
                 sizeof((sr_point[]){__VA_ARGS__}) / sizeof(sr_point))

/* Paths on a small lattice, rich in overlaps, verticals, lone points and shared crossings. */
typedef struct {
    int paths, reach, stride; /* starts are up to `reach` steps from the centre, and segments up to
                                 `stride` steps long on each axis */
    int centre, parts;        /* a coordinate is (centre + steps) / parts */
    bool nudged;              /* some coordinates move to the next double */
    int copies;               /* of one path in ten */
} tangle;

/* Uses features below 63. */
linework linework_tangle(random_source *random, tangle shape);

sr_grid length_of(const char *text);

/* The context owns the result. A limit of 0 stands for none. */
const sr_findings *findings_in(sr_context *context, const linework *work, sr_check_options options);

#endif
