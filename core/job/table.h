/* Filling a job's table. An operation calls one table_of_ function for the geometry, with its
 * measures, and then adds columns. Arrays are not copied, so the job must own them. */
#ifndef JOB_TABLE_H
#define JOB_TABLE_H

#include "job/measures.h"
#include "job/rounding.h"

/* For the operations that have no more to say about these options. */
#define ROUNDING_OPTIONS(mode, fill, z) GRID_OPTIONS(mode), FILL_OPTION(fill), Z_OPTIONS(z, z)

/* A row for each of `count` shapes on `job->graph`, each of which has paths. Its type follows from
 * them. `shapes->collapsed` is not read, and the origins may be NULL. */
sr_status table_of_shapes(sr_job *job, const sr_shapes *shapes, size_t count);

/* A row per path: a Point for one node, and a LineString for more. */
sr_status table_of_paths(sr_job *job, sr_lists paths, size_t count, const uint32_t *origins);

/* A row per point, with no measures. */
sr_status table_of_points(sr_job *job, const sr_point *points, size_t count);

/* The nodes and edges of `job->graph`, or its longest lines. Sources need routes. */
sr_status table_of_graph(sr_job *job, bool joins_lines, bool with_sources);

/* The features' lines, cut where they meet. The graph must have routes. */
sr_status table_of_split_lines(sr_job *job);

/* What becomes of a feature that has nothing left of its dimension. */
typedef enum { COLLAPSED_NULL, COLLAPSED_DROP, COLLAPSED_KEEP } collapse_policy;

#define COLLAPSED_OPTION                                                                           \
    CHOICE("collapsed", "null|drop|keep", "null", "what becomes of a feature that collapses")

/* The first `count` input features, with a shape in `shapes` for each of the layer's, as sr_rebuild
 * gives them. Those that collapsed are listed, and treated as the option `collapsed` says. */
sr_status table_of_features(sr_job *job, const sr_shapes *shapes, size_t count);

/* The same, with each shape rebuilt from `job->graph` by the plan's fill rule. */
sr_status table_of_rounded_features(sr_job *job);

/* The features that have something left in `shapes`, which has one for each of the layer's. */
sr_status table_of_remains(sr_job *job, const sr_shapes *shapes);

/* The features that `wanted` marks, or all if it is NULL, as they came. */
sr_status table_of_input(sr_job *job, const bool *wanted);

/* In a table of features, gives those that `is_rounded` does not mark the geometry that they had.
 */
sr_status table_restore_input(sr_job *job, const bool *is_rounded);

/* Adds a column. Unless it has a stride, it has a value for every record, one after another; with
 * no `values`, record i has the value i. */
sr_status table_add_column(sr_job *job, sr_column column);

/* The type of a shape with these paths. A Multi type stays one, even with a single part. */
uint8_t type_of_paths(const uint8_t *kinds, size_t count, bool is_multi);

#endif
