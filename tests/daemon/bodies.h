/* Request bodies of known cost. The caller frees each. */
#ifndef DAEMON_BODIES_H
#define DAEMON_BODIES_H

#include <stddef.h>

#define TWO_CROSSING_LINES                                                                         \
    "{\"type\":\"MultiLineString\",\"coordinates\":[[[0,0],[10,7]],[[0,6],[9,0]]]}"

/* Random segments across a square of side 1000. They cross about count^2 / 9 times. */
char *body_of_long_segments(size_t count, unsigned seed);

/* A random walk with few crossings, so that the reply grows as the body does. */
char *body_of_short_segments(size_t count, unsigned seed);

/* The body with spaces after it, to make `size` bytes. */
char *body_padded(const char *body, size_t size);

/* zlib's gzip, and the reverse. Each replaces `*size`. */
char *body_gzipped(const char *body, size_t *size);
char *body_gunzipped(const char *packed, size_t *size);

#endif
