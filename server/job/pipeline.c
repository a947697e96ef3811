#include "job/pipeline.h"

#include "common/clock.h"
#include "document/members.h"
#include "document/values.h"
#include "formats/geojson/decode.h"
#include "formats/geojson/read.h"
#include "formats/geojson/write.h"

static const double LONGEST_MS = 9999999;

/* Times the stages, each from the end of the one before. */
static void end_stage(pipeline *work)
{
    double now = clock_now(), *ms = &work->reply.stage_ms[work->stage];
    if (work->stage != STAGE_QUEUE)
        *ms = (now - work->stage_began) * 1000;
    work->reply.total_ms += *ms;
    work->stage_began = now;
    if (work->stage < STAGE_WRITE)
        work->stage++;
}

bool pipeline_begin(pipeline *work, sr_context *context, const operation_plan *plan,
                    double queue_ms, problem *failure)
{
    *work = (pipeline){
        .plan = plan,
        .failure = failure,
        .memory = sr_alloc(context, 0, 0),
        .result = {.context = context, .input = &work->input, .is_for_web = plan->is_for_web},
        .reply.stage_ms[STAGE_QUEUE] = queue_ms};
    end_stage(work);
    return work->memory || problem_set_status(failure, SR_NO_MEMORY);
}

bool pipeline_add(pipeline *work, document *part)
{
    if (work->input.memory)
        return document_append(&work->input, part) ||
               problem_set_status(work->failure, SR_NO_MEMORY);
    work->input = *part;
    return true;
}

bool pipeline_read(pipeline *work, const operation_input *input, const char *file)
{
    sr_context *context = work->result.context;
    const sr_plan *plan = work->plan->plan;
    char *body = input->body;
    span text;
    document part;
    bool is_text =
        geojson_decode(context, &body, input->size, input->max_body, &text, work->failure);
    if (body)
        sr_give(body, work->memory);
    if (!is_text)
        return false;
    size_t room = text.size < input->max_body ? input->max_body - text.size : 0;
    if (!geojson_read(context, work->memory, plan, text, input->is_geojson_only ? NULL : &room,
                      &part, work->failure))
        return false;
    document_own_text(&part, body);
    /* The body is often the largest block. */
    if (!sr_plan_needs_attributes(plan) && part.tails.count == 0)
        document_keep_geometry(&part);
    for (size_t i = 0; i < part.layers.count; i++)
        part.layers.items[i].file = file;
    return pipeline_add(work, &part);
}

static bool make_job(pipeline *work)
{
    const document *input = &work->input;
    const sr_plan *plan = split_property_lists(work->memory, work->result.context, work->plan->plan,
                                               input, work->failure);
    if (!plan)
        return false;
    sr_features features = document_features(input);
    sr_problem cause;
    sr_job *job = work->result.job = sr_job_new(plan, &features, &cause);
    if (!job)
        return problem_adopt(work->failure, &cause);
    for (size_t i = 0; i < input->layers.count; i++) {
        size_t count = document_layer_start(input, i + 1) - document_layer_start(input, i);
        const layer_record *layer = &input->layers.items[i];
        if (!sr_job_add_layer(job, count, layer->crs_name, &cause) ||
            !sr_job_set_units(job, layer->units, layer->unit_metres, &cause))
            return problem_adopt(work->failure, &cause);
    }
    for (size_t i = 0; i < input->header_count; i++)
        if (sr_job_warn(job, "skipped", SR_NONE,
                        "An object before the features is not GeoJSON, and was passed over as a "
                        "header.") != SR_OK)
            return problem_set_status(work->failure, SR_NO_MEMORY);
    const sr_property *property;
    for (size_t i = 0; (property = sr_plan_property_at(plan, i)); i++)
        if (!give_property(work->result.context, job, i, property, input, work->failure))
            return false;
    return !sr_plan_needs_attributes(plan) || note_property_arrays(job, input, work->failure);
}

/* A failed check carries its counts and first findings. */
static void attach_findings(pipeline *work)
{
    const sr_table *table = work->result.table;
    text_buffer out = {.owner = work->memory};
    write_facts(table->summary, table->summary_count, &out);
    TEXT_ADD(&out, ",\"findings\":");
    geojson_write_sample(&work->result, FINDINGS_IN_PROBLEM, &out, work->failure);
    if (work->failure->code == PROBLEM_CHECK_FAILED &&
        (out.failed || !(work->failure->extra_text = strndup(out.bytes, out.size))))
        problem_set_status(work->failure, SR_NO_MEMORY);
}

static void write_time(text_buffer *out, const char *label, double ms)
{
    char digits[2 * INDEX_ROOM];
    text_add_string(out, label);
    text_add(out, digits, (size_t)(put_thousandths(digits, (uint64_t)(ms * 1000 + 0.5)) - digits));
}

static void write_metrics(const sr_table *table, const operation_reply *reply, text_buffer *out)
{
    TEXT_ADD(out, ",\"metrics\":");
    size_t first_comma = out->size;
    write_facts(table->metrics, table->metric_count, out);
    write_places(table, out);
    write_time(out, ",\"timing_ms\":{\"queue\":", reply->stage_ms[STAGE_QUEUE]);
    write_time(out, ",\"parse\":", reply->stage_ms[STAGE_PARSE]);
    write_time(out, ",\"round\":", reply->stage_ms[STAGE_ROUND]);
    write_time(out, ",\"write\":", reply->stage_ms[STAGE_WRITE]);
    write_time(out, ",\"total\":", reply->total_ms);
    TEXT_ADD(out, "}}");
    if (!out->failed)
        out->bytes[first_comma] = '{';
}

static void write_result(const pipeline *work, json_writer *writer)
{
    writer_begin(writer, work->result.context);
    work->plan->format->write(&work->result, writer, work->failure);
    if (work->failure->code != PROBLEM_NONE)
        writer_fail(writer, SR_BAD_ARGUMENT);
    write_trailing_members(&work->result, &writer->tail);
}

static bool wants_metrics(const pipeline *work)
{
    return strcmp(sr_plan_value(work->plan->plan, "metrics"), "true") == 0;
}

/* Writes a trial table as the reply will be, but with the longest times. */
static sr_status measure_reply(void *user, const sr_table *table, size_t *bytes)
{
    pipeline *work = user;
    operation_reply slowest = {.total_ms = LONGEST_MS};
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        slowest.stage_ms[stage] = LONGEST_MS;
    json_writer writer;
    work->result.table = table;
    if (work->add_warnings && !work->add_warnings(work))
        return SR_BAD_ARGUMENT;
    write_result(work, &writer);
    if (wants_metrics(work))
        write_metrics(table, &slowest, &writer.tail);
    work->result.table = NULL;
    sr_status status = writer_finish(&writer);
    if (status != SR_OK)
        return status;
    *bytes = 0;
    for (size_t i = 0; i < writer.chunks.count; i++) {
        *bytes += writer.chunks.items[i].size;
        sr_free(writer.chunks.items[i].bytes);
    }
    sr_free(writer.chunks.items);
    return SR_OK;
}

bool pipeline_compute(pipeline *work)
{
    if (!make_job(work))
        return false;
    end_stage(work);
    sr_context *context = work->result.context;
    sr_context_take_peak_bytes(context);
    size_t before = sr_context_bytes_in_use(context);
    sr_problem cause;
    sr_job_set_measure(work->result.job, measure_reply, work);
    /* A writer that fails on a trial table has said why. */
    bool done = sr_job_run(work->result.job, &work->result.table, &cause) ||
                (work->failure->code == PROBLEM_NONE && problem_adopt(work->failure, &cause));
    work->reply.core_peak_bytes = sr_context_take_peak_bytes(context) - before;
    end_stage(work);
    if (!done && work->result.table)
        attach_findings(work);
    return done;
}

bool pipeline_write(pipeline *work)
{
    json_writer writer;
    write_result(work, &writer);
    end_stage(work);
    if (wants_metrics(work))
        write_metrics(work->result.table, &work->reply, &writer.tail);
    sr_status status = writer_finish(&writer);
    if (status != SR_OK)
        return work->failure->code == PROBLEM_NONE && problem_set_status(work->failure, status);
    operation_reply *reply = &work->reply;
    reply->media_type = work->plan->format->media_type;
    reply->chunks = writer.chunks.items;
    reply->chunk_count = writer.chunks.count;
    for (size_t i = 0; i < reply->chunk_count; i++)
        reply->size += reply->chunks[i].size;
    return true;
}

void pipeline_end(pipeline *work)
{
    sr_free(work->result.job);
    sr_free(work->memory);
}

bool operation_run(sr_context *context, const operation_plan *plan, const operation_input *input,
                   operation_reply *reply, problem *failure)
{
    pipeline work;
    bool has_begun = pipeline_begin(&work, context, plan, input->queue_ms, failure);
    if (!has_begun)
        sr_free(input->body);
    bool done = has_begun && pipeline_read(&work, input, NULL) && pipeline_compute(&work) &&
                pipeline_write(&work);
    *reply = work.reply;
    pipeline_end(&work);
    return done;
}
