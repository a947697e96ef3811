/* What sr_check should find, by trying every pair in rational arithmetic. It shares no code with
 * the library. */
#ifndef CHECK_BRUTE_CHECK_H
#define CHECK_BRUTE_CHECK_H

#include "snapround.h"

/* Features are numbered below 64, so that a set of them is a word. */
typedef struct {
    sr_fault fault;
    sr_point point;
    uint64_t features;
} plain_finding;

typedef struct {
    plain_finding *items; /* from malloc */
    size_t count;
} plain_findings;

/* Both results are in one order. `layer` has a path for each shape. The limit is ignored. */
plain_findings brute_check(const sr_layer *layer, const sr_check_options *options);
plain_findings plain_findings_of(const sr_findings *findings);

#endif
