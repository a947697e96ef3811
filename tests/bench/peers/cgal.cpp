/* CGAL's snap rounding, classic rather than iterated, on its filtered exact kernel. */
#include "peer.hpp"

#include <CGAL/Exact_predicates_exact_constructions_kernel.h>
#include <CGAL/Snap_rounding_2.h>
#include <CGAL/Snap_rounding_traits_2.h>
#include <list>

using Kernel = CGAL::Exact_predicates_exact_constructions_kernel;

int main(int argc, char **argv)
{
    peer::Job job(argc, argv);
    /* CGAL's pixels have their corners, not their centres, on multiples of the grid. */
    auto in_pixels = [&](peer::Point point) {
        return Kernel::Point_2(point.x / job.grid + 0.5, point.y / job.grid + 0.5);
    };
    std::list<Kernel::Segment_2> segments;
    for (const peer::Path &path : job.paths())
        for (size_t i = 1; i < path.size(); i++)
            if (in_pixels(path[i - 1]) != in_pixels(path[i]))
                segments.emplace_back(in_pixels(path[i - 1]), in_pixels(path[i]));
    std::list<std::list<Kernel::Point_2>> routes;
    job.measure([&] {
        const bool iterated = false, integer_output = true;
        CGAL::snap_rounding_2<CGAL::Snap_rounding_traits_2<Kernel>>(
            segments.begin(), segments.end(), routes, 1, iterated, integer_output);
        return routes.size();
    });
}
