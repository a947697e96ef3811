/* The playground page and the files that it loads, all built into the program. */
#ifndef PLAYGROUND_PLAYGROUND_H
#define PLAYGROUND_PLAYGROUND_H

#include <stdbool.h>

typedef struct {
    const char *path, *content_type, *start, *end;
} playground_asset;

/* Call it first. False if there was no memory. */
bool playground_prepare(void);

/* What is served at a URL path, "/" or a name under "/playground/", or NULL. No asset is secret,
 * and a browser cannot send a token for one. */
const playground_asset *playground_find(const char *path);

/* The Content-Security-Policy to send with every asset. */
extern const char playground_policy[];

#endif
