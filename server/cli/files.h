/* Whole files in and out. A NULL path is the standard stream. Each int is 0 or an
 * errno. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "common/path.h"
#include "job/pipeline.h"

int error_unless(bool succeeded);

/* Returns `error`, or else that of closing. */
int close_after(int descriptor, int error);

/* Sets the body and its size. ENOMEM means that the context refused the memory. */
int files_read(sr_context *context, const char *path, operation_input *input);

typedef struct {
    enum { TO_STANDARD_OUTPUT, TO_DEVICE, TO_FILE } kind;
    char path[PATH_MAX]; /* with a file's symbolic links followed, so that they survive */
} output_place;

/* Also finds most reasons for writing to fail, before any work is spent. */
int files_find_destination(const char *path, output_place *place);

/* Stops with EINTR if the context is cancelled. */
int files_write(sr_context *context, const char *path, const operation_reply *reply, bool as_gzip);

#endif
