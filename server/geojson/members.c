#include "geojson/members.h"

void extent_merge(extent *bounds, const extent *added)
{
    for (size_t axis = 0; axis < sizeof added->least / sizeof *added->least; axis++) {
        if (added->least[axis] < bounds->least[axis])
            bounds->least[axis] = added->least[axis];
        if (added->most[axis] > bounds->most[axis])
            bounds->most[axis] = added->most[axis];
    }
}

void extent_add(extent *bounds, sr_point point, double z)
{
    extent_merge(bounds, &(extent){{point.x, point.y, z}, {point.x, point.y, z}});
}

void write_bbox(text_buffer *out, annotations notes, const extent *bounds)
{
    if (notes.bbox_axes == 0 || bounds->least[0] > bounds->most[0])
        return;
    unsigned axes = bounds->least[2] <= bounds->most[2] ? notes.bbox_axes : 2;
    TEXT_ADD(out, ",\"bbox\":[");
    for (unsigned i = 0; i < 2 * axes; i++) {
        text_add_number(out, i < axes ? bounds->least[i] : bounds->most[i - axes]);
        text_add(out, i + 1 < 2 * axes ? "," : "]", 1);
    }
}

void write_foreign(text_buffer *out, const geojson_document *document, annotations notes,
                   const span *replaced, size_t replaced_count)
{
    if (notes.foreign == SR_NONE)
        return;
    for (const foreign_member *member = &document->foreign.items[notes.foreign];;
         member += member->skip) {
        if (string_lookup(member->name, replaced, replaced_count, false) == replaced_count) {
            TEXT_ADD(out, ",");
            text_add(out, member->name.start, member->name.size);
            TEXT_ADD(out, ":");
            text_add_json(out, member->value, document->has_non_finite);
        }
        if (member->skip == 0)
            return;
    }
}

void write_properties(text_buffer *out, const geojson_document *document,
                      const feature_record *feature)
{
    TEXT_ADD(out, ",\"properties\":");
    if (feature->properties.size > 0)
        text_add_json(out, feature->properties, document->has_non_finite);
    else
        TEXT_ADD(out, "{}");
}

void write_feature_start(text_buffer *out, const geojson_document *document,
                         const feature_record *feature)
{
    TEXT_ADD(out, "{\"type\":\"Feature\"");
    if (feature->id.size > 0) {
        TEXT_ADD(out, ",\"id\":");
        text_add_json(out, feature->id, document->has_non_finite);
    }
}

void write_measures(text_buffer *out, measures extra)
{
    if (!isnan(extra.z) || !isnan(extra.m)) {
        TEXT_ADD(out, ",");
        text_add_number(out, extra.z);
    }
    if (!isnan(extra.m)) {
        TEXT_ADD(out, ",");
        text_add_number(out, extra.m);
    }
}
