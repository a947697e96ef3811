#include "formats/gdal/crs.h"

#include "common/path.h"
#include "formats/gdal/source.h"
#include "formats/gdal/values.h"

#include <stdio.h>

/* GDAL would take any other name for a file or a URL, and open it. */
static bool is_self_contained(const char *name)
{
    size_t word = strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
    return (word > 0 && name[word] == '[') || starts_with(name, "+proj=") ||
           starts_with(name, "http://www.opengis.net/def/crs") ||
           starts_with(name, "https://www.opengis.net/def/crs") ||
           (strchr(name, ':') && !strchr(name, '/'));
}

gdal_crs *crs_named(const char *name)
{
    char code[32];
    if (!name[strspn(name, "0123456789")] && snprintf(code, sizeof code, "EPSG:%s", name) > 0)
        name = code;
    else if (path_ends_in(name, "CRS84"))
        name = "EPSG:4326"; /* as other programs expect to find it in a file */
    gdal_crs *system = is_self_contained(name) ? gdal.OSRNewSpatialReference(NULL) : NULL;
    if (!system)
        return NULL;
    gdal.OSRSetAxisMappingStrategy(system, GDAL_X_IS_EAST);
    if (gdal.OSRSetFromUserInput(system, name) == 0)
        return system;
    gdal.OSRRelease(system);
    return NULL;
}

void crs_release(gdal_crs **system)
{
    if (*system)
        gdal.OSRRelease(*system);
}

bool crs_is_defined(gdal_crs *system)
{
    const char *name = system ? gdal.OSRGetName(system) : NULL;
    return name && !starts_with(name, "Undefined geographic SRS") &&
           !starts_with(name, "Undefined Cartesian SRS") && !starts_with(name, "Undefined SRS");
}

bool crs_is_same(gdal_crs *a, gdal_crs *b)
{
    static const char *const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
    return a && b && gdal.OSRIsSameEx(a, b, options);
}

/* A definition that was edited may still bear the code of the one that it came from. */
static bool find_urn(gdal_crs *system, char *urn, size_t room)
{
    const char *authority = gdal.OSRGetAuthorityName(system, NULL);
    const char *code = gdal.OSRGetAuthorityCode(system, NULL);
    if (!authority || !code)
        return false;
    snprintf(urn, room, "urn:ogc:def:crs:%s::%s", authority, code);
    RELEASED gdal_crs *coded = crs_named(urn);
    return crs_is_same(system, coded);
}

static bool store_name(const char *name, void *owner, layer_record *layer)
{
    value_writer out = {.text.owner = owner};
    if (strcmp(name, "urn:ogc:def:crs:EPSG::4326") != 0) { /* GeoJSON's own needs no member */
        TEXT_ADD(&out.text, "{\"type\":\"name\",\"properties\":{\"name\":");
        value_add_string(&out, name);
        TEXT_ADD(&out.text, "}}");
    }
    if (out.text.size > 0)
        layer->crs = (span){span_copy(owner, text_span(&out.text)), out.text.size};
    layer->crs_name = span_copy(owner, span_of(name));
    return !out.text.failed && layer->crs_name && (layer->crs.start || out.text.size == 0);
}

bool crs_describe(gdal_crs *system, void *owner, layer_record *layer)
{
    static const char *const options[] = {"FORMAT=WKT2_2019", "MULTILINE=NO", NULL};
    char urn[128], *wkt = NULL;
    if (!crs_is_defined(system))
        return true;
    if (find_urn(system, urn, sizeof urn))
        return store_name(urn, owner, layer);
    bool stored =
        gdal.OSRExportToWktEx(system, &wkt, options) == 0 && store_name(wkt, owner, layer);
    gdal.VSIFree(wkt);
    return stored;
}

static gdal_crs *crs_of_layer(const layer_record *layer)
{
    const gdal_source *source = layer->native;
    gdal_crs *own = source ? gdal.OGR_L_GetSpatialRef(source->layer) : NULL;
    return own ? gdal.OSRClone(own) : layer->crs_name ? crs_named(layer->crs_name) : NULL;
}

void gdal_unify_systems(const gdal_inputs *inputs, document *whole)
{
    const layer_record *first = NULL;
    for (size_t i = 0; inputs->opened && i < whole->layers.count; i++) {
        layer_record *layer = &whole->layers.items[i];
        first = first || !layer->crs_name ? first : layer;
        if (layer == first && layer->crs.size > 0)
            whole->crs = layer->crs; /* and not an earlier layer's null */
        if (!layer->crs_name || strcmp(layer->crs_name, first->crs_name) == 0)
            continue;
        RELEASED gdal_crs *wanted = crs_of_layer(first), *own = crs_of_layer(layer);
        if (crs_is_same(wanted, own))
            layer->crs_name = first->crs_name;
    }
}

void gdal_find_units(document *whole)
{
    layer_record *layer = whole->layers.items, *end = layer + whole->layers.count;
    while (layer < end && !layer->crs_name)
        layer++;
    RELEASED gdal_crs *system =
        layer < end && gdal_load(&(problem){0}) ? crs_of_layer(layer) : NULL;
    if (!system)
        return;
    if (gdal.OSRIsGeographic(system)) {
        if (fabs(gdal.OSRGetAngularUnits(system, NULL) * (180 / M_PI) - 1) < 1e-6)
            layer->units = SR_UNITS_DEGREES;
    } else if (!gdal.OSRIsGeocentric(system)) {
        layer->unit_metres = gdal.OSRGetLinearUnits(system, NULL);
        layer->units = layer->unit_metres > 0 ? SR_UNITS_LENGTH : SR_UNITS_UNKNOWN;
    }
}

gdal_crs *crs_of_input(const document *input, bool *is_lost)
{
    const layer_record *layers = input->layers.items, *native = NULL;
    *is_lost = false;
    for (size_t i = 0; i < input->layers.count; i++) {
        if (layers[i].crs_name) {
            gdal_crs *system = crs_of_layer(&layers[i]);
            *is_lost = !system;
            return system;
        }
        native = native || !layers[i].native ? native : &layers[i];
    }
    if (native)
        return crs_of_layer(native);
    *is_lost = input->crs.size > 0 && *input->crs.start != 'n';
    /* GeoJSON that names no system is in degrees by its standard, but often is not. */
    sr_lines lines = document_features(input).layer.lines;
    return input->crs.size == 0 && sr_could_be_degrees(&lines) ? crs_named("EPSG:4326") : NULL;
}
