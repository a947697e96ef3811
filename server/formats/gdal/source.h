/* What the reader keeps of a layer. Its file stays open, so the writer can ask GDAL for the rest.
 */
#ifndef FORMATS_GDAL_SOURCE_H
#define FORMATS_GDAL_SOURCE_H

#include "formats/gdal/api.h"
#include "formats/gdal/gdal.h"

typedef struct {
    const char *code, *detail;
    uint32_t feature; /* in its layer, or SR_NONE */
} early_warning;

struct gdal_source {
    gdal_dataset *dataset;
    gdal_layer *layer;
    gdal_definition *definition;
    const char **field_names; /* in UTF-8 */
    int field_count;
    VECTOR(early_warning) warnings;
    /* Only of a layer that was read from the output's file. */
    bool is_destination;
    sr_wkb geometry; /* without curves */
    VECTOR(int64_t) keys;
    gdal_source *earlier;
};

static inline const gdal_source *source_of(const document *input, size_t layer)
{
    return input->layers.items[layer].native;
}

#endif
