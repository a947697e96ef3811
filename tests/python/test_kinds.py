"""Each kind of data comes back as that kind, and frames keep all that they had."""

import struct
import subprocess
import sys

import geopandas
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from shapely import wkb, wkt
from shapely.geometry import LineString, Point, Polygon
from shapes import frame_of, line_wkb, square, wkb_list

import snapround

CROSS = [line_wkb(0.1, 0, 4, 4), None, line_wkb(0, 4, 4, 0.2)]
ROUNDED = [line_wkb(0, 0, 2, 2, 4, 4), None, line_wkb(0, 4, 2, 2, 4, 0)]


def as_array(items):
    return np.fromiter(items, object)


CONTAINERS = [list, tuple, as_array, lambda items: pd.Series(as_array(items), [7, 5, 7], name="g")]


@pytest.mark.parametrize("contain", CONTAINERS)
def test_wkb_comes_back_as_wkb(contain):
    result = snapround.round(contain(CROSS), 1)
    assert type(result) is type(contain(CROSS))
    assert list(result) == ROUNDED


@pytest.mark.parametrize("contain", CONTAINERS)
def test_shapely_comes_back_as_shapely(contain):
    given = contain([item and wkb.loads(item) for item in CROSS])
    result = snapround.round(given, 1)
    assert type(result) is type(given)
    assert [shape and shape.wkb for shape in result] == ROUNDED


def test_a_series_keeps_its_index_name_and_crs():
    series = geopandas.GeoSeries.from_wkb(CROSS, index=list("xyx"), crs=3857).rename("roads")
    result = snapround.round(series, 1)
    assert isinstance(result, geopandas.GeoSeries)
    assert (list(result.index), result.name, result.crs) == (list("xyx"), "roads", series.crs)
    assert wkb_list(result) == ROUNDED
    array = snapround.round(series.array, 1)
    assert (type(array), array.crs) == (type(series.array), series.crs)


def rich_frame():
    columns = {
        "big": np.array([2**62 + 1, 2, 3]),
        "shape": geopandas.GeoSeries.from_wkb(CROSS, crs=3857),
        "kind": pd.Categorical(["a", None, "b"]),
        7: pd.array([1, None, 3], "Int8"),
        "seen": pd.date_range("2020-01-01", periods=3, tz="Europe/Oslo"),
        "label": geopandas.GeoSeries([Point(0.3, 0.3)] * 3, crs=4326),
    }
    frame = geopandas.GeoDataFrame(columns, geometry="shape")
    frame.index = pd.MultiIndex.from_tuples([("a", 1), ("a", 1), ("b", 0)], names=["u", "v"])
    frame.attrs["source"] = "survey"
    return frame


def test_a_frame_keeps_all_but_its_geometry():
    frame = rich_frame()
    result = snapround.round(frame, grid="1", mode="stable")
    assert isinstance(result, geopandas.GeoDataFrame)
    assert list(result.columns) == list(frame.columns)
    assert_frame_equal(result.drop(columns="shape"), frame.drop(columns="shape"))
    assert (result.geometry.name, result.crs, result["label"].crs) == ("shape", 3857, 4326)
    assert result.attrs == {"source": "survey"}
    assert wkb_list(result) == ROUNDED


def test_the_input_is_left_alone():
    frame = rich_frame()
    result = snapround.round(frame, 1)
    result.iloc[0, 0] = 0
    result.attrs["source"] = "rounding"
    assert_frame_equal(frame, rich_frame())
    assert (wkb_list(frame), frame.attrs) == (CROSS, {"source": "survey"})


def test_a_column_may_be_repeated_or_named_geometry():
    frame = rich_frame()[["big", "kind", "shape", 7]]
    frame.columns = ["same", "same", "shape", "geometry"]
    result = snapround.round(frame, 1)
    assert list(result.columns) == list(frame.columns)
    assert result["geometry"].dtype == "Int8"
    assert wkb_list(result) == ROUNDED


def test_dropped_rows_take_their_labels_with_them():
    frame = frame_of([square(0, 0, 0.1), square(2, 2, 3)], index=["tiny", "large"], n=[1, 2])
    with pytest.warns(snapround.Warning, match="collapsed"):
        result = snapround.round(frame, 1, collapsed="drop")
    assert result["n"].to_dict() == {"large": 2}


def test_repair_gives_back_the_very_objects_that_are_valid():
    valid = Polygon([(0, 0), (0, 1 / 3), (1, 0)])
    bow_tie = Polygon([(0, 0), (4, 2), (4, 0), (0, 2)])
    given = [valid, None, bow_tie]
    result = snapround.run("repair", given)
    assert result.data[0] is valid and result.data[1] is None and given[2] is bow_tie
    assert result.data[2].is_valid and result.data[2].area == 4
    assert result.repaired == {2: "self_intersection"}


@pytest.mark.parametrize("name", ["round", "check", "subdivide", "clean", "dissolve"])
def test_no_rows_give_no_rows(name):
    result = getattr(snapround, name)(rich_frame().iloc[:0])
    assert (len(result), result.crs, result.geometry.name) == (0, 3857, "shape")
    assert getattr(snapround, name)([]) == []


def test_z_and_srid_survive():
    line = wkt.loads("LINESTRING Z (0.1 0 10, 4 0 30)")
    [result, _] = snapround.round([line, Point(2, 0)], 1)
    assert [(x, round(z)) for x, _, z in result.coords] == [(0, 10), (2, 20), (4, 30)]

    def point(x):
        return struct.pack("<BIIdd", 1, 0x20000001, 3857, x, 0)

    assert snapround.round([point(1.2)], 1) == [point(1)]
    assert wkb.dumps(snapround.round([wkb.loads(point(1.2))], 1)[0], include_srid=True) == point(1)


def test_other_buffers_and_other_nulls_are_taken():
    given = [bytearray(CROSS[0]), float("nan"), memoryview(CROSS[2]), pd.NA]
    assert snapround.round(given, 1) == [*ROUNDED, None]


@pytest.mark.parametrize(
    "data",
    [
        LineString([(0, 0), (1, 1)]),
        CROSS[0],
        "roads.shp",
        None,
        [CROSS[0].hex()],
        [CROSS[0], Point(0, 0)],
        [[CROSS[0]]],
        np.array([CROSS[0]]),
        np.zeros((2, 2)),
        pd.DataFrame({"geometry": CROSS}),
    ],
    ids=lambda data: type(data).__name__,
)
def test_other_data_is_refused(data):
    with pytest.raises(TypeError):
        snapround.round(data)


def test_only_numpy_is_needed():
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["pandas", "geopandas", "shapely", "dask"]))
import snapround
assert snapround.round({CROSS}, 1) == {ROUNDED}
assert list(snapround.run("check", {CROSS}).columns["kind"]) == ["crossing"]
"""
    subprocess.run([sys.executable, "-B", "-c", script], check=True)
