#include "formats/gdal/sidecars.h"

#include "formats/gdal/crs.h"
#include "json/text.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

enum { LONGEST_PRJ = 1 << 15 };

static const char *sidecars_of(const char *name)
{
    static const struct {
        const char *extensions, *sidecars;
    } formats[] = {
        {".shp", SHAPEFILE_SIDECARS},   {".csv .tsv", ".csvt .prj"},
        {".tab", ".dat .map .id .ind"}, {".mif", ".mid"},
        {".gml", ".xsd .gfs"},          {".asc .bil .flt", ".prj"},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (is_among(path_extension(name), formats[i].extensions))
            return formats[i].sidecars;
    return NULL;
}

/* The other files in its folder that have its name but for the extension. */
static bool list_namesakes(void *owner, const char *path, file_names *names, problem *failure)
{
    char place[PATH_MAX];
    DIR *folder = path_beside(place, path, ".") ? NULL : opendir(place);
    if (!folder)
        return problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT, "Its folder cannot be listed: %s.",
                           strerror(errno));
    struct stat own = {0};
    stat(path, &own);
    size_t stem = (size_t)(path_extension(path) - path_name(path));
    bool done = true;
    for (struct dirent *entry; done && (entry = readdir(folder));) {
        const char *name = entry->d_name;
        if (strncmp(name, path_name(path), stem) != 0 || path_extension(name) != name + stem ||
            path_beside(place, path, name) || path_leads_to(place, &own))
            continue;
        const char *copy = span_copy(owner, span_of(name));
        done = copy && VECTOR_PUSH(owner, names, copy);
    }
    closedir(folder);
    return done || problem_set_status(failure, SR_NO_MEMORY);
}

static const char *with_extension(const file_names *names, const char *extension)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcasecmp(path_extension(names->items[i]), extension) == 0)
            return names->items[i];
    return NULL;
}

/* The map file among them that would take a file with this extension for its own, or NULL. */
static const char *other_owner(const file_names *names, const char *extension)
{
    for (size_t i = 0; i < names->count; i++)
        if (is_among(extension, sidecars_of(names->items[i])))
            return names->items[i];
    return NULL;
}

static gdal_crs *read_prj(const char *neighbour, const char *name)
{
    char path[PATH_MAX], text[LONGEST_PRJ + 1] = "";
    return name && !path_beside(path, neighbour, name) && path_peek(path, text, LONGEST_PRJ)
               ? crs_named(text)
               : NULL;
}

static bool refuse(problem *failure, const char *sidecar, const char *other)
{
    return problem_set(failure, PROBLEM_UNSUPPORTED_FORMAT,
                       "It would share %.80s with %.80s, and each needs its own. Choose another "
                       "name or folder.",
                       sidecar, other);
}

/* Leaves a neighbour's .prj alone, which is right for the output only if it is the same system. */
static bool share_prj(const char *path, const file_names *old, const char *staged,
                      const file_names *written, problem *failure)
{
    const char *other = other_owner(old, ".prj");
    const char *old_prj = with_extension(old, ".prj"), *new_prj = with_extension(written, ".prj");
    /* A CSV without one is most likely a table without geometry. */
    if (!other || (!old_prj && (!new_prj || is_among(path_extension(other), ".csv .tsv"))))
        return true;
    char twin[PATH_MAX];
    RELEASED gdal_crs *before = read_prj(path, old_prj), *after = read_prj(staged, new_prj);
    if (!old_prj || !new_prj || !crs_is_same(before, after) || path_beside(twin, staged, new_prj))
        return refuse(failure, old_prj ? old_prj : new_prj, other);
    if (strcmp(old_prj, new_prj) == 0)
        unlink(twin);
    return true;
}

bool list_outdated_sidecars(void *owner, const gdal_output *output, const char *staged,
                            file_names *outdated, problem *failure)
{
    const char *path = output->real_path, *sidecars = sidecars_of(staged), *other;
    file_names old = {0}, written = {0};
    if (!list_namesakes(owner, staged, &written, failure) ||
        ((sidecars || written.count > 0) && !list_namesakes(owner, path, &old, failure)))
        return false;
    for (size_t i = 0; i < written.count; i++) {
        const char *extension = path_extension(written.items[i]);
        if (strcmp(extension, ".prj") != 0 && (other = other_owner(&old, extension)))
            return refuse(failure, written.items[i], other);
    }
    if (output->edit == EDIT_GEOMETRY_FILES)
        sidecars = ".shx " SHAPEFILE_SPATIAL_INDEXES;
    if (is_among(".prj", sidecars) && !share_prj(path, &old, staged, &written, failure))
        return false;
    for (size_t i = 0; i < old.count; i++) {
        const char *extension = path_extension(old.items[i]);
        if (is_among(extension, sidecars) && !other_owner(&old, extension) &&
            !VECTOR_PUSH(owner, outdated, old.items[i]))
            return problem_set_status(failure, SR_NO_MEMORY);
    }
    return true;
}
