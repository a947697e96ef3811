/* A request as text, so that one which fails can be read, and replayed by a later build:
 *
 *     overlay?grid=1&how=union
 *     {"type":"FeatureCollection", ...
 *
 * The first line is the query. The rest is one or more files, with form feeds between them. */
#ifndef FUZZ_REQUESTS_H
#define FUZZ_REQUESTS_H

#include "job/pipeline.h"
#include "support/random.h"

#include <stdio.h>

#define FILE_SEPARATOR "\f"
/* A file that starts so is TopoJSON. */
#define TOPOLOGY_START "{\"type\":\"Topology\""

static inline bool one_in(random_source *random, int count)
{
    return random_int(random, 1, count) == 1;
}

/* One of `words`, which have bars between them. */
span draw_word(random_source *random, const char *words);
void write_any(random_source *random, const char *words, FILE *out);

/* NULL, with `failure` set, if the query is refused. */
const operation_plan *query_plan(sr_context *context, span query, problem *failure);

/* Writes a query, which is seldom one that is refused, and no newline. */
void draw_query(random_source *random, FILE *out);

/* Ends the program unless every option of every operation can be drawn in a query that passes. */
void require_all_options_drawn(void);

/* Writes files whose features have the properties "a", "b" and "c". */
void draw_files(random_source *random, FILE *out);

#endif
