/* GEOS: its snap-rounding noder alone, and the C API's nearest match for each other operation. */
#include "peer.hpp"

#include <cstdarg>

#define USE_UNSTABLE_GEOS_CPP_API
#include <geos/geom/CoordinateArraySequence.h>
#include <geos/geom/PrecisionModel.h>
#include <geos/noding/NodedSegmentString.h>
#include <geos/noding/snapround/SnapRoundingNoder.h>
#include <geos_c.h>

/* Whole paths go in, as in GEOS's own overlay, so that its monotone chains can help it. */
static void node(const peer::Job &job)
{
    std::vector<geos::noding::SegmentString *> strings;
    for (const peer::Path &path : job.paths()) {
        auto points = std::make_unique<geos::geom::CoordinateArraySequence>();
        for (peer::Point point : path)
            points->add(geos::geom::Coordinate(point.x, point.y), false);
        if (points->size() > 1)
            strings.push_back(new geos::noding::NodedSegmentString(points.release(), nullptr));
    }
    geos::geom::PrecisionModel precision(1 / job.grid);
    geos::noding::snapround::SnapRoundingNoder noder(&precision);
    job.measure([&] {
        noder.computeNodes(&strings);
        return noder.getNodedSubstrings()->size();
    });
}

static char last_error[200];

static void note_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    std::vsnprintf(last_error, sizeof last_error, format, values);
    va_end(values);
}

static GEOSGeometry *succeeded(GEOSGeometry *result)
{
    if (!result)
        throw std::runtime_error(last_error);
    return result;
}

static GEOSGeometry *read_features(const std::string &text)
{
    return succeeded(GEOSGeoJSONReader_readGeometry(GEOSGeoJSONReader_create(), text.c_str()));
}

/* Applies `change` to each member, and passes over those on which GEOS gives up. */
template <class Change> static GEOSGeometry *change_each(const GEOSGeometry *members, Change change)
{
    std::vector<GEOSGeometry *> results;
    for (int i = 0, count = GEOSGetNumGeometries(members); i < count; i++)
        if (GEOSGeometry *result = change(GEOSGetGeometryN(members, i)))
            results.push_back(result);
    return succeeded(
        GEOSGeom_createCollection(GEOS_GEOMETRYCOLLECTION, results.data(), results.size()));
}

static void reduce(const peer::Job &job)
{
    std::string text = job.text();
    job.measure([&] {
        GEOSGeometry *reduced = change_each(read_features(text), [&](const GEOSGeometry *feature) {
            return GEOSGeom_setPrecision(feature, job.grid, 0);
        });
        GEOSFree(GEOSGeoJSONWriter_writeGeometry(GEOSGeoJSONWriter_create(), reduced, -1));
        return GEOSGetNumGeometries(reduced);
    });
}

static void polygonize(const peer::Job &job)
{
    std::vector<GEOSGeometry *> lines;
    for (const peer::Path &path : job.paths())
        if (path.size() > 1)
            lines.push_back(succeeded(GEOSGeom_createLineString(
                GEOSCoordSeq_copyFromBuffer(&path[0].x, path.size(), false, false))));
    GEOSGeometry *all = GEOSGeom_createCollection(GEOS_MULTILINESTRING, lines.data(), lines.size());
    job.measure([&] {
        const GEOSGeometry *noded = succeeded(GEOSUnaryUnionPrec(all, job.grid));
        return GEOSGetNumGeometries(succeeded(GEOSPolygonize(&noded, 1)));
    });
}

static void triangulate(const peer::Job &job)
{
    GEOSGeometry *faces = read_features(job.text());
    job.measure([&] {
        return GEOSGetNumGeometries(change_each(faces, GEOSConstrainedDelaunayTriangulation));
    });
}

int main(int argc, char **argv)
{
    peer::Job job(argc, argv);
    initGEOS(nullptr, note_error);
    if (job.task == "round")
        node(job);
    else if (job.task == "features")
        reduce(job);
    else if (job.task == "faces")
        polygonize(job);
    else if (job.task == "triangles")
        triangulate(job);
    return 2;
}
