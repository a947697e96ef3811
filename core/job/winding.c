#include "job/winding.h"

enum { WINDING_RFC7946, WINDING_CLOCKWISE, WINDING_KEEP };

/* By the sign of its area, which also serves for a ring that crosses itself. */
static bool is_clockwise(const sr_point *ring, size_t count)
{
    double area = 0;
    for (size_t i = 2; i < count; i++)
        area += (ring[i - 1].x - ring[0].x) * (ring[i].y - ring[0].y) -
                (ring[i - 1].y - ring[0].y) * (ring[i].x - ring[0].x);
    return area < 0;
}

static bool first_shell_is_clockwise(const sr_layer *layer, size_t shape)
{
    const uint32_t *ring = &layer->lines.path_starts[layer->shape_starts[shape]];
    return is_clockwise(layer->lines.points + ring[0], ring[1] - ring[0]);
}

/* Per shape of the input, and then per feature, whether its first shell is clockwise. The last is
 * the layer's first, for rows that are of no one feature. */
static sr_status find_input_winding(void *owner, const sr_features *features, bool **clockwise)
{
    const sr_layer *layer = &features->layer;
    NEW_ZEROED(*clockwise, owner, layer->shape_count + features->count + 1);
    bool *by_feature = *clockwise + layer->shape_count;
    for (size_t shape = layer->shape_count; shape-- > 0;)
        if (is_shape_of(layer, shape, SR_PATH_SHELL))
            by_feature[features->count] = by_feature[layer->shape_features[shape]] =
                (*clockwise)[shape] = first_shell_is_clockwise(layer, shape);
    return SR_OK;
}

static size_t source_of(const sr_job *job, size_t row, size_t shape)
{
    const sr_table *table = job->table;
    if (table->input_shapes)
        return table->input_shapes[shape];
    uint32_t feature = table->carried[0] ? table->carried[0][row] : SR_NONE;
    if (feature == SR_NONE && table->carried[1])
        feature = table->carried[1][row];
    return job->features.layer.shape_count + MIN(feature, job->features.count);
}

#define REVERSE(type, items, first, last)                                                          \
    for (uint32_t i = (first), j = (last); (items) && i < j; i++, j--) {                           \
        type held = (items)[i];                                                                    \
        ((type *)(items))[i] = (items)[j];                                                         \
        ((type *)(items))[j] = held;                                                               \
    }

static void wind_shape(const sr_job *job, size_t shape, bool clockwise, bool is_input)
{
    const sr_table *table = job->table;
    for (uint32_t path = table->shape_starts[shape]; path < table->shape_starts[shape + 1];
         path++) {
        if (table->path_kinds[path] < SR_PATH_SHELL)
            continue;
        uint32_t first = table->paths.starts[path], last = table->paths.starts[path + 1] - 1;
        bool has_clockwise_shell =
            is_input &&
            is_clockwise(table->points + table->paths.members[first], last + 1 - first) ==
                (table->path_kinds[path] == SR_PATH_SHELL);
        if (has_clockwise_shell == clockwise)
            continue;
        REVERSE(uint32_t, table->paths.members, first, last)
        REVERSE(uint32_t, table->vertices, first, last)
        REVERSE(sr_measures, table->measures, first, last)
    }
}

sr_status job_wind_rings(sr_job *job)
{
    const sr_table *table = job->table;
    const option_value *winding = plan_option(job->plan, "winding");
    /* The rings that an operation makes follow RFC 7946, and those that it copies are as they came.
     */
    bool is_input =
        table->repaired || (table->points == job->features.layer.lines.points && table->points);
    if (!winding->is_given || winding->number == (is_input ? WINDING_KEEP : WINDING_RFC7946))
        return SR_OK;
    SCRATCH(scratch, job);
    bool *kept = NULL;
    if (winding->number == WINDING_KEEP)
        TRY(find_input_winding(scratch, &job->features, &kept));
    for (size_t row = 0; row < table->row_count; row++)
        for (uint32_t shape = table->row_starts[row]; shape < table->row_starts[row + 1]; shape++)
            wind_shape(job, shape,
                       kept ? kept[source_of(job, row, shape)]
                            : winding->number == WINDING_CLOCKWISE,
                       is_input);
    return SR_OK;
}
