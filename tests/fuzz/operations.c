/* Whole requests, of any operation; see requests/requests.h. Each must end within time and memory
 * in proportion to its size, with a reply or a problem that is JSON. A reply must be readable as
 * input, and a rounded layer must pass check. */
#include "formats/topojson/read.h"
#include "fuzz/requests/requests.h"
#include "fuzz/target.h"
#include "geojson/in_turn.h"
#include "job/plan.h"

#include <time.h>

/* ---- Limits ---- */

typedef struct {
    size_t bytes;
    double deadline;
} allowance;

/* Unlike the time of day, this does not pass faster on a busy machine. */
static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static bool is_late(void *allowed)
{
    return processor_seconds() > ((const allowance *)allowed)->deadline;
}

/* Every two segments may cross, so the limits grow with the square of the positions. The time is
 * for a build with sanitizers. */
static allowance allowance_for(span files)
{
    size_t positions = 0;
    for (size_t i = 0; i < files.size; i++)
        positions += files.start[i] == '[';
    size_t pairs = positions * positions;
    return (allowance){(4 << 20) + 1024 * (files.size + pairs),
                       processor_seconds() + 1 + 1e-4 * (double)pairs};
}

/* ---- Running ---- */

static char *padded_block(sr_context *context, size_t size)
{
    return memset(fuzz_needed(sr_alloc(context, size + SCAN_PADDING, 1)), 0, size + SCAN_PADDING);
}

static span padded_copy(sr_context *context, span text)
{
    return (span){memcpy(padded_block(context, text.size), text.start, text.size), text.size};
}

/* Returns what comes before the first `separator`, and leaves what comes after. */
static span take_until(span *rest, char separator)
{
    const char *found = memchr(rest->start, separator, rest->size);
    span taken = found ? span_between(rest->start, found) : *rest;
    *rest = span_between(found ? found + 1 : span_end(taken), span_end(*rest));
    return taken;
}

static bool read_file(pipeline *work, span file)
{
    enum { MOST_GUNZIPPED = 1 << 16 };
    sr_context *context = work->result.context;
    span text = padded_copy(context, file);
    /* A topology is read as the command line does, or else as a body. */
    if (strncmp(text.start, TOPOLOGY_START, strlen(TOPOLOGY_START)) != 0 || file.size % 4 != 0) {
        operation_input input = {.body = (char *)text.start, text.size, text.size + MOST_GUNZIPPED};
        return pipeline_read(work, &input, NULL);
    }
    document part;
    return (document_begin(&part, work->memory, 0) ||
            problem_set_status(work->failure, SR_NO_MEMORY)) &&
           topojson_read(context, work->plan->plan, text, &(layer_choice){0}, &part,
                         work->failure) &&
           pipeline_add(work, &part);
}

/* The reply in one block; or empty, with the problem set. */
static span run(sr_context *context, const operation_plan *plan, span files, problem *failure)
{
    allowance allowed = allowance_for(files);
    sr_context_set_budget(context, sr_context_bytes_in_use(context) + allowed.bytes);
    sr_context_set_cancel(context, is_late, &allowed);
    pipeline work;
    bool done = pipeline_begin(&work, context, plan, 0, failure);
    do
        done = done && read_file(&work, take_until(&files, *FILE_SEPARATOR));
    while (done && files.size > 0);
    done = done && pipeline_compute(&work) && pipeline_write(&work);
    operation_reply reply = work.reply;
    pipeline_end(&work);
    sr_context_set_budget(context, SIZE_MAX);
    sr_context_set_cancel(context, NULL, NULL);
    if (failure->code == PROBLEM_MEMORY_LIMIT)
        fuzz_expect_none("the memory is out of proportion to the input");
    if (is_late(&allowed))
        fuzz_expect_none("the time is out of proportion to the input");
    if (done == (failure->code != PROBLEM_NONE))
        fuzz_expect_none("there must be a reply or a problem, and not both");
    if (!done)
        return (span){0};
    char *whole = padded_block(context, reply.size), *at = whole;
    for (size_t i = 0; i < reply.chunk_count; i++)
        at = mempcpy(at, reply.chunks[i].bytes, reply.chunks[i].size);
    return (span){whole, reply.size};
}

/* ---- Judging ---- */

/* `text` is padded. The scanner is itself fuzzed against jansson, in reader.c. */
static void expect_json(sr_context *context, span text)
{
    problem failure = {0};
    scanner scan = scan_begin(context, text, &failure);
    const char *end = scan_value(&scan, text.start, 0);
    bool is_json = end && scan_space(end) == span_end(text) && !scan.saw_non_finite;
    /* A lone feature comes back two levels deeper, in a collection. */
    fuzz_expect_none(is_json || failure.code == PROBLEM_TOO_DEEP ? NULL : "the reply is not JSON");
    problem_clear(&failure);
}

/* The query that reads a reply again. It is strict where the reply must be a plane graph on the
 * grid, which TopoJSON, whose scale is a double, need not be. An open grid may come out otherwise.
 */
static void write_check_query(span query, const operation_plan *asked, char *check, size_t size)
{
    const char *decimals = sr_plan_value(asked->plan, "decimals");
    if (query.size < strlen("round?") || memcmp(query.start, "round?", strlen("round?")) != 0 ||
        asked->plan->is_open || sr_plan_value(asked->plan, "within") ||
        strcmp(asked->format->name, "geojson") != 0)
        snprintf(check, size, "check?kinds=invalid&limit=1");
    else
        snprintf(check, size, "check?strict&%s=%s", decimals ? "decimals" : "grid",
                 decimals ? decimals : sr_plan_value(asked->plan, "grid"));
}

static void expect_readable(sr_context *context, span query, const operation_plan *plan, span reply)
{
    char check[256];
    write_check_query(query, plan, check, sizeof check);
    problem failure = {0};
    const operation_plan *again = query_plan(context, (span){check, strlen(check)}, &failure);
    /* A topology with its arcs written out may pass the small limit that read_file sets. */
    if (again && !run(context, again, reply, &failure).start && failure.code != PROBLEM_TOO_DEEP &&
        failure.code != PROBLEM_TOO_LARGE) {
        fprintf(stderr, "%s refuses this reply:\n%s\n", check, reply.start);
        fuzz_expect_none(failure.detail);
    }
    problem_clear(&failure);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sr_context *context = fuzz_needed(sr_context_new(NULL, NULL));
    sr_context_set_parallel_for(context, run_in_turn, NULL, 1 + size % 3);
    span files = {(const char *)data, size}, query = take_until(&files, '\n');
    problem failure = {0};
    const operation_plan *plan = query_plan(context, query, &failure);
    span reply = plan ? run(context, plan, files, &failure) : (span){0};
    if (reply.start) {
        expect_json(context, reply);
        expect_readable(context, query, plan, reply);
    } else {
        char *written = fuzz_needed(problem_document(&failure));
        expect_json(context, padded_copy(context, (span){written, strlen(written)}));
        free(written);
    }
    problem_clear(&failure);
    sr_free(context);
    return 0;
}

/* ---- Mutating ---- */

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    require_all_options_drawn();
    return 0;
}

/* Changed bytes alone would seldom make a request that is not refused. So most mutations draw a new
 * query, new files or both. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    random_source random = {seed};
    span files = {(const char *)data, size}, query = take_until(&files, '\n');
    enum {
        NEW_BYTES,
        NEW_QUERY,
        NEW_FILES,
        NEW_BOTH
    } change = files.size > 0 ? random_int(&random, NEW_BYTES, NEW_BOTH) : NEW_BOTH;
    if (change == NEW_BYTES)
        return LLVMFuzzerMutate(data, size, most);
    char *request;
    FILE *out = fuzz_needed(open_memstream(&request, &size));
    if (change == NEW_FILES)
        fwrite(query.start, 1, query.size, out);
    else
        draw_query(&random, out);
    fputc('\n', out);
    if (change == NEW_QUERY)
        fwrite(files.start, 1, files.size, out);
    else
        draw_files(&random, out);
    fuzz_expect_none(fclose(out) == 0 ? NULL : "the request could not be written");
    size = size < most ? size : most;
    memcpy(data, request, size);
    free(request);
    return size;
}
