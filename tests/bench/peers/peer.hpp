/* What the peer programs share. Each is run as `PROGRAM TASK FILE GRID SECONDS`, times one step
 * once, and prints its milliseconds, the bytes that it added to the peak resident size, and how
 * many things it made. SIGALRM ends a step that runs past SECONDS. */
#ifndef PEERS_PEER_HPP
#define PEERS_PEER_HPP

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <unistd.h>
#include <vector>

namespace peer
{

struct Point {
    double x, y;
};

using Path = std::vector<Point>;

struct Job {
    std::string task, file;
    double grid;
    unsigned seconds;

    Job(int argc, char **argv)
    {
        if (argc != 5)
            throw std::invalid_argument("usage: PROGRAM TASK FILE GRID SECONDS");
        task = argv[1];
        file = argv[2];
        grid = std::stod(argv[3]);
        seconds = std::stoul(argv[4]);
    }

    std::string text() const
    {
        std::ostringstream whole;
        whole << std::ifstream(file).rdbuf();
        return whole.str();
    }

    /* The file holds only doubles: for each path its number of points, then their x and y. */
    std::vector<Path> paths() const
    {
        std::ifstream input(file, std::ios::binary);
        std::vector<Path> all;
        for (double count; input.read(reinterpret_cast<char *>(&count), sizeof count);) {
            Path &path = all.emplace_back(static_cast<size_t>(count));
            input.read(reinterpret_cast<char *>(path.data()), path.size() * sizeof(Point));
        }
        return all;
    }

    /* Times `step`, which returns a count. Exits at once, so that no clean-up is paid for. */
    template <class Step> [[noreturn]] void measure(Step step) const
    {
        long before = status_bytes("VmRSS:");
        alarm(seconds);
        auto start = std::chrono::steady_clock::now();
        size_t count = step();
        std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
        std::printf("%f %ld %zu\n", taken.count(), status_bytes("VmHWM:") - before, count);
        std::fflush(stdout);
        std::_Exit(0);
    }

  private:
    static long status_bytes(const std::string &field)
    {
        std::ifstream status("/proc/self/status");
        for (std::string line; std::getline(status, line);)
            if (line.rfind(field, 0) == 0)
                return std::stol(line.substr(field.size())) * 1024;
        return 0;
    }
};

} // namespace peer

#endif
