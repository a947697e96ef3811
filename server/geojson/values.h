/* Groups features by the value of a property, compared as JSON values: 1 equals 1.0 and 1e0, "a"
 * equals "\u0061", and the order of an object's members does not count. Numbers are compared as
 * the decimals that they are, so long identifiers stay distinct. A missing property is null. */
#ifndef GEOJSON_VALUES_H
#define GEOJSON_VALUES_H

#include "geojson/document.h"

/* Fills `groups` with a number per feature, equal where the values are, and counts the features
 * that have the property. The document has its records. */
bool group_by_property(sr_context *context, const geojson_document *document, const char *property,
                       uint32_t *groups, size_t *holders, problem *failure);

#endif
