/* From a file's extension to GDAL's drivers, and what we know of them that they do not declare. */
#ifndef FORMATS_GDAL_DRIVERS_H
#define FORMATS_GDAL_DRIVERS_H

#include "formats/gdal/api.h"
#include "formats/gdal/gdal.h"

typedef struct {
    const char *driver;
    const char *layer_options[3];
    const char *also_holds;     /* beside features and fields, for a message */
    const char *geometry_files; /* the extensions of those that hold nothing else */
    const char *vertex_layers;  /* which repeat other layers' vertices; all layers always exist */
    bool is_database;           /* it has a key column, and may have other layers */
    bool is_faithful;           /* it is known to keep every row, so they need not be read back */
    bool has_one_kind;          /* of geometry in a layer */
    bool index_reorders;        /* the rows, whose places are their ids */
    bool has_code_page;         /* and the layer option ENCODING */
} driver_traits;

struct gdal_format {
    gdal_driver *driver;
    const char *name;
    const driver_traits *traits;
};

const driver_traits *driver_traits_of(gdal_driver *driver);

static inline const char *format_name_of(gdal_dataset *dataset)
{
    return gdal.GDALGetDriverShortName(gdal.GDALGetDatasetDriver(dataset));
}

/* Whether a word is in one of the driver's lists, such as DMD_EXTENSIONS, in any letter case. */
bool driver_lists(gdal_driver *driver, const char *list, const char *word);

/* Only the drivers of its extension may open a file, so that none can pose as another kind. The
 * options may be NULL. */
gdal_dataset *driver_open(const char *path, unsigned flags, gdal_strings options, problem *failure);

/* False for a layer that is there only because every file of its format has one. */
bool layer_is_content(gdal_dataset *dataset, gdal_layer *layer);

/* The first such layer, or else the very first. Sets how many there are. */
gdal_layer *first_content_layer(gdal_dataset *dataset, int *count);

#endif
