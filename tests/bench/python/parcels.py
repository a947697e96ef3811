"""A made-up land register in metres, for a grid of a centimetre, in blocks that fit together."""

from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

GRID = "0.01"
PARCEL_SIDE = 30
STEPS_PER_SIDE = 5
PARCELS_PER_BLOCK = 12_250  # of 20 segments each
ROADS_PER_BLOCK, ROAD_SEGMENTS = 100, 50
BLOCK_SEGMENTS = 4 * STEPS_PER_SIDE * PARCELS_PER_BLOCK + ROADS_PER_BLOCK * ROAD_SEGMENTS
COAST_SEGMENTS = 50_000


def _outlines(cells: NDArray[np.int64]) -> NDArray[np.float64]:
    """A vertex is displaced by a function of its place, so neighbours share their borders."""
    up, last = np.arange(STEPS_PER_SIDE), np.full(STEPS_PER_SIDE, STEPS_PER_SIDE)
    x = np.concatenate([up, last, last - up, 0 * up])
    steps = cells[:, None] * STEPS_PER_SIDE + np.stack([x, np.roll(x, STEPS_PER_SIDE)], axis=1)
    noise = (steps @ np.array([[73856093, 83492791], [19349663, 49979687]])) ** 2 % 1000003
    return np.asarray((steps + noise / 3e6) * (PARCEL_SIDE / STEPS_PER_SIDE))


def block(number: int, count: int, scattered: bool = False) -> Any:
    """Parcels, and roads that cross them. The first block also has a coast, around nearly all.

    A block's parcels are a band of the map or, if `scattered`, lie all over it.
    """
    width = int((count * PARCELS_PER_BLOCK) ** 0.5)
    places = np.arange(PARCELS_PER_BLOCK)
    places = places * count + number if scattered else places + number * PARCELS_PER_BLOCK
    cells = np.stack([places % width, places // width], axis=1)
    random = np.random.default_rng(number)
    starts = random.choice(cells, (ROADS_PER_BLOCK, 1)) * PARCEL_SIDE
    legs = random.normal(0, 10, (ROADS_PER_BLOCK, ROAD_SEGMENTS + 1, 2))
    roads = starts + (legs + random.normal(0, 20, (ROADS_PER_BLOCK, 1, 2))).cumsum(axis=1)
    shapes = [*shapely.polygons(_outlines(cells)), *shapely.linestrings(roads)]
    if number == 0:
        middle = width * PARCEL_SIDE / 2
        shapes.append(shapely.Point(middle, middle).buffer(middle, quad_segs=COAST_SEGMENTS // 4))
    columns = {"block": number, "value": random.random(len(shapes))}
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=3857)


def million_segments() -> Any:
    return pd.concat([block(number, 4) for number in range(4)], ignore_index=True)
