/* The parts of a file's path, and quick looks at the file. */
#ifndef COMMON_PATH_H
#define COMMON_PATH_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* What follows the last slash. */
const char *path_name(const char *path);

/* From the name's last dot on, or the empty string at the path's end. */
const char *path_extension(const char *path);

/* In any letter case, as are the next two. */
bool starts_with(const char *text, const char *start);
bool path_ends_in(const char *path, const char *ending);

/* Whether a word is in a list with spaces between its words. The list may be NULL. */
bool is_among(const char *word, const char *list);
bool is_part_among(const char *word, size_t size, const char *list); /* for its first bytes */

/* Returns 0 or ENAMETOOLONG. */
int path_print(char path[PATH_MAX], const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The path of `name` in the folder that holds `neighbour`. */
int path_beside(char path[PATH_MAX], const char *neighbour, const char *name);

/* Whether a path, or with NULL standard input, leads to that file. */
bool path_leads_to(const char *path, const struct stat *file);

/* Fills `head` from the file's start, gunzipped, and returns how far; 0 if it cannot be read. */
size_t path_peek(const char *path, char *head, unsigned room);

#endif
