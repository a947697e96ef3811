/* Layers, and the coordinate systems that they declare in the legacy member "crs". */
#include "document/import.h"
#include "formats/geojson/reader.h"
#include "json/text.h"
#include "json/walk.h"

enum { USUAL_BYTES_PER_POINT = 32 };

bool reader_begin(reader *in, void *owner, size_t size)
{
    in->keep_records = sr_plan_needs_attributes(in->plan);
    in->skips_bad = import_skips_bad(in->plan);
    return document_begin(in->document, owner, size / USUAL_BYTES_PER_POINT) ||
           reader_no_memory(in);
}

bool open_layer(reader *in)
{
    if (!in->layer_is_open)
        in->layer_is_open =
            READER_PUSH(in, layers, (layer_record){.first_feature = in->document->feature_count}) ||
            reader_no_memory(in);
    return in->layer_is_open;
}

static bool declares(span crs)
{
    return crs.size > 0 && !is_null(crs.start);
}

void note_inner_crs(reader *in, span crs)
{
    document *read = in->document;
    if (read->crs.size == 0)
        read->crs = crs;
    if (in->layer_is_open && !declares(read->layers.items[read->layers.count - 1].crs))
        read->layers.items[read->layers.count - 1].crs = crs;
}

/* A crs has a "name", or a "code" of the authority that is its type, or an "href". Any other is
 * named by its own text. */
static const char *name_of(reader *in, span crs)
{
    static const char *const members[] = {"name", "code", "urn", "href"};
    span properties = member_named(crs, "properties"), name = crs;
    for (size_t i = 0; i < sizeof members / sizeof *members && name.start == crs.start; i++) {
        span found = member_named(properties, members[i]);
        name = found.size > 0 ? found : crs;
    }
    if (*name.start == '"')
        return string_decoded(in->document->memory, name);
    text_buffer out = {.owner = in->document->memory};
    for (const char *at = name.start; at < span_end(name); at = scan_space(at + 1))
        text_add(&out, at, 1);
    text_add(&out, "", 1);
    return out.failed ? NULL : out.bytes;
}

static bool name_layers(reader *in, size_t first, size_t end, span crs)
{
    if (!declares(crs))
        return true;
    const char *name = name_of(in, crs);
    span copy = {span_copy(in->document->memory, crs), crs.size}; /* which outlives the text */
    for (layer_record *layer = in->document->layers.items + first;
         layer < in->document->layers.items + end; layer++) {
        if (!layer->crs_name) {
            layer->crs = copy;
            layer->crs_name = name;
        }
    }
    return (name && copy.start) || reader_no_memory(in);
}

bool declare_crs(reader *in, size_t first, span crs)
{
    return name_layers(in, first, in->document->layers.count, crs);
}

bool finish_layers(reader *in)
{
    document *read = in->document;
    for (size_t i = 0; i < read->layers.count; i++) {
        layer_record *layer = &read->layers.items[i];
        if (!layer->crs_name && !name_layers(in, i, i + 1, layer->crs))
            return false;
        /* A crs of null says that none may be assumed. */
        if (layer->crs.size == 0 && read->crs.size == 0)
            layer->units = SR_UNITS_GEOJSON;
        if (!layer->crs_name)
            layer->crs = (span){0};
        if (in->keep_records)
            layer->text = in->scan.text;
    }
    return read->crs.size == 0 || (read->crs.start = span_copy(read->memory, read->crs)) ||
           reader_no_memory(in);
}
