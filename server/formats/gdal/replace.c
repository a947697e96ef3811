/* How a result takes the place of what a file held. When its rows are the file's own features, only
 * their geometry was to be replaced, and GDAL reads less than most formats can hold. So the
 * geometry is replaced alone where the format allows. Any other file is first written again with
 * its old geometry, and is replaced only if that gives the very same bytes. */
#include "formats/gdal/drivers.h"
#include "formats/gdal/sidecars.h"
#include "formats/gdal/source.h"
#include "formats/gdal/write.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

/* Whether the rows are all of one layer's features, in order and with nothing added. */
static bool changes_only_geometry(const outcome *result, size_t layer)
{
    const sr_table *table = result->table;
    size_t first = document_layer_start(result->input, layer);
    bool is_own = table->input_shapes && table->column_count == 0 &&
                  table->row_count == document_layer_start(result->input, layer + 1) - first;
    for (size_t row = 0; is_own && row < table->row_count; row++)
        is_own = table->carried[0][row] == first + row;
    return is_own;
}

/* GDAL passes over deleted records, and the new geometry must line up with them too. */
static bool was_read_whole(const gdal_source *source)
{
    return gdal.GDALDatasetGetLayerCount(source->dataset) == 1 &&
           gdal.OGR_L_GetFeatureCount(source->layer, true) == (int64_t)source->keys.count;
}

bool gdal_choose_edit(gdal_output *output, const outcome *result, problem *failure)
{
    const gdal_format *format = output->format;
    bool are_features = result->table->input_shapes, is_unasked = false;
    for (size_t layer = 0; layer < result->input->layers.count; layer++) {
        const gdal_source *source = source_of(result->input, layer);
        if (!source || !source->is_destination)
            continue;
        bool keeps_name = !output->layer_name ||
                          strcasecmp(output->layer_name, gdal.OGR_L_GetName(source->layer)) == 0;
        if (output->is_database && !keeps_name)
            continue;
        output->edited_layer = layer;
        bool is_own = format->driver == gdal.GDALGetDatasetDriver(source->dataset) &&
                      changes_only_geometry(result, layer);
        if (is_own && (output->is_database ||
                       (format->traits->geometry_files && keeps_name && was_read_whole(source)))) {
            output->edit = output->is_database ? EDIT_TABLE : EDIT_GEOMETRY_FILES;
            return true;
        }
        output->edit = are_features && !output->is_database ? EDIT_WHOLE_FILE : EDIT_NEW_LAYER;
        is_unasked |= output->is_database && (are_features || !output->layer_name);
    }
    return !is_unasked ||
           problem_set(failure, PROBLEM_BAD_OPTION,
                       "The result would replace a table that it was made from, with its columns, "
                       "indexes and triggers. Give it another name with --output-layer.");
}

/* A folder beside the staged file for files that are not to be moved into place. */
typedef struct {
    char folder[PATH_MAX], path[PATH_MAX];
} workspace;

static bool workspace_make(workspace *made, const char *staged, const char *name, problem *failure)
{
    int error = path_beside(made->folder, staged, ".work");
    error = error ? error : path_print(made->path, "%s/%s", made->folder, name);
    error = error ? error : mkdir(made->folder, S_IRWXU) == 0 ? 0 : errno;
    return !error || problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT, "It cannot be written: %s.",
                                 strerror(error));
}

enum { QUOTED_BYTES = 100 };

/* Whether the files are the same. If not, and the old one is text, quotes its first line to differ.
 */
static bool have_same_bytes(FILE *old, FILE *trial, char quote[QUOTED_BYTES])
{
    size_t length = 0;
    bool is_same = true, is_text = true;
    for (int byte = 0; byte != EOF && (is_same || (byte != '\n' && length + 1 < QUOTED_BYTES));) {
        length = is_same && (byte == '\n' || length + 1 == QUOTED_BYTES) ? 0 : length;
        byte = getc_unlocked(old);
        is_same &= byte == getc_unlocked(trial);
        is_text &= byte != '\0';
        if (byte >= ' ' && (length > 0 || byte != ' '))
            quote[length++] = (char)byte;
    }
    quote[is_text ? length : 0] = '\0';
    return is_same && !ferror(old) && !ferror(trial);
}

/* A sidecar that the file did not have loses nothing, and a .prj says the same in many ways. */
static bool compare_part(const gdal_output *output, const workspace *trial, const char *name,
                         problem *failure)
{
    const char *extension = path_extension(name), *real = output->real_path;
    bool is_main = strcmp(name, path_name(trial->path)) == 0;
    char path[PATH_MAX], quote[QUOTED_BYTES] = "";
    if (strcmp(extension, ".prj") == 0)
        return true;
    path_print(path, "%.*s%s", (int)(path_extension(real) - real), real,
               is_main ? path_extension(real) : extension);
    for (char *at = strrchr(path, '.'); at && *at && !is_main && access(path, F_OK) != 0; at++)
        *at = (char)toupper((unsigned char)*at);
    FILE *old = fopen(path, "rbe");
    if (!old && !is_main && errno == ENOENT)
        return true;
    FILE *again = path_beside(path, trial->path, name) ? NULL : fopen(path, "rbe");
    long dated = strcmp(extension, ".dbf") == 0 ? 4 : 0; /* it starts with the day of writing */
    bool is_same = old && again && fseek(old, dated, SEEK_SET) == 0 &&
                   fseek(again, dated, SEEK_SET) == 0 && have_same_bytes(old, again, quote);
    if (old)
        fclose(old);
    if (again)
        fclose(again);
    const char *also_holds = output->format->traits->also_holds;
    return is_same || problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                                  "Rewriting it would change more than its geometry, and could "
                                  "lose what is not a feature or a field, such as %s. "
                                  "Write to another file.%s%s",
                                  also_holds ? also_holds : "styles, comments and metadata",
                                  *quote ? " The first line that would change is: " : "", quote);
}

static bool try_rewriting(const gdal_output *output, const char *staged, const outcome *result,
                          problem *failure)
{
    const gdal_source *source = source_of(result->input, output->edited_layer);
    uint32_t *features = sr_alloc(result->context, source->keys.count, sizeof *features);
    sr_table *table = sr_alloc(result->context, 1, sizeof *table);
    if (!features || !table)
        return problem_set_status(failure, SR_NO_MEMORY);
    for (size_t row = 0; row < source->keys.count; row++)
        features[row] = (uint32_t)(document_layer_start(result->input, output->edited_layer) + row);
    *table = (sr_table){.row_count = source->keys.count,
                        .path_count = result->table->path_count,
                        .carried = {features},
                        .input_shapes = result->table->input_shapes};
    outcome unchanged = *result;
    unchanged.table = table;
    gdal_output same_name = *output;
    same_name.layer_name = NULL;
    workspace trial;
    if (!workspace_make(&trial, staged, path_name(staged), failure))
        return false;
    bool done = write_table(&same_name, trial.path, &unchanged, &source->geometry, failure);
    char **names = done ? gdal.VSIReadDirRecursive(trial.folder) : NULL;
    done = done && (names || gdal_fail(failure, "It cannot be written"));
    for (char **name = names; done && name && *name; name++)
        done = compare_part(output, &trial, *name, failure);
    gdal.CSLDestroy(names);
    gdal.VSIRmdirRecursive(trial.folder);
    return done;
}

static bool is_zipped(const gdal_output *output)
{
    return is_among(path_extension(output->path), ".zip .shz");
}

static char **list_members(const gdal_output *output)
{
    char archive[PATH_MAX];
    return path_print(archive, "/vsizip/{%s}", output->real_path)
               ? NULL
               : gdal.VSIReadDirRecursive(archive);
}

static bool is_part_of(const char *layer, const char *member, const char *extensions)
{
    return strncmp(member, layer, strlen(layer)) == 0 &&
           is_among(member + strlen(layer), extensions);
}

/* The new file of the same kind as a member, which may have its extension in capitals. */
static int find_part(char path[PATH_MAX], const workspace *parts, const char *member)
{
    int error = path_print(path, "%s/layer%s", parts->folder, path_extension(member));
    for (char *at = strrchr(path, '.'); !error && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return error;
}

static bool zip_again(const gdal_output *output, const char *staged, const workspace *parts,
                      const char *layer)
{
    char **members = list_members(output), from[PATH_MAX], to[PATH_MAX];
    bool done = members;
    for (char **member = members; done && *member; member++) {
        if (is_part_of(layer, *member, SHAPEFILE_SPATIAL_INDEXES) || path_ends_in(*member, "/"))
            continue;
        int error = is_part_of(layer, *member, output->format->traits->geometry_files)
                        ? find_part(from, parts, *member)
                        : path_print(from, "/vsizip/{%s}/%s", output->real_path, *member);
        done = !error && !path_print(to, "/vsizip/{%s}/%s", staged, *member) &&
               gdal.CPLCopyFile(to, from) == 0 && !*gdal_said.error;
    }
    gdal.CSLDestroy(members);
    return done;
}

static bool move_geometry_files(const char *staged, const workspace *parts)
{
    char from[PATH_MAX], to[PATH_MAX];
    return rename(parts->path, staged) == 0 && !find_part(from, parts, "layer.shx") &&
           !path_print(to, "%.*s.shx", (int)(path_extension(staged) - staged), staged) &&
           rename(from, to) == 0;
}

static bool write_geometry_files(const gdal_output *output, const char *staged,
                                 const outcome *result, problem *failure)
{
    sr_table *bare = sr_alloc(result->context, 1, sizeof *bare);
    if (!bare)
        return problem_set_status(failure, SR_NO_MEMORY);
    *bare = *result->table;
    bare->carried[0] = bare->input_shapes = NULL;
    outcome geometry = *result;
    geometry.table = bare;
    const gdal_source *source = source_of(result->input, output->edited_layer);
    workspace parts;
    if (!workspace_make(&parts, staged, "layer.shp", failure))
        return false;
    bool done = write_table(output, parts.path, &geometry, NULL, failure);
    gdal_forget();
    done = done && ((is_zipped(output)
                         ? zip_again(output, staged, &parts, gdal.OGR_L_GetName(source->layer))
                         : move_geometry_files(staged, &parts)) ||
                    gdal_fail(failure, "It was not written whole"));
    gdal.VSIRmdirRecursive(parts.folder);
    return done;
}

/* An archive's one layer was to be replaced, and nothing else in it. */
static bool refuse_other_members(const gdal_output *output, problem *failure)
{
    char **members = list_members(output), layer[PATH_MAX] = "";
    const char *other = NULL;
    for (char **member = members; member && *member; member++)
        if (path_ends_in(*member, ".shp") && !strchr(*member, '/'))
            path_print(layer, "%.*s", (int)(path_extension(*member) - *member), *member);
    for (char **member = members; member && *member && !other; member++)
        other = is_part_of(layer, *member, ".shp " SHAPEFILE_SIDECARS) ? NULL : *member;
    if (other)
        problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                    "It would lose its member \"%.200s\". Write to another file.", other);
    gdal.CSLDestroy(members);
    return !other;
}

bool gdal_write(const gdal_output *output, const char *staged, const outcome *result,
                file_names *outdated, problem *failure)
{
    bool is_written = output->edit == EDIT_GEOMETRY_FILES
                          ? write_geometry_files(output, staged, result, failure)
                          : (!is_zipped(output) || !output->format->traits->geometry_files ||
                             refuse_other_members(output, failure)) &&
                                (output->edit != EDIT_WHOLE_FILE ||
                                 try_rewriting(output, staged, result, failure)) &&
                                write_table(output, staged, result, NULL, failure);
    return is_written && list_outdated_sidecars(result->context, output, staged, outdated, failure);
}
