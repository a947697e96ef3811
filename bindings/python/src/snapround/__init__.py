"""Exact snap rounding, cleaning and overlay of map layers.

    rounded = snapround.round(parcels, grid="0.01", mode="stable")

The functions take a GeoDataFrame, a GeoSeries, an Arrow table, or an array or list of Shapely
geometries or of WKB, and give back the same kind. `snapround.dask` rounds a layer that is too large
for one machine, and `python -m snapround` works on GeoParquet files.
"""

from . import _native
from ._operations import (
    aggregate,
    borders,
    check,
    clean,
    dissolve,
    locate,
    overlay,
    repair,
    round,
    run,
    simplify,
    subdivide,
)
from ._problems import Error, Warning
from ._result import Result

__version__ = _native.version()
__all__ = [
    "Error",
    "Result",
    "Warning",
    "aggregate",
    "borders",
    "check",
    "clean",
    "dissolve",
    "locate",
    "overlay",
    "repair",
    "round",
    "run",
    "simplify",
    "subdivide",
]
