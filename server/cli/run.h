/* One run of a subcommand, whose steps are in input.c, output.c, losses.c and report.c. A step that
 * fails returns false, and leaves here what report_failure needs. */
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/progress.h"
#include "formats/gdal/gdal.h"

typedef struct {
    const sr_operation *kind;
    sr_context *context;
    arguments given;
    pipeline work;
    progress line;
    layer_choice choice;
    gdal_inputs sources;

    output_place place;
    gdal_output file; /* has no format if the output is the reply's text */
    bool is_gzip;
    struct stat old;   /* the file that the output will replace, as the run began, or zeros */
    span old_topology; /* its text, if it is TopoJSON and an input */

    bool has_plan; /* so a failure from here on may be of this input alone */
    problem failure;
    const char *subject; /* the file that is in hand, or NULL */
    const char *action;  /* that failed with `error`, in place of a problem */
    int error;
} command_run;

static inline bool fail_with_errno(command_run *run, const char *action, int error)
{
    run->action = action;
    run->error = error;
    return false;
}

static inline const char *input_name(const char *path)
{
    return path ? path : "standard input";
}

/* After GDAL has failed on a file: if that is Parquet, which few builds of GDAL have, says what
 * does take it. Returns false. */
bool advise_on_parquet(command_run *run, const char *path);

/* Adds each file to the pipeline. */
bool input_read(command_run *run);

/* Chooses the format, which may imply an option, and checks what it can before any work. */
bool output_prepare(command_run *run);

bool output_write(command_run *run);

/* These refuse to replace a file that holds more than the output will. Call the first before
 * any work, the second before writing, and the third after it with the number of warnings that
 * there were before. */
bool refuse_other_objects(command_run *run);
bool refuse_unwritten_parts(command_run *run);
bool refuse_warned_losses(command_run *run, size_t earlier_warnings);

/* These write to standard error. The first returns the exit status. */
int report_failure(command_run *run);
void report_warnings(const command_run *run);

#endif
