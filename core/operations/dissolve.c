/* dissolve: the polygons, or else the lines, of each group of features as one geometry. */
#include "job/aggregates.h"
#include "job/faces.h"
#include "job/table.h"
#include "network/merge_lines.h"

static const option options[] = {
    ROUNDING_OPTIONS("classic", "nonzero", "keep"),
    GROUPINGS("by", "merge the features that agree in these; " EACH_FEATURE
                    " for each alone" DEFAULT("merge all")),
    AGGREGATE_OPTIONS("the features of each row"),
    COMMON_OPTIONS,
};

static sr_status merge_polygons(sr_job *job, void *owner, feature_values by, sr_lists members,
                                sr_shapes *shapes)
{
    covered_faces faces;
    TRY(job_keep_polygons(job, "Only polygons are dissolved. Points and lines were left out."));
    TRY(job_cover_faces(job, owner, by.groups, &faces));
    return job_outline(job, &faces, faces.cover, members, by.group_count, shapes);
}

static sr_status merge_group_lines(sr_job *job, void *owner, feature_values by, sr_shapes *shapes)
{
    labelled_edges edges = {.edges.owner = owner, .labels.owner = owner};
    TRY(job_keep_kinds(job, 0, 0, LINES, "Only lines are dissolved. Points were left out."));
    TRY(job_round_lines(job));
    TRY(add_line_edges(&edges, (rounded_layer){&job->layer, job->graph}, by.groups));
    return merge_lines(job, &edges, by.group_count, keeps_measures(job), shapes);
}

/* A row has the attributes that it is grouped by, from its first feature. */
static sr_status carry_keys(sr_job *job, const uint32_t *firsts, feature_values by)
{
    ARRAY(const char *) names = {.owner = job};
    const sr_property *property;
    for (size_t i = 0; !by.is_each_feature && (property = sr_plan_property_at(job->plan, i)); i++)
        if (!property->is_aggregated)
            PUSH(&names, property->name);
    sr_table *table = job->table;
    table->only_properties = names.items;
    table->only_property_count = names.count;
    table->only_property = names.count ? names.items[0] : NULL;
    table->carried[0] = sr_plan_value(job->plan, "by") ? firsts : NULL;
    return SR_OK;
}

/* A group with nothing left keeps its row, with a null geometry. */
static sr_status give_rows(sr_job *job, sr_shapes shapes, sr_lists members, feature_values by)
{
    size_t count = by.group_count;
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
    job->table->row_count = count;
    job->table->row_starts = row_starts;
    TRY(carry_keys(job, firsts, by));
    TRY(table_add_column(job, (sr_column){"sr_count", .values = sizes}));
    return table_add_aggregates(job, &(row_sources){members, .count = count});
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
    sr_lists members;
    sr_shapes shapes;
    TRY(group_by_key(scratch, by.groups, feature_count, by.group_count, &members));
    TRY(highest_kind(&job->layer, feature_count) == SR_PATH_LINE
            ? merge_group_lines(job, scratch, by, &shapes)
            : merge_polygons(job, scratch, by, members, &shapes));
    return give_rows(job, shapes, members, by);
}

const sr_operation dissolve_operation = {
    "dissolve", "Merge polygons or lines, all of them or by properties, and add up their values",
    options, .run = run};
