/* The daemon's settings. Each has a default, a SNAPROUND_* variable and a flag; the last wins. */
#ifndef SETTINGS_SETTINGS_H
#define SETTINGS_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>

enum { TOKEN_SIZE = 1024 };

typedef struct {
    const char *host;
    size_t port, workers, queue, max_body, max_memory;
    double timeout, client_timeout;
    char token[TOKEN_SIZE];  /* padded with zeros; empty for none */
    const char *cors_origin; /* "*", origins joined by commas, or NULL */
} settings;

typedef enum {
    SETTINGS_ADDRESS, /* --host and --port alone */
    SETTINGS_ALL,
} settings_scope;

/* Reads the environment and the arguments of the subcommand argv[0]. Returns false if the program
 * should exit with `*status`, having printed the help or what is wrong. */
bool settings_read(settings *chosen, settings_scope scope, const char *summary, int argc,
                   char **argv, int *status);

#endif
