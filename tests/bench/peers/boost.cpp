/* Boost.Polygon's segment intersection. It takes only integers, so its input is rounded first:
 * an easier job than snap rounding, with another result. */
#include "peer.hpp"

#include <boost/polygon/polygon.hpp>
#include <cmath>

using Segment = boost::polygon::segment_data<int>;

static int nearest_index(double coordinate, double grid)
{
    double index = std::floor(coordinate / grid + 0.5);
    if (std::fabs(index) >= 0x1p30)
        throw std::range_error("a coordinate does not fit in Boost.Polygon's integers");
    return static_cast<int>(index);
}

int main(int argc, char **argv)
{
    peer::Job job(argc, argv);
    auto rounded = [&](peer::Point point) {
        return Segment::point_type(nearest_index(point.x, job.grid),
                                   nearest_index(point.y, job.grid));
    };
    std::vector<Segment> segments, pieces;
    for (const peer::Path &path : job.paths())
        for (size_t i = 1; i < path.size(); i++)
            if (rounded(path[i - 1]) != rounded(path[i]))
                segments.emplace_back(rounded(path[i - 1]), rounded(path[i]));
    job.measure([&] {
        boost::polygon::intersect_segments(pieces, segments.begin(), segments.end());
        return pieces.size();
    });
}
