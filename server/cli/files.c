#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { LEAST_CAPACITY = 64 << 10, WRITTEN_AT_ONCE = 1 << 20 };

int error_unless(bool succeeded)
{
    return succeeded ? 0 : errno;
}

int close_after(int descriptor, int error)
{
    int closing_error = error_unless(close(descriptor) == 0);
    return error ? error : closing_error;
}

static int read_all(sr_context *context, int descriptor, operation_input *input)
{
    struct stat status;
    bool is_sized = fstat(descriptor, &status) == 0 && status.st_size > 0;
    text_buffer body = {.owner = context, .settles_for_less = true};
    /* There is always a byte to spare, for the read that finds the end. */
    for (size_t room = is_sized ? (size_t)status.st_size : LEAST_CAPACITY; text_room(&body, room);
         room = 0) {
        ssize_t count = read(descriptor, body.bytes + body.size, body.capacity - body.size);
        if (count < 0)
            return errno;
        if (count == 0) {
            char *trimmed = sr_realloc(body.bytes, body.size + 1, 1);
            input->body = trimmed ? trimmed : body.bytes;
            input->size = body.size;
            return 0;
        }
        body.size += (size_t)count;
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

/* As when the path is /dev/stdout: replacing that file would lose what the shell put in it. */
static bool is_standard_output(const struct stat *status)
{
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == status->st_dev &&
           output.st_ino == status->st_ino;
}

int files_find_destination(const char *path, output_place *place)
{
    place->kind = TO_STANDARD_OUTPUT;
    if (!path)
        return 0;
    struct stat status = {0};
    bool exists = stat(path, &status) == 0;
    if (!exists && errno != ENOENT)
        return errno;
    if (snprintf(place->path, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    if (exists && is_standard_output(&status))
        return 0;
    if (S_ISDIR(status.st_mode) || !*path_name(path))
        return EISDIR;
    if (exists && access(path, W_OK) != 0)
        return errno;
    place->kind = exists && !S_ISREG(status.st_mode) ? TO_DEVICE : TO_FILE;
    if (place->kind == TO_DEVICE)
        return 0;
    if (exists && !realpath(path, place->path))
        return errno;
    output_place copy = *place;
    return error_unless(access(dirname(copy.path), W_OK | X_OK) == 0);
}

static int write_chunks(sr_context *context, gzFile file, const operation_reply *reply)
{
    for (size_t i = 0; i < reply->chunk_count; i++) {
        const reply_chunk *chunk = &reply->chunks[i];
        for (size_t done = 0; done < chunk->size; done += WRITTEN_AT_ONCE) {
            if (sr_context_poll(context) != SR_OK)
                return EINTR;
            if (!gzwrite(file, chunk->bytes + done,
                         (unsigned)MIN(chunk->size - done, WRITTEN_AT_ONCE)))
                return errno ? errno : EIO;
        }
    }
    return 0;
}

int files_write(sr_context *context, const char *path, const operation_reply *reply, bool as_gzip)
{
    int descriptor = path ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666) : dup(STDOUT_FILENO);
    if (descriptor < 0)
        return errno;
    gzFile file = gzdopen(descriptor, as_gzip ? "wb" : "wbT"); /* T writes it as it is */
    if (!file)
        return close_after(descriptor, ENOMEM);
    int error = write_chunks(context, file, reply);
    return gzclose(file) == Z_OK || error ? error : errno ? errno : EIO;
}
