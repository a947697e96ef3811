"""The kinds of data that a call takes and gives back, to WKB and from it.

Shapely, pandas and GeoPandas are looked for among the loaded modules: data of theirs implies them.
"""

from __future__ import annotations

import math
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


def _read_sequence(data: Any) -> tuple[Items, bool]:
    """The WKB, and whether the items were Shapely geometries."""
    if hasattr(type(data), "__dask_graph__"):
        raise TypeError("This is a Dask collection. Use snapround.dask.round, or compute it first.")
    if not isinstance(data, list | tuple):
        if _is_shape(data) or np.ndim(data) != 1:
            raise TypeError(
                "Expected a GeoDataFrame, a GeoSeries, or a flat array or list of Shapely "
                f"geometries or WKB, but got this {type(data).__name__}."
            )
        if getattr(getattr(data, "dtype", None), "kind", None) == "S":
            raise TypeError("An array of fixed-width bytes cuts WKB short. Use dtype=object.")
        data = np.asarray(data, dtype=object).tolist()
    if set(map(type, data)) <= {bytes, type(None)}:
        return tuple(data), False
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
        return tuple(_shapes_to_wkb(items)), True
    return tuple(None if item is None else bytes(item) for item in items), False


@dataclass
class Layer:
    """Features as WKB, and what it takes to give back data like theirs."""

    items: Items
    kind: str  # "frame", "series", "geometry_array", "list", "tuple" or "array"
    geometry_type: str  # "geopandas", "shapely" or "wkb"
    crs: Any = None
    # Of a frame or a series: a DataFrame with its index and columns, the geometry's left blank.
    attributes: Any = None
    geometry_name: Any = None

    def geometry_from(self, items: Sequence[bytes | None]) -> Any:
        """An array of this layer's type of geometry."""
        if self.geometry_type == "geopandas":
            from geopandas.array import from_wkb

            return from_wkb(object_array(items), crs=self.crs)
        return _shapes_from_wkb(items) if self.geometry_type == "shapely" else object_array(items)


def _read_geopandas(array: Any, kind: str) -> Layer:
    from geopandas.array import to_wkb

    return Layer(tuple(to_wkb(array).tolist()), kind, "geopandas", array.crs)


def read_layer(data: Any) -> Layer:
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
        items, has_shapes = _read_sequence(data)
        kind = "list" if isinstance(data, list) else "tuple" if isinstance(data, tuple) else "array"
        layer = Layer(items, kind, "shapely" if has_shapes else "wkb")
    if array is not data:
        layer.kind, layer.geometry_name = "series", data.name
        layer.attributes = sys.modules["pandas"].DataFrame(index=data.index)
        layer.attributes.attrs = data.attrs
    return layer


def attribute_labels(layers: Sequence[Layer]) -> list[list[Any]]:
    """Each layer's columns. The first one's geometry counts, since a result keeps that name."""
    return [
        [label for label in layer.attributes if index == 0 or label != layer.geometry_name]
        if layer.kind == "frame"
        else []
        for index, layer in enumerate(layers)
    ]


def name_systems(layers: Sequence[Layer]) -> list[str | None]:
    """A name for each layer's CRS, the same for those that pyproj finds equivalent."""
    systems = [layer.crs for layer in layers if layer.crs is not None]

    def name(crs: Any) -> str:
        first = next(other for other in systems if crs.equals(other, ignore_axis_order=True))
        return str(first.srs)

    return [None if layer.crs is None else name(layer.crs) for layer in layers]


def units_of(layer: Layer) -> tuple[int, float]:
    """What sr_job_set_units takes."""
    unknown, degrees, length = range(3)
    if layer.crs is None or layer.crs.is_geocentric or not layer.crs.axis_info:
        return unknown, 0
    size = layer.crs.axis_info[0].unit_conversion_factor
    if layer.crs.is_geographic:
        return degrees if math.isclose(size, math.radians(1), rel_tol=1e-6) else unknown, 0
    return length if size > 0 else unknown, size
