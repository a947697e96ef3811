/* The "metrics" member. It is written by hand, as jansson would take longer than a small request
 * does, and would write 0.1 as 0.10000000000000001. */
#include "operations/job.h"

static void add_count(text_buffer *out, const char *name, size_t count)
{
    TEXT_ADD(out, "\"");
    text_add_string(out, name);
    TEXT_ADD(out, "\":");
    text_add_index(out, count);
    TEXT_ADD(out, ",");
}

/* Always with three decimals. */
static void add_time(text_buffer *out, const char *name, double ms)
{
    size_t microseconds = (size_t)(ms * 1000 + 0.5);
    char thousandths[INDEX_ROOM];
    put_index(thousandths, 1000 + microseconds % 1000);
    thousandths[0] = '.';
    text_add_string(out, name);
    text_add_index(out, microseconds / 1000);
    text_add(out, thousandths, strlen(".000"));
}

static void add_settings(text_buffer *out, const job *work)
{
    if (work->plan->grid_text) {
        TEXT_ADD(out, "\"grid\":\"");
        text_add_string(out, work->plan->grid_text);
        TEXT_ADD(out, "\",");
    }
    if (work->graph) {
        span mode = plan_word(work->plan, OPTION_MODE);
        TEXT_ADD(out, "\"mode\":\"");
        text_add(out, mode.start, mode.size);
        TEXT_ADD(out, "\",");
    }
}

static void add_counts(text_buffer *out, const job *work)
{
    const sr_lines *lines = &work->layer.lines;
    add_count(out, "features", work->document.feature_count);
    add_count(out, "segments", lines->path_starts[lines->path_count] - lines->path_count);
    if (work->graph) {
        add_count(out, "nodes", work->graph->node_count);
        add_count(out, "edges", work->graph->edge_count);
    }
    if (work->pieces) {
        add_count(out, "faces", work->pieces->face_count);
        add_count(out, "pieces", work->pieces->count);
    }
    if (work->locations)
        add_count(out, "queries", work->query_count);
    if (work->graph && work->plan->choices[OPTION_MODE] == SR_MODE_ITERATED) {
        TEXT_ADD(out, "\"drift\":");
        text_add_number(out, work->graph->drift);
        TEXT_ADD(out, ",");
    }
}

void write_metrics(text_buffer *out, const job *work, const operation_reply *reply)
{
    TEXT_ADD(out, ",\"metrics\":{");
    add_settings(out, work);
    add_counts(out, work);
    add_time(out, "\"timing_ms\":{\"queue\":", reply->stage_ms[STAGE_QUEUE]);
    add_time(out, ",\"parse\":", reply->stage_ms[STAGE_PARSE]);
    add_time(out, ",\"round\":", reply->stage_ms[STAGE_ROUND]);
    add_time(out, ",\"write\":", reply->stage_ms[STAGE_WRITE]);
    add_time(out, ",\"total\":", reply->total_ms);
    TEXT_ADD(out, "}}");
}
