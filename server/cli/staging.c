#include "cli/staging.h"

#include "cli/files.h"
#include "cli/interrupt.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/wait.h>
#include <unistd.h>

#define OLD_FILES ".old"

enum { PERMISSIONS = 0777, COPIED_AT_ONCE = 16 << 20, MOST_FILES = 32, OPEN_FOLDERS = 8 };

int staging_begin(staging *staged, const char *destination, const char *extension)
{
    const char *name = path_name(destination);
    *staged = (staging){.destination = destination};
    int error = path_beside(staged->folder, destination, ".snapround-XXXXXX");
    if (error || !mkdtemp(staged->folder))
        return error ? error : errno;
    error = path_print(staged->path, "%s/%.*s%s", staged->folder,
                       (int)(path_extension(name) - name), name, extension);
    for (size_t i = strlen(staged->path) - strlen(extension); !error && staged->path[i]; i++)
        staged->path[i] = (char)tolower((unsigned char)staged->path[i]);
    if (error)
        rmdir(staged->folder);
    return error;
}

int staging_copy_destination(const staging *staged)
{
    int from = open(staged->destination, O_RDONLY | O_CLOEXEC);
    if (from < 0)
        return errno;
    int to = open(staged->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    ssize_t count = to < 0 ? -1 : 1;
    while (count > 0 && !is_interrupted(NULL))
        count = sendfile(to, from, NULL, COPIED_AT_ONCE);
    int error = count < 0 ? errno : count > 0 ? EINTR : 0;
    close(from);
    return to < 0 ? error : close_after(to, error);
}

/* One staged file, or with an empty `from` an old one that goes. */
typedef struct {
    char from[PATH_MAX], to[PATH_MAX], aside[PATH_MAX];
} move;

/* The destination itself comes first. */
typedef struct {
    move items[MOST_FILES];
    size_t count;
} move_list;

/* A NULL `written` adds an old file that goes, unless a new one is to take its name. */
static int add_move(const staging *staged, move_list *moves, const char *written, const char *name)
{
    for (size_t i = 0; i < moves->count; i++)
        if (strcmp(path_name(moves->items[i].to), name) == 0)
            return 0;
    if (moves->count == MOST_FILES)
        return EMFILE;
    move *added = &moves->items[moves->count++];
    return path_beside(added->to, staged->destination, name) |
           path_print(added->aside, "%s/" OLD_FILES "/%s", staged->folder, name) |
           (written ? path_beside(added->from, staged->path, written) : 0);
}

/* The parts of OLD.SHP are OLD.DBF and so on. */
static int add_sidecar(const staging *staged, move_list *moves, const char *written)
{
    char name[PATH_MAX];
    int error = path_print(name, "%s", written);
    const char *wanted = path_extension(staged->destination);
    char *ending = name + (path_extension(name) - name);
    for (; *wanted && isupper((unsigned char)wanted[1]) && *ending; ending++)
        *ending = (char)toupper((unsigned char)*ending);
    return error ? error : add_move(staged, moves, written, name);
}

static int list_moves(const staging *staged, move_list *moves)
{
    DIR *folder = access(staged->path, F_OK) == 0 ? opendir(staged->folder) : NULL;
    if (!folder)
        return errno;
    const char *own = path_name(staged->path);
    int error = add_move(staged, moves, own, path_name(staged->destination));
    for (struct dirent *entry; !error && (entry = readdir(folder));)
        if (!is_among(entry->d_name, ". ..") && strcmp(entry->d_name, own) != 0)
            error = add_sidecar(staged, moves, entry->d_name);
    closedir(folder);
    return error;
}

static int flush_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)place;
    if (kind != FTW_F)
        return 0;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    return descriptor < 0 ? errno : close_after(descriptor, error_unless(fsync(descriptor) == 0));
}

/* Best effort: only root can keep another user's ownership, and some file systems keep neither. */
static int inherit(const move *file)
{
    struct stat old;
    if (stat(file->to, &old) != 0)
        return 0;
    if (S_ISDIR(old.st_mode))
        return EISDIR;
    if (*file->from && chown(file->from, old.st_uid, old.st_gid) != 0)
        (void)!chown(file->from, (uid_t)-1, old.st_gid);
    if (*file->from)
        chmod(file->from, old.st_mode & PERMISSIONS);
    return 0;
}

/* The destination goes first and comes last, so that not even a crash leaves old and new parts
 * looking like one whole. */
static int swap_files(const move_list *moves)
{
    for (size_t i = 0; i < moves->count; i++)
        if (rename(moves->items[i].to, moves->items[i].aside) != 0 && errno != ENOENT)
            return errno;
    for (size_t i = moves->count; i-- > 0;)
        if (*moves->items[i].from && rename(moves->items[i].from, moves->items[i].to) != 0)
            return errno;
    return 0;
}

/* Undoes any part of that. */
static bool swap_back(const move_list *moves)
{
    bool is_undone = true;
    for (size_t i = moves->count; i-- > 0;) {
        const move *file = &moves->items[i];
        if (*file->from && access(file->from, F_OK) != 0)
            unlink(file->to);
    }
    for (size_t i = moves->count; is_undone && i-- > 0;)
        is_undone = access(moves->items[i].aside, F_OK) != 0 ||
                    rename(moves->items[i].aside, moves->items[i].to) == 0;
    return is_undone;
}

/* No system call replaces several files at once. So a process in a session of its own does it, and
 * finishes even if this one or its group is killed. If it dies instead, this one undoes its work.
 */
static int replace_several(staging *staged, const move_list *moves)
{
    char aside[PATH_MAX];
    int error = path_print(aside, "%s/" OLD_FILES, staged->folder), status = 0;
    if (error || mkdir(aside, S_IRWXU) != 0)
        return error ? error : errno;
    pid_t child = fork();
    if (child == 0) {
        setsid();
        _exit(swap_files(moves));
    }
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    error = child < 0 ? swap_files(moves) : WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    if (access(staged->path, F_OK) != 0) /* which is the last to move */
        return 0;
    staged->holds_old_files = !swap_back(moves);
    return error ? error : EINTR;
}

int staging_commit(staging *staged, const char *const *outdated, size_t outdated_count)
{
    move_list *moves = calloc(1, sizeof *moves);
    if (!moves)
        return ENOMEM;
    int error = list_moves(staged, moves);
    for (size_t i = 0; !error && i < outdated_count; i++)
        error = add_move(staged, moves, NULL, outdated[i]);
    error = error ? error : nftw(staged->folder, flush_entry, OPEN_FOLDERS, FTW_PHYS);
    error = error < 0 ? errno : error;
    for (size_t i = 0; !error && i < moves->count; i++)
        error = inherit(&moves->items[i]);
    if (!error)
        error = is_interrupted(NULL) ? EINTR
                : moves->count > 1   ? replace_several(staged, moves)
                                     : error_unless(rename(staged->path, staged->destination) == 0);
    free(moves);
    return error;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

void staging_end(const staging *staged)
{
    if (!staged->holds_old_files)
        nftw(staged->folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
