#include "document/document.h"

#include <sys/param.h>

#define PUSH(whole, vector, ...) VECTOR_PUSH((whole)->memory, &(whole)->vector, __VA_ARGS__)

/* Appends `value` for each `item` of an array. */
#define APPEND(vector, items_, count_, value)                                                      \
    do {                                                                                           \
        size_t added = (count_);                                                                   \
        if (!VECTOR_RESERVE(whole->memory, &whole->vector, added))                                 \
            return false;                                                                          \
        for (size_t i = 0; i < added; i++) {                                                       \
            __typeof__(*whole->vector.items) item = (items_)[i];                                   \
            whole->vector.items[whole->vector.count++] = (value);                                  \
        }                                                                                          \
    } while (0)

#define APPEND_OWN(vector, value) APPEND(vector, part->vector.items, part->vector.count, value)

const span type_names[TYPE_COUNT] = {
    [SR_TYPE_POINT] = SPAN_OF("Point"),
    SPAN_OF("LineString"),
    SPAN_OF("Polygon"),
    SPAN_OF("MultiPoint"),
    SPAN_OF("MultiLineString"),
    SPAN_OF("MultiPolygon"),
    SPAN_OF("GeometryCollection"),
    SPAN_OF("Feature"),
    SPAN_OF("FeatureCollection"),
};

bool document_begin(document *made, void *owner, size_t point_count)
{
    *made = (document){.memory = sr_alloc(owner, 0, 0), .notes = NO_ANNOTATIONS};
    return made->memory && VECTOR_RESERVE(made->memory, &made->points, point_count + 1) &&
           PUSH(made, path_starts, 0) && PUSH(made, shape_starts, 0);
}

static bool pad_measures(document *whole, size_t count)
{
    while (whole->measures.count < count)
        if (!PUSH(whole, measures, (sr_measures){NAN, NAN}))
            return false;
    return true;
}

static bool pad_tails(document *whole, size_t count)
{
    while (whole->tails.count < count)
        if (!PUSH(whole, tails, (position_tail){.axis = 0}))
            return false;
    return true;
}

position_record document_position(const document *whole, size_t point)
{
    return (position_record){
        whole->points.items[point],
        point < whole->measures.count ? whole->measures.items[point] : (sr_measures){NAN, NAN},
        point < whole->tails.count ? whole->tails.items[point] : (position_tail){.axis = 0}};
}

/* One with a tail has measures, if only NaN. */
bool document_add_position(document *whole, position_record added)
{
    bool has_tail = added.tail.text.size > 0;
    bool has_measures = has_tail || !isnan(added.measures.z) || !isnan(added.measures.m);
    size_t count = whole->points.count;
    return (!has_tail || (pad_tails(whole, count) && PUSH(whole, tails, added.tail))) &&
           (!has_measures ||
            (pad_measures(whole, count) && PUSH(whole, measures, added.measures))) &&
           PUSH(whole, points, added.point);
}

bool document_end_path(document *whole, sr_path_kind kind)
{
    size_t first = whole->path_starts.items[whole->path_kinds.count];
    if (whole->points.count == first)
        return true;
    sr_point start = whole->points.items[first], end = whole->points.items[whole->points.count - 1];
    bool is_open_ring = kind >= SR_PATH_SHELL && (start.x != end.x || start.y != end.y);
    if (is_open_ring)
        whole->types.items[whole->types.count - 1] |= SR_TYPE_OPEN_RING;
    return (!is_open_ring || document_add_position(whole, document_position(whole, first))) &&
           PUSH(whole, path_starts, (uint32_t)whole->points.count) &&
           PUSH(whole, path_kinds, (uint8_t)kind);
}

bool document_begin_shape(document *whole, unsigned type)
{
    return PUSH(whole, shape_starts, (uint32_t)whole->path_kinds.count) &&
           PUSH(whole, shape_features, (uint32_t)whole->feature_count) &&
           PUSH(whole, types, (uint8_t)type) && PUSH(whole, spans, 1);
}

void document_end_shape(document *whole, size_t shape)
{
    whole->shape_starts.items[whole->types.count] = (uint32_t)whole->path_kinds.count;
    whole->spans.items[shape] = (uint32_t)(whole->types.count - shape);
}

/* The steps run in an order that leaves each count as it was until it has served as an offset. */
static bool append_shapes(document *whole, const sr_features *part)
{
    const sr_layer *layer = &part->layer;
    uint32_t features = (uint32_t)whole->feature_count;
    size_t point_count = layer->lines.path_starts[layer->lines.path_count];
    APPEND(skipped, part->skipped, part->skipped_count, item + features);
    APPEND(shape_features, layer->shape_features, layer->shape_count, item + features);
    APPEND(types, part->types, layer->shape_count, item);
    APPEND(spans, part->spans, layer->shape_count, item);
    APPEND(shape_starts, layer->shape_starts + 1, layer->shape_count,
           item + (uint32_t)whole->path_kinds.count);
    APPEND(path_kinds, layer->path_kinds, layer->lines.path_count, item);
    APPEND(path_starts, layer->lines.path_starts + 1, layer->lines.path_count,
           item + (uint32_t)whole->points.count);
    if (part->measure_count > 0 && !pad_measures(whole, whole->points.count))
        return false;
    APPEND(measures, part->measures, part->measure_count, item);
    if (!VECTOR_RESERVE(whole->memory, &whole->points, point_count))
        return false;
    whole->points.count += point_count;
    whole->feature_count += part->count;
    return whole->feature_count < SR_NONE;
}

static void fill_points(document *whole, size_t first, const sr_point *points)
{
    if (whole->points.count > first)
        memcpy(whole->points.items + first, points, (whole->points.count - first) * sizeof *points);
}

bool document_add_features(document *whole, const sr_features *features)
{
    size_t first = whole->points.count;
    if (!append_shapes(whole, features))
        return false;
    fill_points(whole, first, features->layer.lines.points);
    while (whole->shape_notes.count < whole->types.count)
        if (!PUSH(whole, shape_notes, NO_ANNOTATIONS))
            return false;
    return true;
}

static annotations moved(annotations notes, size_t foreign_before)
{
    notes.foreign += notes.foreign == SR_NONE ? 0 : (uint32_t)foreign_before;
    return notes;
}

bool document_append_arrays(document *whole, const document *part)
{
    size_t foreign = whole->foreign.count;
    APPEND_OWN(features, ((feature_record){item.id, item.properties, item.start,
                                           moved(item.notes, foreign)}));
    APPEND_OWN(shape_notes, moved(item, foreign));
    APPEND_OWN(foreign, item);
    if (part->tails.count > 0 && !pad_tails(whole, whole->points.count))
        return false;
    APPEND_OWN(tails, item);
    whole->has_attributes |= part->has_attributes;
    whole->has_non_finite |= part->has_non_finite;
    whole->header_count += part->header_count;
    if (whole->crs.size == 0)
        whole->crs = part->crs;
    sr_features features = document_features(part);
    return append_shapes(whole, &features);
}

bool document_append(document *whole, document *part)
{
    size_t first_point = whole->points.count, first_layer = whole->layers.count;
    APPEND_OWN(layers, item);
    for (size_t i = first_layer; i < whole->layers.count; i++)
        whole->layers.items[i].first_feature += whole->feature_count;
    if (!document_append_arrays(whole, part))
        return false;
    fill_points(whole, first_point, part->points.items);
    const void *large[] = {part->points.items, part->measures.items, part->features.items};
    for (size_t i = 0; i < sizeof large / sizeof *large; i++)
        sr_free(large[i]);
    *part = (document){.memory = part->memory};
    return true;
}

void document_own_text(document *whole, const char *block)
{
    whole->text = sr_give(block, whole->memory);
}

/* It lists what stays, so a member that is added later is dropped. Each crs is a copy. */
void document_keep_geometry(document *whole)
{
    sr_free(whole->text);
    for (size_t i = 0; i < whole->layers.count; i++) {
        layer_record *layer = &whole->layers.items[i];
        *layer = (layer_record){layer->first_feature, layer->crs, .crs_name = layer->crs_name,
                                .units = layer->units, .unit_metres = layer->unit_metres};
    }
    *whole = (document){.memory = whole->memory,
                        .layers = whole->layers,
                        .feature_count = whole->feature_count,
                        .points = whole->points,
                        .path_starts = whole->path_starts,
                        .shape_starts = whole->shape_starts,
                        .shape_features = whole->shape_features,
                        .spans = whole->spans,
                        .skipped = whole->skipped,
                        .path_kinds = whole->path_kinds,
                        .types = whole->types,
                        .measures = whole->measures,
                        .notes = NO_ANNOTATIONS,
                        .crs = whole->crs,
                        .has_attributes = whole->has_attributes,
                        .has_non_finite = whole->has_non_finite,
                        .header_count = whole->header_count};
}

bool document_skip_feature(document *whole, size_t count)
{
    size_t paths = whole->shape_starts.items[count], points = whole->path_starts.items[paths];
    whole->types.count = whole->spans.count = whole->shape_features.count = count;
    whole->shape_notes.count = MIN(whole->shape_notes.count, count);
    whole->shape_starts.count = count + 1;
    whole->path_kinds.count = paths;
    whole->path_starts.count = paths + 1;
    whole->points.count = points;
    whole->measures.count = MIN(whole->measures.count, points);
    whole->tails.count = MIN(whole->tails.count, points);
    return PUSH(whole, skipped, (uint32_t)whole->feature_count);
}

sr_features document_features(const document *whole)
{
    return (sr_features){
        .count = whole->feature_count,
        .layer = {{whole->points.items, whole->path_starts.items, whole->path_kinds.count},
                  whole->path_kinds.items,
                  whole->shape_starts.items,
                  whole->shape_features.items,
                  whole->types.count},
        .types = whole->types.items,
        .spans = whole->spans.items,
        .measures = whole->measures.items,
        .measure_count = whole->measures.count,
        .skipped = whole->skipped.items,
        .skipped_count = whole->skipped.count};
}

size_t document_layer_of(const document *whole, size_t feature)
{
    size_t low = 0, high = whole->layers.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (whole->layers.items[middle].first_feature <= feature)
            low = middle;
        else
            high = middle;
    }
    return low;
}
