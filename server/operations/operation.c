#include "operations/operation.h"

#include "geojson/decode.h"
#include "geojson/place.h"
#include "geojson/read.h"
#include "operations/job.h"

#include <time.h>

#define TOO_FAR "A coordinate of size %s is 10^15 pixels or more from zero on a grid of %.80s."

_Static_assert((int)OPERATION_BODY_PADDING == (int)SCAN_PADDING, "the padding is the scanner's");

static const operation *const operations[] = {&round_operation, &check_operation,
                                              &subdivide_operation, &locate_operation};

const operation *operation_at(size_t index)
{
    return index < sizeof operations / sizeof *operations ? operations[index] : NULL;
}

const operation *operation_named(const char *name)
{
    const operation *kind;
    for (size_t i = 0; (kind = operation_at(i)) && strcmp(kind->name, name) != 0; i++)
        continue;
    return kind;
}

const char *operation_name(const operation *kind)
{
    return kind->name;
}

const char *operation_summary(const operation *kind)
{
    return kind->summary;
}

sr_status job_round(job *work, bool with_routes)
{
    const unsigned *choices = work->plan->choices;
    unsigned flags = (with_routes ? SR_ROUND_ROUTES : 0) |
                     (choices[OPTION_ALGORITHM] == ALGORITHM_SWEEP ? SR_ROUND_SWEEP : 0);
    return sr_round(work->context, &work->layer.lines, &work->plan->grid,
                    (sr_mode)choices[OPTION_MODE], flags, &work->graph);
}

/* The finest power of ten that holds a coordinate, if any does. */
static bool finest_grid(double coordinate, char written[SR_NUMBER_SIZE + 1])
{
    for (int exponent = -MOST_GRID_EXPONENT; exponent <= MOST_GRID_EXPONENT; exponent++) {
        sr_grid grid = {1, 1, exponent};
        if (sr_grid_holds(&grid, coordinate)) {
            written[sr_format_centre(&grid, 1, written)] = '\0';
            return true;
        }
    }
    return false;
}

static bool check_range(job *work)
{
    const geojson_document *document = &work->document;
    if (!work->plan->grid_text || sr_grid_holds(&work->plan->grid, document->largest))
        return true;
    char size[SR_NUMBER_SIZE + 1], finest[SR_NUMBER_SIZE + 1];
    size[sr_format_number(document->largest, size)] = '\0';
    if (finest_grid(document->largest, finest))
        problem_set(work->failure, PROBLEM_OUT_OF_RANGE,
                    TOO_FAR " Use grid=%s or coarser: no finer power of ten fits.", size,
                    work->plan->grid_text, finest);
    else
        problem_set(work->failure, PROBLEM_OUT_OF_RANGE, TOO_FAR " No grid fits it, so correct it.",
                    size, work->plan->grid_text);
    return place_problem(work->context, document->text, document->largest_at, work->failure);
}

/* The body is often the largest block, and most replies need nothing of it but the crs. */
static bool release_body(job *work)
{
    span *crs = &work->document.crs;
    if (crs->size > 0) {
        char *copy = sr_alloc(work->document.memory, crs->size + SCAN_PADDING, 1);
        if (!copy)
            return problem_set_status(work->failure, SR_NO_MEMORY);
        memset(put_bytes(copy, crs->start, crs->size), 0, SCAN_PADDING);
        crs->start = copy;
    }
    sr_free(work->body);
    work->body = NULL;
    return true;
}

static bool parse(job *work, const operation_input *input)
{
    const operation *kind = work->plan->kind;
    bool keep_records = kind->needs_records && kind->needs_records(work->plan);
    span text;
    if (!geojson_decode(work->context, &work->body, input->size, input->max_body, &text,
                        work->failure) ||
        !geojson_read(work->context, text, keep_records, &work->document, work->failure) ||
        !check_range(work))
        return false;
    work->layer = document_layer(&work->document);
    return (!kind->arrange || kind->arrange(work)) && (keep_records || release_body(work));
}

static bool compute(job *work, operation_reply *reply)
{
    sr_context_take_peak_bytes(work->context);
    size_t before = sr_context_bytes_in_use(work->context);
    sr_status status = work->plan->kind->compute(work);
    reply->core_peak_bytes = sr_context_take_peak_bytes(work->context) - before;
    return status == SR_OK || problem_set_status(work->failure, status);
}

/* Times the stages, each from the end of the one before. */
typedef struct {
    const operation_input *input;
    operation_reply *reply;
    operation_stage stage;
    struct timespec began;
} stopwatch;

static void end_stage(stopwatch *watch)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    double ms = watch->stage == STAGE_QUEUE
                    ? watch->input->queue_ms
                    : (double)(now.tv_sec - watch->began.tv_sec) * 1e3 +
                          (double)(now.tv_nsec - watch->began.tv_nsec) / 1e6;
    watch->reply->stage_ms[watch->stage] = ms;
    watch->reply->total_ms += ms;
    watch->began = now;
    if (++watch->stage < STAGE_COUNT && watch->input->on_stage)
        watch->input->on_stage(watch->input->user, watch->stage);
}

static bool write_reply(job *work, stopwatch *watch, operation_reply *reply)
{
    geojson_writer writer;
    writer_begin(&writer, work->context);
    if (work->document.crs.size > 0) {
        TEXT_ADD(&writer.tail, ",\"crs\":");
        text_add_json(&writer.tail, work->document.crs, work->document.has_non_finite);
    }
    work->plan->kind->write(work, &writer);
    end_stage(watch);
    if (work->plan->choices[OPTION_METRICS])
        write_metrics(&writer.tail, work, reply);
    sr_status status = writer_finish(&writer);
    if (status != SR_OK)
        return problem_set_status(work->failure, status);
    reply->chunks = writer.chunks.items;
    reply->chunk_count = writer.chunks.count;
    for (size_t i = 0; i < reply->chunk_count; i++)
        reply->size += reply->chunks[i].size;
    return true;
}

static bool run_stages(job *work, const operation_input *input, operation_reply *reply)
{
    stopwatch watch = {.input = input, .reply = reply, .stage = STAGE_QUEUE};
    end_stage(&watch);
    if (!parse(work, input))
        return false;
    end_stage(&watch);
    if (!compute(work, reply))
        return false;
    end_stage(&watch);
    reply->has_findings = work->findings && work->findings->count > 0;
    const operation *kind = work->plan->kind;
    return (!kind->judge || kind->judge(work)) && write_reply(work, &watch, reply);
}

bool operation_run(sr_context *context, const operation_plan *plan, const operation_input *input,
                   operation_reply *reply, problem *failure)
{
    *reply = (operation_reply){0};
    job work = {.context = context, .plan = plan, .failure = failure, .body = input->body};
    bool done = run_stages(&work, input, reply);
    const void *blocks[] = {work.findings,        work.locations, work.pieces,
                            work.shapes,          work.chains,    work.sources,
                            work.document.memory, work.graph,     work.body};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        sr_free(blocks[i]);
    return done;
}
