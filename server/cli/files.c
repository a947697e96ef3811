#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LEAST_CAPACITY = 64 << 10, PERMISSIONS = 0777 };

static int error_unless(bool succeeded)
{
    return succeeded ? 0 : errno;
}

static int read_all(sr_context *context, int descriptor, operation_input *input)
{
    struct stat status;
    bool is_sized = fstat(descriptor, &status) == 0 && status.st_size > 0;
    /* One byte to spare, for the read that finds the end. */
    size_t capacity = is_sized ? (size_t)status.st_size + 1 : LEAST_CAPACITY;
    char *body = sr_alloc(context, capacity, 1);
    for (size_t size = 0; body;) {
        ssize_t count = read(descriptor, body + size, capacity - size);
        if (count < 0)
            return errno;
        if (count == 0) {
            char *trimmed = sr_realloc(body, size + 1, 1);
            input->body = trimmed ? trimmed : body;
            input->size = size;
            return 0;
        }
        size += (size_t)count;
        if (size == capacity) {
            capacity += capacity / 2;
            body = sr_realloc(body, capacity, 1);
        }
    }
    return ENOMEM;
}

int files_read(sr_context *context, const char *path, operation_input *input)
{
    int descriptor = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (descriptor < 0)
        return errno;
    int error = read_all(context, descriptor, input);
    if (path)
        close(descriptor);
    return error;
}

typedef struct {
    enum { TO_STANDARD_OUTPUT, TO_DEVICE, TO_FILE } kind;
    char path[PATH_MAX]; /* of a file, with symbolic links followed so that they survive */
    bool exists;
    struct stat status;
} destination;

/* As when the path is /dev/stdout: replacing that file would lose what the shell put in it. */
static bool is_standard_output(const struct stat *status)
{
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == status->st_dev &&
           output.st_ino == status->st_ino;
}

static int find_destination(const char *path, destination *place)
{
    *place = (destination){.kind = TO_STANDARD_OUTPUT};
    if (!path)
        return 0;
    place->exists = stat(path, &place->status) == 0;
    if (!place->exists && errno != ENOENT)
        return errno;
    if (place->exists && is_standard_output(&place->status))
        return 0;
    if (S_ISDIR(place->status.st_mode) || path[strlen(path) - 1] == '/')
        return EISDIR;
    if (place->exists && access(path, W_OK) != 0)
        return errno;
    if (place->exists && !S_ISREG(place->status.st_mode)) {
        place->kind = TO_DEVICE;
        return 0;
    }
    place->kind = TO_FILE;
    if (place->exists)
        return error_unless(realpath(path, place->path));
    return snprintf(place->path, PATH_MAX, "%s", path) < PATH_MAX ? 0 : ENAMETOOLONG;
}

int files_check_writable(const char *path)
{
    destination place;
    int error = find_destination(path, &place);
    if (error || place.kind != TO_FILE)
        return error;
    return error_unless(access(dirname(place.path), W_OK | X_OK) == 0);
}

static int write_all(int descriptor, const operation_reply *reply)
{
    for (size_t i = 0; i < reply->chunk_count; i++) {
        const reply_chunk *chunk = &reply->chunks[i];
        for (size_t done = 0; done < chunk->size;) {
            ssize_t count = write(descriptor, chunk->bytes + done, chunk->size - done);
            if (count < 0)
                return errno;
            done += (size_t)count;
        }
    }
    return 0;
}

static int close_after(int descriptor, int error)
{
    int closing_error = error_unless(close(descriptor) == 0);
    return error ? error : closing_error;
}

/* Best effort: only root can keep another user's ownership, and some file systems keep neither. */
static void set_owner_and_mode(int descriptor, const destination *place)
{
    mode_t mask = umask(0);
    umask(mask);
    if (place->exists && fchown(descriptor, place->status.st_uid, place->status.st_gid) != 0)
        (void)!fchown(descriptor, (uid_t)-1, place->status.st_gid);
    fchmod(descriptor, place->exists ? place->status.st_mode & PERMISSIONS : 0666 & ~mask);
}

static int replace_file(const destination *place, const operation_reply *reply)
{
    const char *slash = strrchr(place->path, '/');
    char draft[PATH_MAX + 32];
    snprintf(draft, sizeof draft, "%.*s.snapround-XXXXXX",
             slash ? (int)(slash + 1 - place->path) : 0, place->path);
    int descriptor = mkostemp(draft, O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    set_owner_and_mode(descriptor, place);
    int error = write_all(descriptor, reply);
    error = close_after(descriptor, error ? error : error_unless(fsync(descriptor) == 0));
    if (!error)
        error = error_unless(rename(draft, place->path) == 0);
    if (error)
        unlink(draft);
    return error;
}

int files_write(const char *path, const operation_reply *reply)
{
    destination place;
    int error = find_destination(path, &place);
    if (error)
        return error;
    signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is an error like any other */
    if (place.kind == TO_STANDARD_OUTPUT)
        return write_all(STDOUT_FILENO, reply);
    if (place.kind == TO_DEVICE) {
        int descriptor = open(path, O_WRONLY | O_CLOEXEC);
        return descriptor < 0 ? errno : close_after(descriptor, write_all(descriptor, reply));
    }

    /* Signals wait while the draft exists, so that none leaves it behind. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    error = replace_file(&place, reply);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return error;
}
