"""Times one job on a million segments beside its usual Python package, and prints JSON."""

import json
import sys
import warnings
from collections.abc import Callable
from typing import Any

import geopandas
import libpysal
import numpy as np
import shapely
from one_frame import best_ms, count_segments
from tobler.area_weighted import area_interpolate

import snapround

SEGMENTS, GRID = 1_000_000, "0.01"
MASK_SEGMENTS = 5_000


def coverage(segments: int, sides: int, seed: int) -> Any:
    """Voronoi cells in a square of 100 km, with winding borders of about `sides` segments each."""
    random, square = np.random.default_rng(seed), shapely.box(0, 0, 1e5, 1e5)
    count = segments // sides
    sites = shapely.multipoints(random.uniform(0, 1e5, (count, 2)))
    cells = shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(sites)), square)
    step = shapely.length(cells).sum() / (segments - 3 * count)

    def wind(points: Any) -> Any:
        """By a smooth function of place, and on the grid, so that neighbours still agree."""
        return np.round(points + 0.3 * step * np.sin(points[:, ::-1] / step), 2)

    shapes = shapely.transform(shapely.segmentize(cells, step), wind)
    frame = geopandas.GeoDataFrame({"people": random.integers(0, 999, count)}, geometry=shapes)
    return frame.set_geometry(frame.make_valid(method="structure"), crs=32633)


def calls(job: str, sides: int) -> tuple[list[Any], Callable[[], object], Callable[[], object]]:
    """The layers, our call and the peer's."""
    if job == "borders":
        layer = coverage(SEGMENTS, sides, 1)
        return (
            [layer],
            lambda: snapround.borders(layer, GRID),
            lambda: libpysal.weights.Rook.from_dataframe(layer, use_index=False),
        )
    if job == "aggregate":
        first, second = (coverage(SEGMENTS // 2, sides, seed) for seed in (1, 2))
        return (
            [first, second],
            lambda: snapround.aggregate(first, second, grid=GRID, sum="people"),
            lambda: area_interpolate(first, second, ["people"], allocate_total=False),
        )
    first = coverage(SEGMENTS, sides, 1)
    disc = shapely.Point(5e4, 5e4).buffer(4e4, quad_segs=MASK_SEGMENTS // 4)
    mask = geopandas.GeoDataFrame(geometry=[disc], crs=first.crs)
    return (
        [first, mask],
        lambda: snapround.overlay(first, mask, "clip", grid=GRID),
        lambda: geopandas.clip(first, mask),
    )


def main(runs: int, job: str, sides: int) -> None:
    warnings.simplefilter("ignore")
    layers, *timed = calls(job, sides)
    ours, peer = best_ms(runs, *timed)
    print(json.dumps({"segments": sum(map(count_segments, layers)), "ours": ours, "peer": peer}))


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
