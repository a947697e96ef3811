/* The "features" member of each kind of reply. */
#ifndef GEOJSON_WRITE_H
#define GEOJSON_WRITE_H

#include "geojson/document.h"
#include "geojson/writer.h"

/* A Point per node, then a LineString per edge. `sources` may be NULL, here and below. */
void write_graph(geojson_writer *writer, const sr_graph *graph, const sr_sources *sources);

void write_chains(geojson_writer *writer, const sr_graph *graph, const sr_chains *chains,
                  const sr_sources *sources);

void write_pieces(geojson_writer *writer, const sr_graph *graph, const sr_pieces *pieces);

enum { FAULT_COUNT = SR_FAULT_NEAR_EDGE + 1 };
extern const char *const fault_names[FAULT_COUNT];

/* One feature, without FEATURE_END. */
void write_finding(text_buffer *out, const sr_findings *findings, size_t index);
void write_findings(geojson_writer *writer, const sr_findings *findings);

/* The functions below need a document that has its records. */

/* What becomes of a feature that has nothing left of its dimension. */
typedef enum { COLLAPSED_NULL, COLLAPSED_DROP, COLLAPSED_KEEP } collapse_policy;

/* The input features with their rounded geometry. Also writes the collection's own members, and
 * "collapsed". */
void write_rebuilt(geojson_writer *writer, const geojson_document *document, const sr_graph *graph,
                   const sr_shapes *shapes, collapse_policy policy);

/* The Point features whose indexes are `queries`, each with its location. */
void write_located(geojson_writer *writer, const geojson_document *document,
                   const uint32_t *queries, size_t count, const sr_locations *locations);

#endif
