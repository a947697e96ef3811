#include "formats/topojson/read.h"

#include "formats/topojson/reader.h"
#include "json/place.h"

static char *decoded(void *owner, span string)
{
    char *text = sr_alloc(owner, string.size, 1);
    if (text)
        text[string_decode(string, text)] = '\0';
    return text;
}

static bool choose_object(topology_reader *in, span topology, layer_choice *choice,
                          member_walk *chosen)
{
    span objects = member_named(topology, "objects");
    if (!span_starts(objects, '{'))
        return topology_expect(in, objects, topology, "an object \"objects\"");
    VECTOR(const char *) names = {0};
    for (member_walk item = members_of(objects); member_next(&item);) {
        const char *name = decoded(in->scratch, item.name);
        if (!name || !VECTOR_PUSH(in->scratch, &names, name))
            return scan_fail_status(&in->scan, SR_NO_MEMORY);
    }
    size_t index;
    if (!import_choose_layer(choice, names.items, names.count, &index, in->scan.failure))
        return false;
    *chosen = members_of(objects);
    for (size_t i = 0; i <= index; i++)
        member_next(chosen);
    return true;
}

static bool add_layer(span text, span topology, span name, document *part)
{
    layer_record layer = {.text = text};
    span crs = member_named(topology, "crs");
    span crs_name = member_named(member_named(crs, "properties"), "name");
    layer.units = crs.size == 0 ? SR_UNITS_GEOJSON : SR_UNITS_UNKNOWN;
    if (span_starts(crs, '{'))
        part->crs = layer.crs = crs;
    if (span_starts(crs_name, '"') && !(layer.crs_name = decoded(part->memory, crs_name)))
        return false;
    return VECTOR_PUSH(part->memory, &part->layers, layer) && import_name(part, name);
}

typedef struct {
    const sr_plan *plan;
    document *part;
    VECTOR(size_t) ends;
} feature_list;

static bool add_feature(topology_reader *in, span object, feature_list *features)
{
    size_t start = in->wkb.size;
    if (!topology_read_geometry(in, object)) {
        if (in->scan.failure->code != PROBLEM_BAD_GEOJSON || !import_skips_bad(features->plan))
            return false;
        problem_clear(in->scan.failure);
        in->scan.failed_at = NULL;
        in->wkb.size = start;
        TEXT_ADD(&in->wkb, "?"); /* which the WKB reader skips, and counts */
    }
    feature_record record = {member_named(object, "id"), member_named(object, "properties"),
                             object.start, NO_ANNOTATIONS};
    document *part = features->part;
    if (!VECTOR_PUSH(in->scratch, &features->ends, in->wkb.size) ||
        (sr_plan_needs_attributes(features->plan) &&
         !VECTOR_PUSH(part->memory, &part->features, record)))
        return scan_fail_status(&in->scan, SR_NO_MEMORY);
    return scan_poll(&in->scan, span_end(object));
}

/* A collection's members are the features, and any other object is one. */
static bool add_features(topology_reader *in, span object, feature_list *features)
{
    span members = member_named(object, "geometries");
    if (!span_starts(members, '['))
        return add_feature(in, object, features);
    for (item_walk item = items_of(members); item_next(&item);)
        if (!add_feature(in, item.value, features))
            return false;
    return true;
}

static bool read_topology(topology_reader *in, layer_choice *choice, feature_list *features)
{
    span text = in->scan.text;
    const char *start = scan_gap(text.start), *end = scan_value(&in->scan, start, 0);
    if (!end)
        return false;
    if (scan_gap(end) != span_end(text))
        return scan_unexpected(&in->scan, scan_gap(end), "nothing after the topology");
    features->part->has_non_finite = in->scan.saw_non_finite;
    span topology = span_between(start, end);
    member_walk object = {0};
    return choose_object(in, topology, choice, &object) &&
           (add_layer(text, topology, object.name, features->part) ||
            scan_fail_status(&in->scan, SR_NO_MEMORY)) &&
           topology_read_arcs(in, topology) && add_features(in, object.value, features) &&
           import_geometry(features->part, features->plan, &in->wkb, features->ends.items,
                           features->ends.count, in->scan.failure) &&
           topology_restore_extras(in, features->part);
}

bool topojson_read(sr_context *context, const sr_plan *plan, span text, layer_choice *choice,
                   document *part, problem *failure)
{
    void *scratch = sr_alloc(context, 0, 0);
    if (!scratch)
        return problem_set_status(failure, SR_NO_MEMORY);
    topology_reader in = {
        .scan = scan_begin(context, text, failure), .scratch = scratch, .wkb.owner = scratch};
    bool done = read_topology(&in, choice, &(feature_list){.plan = plan, .part = part});
    sr_free(scratch);
    return done || (in.scan.failed_at && place_problem(context, text, in.scan.failed_at, failure));
}
