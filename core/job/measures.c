#include "job/measures.h"

#include "base/lines.h"
#include "exact/grid.h"
#include "layer/labels.h"

#include <math.h>

enum { MEMBERS_PER_TASK = 1 << 14 };

static const sr_measures NO_MEASURES = {NAN, NAN};

static bool are_absent(sr_measures given)
{
    return isnan(given.z) && isnan(given.m);
}

static sr_measures input_measures(const sr_job *job, size_t vertex)
{
    return vertex < job->features.measure_count ? job->features.measures[vertex] : NO_MEASURES;
}

static uint32_t input_vertex(const sr_job *job, uint32_t vertex)
{
    return job->input_vertices ? job->input_vertices[vertex] : vertex;
}

static uint32_t node_of(const sr_job *job, uint32_t vertex)
{
    return job->graph->routes.members[job->graph->routes.starts[vertex]];
}

/* NaN if either end is. Equal ends give that same value, and no ends can overflow. */
static double between(double from, double to, double share)
{
    double value = isinf(to - from) ? from * (1 - share) + to * share : from + (to - from) * share;
    return isnan(value) ? value : MIN(MAX(value, MIN(from, to)), MAX(from, to));
}

/* Those of the point on a segment that is nearest to `p`. */
static sr_measures interpolate(const sr_point ends[2], sr_measures from, sr_measures to, sr_point p)
{
    double dx = ends[1].x - ends[0].x, dy = ends[1].y - ends[0].y;
    double share = ((p.x - ends[0].x) * dx + (p.y - ends[0].y) * dy) / (dx * dx + dy * dy);
    share = share > 0 ? MIN(share, 1) : 0;
    return (sr_measures){between(from.z, to.z, share), between(from.m, to.m, share)};
}

static bool was_added(const sr_job *job, uint32_t vertex)
{
    return job->is_added && job->is_added[vertex];
}

static sr_measures vertex_measures(const sr_job *job, uint32_t vertex)
{
    const sr_lines *input = &job->features.layer.lines;
    uint32_t origin = input_vertex(job, vertex);
    if (!was_added(job, vertex) ||
        input->path_starts[lines_path_from(input, origin + 1)] == origin + 1)
        return input_measures(job, origin);
    return interpolate(&input->points[origin], input_measures(job, origin),
                       input_measures(job, origin + 1), job->layer.lines.points[vertex]);
}

static sr_measures segment_measures(const sr_job *job, uint32_t segment, uint32_t node)
{
    const sr_lines *lines = &job->layer.lines;
    sr_measures from = vertex_measures(job, segment);
    if (are_absent(from) || segment + 1 == lines->path_starts[lines->path_count])
        return from;
    sr_point centre = pixel_centre(&job->graph->grid, job->graph->nodes[node]);
    return interpolate(&lines->points[segment], from, vertex_measures(job, segment + 1), centre);
}

/* Per vertex, the one whose route brought its path to its node. They differ where simplifying has
 * removed a vertex, which then repeats the node before it. */
static sr_status find_arrivals(void *owner, const sr_job *job, uint32_t **arrivals)
{
    const sr_lines *lines = &job->layer.lines;
    sr_lists routes = job->graph->routes;
    uint32_t *found;
    NEW(found, owner, job->graph->route_count);
    for (uint32_t vertex = 0, path = 0; vertex < job->graph->route_count; vertex++) {
        uint32_t step = routes.starts[vertex];
        found[vertex] = vertex;
        if (vertex == lines->path_starts[path])
            path++;
        else if (routes.members[step] == routes.members[step - 1])
            found[vertex] = routes.starts[vertex - 1] + 1 < step ? vertex - 1 : found[vertex - 1];
    }
    *arrivals = found;
    return SR_OK;
}

static bool was_removed(const uint32_t *arrivals, uint32_t vertex)
{
    return arrivals && arrivals[vertex] != vertex;
}

static sr_status find_node_measures(void *owner, const sr_job *job, const uint32_t *arrivals,
                                    sr_measures **by_node)
{
    const sr_graph *graph = job->graph;
    sr_measures *found;
    NEW(found, owner, graph->node_count);
    for (size_t node = 0; node < graph->node_count; node++)
        found[node] = NO_MEASURES;
    for (uint32_t vertex = 0; vertex < graph->route_count; vertex++)
        if (are_absent(found[node_of(job, vertex)]) && !was_removed(arrivals, vertex))
            found[node_of(job, vertex)] = vertex_measures(job, vertex);
    for (uint32_t vertex = 0; vertex < graph->route_count; vertex++) {
        TRY(poll_at(owner, vertex));
        for (uint32_t i = graph->routes.starts[vertex] + 1; i < graph->routes.starts[vertex + 1];
             i++)
            if (are_absent(found[graph->routes.members[i]]))
                found[graph->routes.members[i]] =
                    segment_measures(job, vertex, graph->routes.members[i]);
    }
    *by_node = found;
    return SR_OK;
}

sr_status job_find_origins(sr_job *job, sr_lists features, size_t count, sr_shapes *shapes)
{
    if (!keeps_measures(job))
        return SR_OK;
    const sr_layer *layer = &job->layer;
    SCRATCH(scratch, job);
    uint8_t *dimensions;
    NEW_ZEROED(dimensions, scratch, job->features.count);
    for (size_t shape = 0; shape < layer->shape_count; shape++) {
        uint32_t end =
            is_shape_of(layer, shape, SR_PATH_SHELL) ? first_vertex_of(layer, shape + 1) : 0;
        for (uint32_t vertex = first_vertex_of(layer, shape); vertex < end; vertex++) {
            sr_measures given = vertex_measures(job, vertex);
            dimensions[layer->shape_features[shape]] |=
                (isnan(given.z) ? 0 : HAS_Z) | (isnan(given.m) ? 0 : HAS_M);
        }
    }
    return find_origins(job, (rounded_layer){layer, job->graph}, dimensions, features, count,
                        shapes);
}

typedef struct {
    const sr_job *job;
    const uint32_t *origins;
    uint32_t *arrivals; /* NULL unless the plan simplifies */
    sr_measures *by_node, *measures;
    uint32_t *vertices;
    size_t count;
    bool rounds_z;
    exact_grid z_grid;
} measuring;

static sr_status measure_members(void *shared, size_t task)
{
    const measuring *work = shared;
    const sr_job *job = work->job;
    size_t end = MIN((task + 1) * MEMBERS_PER_TASK, work->count);
    for (size_t i = task * MEMBERS_PER_TASK; i < end; i++) {
        uint32_t node = job->table->paths.members[i], vertex = SR_NONE;
        uint32_t origin = work->origins ? work->origins[i] : SR_NONE;
        if (origin != SR_NONE && work->arrivals && node_of(job, origin) == node)
            origin = work->arrivals[origin];
        sr_measures found;
        if (work->by_node)
            found = work->by_node[node];
        else if (origin == SR_NONE)
            found = NO_MEASURES;
        else if (job->table->points)
            found = input_measures(job, vertex = origin);
        else if (node_of(job, origin) == node && was_added(job, origin))
            found = vertex_measures(job, origin);
        else if (node_of(job, origin) == node)
            found = input_measures(job, vertex = input_vertex(job, origin));
        else
            found = segment_measures(job, origin, node);
        /* A Z beyond the grid's range has no digits left to round. */
        if (work->rounds_z && fabs(found.z) < work->z_grid.limit)
            found.z = sr_grid_centre(&work->z_grid.given, pixel_index(&work->z_grid, found.z));
        work->measures[i] = found;
        work->vertices[i] = vertex;
    }
    return SR_OK;
}

static sr_status warn_of_dropping(sr_job *job)
{
    const sr_layer *layer = &job->features.layer;
    for (size_t shape = 0; shape < layer->shape_count; shape++) {
        size_t vertex = first_vertex_of(layer, shape);
        size_t end = MIN(first_vertex_of(layer, shape + 1), job->features.measure_count);
        while (vertex < end && are_absent(input_measures(job, vertex)))
            vertex++;
        if (vertex < end)
            TRY(sr_job_warn(job, "z_lost", layer->shape_features[shape],
                            "The input has Z or M, and this output has none. Use z=keep to keep "
                            "them."));
    }
    return SR_OK;
}

static bool loses(sr_measures given, sr_measures kept)
{
    return (!isnan(given.z) && given.z != kept.z) || (!isnan(given.m) && given.m != kept.m);
}

/* Without `by_node`, a node stands for its vertices in one shape's rings, or in a row on a line,
 * unless the table has them apart. */
static sr_status warn_of_merging(void *owner, sr_job *job, const uint32_t *arrivals,
                                 const sr_measures *by_node)
{
    const sr_layer *layer = &job->layer;
    uint32_t *firsts; /* per node, one more than the vertex that it has the measures of */
    NEW_ZEROED(firsts, owner, job->graph->node_count);
    bool *is_kept;
    NEW_ZEROED(is_kept, owner, lines_vertex_count(&job->features.layer.lines));
    for (size_t i = 0; i < job->table->paths.starts[job->table->path_count]; i++)
        if (job->table->vertices[i] != SR_NONE)
            is_kept[job->table->vertices[i]] = true;
    for (size_t shape = 0; shape < layer->shape_count; shape++) {
        bool is_lost = false;
        for (uint32_t path = layer->shape_starts[shape]; path < layer->shape_starts[shape + 1];
             path++) {
            const uint32_t *vertices = &layer->lines.path_starts[path];
            bool is_ring = layer->path_kinds[path] >= SR_PATH_SHELL;
            for (uint32_t vertex = vertices[0]; vertex < vertices[1]; vertex++) {
                if (was_removed(arrivals, vertex) || was_added(job, vertex))
                    continue;
                uint32_t node = node_of(job, vertex), first = firsts[node] - 1;
                bool is_first = is_ring ? firsts[node] <= first_vertex_of(layer, shape)
                                        : vertex == vertices[0] || was_added(job, vertex - 1) ||
                                              node != node_of(job, vertex - 1);
                if (!is_first && is_kept[input_vertex(job, vertex)] &&
                    !is_kept[input_vertex(job, first)])
                    is_lost |= loses(vertex_measures(job, first), vertex_measures(job, vertex));
                if (is_first || is_kept[input_vertex(job, vertex)])
                    firsts[node] = vertex + 1;
                is_lost |= loses(vertex_measures(job, vertex),
                                 by_node ? by_node[node] : vertex_measures(job, firsts[node] - 1));
            }
        }
        if (is_lost)
            TRY(sr_job_warn(job, "z_lost", layer->shape_features[shape],
                            "Vertices with different Z or M became one node, which has those of "
                            "the first."));
    }
    return SR_OK;
}

sr_status add_measures(sr_job *job, const uint32_t *origins)
{
    sr_table *table = job->table;
    if (!keeps_measures(job))
        return job->features.measure_count > 0 ? warn_of_dropping(job) : SR_OK;
    SCRATCH(scratch, job);
    const option_value *decimals = plan_option(job->plan, "z_decimals");
    measuring work = {.job = job,
                      .origins = origins,
                      .count = table->paths.starts[table->path_count],
                      .rounds_z = decimals->is_given,
                      .z_grid = exact_grid_of(&(sr_grid){1, 1, -(int32_t)decimals->number})};
    if (plan_length(job->plan, "simplify") && !table->points)
        TRY(find_arrivals(scratch, job, &work.arrivals));
    if (!origins)
        TRY(find_node_measures(scratch, job, work.arrivals, &work.by_node));
    NEW(work.measures, job, work.count);
    NEW(work.vertices, job, work.count);
    TRY(sr_for_each(job->context, (work.count + MEMBERS_PER_TASK - 1) / MEMBERS_PER_TASK,
                    measure_members, &work));
    table->measures = work.measures;
    table->vertices = work.vertices;
    return table->points ? SR_OK : warn_of_merging(scratch, job, work.arrivals, work.by_node);
}
