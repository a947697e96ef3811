/* Files in the formats of the GDAL that is installed, chosen by extension. GDAL is loaded by the
 * first call that needs it. Only the command line may call these: GDAL's drivers can open other
 * files and URLs that their input names. */
#ifndef FORMATS_GDAL_GDAL_H
#define FORMATS_GDAL_GDAL_H

#include "common/path.h"
#include "document/attributes.h"
#include "document/import.h"

/* A layer of a file that is open. It is the layer_record's `native`. */
typedef struct gdal_source gdal_source;

typedef struct {
    sr_context *context;
    const sr_plan *plan;
    layer_choice *choice;
    const struct stat *destination; /* the file that the output will replace, or NULL */
    const char *destination_format; /* set if a layer was read from that file */
    gdal_source *opened;            /* the last, which leads to the others */
} gdal_inputs;

/* Adds one layer of a file to an empty document. */
bool gdal_read(gdal_inputs *inputs, const char *path, document *part, problem *failure);

/* Gives one name to the coordinate systems that GDAL finds to be the same. */
void gdal_unify_systems(const gdal_inputs *inputs, document *whole);

/* Looks up the units of the layers' system, which a GeoJSON file may name as well. Without GDAL
 * they stay as they are. */
void gdal_find_units(document *whole);

/* Adds the warnings that arose in reading, when there was no job to take them. */
bool gdal_add_warnings(const outcome *result, bool copies_fields, problem *failure);

/* Closes the files, before their documents are freed. */
void gdal_close(gdal_inputs *inputs);

typedef struct gdal_format gdal_format;

typedef enum {
    EDIT_NEW_LAYER,      /* which the user asked to have in place of any old one */
    EDIT_TABLE,          /* a database's geometry column, by gdal_update */
    EDIT_GEOMETRY_FILES, /* those parts of a Shapefile */
    EDIT_WHOLE_FILE,     /* if a trial shows that rewriting it loses nothing */
} gdal_edit;

typedef struct {
    const char *path;       /* as the user gave it */
    const char *real_path;  /* with symbolic links followed */
    const char *layer_name; /* NULL means the input's */

    const gdal_format *format;
    bool is_database;
    bool adds_to_file; /* so gdal_write wants a copy of it */

    gdal_edit edit;
    size_t edited_layer; /* of the input */
} gdal_output;

/* Whether there is a GDAL, and it writes geometry to files with this extension. */
bool gdal_writes(const char *path);

/* Given the first three members, sets the next three. Fails if the format cannot be written, or if
 * the file has more than the one layer that could take its place. */
bool gdal_choose_format(sr_context *context, gdal_output *output, problem *failure);

/* Sets the last two. */
bool gdal_choose_edit(gdal_output *output, const outcome *result, problem *failure);

/* Changes the file itself, in one transaction. */
bool gdal_update(const gdal_output *output, const outcome *result, problem *failure);

typedef VECTOR(const char *) file_names;

/* Writes `staged`, which is alone in its folder, and maybe files beside it. Lists the names of the
 * files beside the output that must go when those take their places. */
bool gdal_write(const gdal_output *output, const char *staged, const outcome *result,
                file_names *outdated, problem *failure);

#endif
