/* The cracks of a wide gap or of the outside: land that a disc cannot reach, between different
 * features or, if asked, anywhere. A mere corner is no crack, though no disc reaches its tip. */
#ifndef COVERAGE_CRACKS_H
#define COVERAGE_CRACKS_H

#include "coverage/edits.h"
#include "coverage/refine.h"
#include "coverage/width.h"

typedef struct {
    refinement *refining;
    width_search *widths;
    ARRAY(uint8_t) states;       /* per triangle */
    index_array borders, region; /* working space */
    double width;
    bool in_one_feature;
    size_t count; /* that were found */
} crack_search;

crack_search empty_crack_search(refinement *refining, width_search *widths, double width,
                                bool in_one_feature);

/* Refines the mesh until each crack is whole triangles, with mouths no wider than the disc. */
sr_status find_cracks(crack_search *search);

/* Then cuts them off from the gap, with the label after its own. */
sr_status cut_off_cracks(const crack_search *search, uint32_t label, gap_cuts *cuts);

#endif
