/* JSON is known by its content, whatever it is called. Any other file goes to GDAL by its
 * extension. */
#include "cli/run.h"

#include "formats/geojson/decode.h"
#include "formats/geojson/sniff.h"
#include "formats/topojson/read.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SNIFFED_BYTES = 512 };

/* In any encoding that the reader takes, gzipped or not. What cannot be read is left to it too. */
static bool starts_like_json(const char *path)
{
    static const char passed_over[] = " \t\r\n\x1e\xef\xbb\xbf\xfe\xff";
    char head[SNIFFED_BYTES];
    size_t size = path_peek(path, head, sizeof head), i = 0;
    while (i < size && memchr(passed_over, head[i], sizeof passed_over))
        i++;
    return i >= size || head[i] == '{' || head[i] == '[' || head[i] == '\x1f';
}

static bool is_for_gdal(const char *path)
{
    struct stat status;
    if (!path || stat(path, &status) != 0 || !*path_extension(path) ||
        strcasestr(path_extension(path), "json") || strcasestr(path_name(path), "json.gz"))
        return false;
    return S_ISDIR(status.st_mode) || (S_ISREG(status.st_mode) && !starts_like_json(path));
}

typedef enum { DIALECT_GEOJSON, DIALECT_TOPOJSON, DIALECT_ESRI } dialect;

/* Stops at the first member that tells, so that GeoJSON is not gone through twice. */
static dialect dialect_of(sr_context *context, span text)
{
    enum { TYPE, ARCS, OBJECTS, GEOMETRY_TYPE, FEATURES, NAME_COUNT = FEATURES + 4 };
    static const span names[NAME_COUNT] = {
        SPAN_OF("type"),     SPAN_OF("arcs"),     SPAN_OF("objects"),    SPAN_OF("geometryType"),
        SPAN_OF("features"), SPAN_OF("geometry"), SPAN_OF("geometries"), SPAN_OF("coordinates")};
    problem ignored = {0};
    scanner scan = scan_begin(context, text, &ignored);
    const char *object = scan_gap(text.start), *at = object;
    size_t found = NAME_COUNT;
    for (bool more = *at == '{' && scan_open(&scan, &at, 0); more;
         more = scan_next(&scan, &at, '}')) {
        span name;
        if (!(at = scan_name(&scan, at, &name)) ||
            (found = string_lookup(name, names, NAME_COUNT, false)) < NAME_COUNT)
            break;
        at = scan_value(&scan, at, 1);
    }
    if (found >= FEATURES)
        return DIALECT_GEOJSON;
    if (topojson_starts_at(context, text, object))
        return DIALECT_TOPOJSON;
    return found == GEOMETRY_TYPE && !scan_find_member(&scan, object, "type") ? DIALECT_ESRI
                                                                              : DIALECT_GEOJSON;
}

/* With no text, through GDAL. */
static bool import_layer(command_run *run, const char *path, span text)
{
    document part;
    if (!document_begin(&part, run->work.memory, 0))
        return problem_set_status(&run->failure, SR_NO_MEMORY);
    if (text.size ? !topojson_read(run->context, run->sources.plan, text, run->sources.choice,
                                   &part, &run->failure)
                  : !gdal_read(&run->sources, path, &part, &run->failure))
        return false;
    part.layers.items[0].file = path;
    return pipeline_add(&run->work, &part);
}

static bool read_text(command_run *run, const char *path)
{
    if (!path && isatty(STDIN_FILENO)) {
        progress_stop(&run->line);
        fprintf(stderr, "snapround %s: reading GeoJSON from the terminal; Ctrl-D ends it\n",
                sr_operation_name(run->kind));
    }
    /* The memory limit is the only one here, so the body's is out of reach. */
    operation_input input = {.max_body = SIZE_MAX / 2, .is_geojson_only = true};
    int error = files_read(run->context, path, &input);
    if (error)
        return error == ENOMEM ? problem_set_status(&run->failure, SR_NO_MEMORY)
                               : fail_with_errno(run, "read", error);
    progress_start(&run->line);
    span text;
    if (!geojson_decode(run->context, &input.body, input.size, input.max_body, &text,
                        &run->failure))
        return false;
    dialect found = dialect_of(run->context, text);
    if (found == DIALECT_TOPOJSON) {
        if (path_leads_to(path, &run->old))
            run->old_topology = text;
        return import_layer(run, path, text);
    }
    if (found == DIALECT_ESRI && path && strcasecmp(path_extension(path), ".json") == 0) {
        sr_free(input.body);
        return import_layer(run, path, (span){0});
    }
    input.size = (size_t)(span_end(text) - input.body);
    return pipeline_read(&run->work, &input, path);
}

bool advise_on_parquet(command_run *run, const char *path)
{
    char head[sizeof "PAR1"] = "";
    if (!is_among(path_extension(path), ".parquet .geoparquet") &&
        !(path_peek(path, head, strlen("PAR1")) && strcmp(head, "PAR1") == 0))
        return false;
    if (gdal_writes("any.parquet")) /* so its own reason stands */
        return false;
    return problem_set(&run->failure, run->failure.code,
                       "Parquet needs a driver that GDAL does not have here. " PARQUET_ADVICE);
}

static bool read_file(command_run *run, const char *path)
{
    run->subject = input_name(path);
    if (!is_for_gdal(path))
        return read_text(run, path);
    progress_start(&run->line);
    return import_layer(run, path, (span){0}) || advise_on_parquet(run, path);
}

bool input_read(command_run *run)
{
    const arguments *given = &run->given;
    layer_choice *choice = &run->choice;
    *choice = (layer_choice){.names = given->layers,
                             .count = given->layer_count,
                             .takes_turns = given->is_each && given->layer_count == 0,
                             .turn = choice->turn};
    run->sources = (gdal_inputs){.context = run->context,
                                 .plan = run->work.plan->plan,
                                 .choice = choice,
                                 .destination = run->old.st_nlink ? &run->old : NULL};
    for (size_t i = 0; i < given->input_count; i++) {
        choice->is_last_file = i + 1 == given->input_count;
        if (!read_file(run, given->inputs[i]))
            return false;
    }
    run->subject = NULL;
    gdal_unify_systems(&run->sources, &run->work.input);
    if (sr_plan_needs_units(run->sources.plan))
        gdal_find_units(&run->work.input);
    return choice->used == choice->count ||
           problem_set(&run->failure, PROBLEM_BAD_OPTION,
                       "--layer %.80s is left over: no file has such a layer still to choose.",
                       choice->names[choice->used]);
}
