#include "job/size.h"

void sr_job_set_measure(sr_job *job, sr_measure *measure, void *user)
{
    job->measure = measure;
    job->measure_user = user;
}

/* As GeoJSON with no spaces, attributes or third coordinate. Brackets and names count in full. */
static size_t size_as_geojson(const sr_table *table)
{
    size_t bytes =
        sizeof "{\"type\":\"FeatureCollection\",\"features\":[]}" +
        table->row_count * sizeof "{\"type\":\"Feature\",\"properties\":{},\"geometry\":}" +
        table->shape_count * sizeof "{\"type\":\"MultiLineString\",\"coordinates\":[]}" +
        table->path_count * strlen("[[]]");
    char text[SR_NUMBER_SIZE];
    for (size_t i = 0; i < table->paths.starts[table->path_count]; i++) {
        sr_pixel node = table->nodes[table->paths.members[i]];
        bytes += sr_format_centre(&table->grid, node.x, text) +
                 sr_format_centre(&table->grid, node.y, text) + strlen("[,],");
    }
    return bytes;
}

sr_status job_measure_table(sr_job *job, sr_status (*fill)(void *user), void *user, size_t *bytes)
{
    size_t warning_count = job->warnings.count, metric_count = job->metrics.count;
    TRY(fill(user));
    __auto_type own_metrics = job->metrics;
    TRY(job_finish_table(job));
    if (job->measure)
        TRY(job->measure(job->measure_user, job->table, bytes));
    else
        *bytes = size_as_geojson(job->table);
    *job->table = (sr_table){0};
    job->metrics = own_metrics;
    job->metrics.count = metric_count;
    job->warnings.count = warning_count;
    return SR_OK;
}
