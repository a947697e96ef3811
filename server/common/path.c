#include "common/path.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>
#include <zlib.h>

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *name = path_name(path), *dot = strrchr(name, '.');
    return dot && dot > name ? dot : name + strlen(name);
}

bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

bool path_ends_in(const char *path, const char *ending)
{
    size_t length = strlen(path), size = strlen(ending);
    return length >= size && strcasecmp(path + length - size, ending) == 0;
}

bool is_part_among(const char *word, size_t size, const char *list)
{
    for (size_t length; list && *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (length == size && strncasecmp(list, word, length) == 0)
            return true;
    }
    return false;
}

bool is_among(const char *word, const char *list)
{
    return is_part_among(word, strlen(word), list);
}

int path_print(char path[PATH_MAX], const char *format, ...)
{
    va_list parts;
    va_start(parts, format);
    int length = vsnprintf(path, PATH_MAX, format, parts);
    va_end(parts);
    return length < PATH_MAX ? 0 : ENAMETOOLONG;
}

int path_beside(char path[PATH_MAX], const char *neighbour, const char *name)
{
    return path_print(path, "%.*s%s", (int)(path_name(neighbour) - neighbour), neighbour, name);
}

bool path_leads_to(const char *path, const struct stat *file)
{
    struct stat found;
    return (path ? stat(path, &found) : fstat(STDIN_FILENO, &found)) == 0 &&
           found.st_dev == file->st_dev && found.st_ino == file->st_ino;
}

size_t path_peek(const char *path, char *head, unsigned room)
{
    gzFile file = gzopen(path, "rbe");
    int size = file ? gzread(file, head, room) : 0;
    if (file)
        gzclose(file);
    return size > 0 ? (size_t)size : 0;
}
