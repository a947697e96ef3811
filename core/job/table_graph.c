/* Tables of the rounded graph itself. */
#include "job/aggregates.h"
#include "job/table.h"

#include <string.h>

/* Rows that are points have a node's sources, and the others an edge's. Both kinds of
 * table have their points in the order of the nodes. */
static sr_status add_sources(sr_job *job, const sr_sources *sources, const uint32_t *first_edges)
{
    const sr_table *table = job->table;
    size_t nodes = job->graph->node_count, edges = job->graph->edge_count;
    size_t on_edges = sources->edges.starts[edges], on_nodes = sources->nodes.starts[nodes];
    if (on_edges + on_nodes >= SR_NONE)
        return SR_TOO_LARGE;
    /* Few nodes have any, so their lists are put after the edges', where those are. */
    uint32_t *starts = (uint32_t *)sources->edges.starts;
    uint32_t *members = (uint32_t *)sources->edges.members, *values;
    RESIZE(starts, edges + on_nodes + 1);
    RESIZE(members, on_edges + on_nodes);
    memcpy(members + on_edges, sources->nodes.members, on_nodes * sizeof *members);
    NEW(values, job, table->row_count);
    size_t list = edges;
    for (size_t row = 0; row < table->row_count; row++) {
        if (table->path_kinds[row] != SR_PATH_POINT) {
            values[row] = first_edges ? first_edges[row] : (uint32_t)(row - nodes);
            continue;
        }
        const uint32_t *own =
            &sources->nodes.starts[table->paths.members[table->paths.starts[row]]];
        values[row] = own[0] < own[1] ? (uint32_t)list++ : SR_NONE;
        starts[list] = own[0] < own[1] ? (uint32_t)on_edges + own[1] : starts[list];
    }
    sr_lists lists = {starts, members};
    if (plan_number(job->plan, "sources"))
        TRY(table_add_column(
            job, (sr_column){"sources", SR_COLUMN_LIST, .values = values, .lists = lists}));
    return table_add_aggregates(job, &(row_sources){lists, list, .of_rows = values});
}

typedef struct {
    const sr_graph *graph;
    uint32_t *starts, *members, *degrees;
} graph_rows;

enum { LEAST_SHARED_EDGES = 1 << 14 }; /* fewer are not worth waking a thread for */
enum { COUNT_DEGREES, LIST_NODES, LIST_EDGES, GRAPH_TASKS };

static sr_status fill_graph_rows(void *shared, size_t task)
{
    const graph_rows rows = *(const graph_rows *)shared;
    const sr_edge *edges = rows.graph->edges;
    uint32_t node_count = rows.graph->node_count, edge_count = rows.graph->edge_count;
    if (task == COUNT_DEGREES) {
        memset(rows.degrees, 0, node_count * sizeof *rows.degrees);
        for (uint32_t i = 0; i < edge_count; i++) {
            rows.degrees[edges[i].from]++;
            rows.degrees[edges[i].to]++;
        }
    } else if (task == LIST_NODES) {
        for (uint32_t node = 0; node < node_count; node++)
            rows.starts[node] = rows.members[node] = node;
        for (size_t i = 0; i <= edge_count; i++)
            rows.starts[node_count + i] = node_count + 2 * (uint32_t)i;
    } else if (edge_count > 0) {
        memcpy(rows.members + node_count, edges, edge_count * sizeof *edges);
    }
    return SR_OK;
}

/* A row per node, and then one per edge. */
static sr_status add_nodes_and_edges(sr_job *job)
{
    size_t nodes = job->graph->node_count, edges = job->graph->edge_count;
    if (nodes + 2 * edges >= SR_NONE)
        return SR_TOO_LARGE;
    graph_rows rows = {.graph = job->graph};
    NEW(rows.starts, job, nodes + edges + 1);
    NEW(rows.members, job, nodes + 2 * edges);
    NEW(rows.degrees, job, nodes);
    if (edges >= LEAST_SHARED_EDGES)
        TRY(sr_for_each(job->context, GRAPH_TASKS, fill_graph_rows, &rows));
    else
        for (size_t task = 0; task < GRAPH_TASKS; task++)
            fill_graph_rows(&rows, task);
    const uint32_t *ends = rows.members + nodes;
    TRY(table_of_paths(job, (sr_lists){rows.starts, rows.members}, nodes + edges, NULL));
    TRY(table_add_column(job, (sr_column){"degree", .values = rows.degrees, 0, nodes, 1}));
    TRY(table_add_column(job, (sr_column){"from", .values = ends, nodes, edges, 2}));
    return table_add_column(job, (sr_column){"to", .values = ends + (edges > 0), nodes, edges, 2});
}

sr_status table_of_graph(sr_job *job, bool joins_lines, bool with_sources)
{
    const sr_sources *sources = NULL;
    const sr_chains *chains = NULL;
    if (with_sources) {
        TRY(sr_find_sources(job->context, &job->layer, job->graph, &sources));
        sr_give(sources, job);
    }
    if (joins_lines) {
        TRY(sr_join(job->context, job->graph, sources, &chains));
        sr_give(chains, job);
    }
    TRY(chains ? table_of_paths(job, chains->nodes, chains->count, NULL)
               : add_nodes_and_edges(job));
    return sources ? add_sources(job, sources, chains ? chains->first_edges : NULL) : SR_OK;
}
