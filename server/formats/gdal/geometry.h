/* Between GDAL's geometry and the library's WKB. */
#ifndef FORMATS_GDAL_GEOMETRY_H
#define FORMATS_GDAL_GEOMETRY_H

#include "formats/gdal/api.h"
#include "json/text.h"

static inline span wkb_at(const sr_wkb *all, size_t row)
{
    size_t size = all->starts[row + 1] - all->starts[row];
    return (span){size ? (const char *)all->bytes + all->starts[row] : "", size};
}

/* The ISO code of its type, or 0 for a null geometry. */
static inline unsigned wkb_type(span wkb)
{
    uint32_t code = 0;
    if (wkb.size > 0)
        memcpy(&code, wkb.start + 1, sizeof code);
    return le32toh(code);
}

/* Appends nothing for NULL. Returns whether there were curves, which it makes straight. */
bool geometry_add_wkb(gdal_geometry *geometry, text_buffer *out);

/* The caller destroys `*made`, which is NULL for a null geometry. */
bool geometry_of_row(const sr_wkb *all, size_t row, gdal_geometry **made, problem *failure);

#endif
