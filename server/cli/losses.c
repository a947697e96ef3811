/* What replacing a file would lose. For most of GDAL's part, see formats/gdal/replace.c. */
#include "cli/run.h"

#include "document/members.h"
#include "formats/geojson/decode.h"
#include "json/walk.h"

#include <errno.h>
#include <sys/param.h>

enum { SNIFFED_BYTES = 512, QUOTED_BYTES = 80 };

/* Members that describe the last result, and are made anew. */
#define DERIVED_MEMBERS "bbox metrics collapsed repaired"

static bool refuse(command_run *run, const char *what, span name)
{
    return problem_set(&run->failure, PROBLEM_UNSUPPORTED_FORMAT,
                       "Replacing it would lose %s%.*s. Write to another file.", what,
                       (int)MIN(name.size, 4 * QUOTED_BYTES), name.size ? name.start : "");
}

static bool is_named(span name, const char *names)
{
    char plain[QUOTED_BYTES];
    return name.size < sizeof plain && is_part_among(plain, string_decode(name, plain), names);
}

/* Without the space around it, or empty if it is not JSON. */
static span scan_whole(sr_context *context, span text)
{
    scanner scan = scan_begin(context, text, &(problem){0});
    const char *start = scan_gap(text.start), *end = scan_value(&scan, start, 0);
    return end ? span_between(start, end) : (span){0};
}

static bool refuse_several_objects(command_run *run, span topology)
{
    text_buffer names = {.owner = run->context};
    size_t count = 0;
    if (member_named(topology, "arcs").size > 0)
        for (member_walk item = members_of(member_named(topology, "objects"));
             member_next(&item);) {
            text_add_string(&names, count++ ? ", " : "");
            text_add(&names, item.name.start, item.name.size);
        }
    return count <= 1 || refuse(run, "all but one of its objects ", text_span(&names));
}

bool refuse_other_objects(command_run *run)
{
    char head[SNIFFED_BYTES + 1] = "";
    if (run->old.st_size > 0 && !run->file.format)
        path_peek(run->place.path, head, SNIFFED_BYTES);
    if (!strstr(head, "\"Topology\"") && !strstr(head, "\"objects\"") && !strstr(head, "\"arcs\""))
        return true;
    operation_input old = {.max_body = SIZE_MAX / 2};
    span text;
    int error = files_read(run->context, run->place.path, &old);
    if (error)
        return fail_with_errno(run, "read", error);
    problem damage = {0};
    bool may_go = geojson_decode(run->context, &old.body, old.size, old.max_body, &text, &damage)
                      ? refuse_several_objects(run, scan_whole(run->context, text))
                      : damage.code != PROBLEM_MEMORY_LIMIT ||
                            problem_set_status(&run->failure, SR_NO_MEMORY);
    sr_free(old.body);
    return may_go;
}

/* `kept` names the members that are read. The reader has limited the depth. */
static bool refuse_unread_members(command_run *run, span object, const char *kept,
                                  const char *kept_inside)
{
    for (member_walk item = members_of(object); member_next(&item);) {
        if (!is_named(item.name, "type arcs coordinates geometries bbox") &&
            !is_named(item.name, kept) && *item.value.start != 'n' &&
            !(*item.value.start == '{' && *scan_space(item.value.start + 1) == '}'))
            return refuse(run, "the member ", item.name);
        for (item_walk inner = items_of(item.value);
             is_named(item.name, "geometries") && item_next(&inner);)
            if (!refuse_unread_members(run, inner.value, kept_inside, NULL))
                return false;
    }
    return true;
}

/* Gives the output the topology's own members and its object's name, which other outputs lack. */
static bool keep_topology(command_run *run, span topology)
{
    static const char *const feature_members = "id properties";
    document *input = &run->work.input;
    member_walk object = members_of(member_named(topology, "objects"));
    member_next(&object);
    run->work.result.object_name = object.name;
    input->notes = NO_ANNOTATIONS;
    for (member_walk item = members_of(topology); member_next(&item);) {
        if (is_named(item.name, "type arcs objects transform crs " DERIVED_MEMBERS))
            continue;
        if (!keeps_collection(run->work.result.table))
            return refuse(run, "the member ", item.name);
        if (input->notes.foreign == SR_NONE)
            input->notes.foreign = (uint32_t)input->foreign.count;
        else
            input->foreign.items[input->foreign.count - 1].skip = 1;
        if (!VECTOR_PUSH(input->memory, &input->foreign,
                         (foreign_member){item.name, item.value, 0}))
            return problem_set_status(&run->failure, SR_NO_MEMORY);
    }
    bool is_collection = span_starts(member_named(object.value, "geometries"), '[');
    return refuse_unread_members(run, object.value, is_collection ? NULL : feature_members,
                                 feature_members);
}

static void mark_members(const document *input, annotations notes, bool *is_written)
{
    for (uint32_t i = notes.foreign; i != SR_NONE;) {
        is_written[i] = true;
        i = input->foreign.items[i].skip ? i + input->foreign.items[i].skip : SR_NONE;
    }
}

static bool writes_text(const command_run *run, const char *format)
{
    return !run->file.format && strcmp(run->work.plan->format->name, format) == 0;
}

/* Of those that were read from `text`. */
static bool refuse_unwritten_members(command_run *run, span text)
{
    const document *input = &run->work.input;
    bool *is_written = sr_alloc(run->work.memory, input->foreign.count, sizeof *is_written);
    if (!is_written)
        return problem_set_status(&run->failure, SR_NO_MEMORY);
    memset(is_written, 0, input->foreign.count * sizeof *is_written);
    if (!run->file.format && keeps_collection(run->work.result.table))
        mark_members(input, input->notes, is_written);
    for (size_t i = 0; !run->file.format && i < input->features.count; i++)
        mark_members(input, input->features.items[i].notes, is_written);
    for (size_t i = 0; writes_text(run, "geojson") && i < input->shape_notes.count; i++)
        mark_members(input, input->shape_notes.items[i], is_written);
    for (size_t i = 0; i < input->foreign.count; i++) {
        span name = input->foreign.items[i].name;
        if (!is_written[i] && (uintptr_t)name.start - (uintptr_t)text.start < text.size &&
            !is_named(name, DERIVED_MEMBERS))
            return refuse(run, "the member ", name);
    }
    return true;
}

/* The JSON layer that was read from the old file, if the rows are to stand for its features. */
static const layer_record *edited_layer(const command_run *run)
{
    const document *input = &run->work.input;
    for (size_t i = 0; run->work.result.table->input_shapes && i < input->layers.count; i++)
        if (!input->layers.items[i].native && path_leads_to(input->layers.items[i].file, &run->old))
            return &input->layers.items[i];
    return NULL;
}

bool refuse_unwritten_parts(command_run *run)
{
    const document *input = &run->work.input;
    if (run->sources.destination_format && !run->file.format)
        return refuse(run, "its field definitions and its format, ",
                      span_of(run->sources.destination_format));
    span topology =
        run->old_topology.size ? scan_whole(run->context, run->old_topology) : (span){0};
    if (!refuse_several_objects(run, topology))
        return false;
    const layer_record *layer = edited_layer(run);
    if (!layer)
        return true;
    if (input->has_non_finite)
        return refuse(run, "its NaN or Infinity, which JSON has as null", (span){0});
    if (input->header_count > 0)
        return refuse(run, "the object before its features", (span){0});
    if (topology.size == 0)
        return refuse_unwritten_members(run, layer->text);
    return writes_text(run, "topojson")
               ? keep_topology(run, topology)
               : problem_set(
                     &run->failure, PROBLEM_UNSUPPORTED_FORMAT,
                     "It is TopoJSON, and would lose that format. Add --format topojson, or "
                     "write to another file.");
}

/* GeoJSON holds all that was read, so its only warnings are of what the operation did. */
bool refuse_warned_losses(command_run *run, size_t earlier_warnings)
{
    if (run->file.edit != EDIT_WHOLE_FILE && (writes_text(run, "geojson") || !edited_layer(run)))
        return true;
    const sr_warning *warning;
    for (size_t i = earlier_warnings; (warning = sr_job_warning_at(run->work.result.job, i)); i++)
        if (is_among(warning->code, "z_lost field_lost field_changed field_renamed value_changed "
                                    "ids_moved rows_lost crs_lost not_compared"))
            return problem_set(&run->failure, PROBLEM_UNSUPPORTED_FORMAT,
                               "Replacing it would lose something, so write to another file. %s",
                               warning->detail);
    return true;
}
