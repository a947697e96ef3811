/* From input to output: read into a document, run the operation, write its table. It knows nothing
 * of HTTP, so the daemon and the command line share it. All its memory, threads and cancellation
 * come from one sr_context, and freeing that context frees everything here. */
#ifndef JOB_PIPELINE_H
#define JOB_PIPELINE_H

#include "document/attributes.h"
#include "json/writer.h"

/* A format that a reply can be written in. */
typedef struct {
    const char *name, *media_type;
    /* Opens the top object and leaves it open. */
    void (*write)(const outcome *result, json_writer *writer, problem *failure);
} reply_format;

/* The library's options for an operation, and then `format`; NULL past the last. */
const sr_option_info *operation_option_at(const sr_operation *kind, size_t index);

typedef struct {
    const sr_plan *plan;
    const reply_format *format;
    bool is_for_web; /* a simplified map as TopoJSON: wound for D3, and as short as can be */
} operation_plan;

/* Checks the options before any body is read. Returns a block, or NULL with `failure` set. */
const operation_plan *operation_prepare(sr_context *context, const sr_operation *kind,
                                        const sr_option *given, size_t option_count,
                                        problem *failure);

typedef enum { STAGE_QUEUE, STAGE_PARSE, STAGE_ROUND, STAGE_WRITE, STAGE_COUNT } operation_stage;

/* A body's block is resized to this much more than the body, so one that is so already stays. */
enum { OPERATION_BODY_PADDING = SCAN_PADDING };

typedef struct {
    char *body;      /* a block from sr_alloc on the context; the operation takes it over */
    size_t size;     /* of the body, which may be gzip or UTF-16 */
    size_t max_body; /* the most that it may be once gunzipped, and with shared arcs written out */
    double queue_ms; /* time spent waiting, for the metrics */
    bool is_geojson_only; /* the command line reads TopoJSON apart, to choose an object */
} operation_input;

typedef struct {
    reply_chunk *chunks; /* the reply is these in order */
    size_t chunk_count, size;
    const char *media_type;
    double stage_ms[STAGE_COUNT], total_ms;
    size_t core_peak_bytes; /* the most that STAGE_ROUND added to the context's memory */
} operation_reply;

/* All the steps below, on one body. On success only the reply and the plan are left in the context.
 * A refused allocation fails as PROBLEM_MEMORY_LIMIT and a cancellation as PROBLEM_TIME_LIMIT: the
 * caller, who knows the limit and the cause, may restate either. */
bool operation_run(sr_context *context, const operation_plan *plan, const operation_input *input,
                   operation_reply *reply, problem *failure);

typedef struct pipeline {
    const operation_plan *plan;
    problem *failure;
    /* Optional: gives the job the warnings that its caller will add after it, for `size` to count.
     */
    bool (*add_warnings)(struct pipeline *work);
    void *memory;   /* owns the documents that are added */
    document input; /* all of them */
    outcome result; /* has a table after pipeline_compute, even if that fails a strict check */
    operation_reply reply;
    _Atomic operation_stage stage;
    double stage_began;
} pipeline;

/* Whatever the result of any step, pipeline_end must follow. The pipeline must not move. */
bool pipeline_begin(pipeline *work, sr_context *context, const operation_plan *plan,
                    double queue_ms, problem *failure);

/* Reads GeoJSON and TopoJSON as one or more layers. `file` is only noted, and may be NULL. */
bool pipeline_read(pipeline *work, const operation_input *input, const char *file);

/* Takes over what another reader made, on `work->memory`. */
bool pipeline_add(pipeline *work, document *part);

/* A failed strict check shows this many. */
enum { FINDINGS_IN_PROBLEM = 10 };

bool pipeline_compute(pipeline *work);

/* Fills `work->reply`, whose chunks outlive the pipeline. */
bool pipeline_write(pipeline *work);

void pipeline_end(pipeline *work);

#endif
