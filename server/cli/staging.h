/* Output is whole or absent: it is written in a temporary folder beside its destination, and moved
 * when it is complete. Each int is 0 or an errno. */
#ifndef CLI_STAGING_H
#define CLI_STAGING_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *destination;
    char folder[PATH_MAX];
    char path[PATH_MAX];  /* to write; more files may go beside it */
    bool holds_old_files; /* that could not be put back, so the folder must stay */
} staging;

/* The path has the destination's name, but with `extension` in lower case, as GDAL would make it.
 * After success, staging_end must follow. */
int staging_begin(staging *staged, const char *destination, const char *extension);

/* Makes the staged file a copy of the destination. */
int staging_copy_destination(const staging *staged);

/* Moves all the staged files into place and removes the named ones beside them, or does nothing.
 */
int staging_commit(staging *staged, const char *const *outdated, size_t outdated_count);

void staging_end(const staging *staged);

#endif
