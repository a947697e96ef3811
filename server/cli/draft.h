/* Output is whole or absent: it is written in a temporary folder beside its destination, and moved
 * when it is complete. Each int is 0 or an errno. */
#ifndef CLI_DRAFT_H
#define CLI_DRAFT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *destination;
    char folder[PATH_MAX];
    char path[PATH_MAX];  /* to write; more files may go beside it */
    bool holds_old_files; /* that could not be put back, so the folder must stay */
} draft;

/* The path has the destination's name, but with `extension` in lower case, as GDAL would make it.
 * After success, draft_end must follow. */
int draft_begin(draft *made, const char *destination, const char *extension);

/* Makes the draft a copy of the destination. */
int draft_copy_destination(const draft *made);

/* Moves all the draft's files into place and removes the named ones beside them, or does nothing.
 */
int draft_commit(draft *made, const char *const *outdated, size_t outdated_count);

void draft_end(const draft *made);

#endif
