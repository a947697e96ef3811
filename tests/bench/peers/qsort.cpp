/* The C library's qsort on the vertices, by x: the yardstick for the near-pair search. */
#include "peer.hpp"

static int by_x(const void *first, const void *second)
{
    double a = static_cast<const peer::Point *>(first)->x;
    double b = static_cast<const peer::Point *>(second)->x;
    return (a > b) - (a < b);
}

int main(int argc, char **argv)
{
    peer::Job job(argc, argv);
    peer::Path points;
    for (const peer::Path &path : job.paths())
        points.insert(points.end(), path.begin(), path.end());
    job.measure([&] {
        std::qsort(points.data(), points.size(), sizeof points[0], by_x);
        return points.size();
    });
}
