/* A quick start for linework that has many times the vertices that it will keep. Those that matter
 * least go a stretch at a time, which takes one search for obstacles where collapses take one each.
 */
#ifndef GENERALIZE_THIN_H
#define GENERALIZE_THIN_H

#include "generalize/linework.h"

/* Of the vertices that it could remove, leaves about `count` or more, and all that cost over
 * `most_cost`. The linework must be compact, and stays so. */
sr_status thin_linework(linework *lines, size_t count, double most_cost);

#endif
