/* What the readers share that take one layer of a file. */
#ifndef DOCUMENT_IMPORT_H
#define DOCUMENT_IMPORT_H

#include "document/document.h"
#include "json/text.h"

/* The names that the user gave are used up in order: a file takes the next if it has several
 * layers, or if its only layer is so called. The last also serves any later file with several. */
typedef struct {
    const char **names;
    size_t count, used;
    bool is_last_file; /* so a name that is left must be this file's */
    /* With no names, a caller may take a file's layers in turn. It is told how many there are, and
     * the name of this one. */
    bool takes_turns;
    size_t turn, layer_count;
    char turn_name[128];
} layer_choice;

/* Sets `chosen` to an index of `layers`, or fails with a list of them. */
bool import_choose_layer(layer_choice *choice, const char *const *layers, size_t layer_count,
                         size_t *chosen, problem *failure);

bool import_skips_bad(const sr_plan *plan);

/* Makes a JSON string the collection's "name", where GDAL too keeps a layer's. False if memory was
 * refused. */
bool import_name(document *part, span name);

#endif
