/* Tasks are begun in order, so whatever has been found when one begins comes before its own
 * findings, and it need fill only the rest of the limit. */
#include "check/findings.h"

#include "base/sort.h"

static sr_status stop(finding_batch *batch)
{
    batch->stopped = true;
    return SR_CANCELLED;
}

sr_status batch_poll(finding_batch *batch)
{
    TRY(sr_context_poll(batch->check->context));
    return batch->task > atomic_load(batch->last_task_needed) ? stop(batch) : SR_OK;
}

sr_status batch_involve(finding_batch *batch, const uint32_t *features, size_t count)
{
    RESERVE(&batch->features, count);
    for (size_t i = 0; i < count; i++)
        batch->features.items[batch->features.count++] = features[i];
    return SR_OK;
}

static size_t features_start(const finding_batch *batch, size_t index)
{
    return index ? batch->findings.items[index - 1].features_end : 0;
}

bool batch_drop_if_alike(finding_batch *batch)
{
    const uint32_t *colours = batch->check->options->colours, *features = batch->features.items;
    if (!colours)
        return false;
    size_t start = features_start(batch, batch->findings.count);
    for (size_t i = start + 1; i < batch->features.count; i++)
        if (colours[features[i]] != colours[features[start]])
            return false;
    batch->features.count = start;
    return true;
}

sr_status batch_report(finding_batch *batch, sr_fault fault, sr_point point)
{
    size_t start = features_start(batch, batch->findings.count);
    size_t count = batch->features.count - start;
    uint32_t *features = batch->features.items + start;
    batch->features.count = start;
    if (count > STEPS_PER_POLL)
        TRY(batch_poll(batch));
    TRY(sort_indexes(batch->check->scratch, features, count, NULL, NULL));
    for (size_t i = 0; i < count; i++)
        if (i == 0 || features[i] != features[i - 1])
            batch->features.items[batch->features.count++] = features[i];
    PUSH(&batch->findings, (finding){point, (uint32_t)batch->features.count, fault});
    return batch->findings.count < batch->room ? SR_OK : stop(batch);
}

typedef struct {
    inspection *check;
    search_task *task;
    const void *search;
    finding_batch *batches;
    atomic_size_t next_task, found, last_task_needed;
} task_queue;

static sr_status run_next_task(void *shared, size_t unordered_index)
{
    (void)unordered_index;
    task_queue *queue = shared;
    const inspection *check = queue->check;
    size_t found = atomic_load(&queue->found), index = atomic_fetch_add(&queue->next_task, 1);
    if (found >= check->options->limit)
        return SR_OK;
    finding_batch batch = {.check = check,
                           .findings = {.owner = check->scratch},
                           .features = {.owner = check->scratch},
                           .room = check->options->limit - found,
                           .task = index,
                           .last_task_needed = &queue->last_task_needed};
    sr_status status = queue->task(queue->search, index, &batch);
    queue->batches[index] = batch;
    atomic_fetch_add(&queue->found, batch.findings.count);
    if (batch.findings.count == batch.room) {
        size_t last = SIZE_MAX;
        while (index < last &&
               !atomic_compare_exchange_weak(&queue->last_task_needed, &last, index))
            continue;
    }
    return batch.stopped ? SR_OK : status;
}

sr_status findings_search(inspection *check, size_t task_count, search_task *task,
                          const void *search)
{
    if (task_count == 0 || is_at_limit(check))
        return SR_OK;
    RESERVE(&check->batches, task_count);
    finding_batch *batches = check->batches.items + check->batches.count;
    memset(batches, 0, task_count * sizeof *batches);
    task_queue queue = {check, task, search, batches, 0, check->found, SIZE_MAX};
    TRY(sr_for_each(check->context, task_count, run_next_task, &queue));
    for (size_t i = 0; i < task_count && !is_at_limit(check); i++) {
        size_t room = check->options->limit - check->found;
        batches[i].findings.count = MIN(batches[i].findings.count, room);
        batches[i].features.count = features_start(&batches[i], batches[i].findings.count);
        check->found += batches[i].findings.count;
        check->batches.count++;
    }
    return SR_OK;
}

typedef struct {
    const finding_batch *batches;
    uint32_t *first_findings, *first_features; /* per batch */
    uint8_t *faults;
    sr_point *points;
    uint32_t *starts, *members;
} gathering;

static sr_status copy_batch(void *shared, size_t index)
{
    const gathering *all = shared;
    const finding_batch *batch = &all->batches[index];
    uint32_t at = all->first_findings[index], first_feature = all->first_features[index];
    for (size_t i = 0; i < batch->findings.count; i++, at++) {
        const finding *one = &batch->findings.items[i];
        all->faults[at] = (uint8_t)one->fault;
        all->points[at] = one->point;
        all->starts[at + 1] = first_feature + one->features_end;
    }
    for (size_t i = 0; i < batch->features.count; i++)
        all->members[first_feature + i] = batch->features.items[i];
    return SR_OK;
}

sr_status findings_gather(const inspection *check, const sr_findings **findings)
{
    size_t batch_count = check->batches.count;
    gathering all = {.batches = check->batches.items};
    NEW(all.first_findings, check->scratch, batch_count + 1);
    NEW(all.first_features, check->scratch, batch_count + 1);
    for (size_t i = 0; i < batch_count; i++) {
        all.first_findings[i] = (uint32_t)all.batches[i].findings.count;
        all.first_features[i] = (uint32_t)all.batches[i].features.count;
    }
    TRY(counts_to_starts(all.first_findings, batch_count));
    TRY(counts_to_starts(all.first_features, batch_count));

    sr_findings *result;
    NEW(result, check->scratch, 1);
    NEW(all.faults, result, check->found);
    NEW(all.points, result, check->found);
    NEW(all.starts, result, check->found + 1);
    NEW(all.members, result, all.first_features[batch_count]);
    all.starts[0] = 0;
    TRY(sr_for_each(check->context, batch_count, copy_batch, &all));
    *result = (sr_findings){
        check->found, all.faults, all.points, {all.starts, all.members}, is_at_limit(check)};
    *findings = memory_give(result, check->context);
    return SR_OK;
}
