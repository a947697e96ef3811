"""The kinds of data that a call takes and gives back, to WKB and from it.

Shapely, pandas and GeoPandas are looked for among the loaded modules: data of theirs implies them.
"""

from __future__ import annotations

import importlib.util
import math
import operator
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Items: TypeAlias = tuple[bytes | None, ...]


def is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def object_array(items: Iterable[object]) -> NDArray[np.object_]:
    """One element for each item, even where the items are sequences."""
    return np.fromiter(items, dtype=object)


def _is_shape(item: object) -> bool:
    return is_instance(item, "shapely.geometry.base", "BaseGeometry")


def _is_missing(item: object) -> bool:
    pandas_missing = getattr(sys.modules.get("pandas"), "NA", None)
    return item is None or item is pandas_missing or (isinstance(item, float) and item != item)


def _shapes_to_wkb(shapes: list[Any]) -> Iterable[bytes | None]:
    import shapely.wkb

    if hasattr(shapely, "to_wkb"):
        return list(shapely.to_wkb(object_array(shapes), include_srid=True))
    return (None if one is None else shapely.wkb.dumps(one, include_srid=True) for one in shapes)


def _shapes_from_wkb(items: Sequence[bytes | None]) -> NDArray[np.object_]:
    import shapely.wkb

    if hasattr(shapely, "from_wkb"):
        return np.asarray(shapely.from_wkb(object_array(items)))
    return object_array(item and shapely.wkb.loads(item) for item in items)


def _read_sequence(data: Any) -> tuple[Items, list[Any] | None]:
    """The WKB, and the Shapely geometries if that is what the items were."""
    if hasattr(type(data), "__dask_graph__"):
        raise TypeError("This is a Dask collection. Use snapround.dask.round, or compute it first.")
    if not isinstance(data, list | tuple):
        if _is_shape(data) or np.ndim(data) != 1:
            raise TypeError(
                "Expected a GeoDataFrame, a GeoSeries, an Arrow table, or a flat array or list of "
                f"Shapely geometries or WKB, but got this {type(data).__name__}."
            )
        if getattr(getattr(data, "dtype", None), "kind", None) == "S":
            raise TypeError("An array of fixed-width bytes cuts WKB short. Use dtype=object.")
        data = np.asarray(data, dtype=object).tolist()
    if set(map(type, data)) <= {bytes, type(None)}:
        return tuple(data), None
    if all(map(_is_shape, {type(item): item for item in data}.values())):
        return tuple(_shapes_to_wkb(list(data))), list(data)
    items = [None if _is_missing(item) else item for item in data]
    has_shapes = any(map(_is_shape, items))
    for position, item in enumerate(items):
        fits = _is_shape(item) if has_shapes else isinstance(item, bytes | bytearray | memoryview)
        if not fits and item is not None:
            raise TypeError(
                f"Item {position} is of type {type(item).__name__}. "
                "Use Shapely geometries throughout, or WKB as bytes throughout."
            )
    if has_shapes:
        return tuple(_shapes_to_wkb(items)), items
    return tuple(None if item is None else bytes(item) for item in items), None


@dataclass
class Layer:
    """Features as WKB, and what it takes to give back data like theirs."""

    items: Items
    kind: str  # "frame", "series", "geometry_array", "list", "tuple" or "array"
    geometry_type: str  # "geopandas", "shapely", "wkb" or "arrow"
    crs: Any = None  # pyproj's, or PROJJSON as a dict
    # Of a frame or a series: a DataFrame or an Arrow table, with the geometry's column left blank.
    attributes: Any = None
    geometry_name: Any = None
    geometry_column: Any = None  # of an Arrow table: a _geoarrow.GeometryColumn
    shapes: Any = None  # the Shapely geometries that the items were made from

    @property
    def index(self) -> Any:
        """The features' ids, which only pandas has; or None."""
        return getattr(self.attributes, "index", None)

    def columns(self, with_geometry: bool = False) -> list[tuple[Any, Any]]:
        """Each column of a frame, after its label."""
        if self.kind != "frame":
            return []
        frame, is_arrow = self.attributes, self.geometry_type == "arrow"
        found = zip(frame.column_names, frame.columns, strict=True) if is_arrow else frame.items()
        return [column for column in found if with_geometry or column[0] != self.geometry_name]

    def geometry_in_place(self, items: Sequence[bytes | None]) -> Any:
        """As geometry_from, with an item for each of its own. One that is the same is not read."""
        changed = np.flatnonzero(list(map(operator.ne, items, self.items)))
        shapes = object_array(self.shapes)
        shapes[changed] = _shapes_from_wkb([items[place] for place in changed.tolist()])
        if self.geometry_type == "geopandas":
            from geopandas.array import GeometryArray

            return GeometryArray(shapes, crs=self.crs)
        return shapes

    def geometry_from(self, items: Sequence[bytes | None]) -> Any:
        """An array of this layer's type of geometry."""
        if self.geometry_type == "geopandas":
            from geopandas.array import from_wkb

            return from_wkb(object_array(items), crs=self.crs)
        return _shapes_from_wkb(items) if self.geometry_type == "shapely" else object_array(items)


def _read_geopandas(array: Any, kind: str) -> Layer:
    from geopandas.array import to_wkb

    return Layer(
        tuple(to_wkb(array).tolist()), kind, "geopandas", array.crs, shapes=np.asarray(array)
    )


def is_table(data: Any) -> bool:
    """Single columns and pandas' frames stream to Arrow too, but are read as what they are."""
    return (
        hasattr(type(data), "__arrow_c_stream__")
        and not hasattr(type(data), "dtype")
        and not is_instance(data, "pyarrow", "ChunkedArray")
        and not is_instance(data, "pandas", "DataFrame")
    )


def require_arrow() -> None:
    if not all(map(importlib.util.find_spec, ("pyarrow", "pyproj"))):
        raise ImportError("Arrow tables need pyarrow and pyproj, which are the extra [arrow].")


def read_layer(data: Any) -> Layer:
    if is_table(data):
        require_arrow()
        from ._arrow import read_table

        return read_table(data)
    if is_instance(data, "geopandas", "GeoDataFrame"):
        layer = _read_geopandas(data.geometry.array, "frame")
        layer.geometry_name = data.geometry.name
        layer.attributes = sys.modules["pandas"].DataFrame(data).copy(deep=False)
        layer.attributes[layer.geometry_name] = False
        layer.attributes.attrs = data.attrs
        return layer
    array = data.array if is_instance(data, "pandas", "Series") else data
    if is_instance(array, "geopandas.array", "GeometryArray"):
        layer = _read_geopandas(array, "geometry_array")
    else:
        items, shapes = _read_sequence(data)
        kind = "list" if isinstance(data, list) else "tuple" if isinstance(data, tuple) else "array"
        layer = Layer(items, kind, "wkb" if shapes is None else "shapely", shapes=shapes)
    if array is not data:
        layer.kind, layer.geometry_name = "series", data.name
        layer.attributes = sys.modules["pandas"].DataFrame(index=data.index)
        layer.attributes.attrs = data.attrs
    return layer


def attribute_labels(layers: Sequence[Layer]) -> list[list[Any]]:
    """Each layer's columns. The first one's geometry counts, since a result keeps that name."""
    return [[label for label, _ in layer.columns(index == 0)] for index, layer in enumerate(layers)]


def name_systems(layers: Sequence[Layer]) -> list[str | None]:
    """A name for each layer's CRS, the same for those that pyproj finds equivalent."""
    systems = [layer.crs for layer in layers if layer.crs is not None]

    def name(crs: Any) -> str:
        if all(isinstance(other, dict) and other == crs for other in systems):
            return str(crs.get("name"))  # pyproj is slow to load
        from pyproj import CRS

        given = CRS.from_user_input(crs)
        first = next(other for other in systems if given.equals(other, ignore_axis_order=True))
        return str(CRS(first).to_string() if isinstance(first, dict) else first.srs)

    return [None if layer.crs is None else name(layer.crs) for layer in layers]


def units_of(system: Any) -> tuple[int, float]:
    """What sr_job_set_units takes, for a layer's `crs`."""
    unknown, degrees, length = range(3)
    crs = system if isinstance(system, dict | None) else system.to_json_dict()
    while crs and "coordinate_system" not in crs:  # a bound or a compound one
        crs = crs.get("source_crs") or next(iter(crs.get("components", ())), None)
    axis = crs and next(iter(crs["coordinate_system"].get("axis", ())), None)
    if not axis or axis.get("direction") == "geocentricX":
        return unknown, 0
    unit = axis.get("unit")
    if not isinstance(unit, dict):
        return {"degree": (degrees, 0), "metre": (length, 1)}.get(unit, (unknown, 0))
    size = float(unit.get("conversion_factor", 0))
    if unit.get("type") == "AngularUnit":
        return degrees if math.isclose(size, math.radians(1), rel_tol=1e-6) else unknown, 0
    return length if size > 0 else unknown, size
