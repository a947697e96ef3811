#include "cli/interrupt.h"
#include "cli/run.h"
#include "cli/staging.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

/* These never get GeoJSON, whatever GDAL there is. */
#define MAP_EXTENSIONS                                                                             \
    ".shp .shx .dbf .prj .shz .zip .gpkg .sqlite .spatialite .fgb .gdb .mdb .parquet .geoparquet " \
    ".arrow .feather .kml .kmz .gml .gpx .csv .tsv .wkt .wkb .tab .mif .mid .dxf .dwg .dgn .e00 "  \
    ".osm .pbf .mvt .mbtiles .pmtiles .vrt .svg .tif .tiff"

/* Some driver claims each of these, but they name no format. */
#define GENERAL_EXTENSIONS ".json .geojson .topojson .txt .xml .dat .map"

static bool choose_format(command_run *run)
{
    arguments *given = &run->given;
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s", given->output ? path_name(given->output) : "");
    run->is_gzip = strcasecmp(path_extension(name), ".gz") == 0;
    if (run->is_gzip)
        name[strlen(name) - strlen(".gz")] = '\0';
    const char *extension = path_extension(name);
    const char *implied = strcasecmp(extension, ".geojson") == 0    ? "geojson"
                          : strcasecmp(extension, ".topojson") == 0 ? "topojson"
                                                                    : NULL;
    const char *format = arguments_imply(given, "format", implied);
    bool is_text = !*extension || is_among(extension, GENERAL_EXTENSIONS) ||
                   run->place.kind == TO_DEVICE ||
                   !(is_among(extension, MAP_EXTENSIONS) || gdal_writes(given->output));
    if (is_text ? implied && strcmp(format, implied) != 0 : format != NULL)
        return problem_set(&run->failure, PROBLEM_BAD_OPTION,
                           "Its extension does not go with --format %.80s. Change one, or leave "
                           "that flag out.",
                           format);
    if (is_text)
        return !given->output_layer ||
               problem_set(&run->failure, PROBLEM_BAD_OPTION,
                           "--output-layer is for a file with named layers, such as a .gpkg.");
    run->place.kind = TO_FILE;
    run->file = (gdal_output){
        .path = given->output, .real_path = run->place.path, .layer_name = given->output_layer};
    return gdal_choose_format(run->context, &run->file, &run->failure) ||
           advise_on_parquet(run, given->output);
}

bool output_prepare(command_run *run)
{
    run->subject = run->given.output ? run->given.output : "standard output";
    int error = files_find_destination(run->given.output, &run->place);
    if (error)
        return fail_with_errno(run, "write", error);
    if (!choose_format(run))
        return false;
    if (run->place.kind != TO_FILE || stat(run->place.path, &run->old) != 0)
        run->old = (struct stat){0};
    return refuse_other_objects(run);
}

/* Whether the output is made from the old file, so that a change to that would be lost. */
static bool builds_on_old_file(const command_run *run)
{
    bool does = run->file.is_database || run->sources.destination_format;
    for (size_t i = 0; i < run->given.input_count; i++)
        does |= path_leads_to(run->given.inputs[i], &run->old);
    return does;
}

/* A journal holds changes that a copy of the file lacks, and would corrupt the new file. */
static bool has_journal(const char *path)
{
    char journal[PATH_MAX];
    return (!path_print(journal, "%s-wal", path) && access(journal, F_OK) == 0) ||
           (!path_print(journal, "%s-journal", path) && access(journal, F_OK) == 0);
}

/* The lock lasts until `descriptor` is closed, and keeps SQLite from beginning a commit. */
static bool lock_if_unchanged(command_run *run, int descriptor)
{
    struct flock whole = {.l_type = F_WRLCK};
    if ((fcntl(descriptor, F_OFD_SETLK, &whole) != 0 && errno == EAGAIN) ||
        has_journal(run->place.path))
        return problem_set(&run->failure, PROBLEM_UNSUPPORTED_FORMAT,
                           "It is locked or has a -wal or -journal file, so another program has it "
                           "open or did not close it. Close it there, or write to another file.");
    struct stat now = {0};
    const struct stat *old = &run->old;
    stat(run->place.path, &now);
    return (now.st_ino == old->st_ino && now.st_size == old->st_size &&
            now.st_mtim.tv_sec == old->st_mtim.tv_sec &&
            now.st_mtim.tv_nsec == old->st_mtim.tv_nsec) ||
           problem_set(&run->failure, PROBLEM_UNSUPPORTED_FORMAT,
                       "Another program changed it during the run, so it is left as that made it.");
}

static bool commit(command_run *run, staging *staged, const file_names *outdated)
{
    gdal_close(&run->sources);
    bool is_guarded = builds_on_old_file(run);
    int old = is_guarded ? open(run->place.path, O_WRONLY | O_CLOEXEC) : -1;
    bool is_free = !is_guarded || lock_if_unchanged(run, old);
    int error = is_free ? staging_commit(staged, outdated->items, outdated->count) : 0;
    if (old >= 0)
        close(old);
    return error ? fail_with_errno(run, "write", error) : is_free;
}

static bool write_text(command_run *run, const char *path)
{
    int error = files_write(run->context, path, &run->work.reply, run->is_gzip);
    return !error || fail_with_errno(run, "write", error);
}

static bool write_layer(command_run *run, const staging *staged, file_names *outdated)
{
    int error = run->file.adds_to_file ? staging_copy_destination(staged) : 0;
    return error ? fail_with_errno(run, "copy", error)
                 : gdal_write(&run->file, staged->path, &run->work.result, outdated, &run->failure);
}

static bool replace_file(command_run *run, size_t earlier_warnings)
{
    staging staged;
    file_names outdated = {0};
    int error = staging_begin(&staged, run->place.path, path_extension(run->given.output));
    if (error)
        return fail_with_errno(run, "write", error);
    bool done =
        (run->file.format ? write_layer(run, &staged, &outdated) : write_text(run, staged.path)) &&
        refuse_warned_losses(run, earlier_warnings) && commit(run, &staged, &outdated);
    staging_end(&staged);
    return done;
}

bool output_write(command_run *run)
{
    const outcome *result = &run->work.result;
    gdal_output *file = &run->file;
    run->subject = run->given.output ? run->given.output : "standard output";
    if ((file->format && !gdal_choose_edit(file, result, &run->failure)) ||
        !gdal_add_warnings(result, file->edit != EDIT_TABLE && file->edit != EDIT_GEOMETRY_FILES,
                           &run->failure) ||
        !refuse_unwritten_parts(run))
        return false;
    size_t warnings = 0;
    while (sr_job_warning_at(result->job, warnings))
        warnings++;
    run->work.stage = STAGE_WRITE;
    if (!file->format && !pipeline_write(&run->work))
        return false;
    signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is an error like any other */
    if (run->place.kind != TO_FILE) {
        progress_stop(&run->line);
        return write_text(run, run->place.kind == TO_DEVICE ? run->place.path : NULL);
    }
    interrupts_defer();
    bool is_written = file->edit == EDIT_TABLE ? gdal_update(file, result, &run->failure)
                                               : replace_file(run, warnings);
    progress_stop(&run->line);
    interrupts_resume(is_written);
    return is_written;
}
