/* How linework is moved onto the grid. Every operation that rounds has these options. */
#ifndef JOB_MOVES_H
#define JOB_MOVES_H

#include "job/plan.h"

#define DEFAULT_GRID "0.000001"

// clang-format off
#define MOVING_OPTIONS(mode) \
    LENGTH("grid", "SIZE", DEFAULT_GRID, \
           "the side of a pixel, as a decimal or a fraction" DEFAULT(DEFAULT_GRID)), \
    DECIMALS_OPTION, \
    CHOICE("mode", "classic|simplified|stable|iterated", mode, "the kind of snap rounding"), \
    LENGTH("snap", "DISTANCE", NULL, "also join what is nearer than this; at least 2 pixels"), \
    LENGTH("simplify", "DISTANCE", NULL, "then drop the vertices that matter less than this"), \
    CHOICE("algorithm", "auto|sweep", "auto", \
           "sweep uses the plane sweep alone, with the same result")
// clang-format on

/* Holds those options against each other. Every plan is passed here. */
sr_status settle_moves(sr_plan *plan, sr_problem *problem);

/* Rounds, snaps and simplifies as the plan says, on its context. Several threads may call it at
 * once. The routes of a ring that may lose its first vertex do not tell where its measures are. */
sr_status round_layer(const sr_plan *plan, const sr_layer *layer, bool keeps_ring_starts,
                      bool with_routes, const sr_graph **graph);

/* The same for paths that all keep their ends. */
sr_status round_lines(const sr_plan *plan, const sr_lines *lines, bool with_routes,
                      const sr_graph **graph);

#endif
