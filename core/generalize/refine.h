/* A collapse sees only the edges that it replaces, so small errors add up. This moves the vertices
 * that are left back towards the original lines, and gives each feature back its area where that
 * costs little. */
#ifndef GENERALIZE_REFINE_H
#define GENERALIZE_REFINE_H

#include "generalize/linework.h"

sr_status refine_linework(linework *lines);

#endif
