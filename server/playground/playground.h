/* The playground page and the files that it loads, all built into the program. */
#ifndef PLAYGROUND_PLAYGROUND_H
#define PLAYGROUND_PLAYGROUND_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *bytes; /* static */
    size_t size;
    const char *content_type;
} playground_asset;

/* Finds what is served at a URL path: "/", or a name under "/playground/". No asset is secret, and
 * a browser cannot send a token for one. */
bool playground_find(const char *path, playground_asset *asset);

/* The Content-Security-Policy to send with every asset. */
extern const char playground_policy[];

#endif
