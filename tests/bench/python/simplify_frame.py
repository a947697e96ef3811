"""Times snapround.simplify and shapely.coverage_simplify at about equal vertices; prints JSON."""

import json
import sys

import geopandas
import shapely
from one_frame import best_ms

import snapround


def main(runs: int, file: str, keep: str) -> None:
    frame = geopandas.read_file(file).set_crs(3857, allow_override=True)
    wanted = snapround.simplify(frame, keep).count_coordinates().sum() / len(frame)
    sample, low, high = frame.geometry.array[:200], 0.0, frame.length.mean() / 20
    for _ in range(10):
        middle = (low + high) / 2
        left = shapely.get_num_coordinates(shapely.coverage_simplify(sample, middle)).mean()
        low, high = (middle, high) if left > wanted else (low, middle)
    ours, peer = best_ms(
        runs,
        lambda: snapround.simplify(frame, keep),
        lambda: shapely.coverage_simplify(frame.geometry.array, high),
    )
    print(json.dumps([ours[0], peer[0]]))


if __name__ == "__main__":
    main(int(sys.argv[1]), *sys.argv[2:])
