"""Times snapround.repair and make_valid on a million segments, and prints JSON."""

import json
import sys
import warnings
from typing import Any

import parcels
import shapely
from one_frame import best_ms, count_segments

import snapround


def spoiled(polygon: Any) -> Any:
    """Two vertices change places, so that the ring crosses itself."""
    ring = shapely.get_coordinates(polygon)
    ring[[2, 12]] = ring[[12, 2]]
    return shapely.Polygon(ring)


def main(runs: int, method: str) -> None:
    warnings.simplefilter("ignore", snapround.Warning)
    frame = parcels.million_segments()
    chosen = frame.index[frame.geom_type == "Polygon"][::100]
    frame.loc[chosen, "geometry"] = list(map(spoiled, frame.geometry[chosen]))
    ours, peer = best_ms(
        runs, lambda: snapround.repair(frame), lambda: frame.make_valid(method=method)
    )
    print(json.dumps({"segments": count_segments(frame), "ours": ours, "peer": peer}))


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
