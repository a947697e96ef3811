/* dissolve: the union of the polygons of each value of a property. */
#include "job/faces.h"
#include "job/table.h"
#include "layer/lists.h"

static const option options[] = {
    ROUNDING_OPTIONS("classic", "nonzero", "keep"),
    GROUPING("by", "merge the features that agree in this" DEFAULT("merge all")),
    COMMON_OPTIONS,
};

/* A value with no area keeps its row, with a null geometry. */
static sr_status give_rows(sr_job *job, sr_shapes shapes, sr_lists members, size_t count)
{
    uint32_t *row_starts, *shape_starts, *firsts, *sizes, shape_count = 0;
    NEW(row_starts, job, count + 1);
    NEW(shape_starts, job, count + 1);
    NEW(firsts, job, count);
    NEW(sizes, job, count);
    row_starts[0] = shape_starts[0] = 0;
    for (size_t row = 0; row < count; row++) {
        if (!shapes.collapsed[row])
            shape_starts[++shape_count] = shapes.shape_starts[row + 1];
        row_starts[row + 1] = shape_count;
        firsts[row] = members.members[members.starts[row]];
        sizes[row] = members.starts[row + 1] - members.starts[row];
    }
    shapes.shape_starts = shape_starts;
    TRY(table_of_shapes(job, &shapes, shape_count));
    sr_table *table = job->table;
    table->row_count = count;
    table->row_starts = row_starts;
    table->only_property = sr_plan_value(job->plan, "by");
    table->carried[0] = table->only_property ? firsts : NULL;
    return table_add_column(job, (sr_column){"sr_count", .values = sizes});
}

static sr_status run(sr_job *job)
{
    SCRATCH(scratch, job);
    size_t feature_count = job->features.count;
    feature_values by;
    TRY(job_property(job, "by", &by));
    if (!by.groups) {
        NEW_ZEROED(by.groups, scratch, feature_count);
        by.group_count = feature_count > 0;
    }
    covered_faces faces;
    TRY(job_keep_polygons(job, 0, "Only polygons are dissolved. Points and lines were left out."));
    TRY(job_cover_faces(job, scratch, by.groups, &faces));
    sr_lists members;
    sr_shapes shapes;
    TRY(group_by_key(scratch, by.groups, feature_count, by.group_count, &members));
    TRY(job_outline(job, &faces, faces.cover, members, by.group_count, &shapes));
    return give_rows(job, shapes, members, by.group_count);
}

const sr_operation dissolve_operation = {"dissolve", "Merge polygons, all of them or by a property",
                                         options, .run = run};
