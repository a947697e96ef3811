#include "formats/gdal/geometry.h"

bool geometry_add_wkb(gdal_geometry *geometry, text_buffer *out)
{
    if (!geometry)
        return false;
    bool has_curves = gdal.OGR_G_HasCurveGeometry(geometry, false);
    gdal_geometry *linear = has_curves ? gdal.OGR_G_GetLinearGeometry(geometry, 0, NULL) : geometry;
    size_t size = linear ? gdal.OGR_G_WkbSizeEx(linear) : 0;
    char *at = linear ? text_room(out, size) : NULL;
    if (at) {
        gdal.OGR_G_ExportToIsoWkb(linear, GDAL_LITTLE_ENDIAN, at);
        text_advance(out, at + size);
    }
    out->failed |= !linear;
    if (has_curves)
        gdal.OGR_G_DestroyGeometry(linear);
    return has_curves;
}

bool geometry_of_row(const sr_wkb *all, size_t row, gdal_geometry **made, problem *failure)
{
    span wkb = wkb_at(all, row);
    *made = NULL;
    return wkb.size == 0 || gdal.OGR_G_CreateFromWkbEx(wkb.start, NULL, made, wkb.size) == 0 ||
           gdal_fail(failure, "The geometry of row %zu is refused", row);
}
