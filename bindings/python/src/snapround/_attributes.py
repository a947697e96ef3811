"""The columns of frames: as the library's properties, and as a result's rows carry them."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._layers import Layer, attribute_labels
from ._problems import Error


def _own_columns(layer: Layer) -> list[tuple[Any, Any]]:
    if layer.kind != "frame":
        return []
    return [column for column in layer.attributes.items() if column[0] != layer.geometry_name]


def _quantities(column: Any, option: str) -> NDArray[np.float64]:
    numeric = ("integer", "floating", "mixed-integer-float", "decimal", "empty")
    if pd.api.types.infer_dtype(column.astype(object).dropna()) not in numeric:
        detail = f'Option {option} needs numbers, but column "{column.name}" has other values.'
        raise Error("bad_option", detail)
    return np.asarray(column.astype(object).where(column.notna(), np.nan), dtype=float)


def _groups(column: Any, option: str) -> NDArray[np.float64]:
    try:
        codes = pd.factorize(column.array)[0]
    except (TypeError, NotImplementedError) as error:
        detail = f'Option {option} names column "{column.name}", whose values cannot be compared.'
        raise Error("bad_option", detail) from error
    return np.where(codes < 0, np.nan, codes)


def property_numbers(
    layers: Sequence[Layer], option: str, name: str, is_quantity: bool
) -> bytes | None:
    """A double for each feature, or None if no layer has the column."""
    found = [
        next((column for label, column in _own_columns(layer) if str(label) == name), None)
        for layer in layers
    ]
    if all(column is None for column in found):
        return None
    column = found[0]
    if len(layers) > 1:
        parts = [
            pd.Series([None] * len(layer.items), dtype=object) if part is None else part
            for layer, part in zip(layers, found, strict=True)
        ]
        column = pd.concat([part.astype(object) for part in parts]).rename(name)
    return (_quantities if is_quantity else _groups)(column, option).tobytes()


def array_lengths(layers: Sequence[Layer]) -> tuple[tuple[int, int], ...]:
    """The feature and the length of each cell in the columns that hold arrays."""
    lengths, first, arrays = [], 0, (list, tuple, np.ndarray)
    for layer in layers:
        for _, column in _own_columns(layer):
            if column.dtype.kind != "O" or isinstance(column.dtype, pd.StringDtype):
                continue
            present = column.notna().to_numpy()
            if present.any() and isinstance(column.iloc[present.argmax()], arrays):
                lengths += [
                    (feature, len(cell))
                    for feature, cell in enumerate(column, first)
                    if isinstance(cell, arrays) and getattr(cell, "ndim", None) != 0
                ]
        first += len(layer.items)
    return tuple(sorted(lengths))


def _nullable(frame: Any, labels: Container[object]) -> Any:
    """NumPy's integers and flags would turn into floats and objects beside a missing value."""
    return frame.astype(
        {
            label: pd.array(np.empty(0, dtype)).dtype
            for label, dtype in frame.dtypes.items()
            if label in labels and isinstance(dtype, np.dtype) and dtype.kind in "iub"
        }
    )


def _take(frame: Any, rows: NDArray[np.int64]) -> Any:
    """Rows by position, and a blank one for -1."""
    if (rows >= 0).all():
        return frame.take(rows)
    return _nullable(frame, frame.columns).reset_index(drop=True).reindex(rows)


def _stack(frames: Sequence[Any]) -> Any:
    """One frame below another, with no integer changed."""
    partial = {label for frame in frames for label in frame if any(label not in f for f in frames)}
    frames = [_nullable(frame, partial) for frame in frames]
    whole = pd.concat(frames)
    rounded = {
        label
        for frame in frames
        for label, column in frame.items()
        if column.dtype.kind in "iu"
        and whole[label].dtype.kind == "f"
        and (column.astype(float).abs() >= 2**53).any()
    }
    if not rounded:
        return whole
    return pd.concat([f.astype({label: object for label in rounded if label in f}) for f in frames])


def _carried_frames(
    layers: Sequence[Layer], model: Layer | None, table: _native.Table
) -> list[Any]:
    """Each layer's attributes under the library's names, with the place of `model`'s geometry."""
    frames, suffixes = [], iter(table["suffixes"])
    for layer, labels in zip(layers, attribute_labels(layers), strict=True):
        own = {label: next(suffixes) for label in labels}
        if layer.kind == "frame" and layer is not model:
            own[layer.geometry_name] = None
        frame = layer.attributes
        if frame is None:
            frame = pd.DataFrame(index=range(len(layer.items)))
        if dropped := [label for label, suffix in own.items() if suffix is None]:
            frame = frame.drop(columns=dropped)
        if renamed := {label: f"{label}{suffix}" for label, suffix in own.items() if suffix}:
            frame = frame.rename(columns=renamed)
        frames.append(frame)
    return frames


def _carry_pair(frames: Sequence[Any], carried: Sequence[NDArray[np.int64]]) -> Any:
    second_rows = np.where(carried[1] < 0, -1, carried[1] - len(frames[0]))
    sides = zip(frames, (carried[0], second_rows), strict=True)
    return pd.concat([_take(frame, rows).reset_index(drop=True) for frame, rows in sides], axis=1)


def _carry_one(frames: Sequence[Any], model: int, features: NDArray[np.int64]) -> Any:
    """Only the layers that some row is from have a say in the columns and their types."""
    used: list[Any] = []
    rows, first = features.copy(), 0
    for index, frame in enumerate(frames):
        inside = (features >= first) & (features < first + len(frame))
        if inside.any() or index == model:
            rows[inside] += sum(map(len, used)) - first
            used.append(frame)
        first += len(frame)
    return _take(used[0] if len(used) == 1 else _stack(used), rows)


def carry(
    layers: Sequence[Layer],
    model: Layer,
    table: _native.Table,
    carried: Sequence[NDArray[np.int64]],
) -> Any:
    """A DataFrame with the index and the attributes of a table's rows."""
    if not carried:
        return pd.DataFrame(index=range(len(table["geometry"])))
    if carried[1:]:
        return _carry_pair(_carried_frames(layers, None, table), carried)
    place = next(index for index, layer in enumerate(layers) if layer is model)
    frame = _carry_one(_carried_frames(layers, model, table), place, carried[0])
    return frame if table["rows_are_features"] else frame.reset_index(drop=True)


def make_series(rows: Any, model: Layer, geometry: Any) -> Any:
    if model.geometry_type == "geopandas":
        from geopandas import GeoSeries

        series = GeoSeries(geometry, index=rows.index, name=model.geometry_name)
    else:
        series = pd.Series(geometry, index=rows.index, name=model.geometry_name)
    series.attrs = model.attributes.attrs
    return series


def make_frame(rows: Any, model: Layer, geometry: Any, columns: dict[str, NDArray[Any]]) -> Any:
    from geopandas import GeoDataFrame

    frame = rows.copy(deep=False)
    for name, values in columns.items():
        if isinstance(values, np.ma.MaskedArray):
            frame[name] = pd.arrays.IntegerArray(values.data, values.mask)
        else:
            frame[name] = values
    frame[model.geometry_name] = geometry
    frame = GeoDataFrame(frame, geometry=model.geometry_name)
    frame.attrs = model.attributes.attrs
    return frame
