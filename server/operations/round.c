/* round: the rounded graph, its joined lines, or the input features rebuilt on it. */
#include "operations/job.h"

static sr_status compute(job *work)
{
    return job_round(work, false);
}

static void write_result(const job *work, geojson_writer *writer)
{
    write_graph(writer, work->graph, work->sources);
}

const operation round_operation = {
    .name = "round",
    .summary = "Round linework to a grid",
    .options = ROUNDING_OPTIONS,
    .compute = compute,
    .write = write_result,
};
