/* Seeded GeoJSON that uses every liberty the reader allows. */
#ifndef GEOJSON_GENERATE_H
#define GEOJSON_GENERATE_H

#include <stdbool.h>
#include <stddef.h>

/* A FeatureCollection, or a sequence of its features. Coordinates are under `reach`, and each
 * geometry is a few units across. The caller frees the text. */
char *untidy_geojson(unsigned seed, size_t feature_count, int reach, bool as_sequence);

#endif
