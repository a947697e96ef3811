/* One run of an operation. operation.c reads the body, has the operation compute and then write,
 * and frees everything, so an operation only says what is its own. */
#ifndef OPERATIONS_JOB_H
#define OPERATIONS_JOB_H

#include "geojson/write.h"
#include "operations/plan.h"

typedef struct {
    sr_context *context;
    const operation_plan *plan;
    problem *failure;
    char *body;
    geojson_document document; /* its memory may own an operation's arrays too */
    sr_layer layer;            /* the document's, unless the operation narrows it */

    /* Results of the core, NULL until computed. */
    const sr_graph *graph;
    const sr_sources *sources;
    const sr_chains *chains;
    const sr_shapes *shapes;
    const sr_pieces *pieces;
    const sr_locations *locations;
    const sr_findings *findings;

    uint32_t *colours; /* check */
    uint32_t *queries; /* locate: the indexes of the Point features */
    sr_point *query_points;
    size_t query_count;
} job;

struct operation {
    const char *name, *summary;
    unsigned options; /* the bit 1 << id for each */
    /* Optional: holds the options against each other. */
    bool (*settle)(operation_plan *plan, problem *failure);
    /* Optional: whether the document's records, and so the body, are needed after reading. */
    bool (*needs_records)(const operation_plan *plan);
    /* Optional: the last part of parsing, from the document to what the core takes. */
    bool (*arrange)(job *work);
    sr_status (*compute)(job *work);
    /* Optional: fails a job for what it computed. */
    bool (*judge)(const job *work);
    /* Appends members to the open collection. */
    void (*write)(const job *work, geojson_writer *writer);
};

extern const operation round_operation, check_operation, subdivide_operation, locate_operation;

/* Rounds the layer into `work->graph`. */
sr_status job_round(job *work, bool with_routes);

/* Appends the "metrics" member. */
void write_metrics(text_buffer *out, const job *work, const operation_reply *reply);

#endif
