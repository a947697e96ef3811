/* Tasks are begun in order, so whatever has been found when one begins comes before its own
 * findings, and it need fill only the rest of the limit. */
#include "check/findings.h"

#include "base/poll.h"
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

static size_t features_start(const finding_list *list, size_t index)
{
    return index ? list->findings.items[index - 1].features_end : 0;
}

sr_status batch_involve(finding_batch *batch, const uint32_t *features, size_t count)
{
    PUSH_ALL(&batch->found.features, features, count);
    return SR_OK;
}

bool batch_drop_if_alike(finding_batch *batch)
{
    const uint32_t *colours = batch->check->options->colours;
    index_array *features = &batch->found.features;
    if (!colours)
        return false;
    size_t start = features_start(&batch->found, batch->found.findings.count);
    for (size_t i = start + 1; i < features->count; i++)
        if (colours[features->items[i]] != colours[features->items[start]])
            return false;
    features->count = start;
    return true;
}

sr_status batch_report(finding_batch *batch, finding made)
{
    finding_list *list = &batch->found;
    size_t start = features_start(list, list->findings.count), count = list->features.count - start;
    uint32_t *features = list->features.items + start;
    list->features.count = start;
    if (count > STEPS_PER_POLL)
        TRY(batch_poll(batch));
    TRY(sort_distinct(batch->check->scratch, features, &count));
    list->features.count += count;
    made.features_end = (uint32_t)list->features.count;
    PUSH(&list->findings, made);
    return list->findings.count < batch->room ? SR_OK : stop(batch);
}

/* ---- Tasks ---- */

typedef struct {
    inspection *check;
    search_task *task;
    const void *search;
    pair_set *pairs;
    finding_list *lists; /* per task */
    atomic_size_t next_task, found, last_task_needed;
} task_queue;

static sr_status run_next_task(void *shared, size_t unordered_index)
{
    (void)unordered_index;
    task_queue *queue = shared;
    const inspection *check = queue->check;
    size_t room = check->options->limit - check->found->findings.count;
    size_t found = atomic_load(&queue->found);
    if (found >= room)
        return SR_OK;
    finding_batch batch = {check,
                           {.findings.owner = queue->lists, .features.owner = queue->lists},
                           .room = queue->pairs ? room : room - found, /* those may be repeats */
                           .task = atomic_fetch_add(&queue->next_task, 1),
                           .last_task_needed = &queue->last_task_needed};
    sr_status status = queue->task(queue->search, batch.task, &batch);
    queue->lists[batch.task] = batch.found;
    atomic_fetch_add(&queue->found, batch.found.findings.count);
    if (batch.found.findings.count == batch.room) {
        size_t last = SIZE_MAX;
        while (batch.task < last &&
               !atomic_compare_exchange_weak(&queue->last_task_needed, &last, batch.task))
            continue;
    }
    return batch.stopped ? SR_OK : status;
}

static sr_status keep_findings(inspection *check, const finding_list *list, pair_set *pairs)
{
    finding_list *kept = check->found;
    for (size_t i = 0; i < list->findings.count && !is_at_limit(check); i++) {
        TRY(poll_at(check->scratch, kept->findings.count));
        finding one = list->findings.items[i];
        const uint32_t *features = list->features.items + features_start(list, i);
        if (pairs) {
            uint32_t known = pairs->pairs.count, number;
            TRY(pair_set_add(pairs, (index_pair){features[0], features[1]}, &number));
            if (number < known)
                continue;
        }
        PUSH_ALL(&kept->features, features, one.features_end - features_start(list, i));
        one.features_end = (uint32_t)kept->features.count;
        PUSH(&kept->findings, one);
    }
    sr_free(list->findings.items);
    sr_free(list->features.items);
    return SR_OK;
}

/* No task is begun once there seem to be enough findings. Only repeats call for another round. */
sr_status findings_search_pairs(inspection *check, size_t task_count, search_task *task,
                                const void *search, pair_set *pairs)
{
    finding_list *lists;
    NEW(lists, check->scratch, task_count);
    for (size_t done = 0; done < task_count && !is_at_limit(check);) {
        task_queue queue = {check, task, search, pairs, lists, done, 0, SIZE_MAX};
        TRY(sr_for_each(check->context, task_count - done, run_next_task, &queue));
        for (; done < queue.next_task; done++)
            TRY(keep_findings(check, &lists[done], pairs));
    }
    return SR_OK;
}

sr_status findings_to_result(void *owner, finding_list *found, const check_options *options,
                             const check_result **result)
{
    size_t count = found->findings.count;
    check_result *made;
    uint8_t *faults, *reasons;
    uint32_t *starts;
    sr_point *points;
    double *widths = NULL;
    NEW(made, owner, 1);
    NEW(faults, made, count);
    NEW(reasons, made, count);
    NEW(starts, made, count + 1);
    NEW(points, made, count);
    if (options->faults & 1 << FAULT_GAP)
        NEW(widths, made, count);
    starts[0] = 0;
    for (size_t i = 0; i < count; i++) {
        const finding *one = &found->findings.items[i];
        faults[i] = one->fault;
        reasons[i] = one->reason;
        starts[i + 1] = one->features_end;
        points[i] = one->point;
        if (widths)
            widths[i] = one->width;
    }
    RESERVE(&found->features, 1); /* so that there is a block */
    sr_lists features = {starts, sr_give(found->features.items, made)};
    *made =
        (check_result){{count, faults, points, features, count == options->limit}, reasons, widths};
    *result = made;
    return SR_OK;
}
