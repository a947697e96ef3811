/* The state of one topojson_read. The whole text is scanned first, so its syntax is known to be
 * sound. A function that returns false has set the scanner's problem. */
#ifndef FORMATS_TOPOJSON_READER_H
#define FORMATS_TOPOJSON_READER_H

#include "document/document.h"
#include "json/text.h"
#include "json/walk.h"

/* What a position has after x and y. */
typedef struct {
    sr_measures measures;
    span tail;
} topology_extras;

/* WKB has no room for all the extras, so it carries their index as its M. */
typedef struct {
    double axes[2];
    double extras; /* NaN if there are none */
} topology_position;

typedef struct {
    double scale, translate;
    bool is_grid; /* the translation is `origin` pixels of this grid, so positions can be exact */
    sr_grid grid;
    double origin;
} topology_axis;

typedef struct {
    scanner scan;
    void *scratch;
    bool is_quantized;
    topology_axis transform[2];
    VECTOR(topology_position) positions;
    VECTOR(size_t) arc_starts;
    VECTOR(topology_extras) extras;
    text_buffer wkb;
} topology_reader;

bool topology_read_arcs(topology_reader *in, span topology);

/* Appends a geometry object as WKB, which is nothing if it is null. */
bool topology_read_geometry(topology_reader *in, span object);

/* Gives their extras to the points of a document that was read from that WKB alone. */
bool topology_restore_extras(topology_reader *in, document *part);

/* Fails with what was expected at `value`, or at `parent` if that is missing. */
bool topology_expect(topology_reader *in, span value, span parent, const char *expected);

#endif
