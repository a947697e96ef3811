"""Rounding in partitions gives what one machine does, and moves only what matters."""

import os
import random
import signal

import geopandas
import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from shapely.geometry import LineString, Point
from shapes import frame_of, square, tangle, wkb_list

import snapround

dask_geopandas = pytest.importorskip("dask_geopandas", reason="no Dask here; see .ci/test-python")

import dask  # noqa: E402
import dask.dataframe as dd  # noqa: E402
import distributed  # noqa: E402

import snapround.dask  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::snapround.Warning")

SEEDS = int(os.environ.get("SEEDS", "1"))


def divide(frame, count):
    with dask.config.set({"dataframe.convert-string": False}):
        return dask_geopandas.from_geopandas(frame, npartitions=count)


def assert_same(result, expected):
    assert wkb_list(result) == wkb_list(expected)
    assert result.crs == expected.crs
    assert_frame_equal(result.drop(columns="geometry"), expected.drop(columns="geometry"))


def assert_exact(frame, count, **options):
    result = snapround.dask.round(divide(frame, count), **options).compute(scheduler="sync")
    assert_same(result, snapround.round(frame, **options))


@pytest.mark.parametrize("mode", ["classic", "stable"])
@pytest.mark.parametrize("seed", range(12 * SEEDS))
def test_any_partitions_give_the_one_machine_result(mode, seed):
    choose = random.Random(seed).choice
    grid, scale = choose([("1", 1), ("0.1", 0.1), ("1/3", 1 / 3), ("1e-50", 1e-50)])
    frame = tangle(seed, choose([20, 150]), choose([10, 80]), scale, choose([0, -20, 9 * 10**14]))
    if choose([False, True]):
        frame = frame.iloc[frame.bounds["minx"].to_numpy().argsort()].reset_index(drop=True)
    policy = choose(["null", "drop", "keep"])
    assert_exact(frame, choose([2, 3, 7, 12]), grid=grid, mode=mode, collapsed=policy)


@pytest.mark.parametrize("mode", ["classic", "stable"])
def test_a_crossing_of_two_other_partitions_bends_a_line(mode):
    texts = ["LINESTRING (0 0, 100 9)", "LINESTRING (44 -9, 55 19)", "LINESTRING (55 -9, 45 18)"]
    assert_exact(frame_of(texts), 3, grid=2, mode=mode)


@pytest.mark.parametrize(
    "options",
    [
        {"within": "@feature"},
        {"fill": "nonzero", "z_decimals": 0},
        {"z": "drop", "algorithm": "sweep"},
    ],
    ids=str,
)
def test_the_other_options_are_exact_too(options):
    assert_exact(tangle(3), 3, decimals=0, **options)


@pytest.mark.parametrize("texts", [[], [None] * 4, ["POINT (1.2 1)"] * 4, ["POINT (1.2 1)", None]])
@pytest.mark.parametrize("count", [1, 4])
def test_next_to_nothing_is_rounded_too(texts, count):
    assert_exact(frame_of(texts, crs=3857, n=range(len(texts))), count, grid=1)


def test_a_grid_may_have_a_unit_but_not_be_auto():
    frame = tangle(3).set_crs(2263)
    assert_exact(frame, 3, grid="1m")
    with pytest.raises(snapround.Error, match="would differ between partitions"):
        snapround.dask.round(divide(frame, 3), "auto")


def test_partitions_may_be_empty():
    frame = tangle(2)
    divided = divide(frame, 6)
    result = snapround.dask.round(divided[divided["number"] % 30 < 10], 1).compute()
    assert_same(result, snapround.round(frame[frame["number"] % 30 < 10], 1))


def test_rows_stay_in_their_partitions():
    frame = tangle(4).set_crs(3857).set_axis([f"row {i:02}" for i in range(60)])
    divided, expected = divide(frame, 5), snapround.round(frame, 1)
    result = snapround.dask.round(divided, 1)
    assert (type(result), result.divisions, result.crs) == (type(divided), divided.divisions, 3857)
    assert_same(result.partitions[3].compute(), expected.iloc[36:48])
    assert_same(result.loc["row 20":"row 30"].compute(), expected.loc["row 20":"row 30"])
    assert_same(result.head(2), expected.head(2))
    series = snapround.dask.round(divided.geometry, 1)
    assert isinstance(series, dask_geopandas.GeoSeries)
    assert wkb_list(series.compute()) == wkb_list(expected)


def test_partitions_that_dask_merges_are_followed(tmp_path):
    frame = tangle(2).assign(padding=[os.urandom(2000).hex() for _ in range(60)])
    dd.from_pandas(frame.to_wkt(), npartitions=6).to_parquet(tmp_path)
    read = dd.read_parquet(tmp_path, calculate_divisions=True)["geometry"]

    def parse(texts):
        return geopandas.GeoSeries.from_wkt(texts.to_numpy(object, na_value=None), texts.index)

    series = read.map_partitions(parse, meta=frame.geometry.iloc[:0])
    result = snapround.dask.round(series, 1)
    assert result.npartitions < 6
    assert wkb_list(result.loc[25:].compute()) == wkb_list(snapround.round(frame, 1).loc[25:])


def test_the_input_is_computed_late_and_once():
    frame, calls = tangle(1), []

    def load(number):
        calls.append(number)
        return frame.iloc[20 * number : 20 * number + 20]

    result = snapround.dask.round(dd.from_map(load, range(3), meta=frame.iloc[:0]), 1)
    assert calls == []
    result.compute(scheduler="sync")
    assert sorted(calls) == [0, 1, 2]


@pytest.mark.parametrize(
    "option",
    ["mode=simplified", "mode=iterated", "output=split", "within=team", "snap=3", "simplify=3"],
)
def test_options_that_cannot_be_exact_are_refused_by_name(option):
    with pytest.raises(snapround.Error, match=f"{option} would not be exact") as caught:
        snapround.dask.round(divide(tangle(1), 2), 1, **dict([option.split("=")]))
    assert caught.value.code == "bad_option"


def test_plain_and_lazy_data_are_not_taken_for_each_other():
    with pytest.raises(TypeError, match="Dask"):
        snapround.round(divide(tangle(1), 2).geometry, 1)
    with pytest.raises(TypeError, match="dask-geopandas"):
        snapround.dask.round(tangle(1), 1)


def test_problems_say_which_partition():
    frame = frame_of(["LINESTRING (0 0, 0.1 0)", "POINT (0 0)", "POINT (1e20 0)"])
    with pytest.raises(snapround.Error, match="partition 2") as caught:
        snapround.dask.round(divide(frame, 3), 1).compute()
    assert caught.value.code == "out_of_range"
    with pytest.warns(snapround.Warning) as warned:
        snapround.dask.round(divide(frame, 3), 1, skip_bad=True).compute(scheduler="sync")
    found = [each.message for each in warned if each.category is snapround.Warning]
    assert sorted((each.code, each.detail[:14], each.features) for each in found) == [
        ("collapsed", "In partition 0", [0]),
        ("skipped", "In partition 2", [0]),
    ]


@pytest.fixture
def loads(monkeypatch):
    """How many segments each tile gets, and how many guests each partition does."""
    found = {"tiles": [], "guests": []}
    find_neighbours, as_wkb = snapround.dask.find_neighbours, snapround.dask._as_wkb

    def count_tile(request, segments, *more):
        found["tiles"].append(len(segments))
        return find_neighbours(request, segments, *more)

    def count_guests(segments):
        found["guests"].append(len(segments))
        return as_wkb(segments)

    monkeypatch.setattr(snapround.dask, "find_neighbours", count_tile)
    monkeypatch.setattr(snapround.dask, "_as_wkb", count_guests)
    return found


def scattered_sticks(count, extent, length):
    generator = np.random.default_rng(1)
    starts = generator.uniform(-extent, extent, (count, 2))
    return [LineString([at, at + generator.uniform(-length, length, 2)]) for at in starts]


def test_a_continent_does_not_land_whole_on_its_neighbours(loads):
    continent = Point(0, 0).buffer(1e5, 5000)
    frame = geopandas.GeoDataFrame(geometry=[continent, *scattered_sticks(800, 1e5, 5000)])
    assert_exact(frame, 8, grid=1, mode="stable")
    assert 0 < max(loads["guests"]) < 200
    assert max(loads["tiles"]) < 20800 / 5


@pytest.mark.parametrize("extent", [3, 10_000])
def test_a_crowded_city_does_not_land_whole_anywhere(loads, extent):
    """Its rows are in every partition. In the smaller one, every pixel has a crowd."""
    sticks = scattered_sticks(8000, extent, extent / 100) + scattered_sticks(800, 1e7, 1e4)
    frame = geopandas.GeoDataFrame(geometry=random.Random(1).sample(sticks, len(sticks)))
    assert_exact(frame, 8, grid=1, mode="stable")
    assert max(loads["guests"]) < 1000
    assert max(loads["tiles"]) < 8800 / 2


def test_a_long_slanting_segment_goes_only_where_it_passes(loads):
    diagonals = [LineString([(-1e5, k - 1e5), (1e5, k + 1e5)]) for k in range(300)]
    points = [Point(stick.coords[0]) for stick in scattered_sticks(6000, 1e5, 1)]
    assert_exact(geopandas.GeoDataFrame(geometry=diagonals + points), 25, grid=1)
    assert sum(loads["tiles"]) < 6000 + 300 * 14


def test_a_cluster_goes_from_geoparquet_to_geoparquet_though_a_worker_dies(tmp_path):
    frame = tangle(1, 600, 300).set_crs(3857)
    frame.loc[0, "geometry"] = frame_of([square(0, 0, 0.1)]).geometry[0]
    divide(frame, 8).to_parquet(tmp_path / "in")
    mark, parent = tmp_path / "killed", os.getpid()

    def die_once(partition):
        if partition["number"].iloc[0] == 300 and not mark.exists() and os.getpid() != parent:
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return partition

    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            memory_limit="1GB",
            host="127.0.0.1",
            protocol="tcp://",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster),
        pytest.warns(snapround.Warning, match="collapsed"),
    ):
        rounded = snapround.dask.round(dask_geopandas.read_parquet(tmp_path / "in"), 1)
        rounded.map_partitions(die_once, meta=rounded._meta).to_parquet(tmp_path / "out")
    assert mark.exists()
    result = dask_geopandas.read_parquet(tmp_path / "out").compute()
    assert_same(result.rename_axis(None), snapround.round(frame, 1))
