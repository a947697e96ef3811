/* Turns a subcommand's words into an operation's options. The operation's own table says which
 * flags there are, and the operation judges their values. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "job/pipeline.h"

typedef struct {
    const char **inputs, *output; /* paths, or NULL for the standard streams */
    const char **layers, *output_layer;
    size_t input_count, layer_count;
    size_t workers, max_memory;
    sr_option *options;
    size_t option_count;
    bool wants_help;
    bool is_each; /* every file, and every layer in it, is a run of its own */
} arguments;

/* argv[0] is the subcommand's name. Bad usage fails as PROBLEM_BAD_OPTION. Either way,
 * arguments_free must follow. */
bool arguments_parse(const sr_operation *kind, int argc, char **argv, arguments *parsed,
                     problem *failure);

/* Gives an option a value, unless that is NULL or the user gave one. Returns the one that holds. */
const char *arguments_imply(arguments *parsed, const char *name, const char *value);

void arguments_free(const arguments *parsed);

void arguments_print_help(const sr_operation *kind);

#endif
