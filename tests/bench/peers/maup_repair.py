"""maup's smart_repair, on polygons that are already in memory.

The arguments and the output are as in peer.hpp, except that the file is GeoJSON and no memory is
measured.
"""

import contextlib
import importlib
import signal
import sys
import time


def main(_task: str, file: str, _grid: str, seconds: str) -> None:
    # The type checker need not have these.
    geopandas, maup = map(importlib.import_module, ("geopandas", "maup"))
    # It refuses degrees, which GeoJSON is taken to be in.
    layer = geopandas.read_file(file).set_crs(3857, allow_override=True)
    signal.alarm(int(seconds))
    start = time.perf_counter()
    with contextlib.redirect_stdout(sys.stderr):
        result = maup.smart_repair(layer)
    print(1000 * (time.perf_counter() - start), 0, len(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
