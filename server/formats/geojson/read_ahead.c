/* Reads a large text on several threads.
 *
 * Each task guesses where a Feature starts in its share of the text, and reads a run of them from
 * there into a document of its own. The reader then goes through the text as it always does, and
 * whenever the Feature that it is about to read starts a run, takes the whole run instead. So a
 * guess is only used once it is known to be right, and a wrong one or a run with a fault in it
 * costs time but changes nothing. */
#include "formats/geojson/reader.h"

#include <sys/param.h>

/* The fuzzer's inputs are small, so its build sets this lower. */
#ifndef SMALLEST_SHARE
#define SMALLEST_SHARE (128 << 10)
#endif

enum {
    SHARES_PER_THREAD = 4,
    MOST_GUESSES = 16,
};

/* Features in a collection follow a bracket or a comma. */
static unsigned likely_depth(span text, const char *at)
{
    while (at > text.start && (unsigned char)at[-1] <= ' ')
        at--;
    return at > text.start && (at[-1] == ',' || at[-1] == '[') ? DEPTH_IN_COLLECTION : 0;
}

static const char *guess_start(scanner *scan, const char *at, const char *limit)
{
    for (int i = 0; i < MOST_GUESSES && (at = memchr(at, '{', (size_t)(limit - at))); i++, at++)
        if (read_type(scan, at, "") == TYPE_FEATURE)
            return at;
    return NULL;
}

/* The start of the next object, if one follows as it would at this depth. */
static const char *next_object(const char *at, unsigned depth)
{
    if (depth == 0)
        at = scan_gap(at);
    else if (*(at = scan_space(at)) == ',')
        at = scan_space(at + 1);
    else
        return NULL;
    return *at == '{' ? at : NULL;
}

static const char *read_run(reader *in, const char *at, const char *limit, unsigned depth)
{
    const char *end;
    do
        end = read_feature(in, at, depth);
    while (end && scan_poll(&in->scan, end) && (at = next_object(end, depth)) && at < limit);
    return end;
}

static sr_status read_share(void *shared, size_t index)
{
    const reader *whole = shared;
    feature_batch *batch = &whole->batches[index];
    span text = whole->scan.text;
    size_t share = howmany(text.size, whole->batch_count);
    const char *limit = text.start + MIN((index + 1) * share, text.size);
    problem failure = {0};
    reader in = {.scan = scan_begin(whole->scan.context, text, &failure),
                 .plan = whole->plan,
                 .document = &batch->part};
    const char *start = guess_start(&in.scan, text.start + MIN(index * share, text.size), limit);
    if (start && reader_begin(&in, whole->batches, (size_t)(limit - start))) {
        batch->depth = likely_depth(text, start);
        batch->end = read_run(&in, start, limit, batch->depth);
        batch->start = batch->end ? start : NULL;
        batch->part.has_non_finite = in.scan.saw_non_finite;
        batch->largest = in.largest;
    }
    return failure.code == PROBLEM_MEMORY_LIMIT ? SR_NO_MEMORY
           : failure.code == PROBLEM_TIME_LIMIT ? SR_CANCELLED
                                                : SR_OK;
}

bool read_ahead(reader *in)
{
    sr_context *context = in->scan.context;
    size_t threads = sr_context_threads(context);
    size_t count = MIN(in->scan.text.size / SMALLEST_SHARE, threads * SHARES_PER_THREAD);
    if (threads < 2 || count < 2)
        return true;
    if (!(in->batches = sr_alloc(context, count, sizeof *in->batches)))
        return reader_no_memory(in);
    in->batch_count = count;
    for (size_t i = 0; i < count; i++)
        in->batches[i] = (feature_batch){.first_point = SIZE_MAX};
    sr_status status = sr_for_each(context, count, read_share, in);
    return status == SR_OK || scan_fail_status(&in->scan, status);
}

static sr_status copy_points(void *shared, size_t index)
{
    const reader *in = shared;
    const feature_batch *batch = &in->batches[index];
    if (batch->first_point != SIZE_MAX)
        memcpy(in->document->points.items + batch->first_point, batch->part.points.items,
               batch->part.points.count * sizeof(sr_point));
    return SR_OK;
}

bool finish_batches(reader *in)
{
    sr_status status = sr_for_each(in->scan.context, in->batch_count, copy_points, in);
    return status == SR_OK || scan_fail_status(&in->scan, status);
}
