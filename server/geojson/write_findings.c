/* What check found: a Point each. */
#include "geojson/made_feature.h"
#include "geojson/write.h"

const char *const fault_names[FAULT_COUNT] = {
    [SR_FAULT_CROSSING] = "crossing",   [SR_FAULT_TOUCH] = "touch",
    [SR_FAULT_OFF_GRID] = "off_grid",   [SR_FAULT_NEAR_VERTEX] = "near_vertex",
    [SR_FAULT_NEAR_EDGE] = "near_edge",
};

enum {
    FINDING_TEXT = MADE_FEATURE_SIZE("Point", "[]\"kind\":\"near_vertex\",\"features\":[]"),
    USUAL_NUMBERS_SIZE = 44,
};

void write_finding(text_buffer *out, const sr_findings *findings, size_t index)
{
    char *at = text_room(out, FINDING_TEXT + INDEX_ROOM + POINT_ROOM);
    if (!at)
        return;
    at = put_index(PUT(at, BEFORE_ID), index);
    at = put_point(PUT(at, BEFORE_COORDINATES("Point") "["), findings->points[index]);
    at = stpcpy(PUT(at, "]" BEFORE_PROPERTIES "\"kind\":\""), fault_names[findings->faults[index]]);
    text_advance(out, PUT(at, "\",\"features\":"));
    text_add_list(out, findings->features, index);
    TEXT_ADD(out, "}");
}

static void write_range(const void *findings, size_t first, size_t end, text_buffer *out)
{
    for (size_t i = first; i < end; i++) {
        write_finding(out, findings, i);
        TEXT_ADD(out, FEATURE_END);
    }
}

static size_t bytes_before(const void *source, size_t index)
{
    const sr_findings *findings = source;
    return index * (FINDING_TEXT + USUAL_NUMBERS_SIZE) +
           (index ? (size_t)findings->features.starts[index] * USUAL_SOURCE_SIZE : 0);
}

void write_findings(geojson_writer *writer, const sr_findings *findings)
{
    writer_features(writer, &(feature_run){findings->count, bytes_before, write_range, findings});
}
