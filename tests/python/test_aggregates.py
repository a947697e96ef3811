"""Aggregates, clipping and borders against Shapely and pandas, and the types of their columns."""

import itertools
from decimal import Decimal

import geopandas
import numpy as np
import pandas as pd
import pytest
from shapely.geometry import LineString, Point, Polygon, box
from shapely.ops import unary_union

import snapround

pytestmark = pytest.mark.filterwarnings("ignore::snapround.Warning")


def quilt(seed, size):
    """A coverage of uneven quadrilaterals over the square from 0 to 100."""
    random = np.random.default_rng(seed)
    corners = np.stack(np.meshgrid(*[np.linspace(0, 100, size + 1)] * 2), axis=2)
    corners[1:-1, 1:-1] += random.uniform(-20, 20, (size - 1, size - 1, 2)) / size
    cells = [
        Polygon([corners[y, x], corners[y, x + 1], corners[y + 1, x + 1], corners[y + 1, x]])
        for y, x in itertools.product(range(size), repeat=2)
    ]
    columns = {"n": random.integers(1, 999, len(cells)), "k": random.integers(0, 3, len(cells))}
    return geopandas.GeoDataFrame(columns, geometry=cells, index=np.arange(len(cells))[::-1] + 7)


def scattered(seed, kind):
    places = np.random.default_rng(seed).uniform(0, 100, (40, 2, 2))
    shapes = [LineString(ends) if kind == "line" else Point(ends[0]) for ends in places]
    return geopandas.GeoDataFrame({"n": range(40)}, geometry=shapes)


def size(shape):
    return shape.area or shape.length or float(not shape.is_empty)


LAYERS = [quilt(1, 7), scattered(2, "line"), scattered(3, "point")]


@pytest.mark.parametrize("source", LAYERS)
def test_values_are_shared_by_size_and_keep_their_total(source):
    target = quilt(4, 4)
    result = snapround.aggregate(source, target, grid=1e-9, sum="n", mean="n")
    sizes = np.array([[size(a & b) for a in source.geometry] for b in target.geometry])
    assert result.index.equals(target.index) and result.n.equals(target.n)
    assert result.sr_count.tolist() == (sizes > 0).sum(axis=1).tolist()
    assert np.allclose(result.n_sum, sizes / sizes.sum(axis=0) @ source.n.to_numpy())
    with np.errstate(invalid="ignore"):
        means = sizes @ source.n.to_numpy() / sizes.sum(axis=1)
    assert np.allclose(result.n_mean, means, equal_nan=True)
    assert result.n_sum.sum() == pytest.approx(source.n.sum(), rel=1e-14)


@pytest.mark.parametrize("layer", LAYERS)
@pytest.mark.parametrize("how", ["clip", "erase"])
def test_clip_and_erase_agree_with_shapely(layer, how):
    mask = quilt(5, 4).iloc[[0, 1, 5, 6, 15]]
    union = unary_union(list(mask.geometry))
    parts = layer.intersection(union) if how == "clip" else layer.difference(union)
    parts = parts[
        [
            size(a) > 0 and bool(a.area) == bool(b.area)
            for a, b in zip(parts, layer.geometry, strict=True)
        ]
    ]
    result = snapround.overlay(layer, mask, how, grid=1e-9)
    assert result.index.equals(parts.index) and result.n.equals(layer.n[parts.index])
    assert np.allclose(list(map(size, result.geometry)), list(map(size, parts)))


def test_borders_agree_with_shapely():
    layer = quilt(6, 5)
    result = snapround.borders(layer.geometry, 1e-9, touch="point")
    pairs = itertools.combinations(enumerate(layer.geometry), 2)
    lengths = {(i, j): (a & b).length for (i, a), (j, b) in pairs if a.intersects(b)}
    assert list(zip(result.sr_left, result.sr_right, strict=True)) == list(lengths)
    assert np.allclose(result.sr_length, list(lengths.values()))


def test_dissolve_agrees_with_pandas():
    layer = quilt(7, 6).assign(half=lambda rows: rows.n % 2)
    kinds = ["sum", "mean", "min", "max", "first"]
    result = snapround.dissolve(layer, ["k", "half"], **dict.fromkeys(kinds, "n"))
    expected = layer.groupby(["k", "half"], sort=False).n.agg(kinds).add_prefix("n_").reset_index()
    pd.testing.assert_frame_equal(pd.DataFrame(result[expected.columns]), expected)


def test_columns_keep_their_types():
    columns = {
        "big": [2**53 + 1, 2],
        "small": np.array([3, 4], np.int8),
        "day": pd.to_datetime([None, "2020-02-03"]),
        "price": [Decimal("0.5"), Decimal("2")],
        "text": ["10", "9"],
    }
    source = geopandas.GeoDataFrame(columns, geometry=[Point(1, 1), Point(2, 2)])
    target = geopandas.GeoSeries([box(0, 0, 3, 3), box(5, 5, 6, 6)], index=["a", "a"])
    options = {"sum": "big", "max": ["small", "price", "text"], "first": "day"}
    result = snapround.aggregate(source, target, **options)
    assert result.iloc[0][list(columns)].tolist() == [2**53 + 3, 4, source.day[1], Decimal(2), 10]
    assert (result.big.dtype, result.small.dtype) == (np.int64, pd.Int8Dtype())
    assert result.iloc[1][["small", "day", "price", "text"]].isna().all()
    with pytest.raises(snapround.Error, match="in feature 1"):
        snapround.aggregate(source, target, sum="day")


def test_arrow_columns_keep_their_types():
    pa = pytest.importorskip("pyarrow", minversion="21")
    layer = quilt(8, 2).astype({"n": np.int16}).assign(name=[None, "b", "c", "d"])
    result = snapround.dissolve(pa.table(layer.to_arrow()), sum="k", max="n", first="name")
    assert [result[name].type for name in ("k", "n")] == [pa.int64(), pa.int16()]
    cells = [result[name][0].as_py() for name in ("k", "n", "name")]
    assert cells == [layer.k.sum(), layer.n.max(), "b"]
