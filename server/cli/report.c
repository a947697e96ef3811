#include "cli/command.h"
#include "cli/run.h"

#include "common/quantity.h"
#include "json/place.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

enum { SHOWN_FEATURES = 10, SHOWN_BYTES = 200 };

/* A message can quote the input, which must not get to steer the terminal. */
__attribute__((format(printf, 1, 2))) static void say(const char *format, ...)
{
    char text[PATH_MAX + 1024], *kept = text;
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool is_c1_control = at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0;
        *kept++ = (char)(is_c1_control || *at < ' ' || *at == 0x7f ? '?' : *at);
        at += is_c1_control;
    }
    fwrite(text, 1, (size_t)(kept - text), stderr);
}

static void new_line(int indent)
{
    fprintf(stderr, "\n%*s", indent, "");
}

static void say_feature(const document *input, uint32_t feature)
{
    span id = feature < input->features.count ? input->features.items[feature].id : (span){0};
    say("%u", feature);
    if (id.size > 0)
        say(" (id %.*s)", (int)MIN(id.size, SHOWN_BYTES), id.start);
}

/* Lines are counted from the nearest place that is known, since the text may be long. */
typedef struct {
    struct known_place {
        size_t layer;
        const char *at;
        size_t line, column;
    } items[FINDINGS_IN_PROBLEM * SHOWN_FEATURES];
    size_t count;
} known_places;

static void say_place(const command_run *run, known_places *known, uint32_t feature)
{
    const document *input = &run->work.input;
    size_t index = document_layer_of(input, feature);
    const layer_record *layer = &input->layers.items[index];
    const char *at = feature < input->features.count ? input->features.items[feature].start : NULL;
    say("%s", input_name(layer->file));
    if (!at || layer->text.size == 0)
        return;
    struct known_place from = {index, layer->text.start, 1, 1};
    for (size_t i = 0; i < known->count; i++)
        if (known->items[i].layer == index && known->items[i].at > from.at &&
            known->items[i].at <= at)
            from = known->items[i];
    problem counted = {0};
    place_problem(run->context, span_between(from.at, at), at, &counted);
    struct known_place found = {index, at, from.line + counted.line - 1,
                                counted.column + (counted.line == 1 ? from.column - 1 : 0)};
    known->items[known->count++] = found;
    say(":%zu:%zu", found.line, found.column);
}

static void say_finding(const command_run *run, known_places *known, size_t row)
{
    const sr_table *table = run->work.result.table;
    text_buffer text = {.owner = run->context};
    uint32_t path = table->shape_starts[table->row_starts[row]];
    uint32_t vertex = table->paths.members[table->paths.starts[path]];
    char position[POINT_ROOM + 1];
    *(table->points ? put_point(position, table->points[vertex])
                    : put_pixel(position, &table->grid, table->nodes[vertex])) = '\0';
    new_line(2);
    say("at [%s]:", position);
    const uint32_t *features = NULL;
    size_t count = 0;
    for (size_t i = 0, shown = 0; i < table->column_count; i++) {
        const sr_column *column = &table->columns[i];
        uint32_t value = sr_column_value(column, row);
        if (value == SR_NONE || column->type == SR_COLUMN_IDS)
            continue;
        if (column->type == SR_COLUMN_LIST) {
            features = column->lists.members + column->lists.starts[value];
            count = column->lists.starts[value + 1] - column->lists.starts[value];
            continue;
        }
        text.size = 0;
        column_write(&run->work.input, column, value, &text);
        say("%s %s %.*s", shown++ ? "," : "", column->name, (int)text.size, text.bytes);
    }
    for (size_t i = 0; i < MIN(count, SHOWN_FEATURES); i++) {
        new_line(4);
        say_place(run, known, features[i]);
        say(": feature ");
        say_feature(&run->work.input, features[i]);
    }
    if (count > SHOWN_FEATURES)
        fprintf(stderr, "\n    and %zu more features", count - SHOWN_FEATURES);
}

static void say_findings(const command_run *run)
{
    const sr_table *table = run->work.result.table;
    new_line(2);
    say("counts:");
    for (size_t i = 0, shown = 0; i < table->summary_count; i++) {
        const sr_fact *fact = &table->summary[i];
        if (fact->group && fact->type == SR_FACT_NUMBER)
            say("%s %s %.0f", shown++ ? "," : "", fact->name, fact->number);
        else if (fact->type == SR_FACT_FLAG && fact->number != 0)
            say(" (%s)", fact->name);
    }
    known_places known = {.count = 0};
    for (size_t row = 0; row < MIN(table->row_count, FINDINGS_IN_PROBLEM); row++)
        say_finding(run, &known, row);
}

static void say_systems(const document *input)
{
    for (size_t i = 0; i < input->layers.count; i++) {
        const layer_record *layer = &input->layers.items[i];
        new_line(2);
        say("%s: %.*s", input_name(layer->file), SHOWN_BYTES,
            layer->crs_name ? layer->crs_name : "none");
    }
}

static void say_problem(const command_run *run)
{
    const problem *failure = &run->failure;
    bool is_usage = failure->code == PROBLEM_BAD_OPTION && !(run->given.is_each && run->has_plan);
    if (run->subject)
        say("%s", run->subject);
    for (size_t i = 0; !run->subject && !is_usage && i < run->given.input_count; i++)
        say("%s%s", i ? ", " : "", input_name(run->given.inputs[i]));
    if (run->choice.layer_count > 1)
        say(" (layer %s)", run->choice.turn_name);
    if (failure->line)
        say(":%zu:%zu", failure->line, failure->column);
    if (!is_usage)
        say(": %s", problem_name(failure->code));
    say("%s%s", run->subject || !is_usage ? ": " : "", failure->detail);
    if (*failure->pointer) {
        new_line(2);
        say("at %s", failure->pointer);
    }
    if (failure->code == PROBLEM_CHECK_FAILED)
        say_findings(run);
    if (failure->code == PROBLEM_CRS_MISMATCH)
        say_systems(&run->work.input);
    if (is_usage)
        fprintf(stderr, "\nSee snapround %s --help.", sr_operation_name(run->kind));
}

int report_failure(command_run *run)
{
    problem *failure = &run->failure;
    if (failure->code == PROBLEM_MEMORY_LIMIT)
        problem_set(failure, failure->code,
                    "The job does not fit in %s of memory. Raise --max-memory, or try a coarser "
                    "grid or less input.",
                    quantity_format_size(run->given.max_memory).text);
    say("snapround %s: ", sr_operation_name(run->kind));
    if (run->error)
        say("cannot %s %s: %s", run->action, run->subject, strerror(run->error));
    else
        say_problem(run);
    new_line(0);
    return !run->error && failure->code == PROBLEM_BAD_OPTION ? EXIT_USAGE : EXIT_FAILURE;
}

static void say_warning(const command_run *run, const char *code, const char *detail,
                        const uint32_t *features, size_t listed, size_t count)
{
    say("snapround %s: ", sr_operation_name(run->kind));
    if (run->given.is_each)
        say("%s: ", input_name(run->given.inputs[0]));
    say("warning: %s: %s", code, detail);
    size_t shown = MIN(listed, SHOWN_FEATURES);
    if (shown > 0) {
        new_line(2);
        say("%zu feature%s:", count, count == 1 ? "" : "s");
    }
    for (size_t i = 0; i < shown; i++) {
        say("%s ", i ? "," : "");
        say_feature(&run->work.input, features[i]);
    }
    say("%s", shown > 0 && count > shown ? ", ..." : "");
    new_line(0);
}

/* The graph is the default, but seldom what someone who writes a file was after. */
static bool wrote_graph_unasked(const command_run *run)
{
    for (size_t i = 0; i < run->given.option_count; i++)
        if (strcmp(run->given.options[i].name, "output") == 0)
            return false;
    return run->kind == sr_operation_named("round") && run->place.kind == TO_FILE &&
           run->work.input.has_attributes;
}

static void say_places(const command_run *run)
{
    const sr_table *table = run->work.result.table;
    for (size_t i = 0; i < table->place_count; i++) {
        const sr_spot *place = &table->places[i];
        if (i == 0 || strcmp(place->list, place[-1].list) != 0)
            fprintf(stderr, "snapround %s: %s:\n", sr_operation_name(run->kind), place->list);
        char position[POINT_ROOM + 1];
        *put_point(position, place->at) = '\0';
        fprintf(stderr, "  %s at [%s]\n", place->width_text, position);
    }
}

/* A file other than JSON has no place for this list. */
static void say_repairs(const command_run *run)
{
    const sr_table *table = run->work.result.table;
    say("snapround %s: repaired %zu of %zu features", sr_operation_name(run->kind),
        table->repaired_count, run->work.input.feature_count);
    for (size_t i = 0; i < MIN(table->repaired_count, SHOWN_FEATURES); i++) {
        new_line(2);
        say("feature ");
        say_feature(&run->work.input, table->repaired[i]);
        say(": %s", table->repair_reasons[i]);
    }
    if (table->repaired_count > SHOWN_FEATURES)
        fprintf(stderr, "\n  and %zu more", table->repaired_count - SHOWN_FEATURES);
    new_line(0);
}

void report_warnings(const command_run *run)
{
    if (wrote_graph_unasked(run))
        say_warning(run, "graph_written",
                    "The file has the graph's nodes and edges, and none of the attributes. Add "
                    "--output features to keep them, or --output graph if this was meant.",
                    NULL, 0, 0);
    const outcome *result = &run->work.result;
    if (result->table->repaired_count > 0)
        say_repairs(run);
    size_t count = result->table->collapsed_count;
    if (count > 0)
        say_warning(run, "collapsed",
                    count > 1 && count == result->input->feature_count
                        ? "Every feature collapsed. The grid is in the data's own units, which "
                          "may be degrees."
                        : "Nothing is left of some features' lines or areas.",
                    result->table->collapsed, count, count);
    const sr_warning *warning;
    for (size_t i = 0; (warning = sr_job_warning_at(result->job, i)); i++)
        say_warning(run, warning->code, warning->detail, warning->features, warning->feature_count,
                    warning->count);
    say_places(run);
}
