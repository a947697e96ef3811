"""Results with rows and columns of their own."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from shapes import frame_of, square, wkb_list

import snapround

CROSS = ["LINESTRING (0 0, 4 4)", "LINESTRING (0 4, 4 0)", "LINESTRING (3 0, 3 1.5)"]


def squares(**columns):
    return frame_of([square(0, 0, 4), square(2, 2, 4)], crs=3857, index=["p", "q"], **columns)


def test_findings_name_features_by_position_and_by_label():
    found = snapround.check(frame_of(CROSS, crs=3857, index=["a", ("b", 1), 3], n=[1, 2, 3]))
    assert found.crs == 3857
    assert found[["kind", "features", "ids"]].values.tolist() == [
        ["crossing", [0, 1], ["a", ("b", 1)]],
        ["crossing", [1, 2], [("b", 1), 3]],
    ]


def test_run_gives_the_columns_and_the_summary_beside_bare_geometry():
    result = snapround.run("check", wkb_list(frame_of(CROSS)), limit=1)
    assert len(result.data) == 1
    assert "ids" not in result.columns
    assert result.summary["ok"] is False and result.summary["truncated"] is True
    assert result.metrics["segments"] == 3


@pytest.mark.parametrize(
    "values",
    [
        ["x", "x", "y"],
        [None, None, "y"],
        [2**62, 2**62, 2**62 + 1],
        pd.Categorical([1, 1, None]),
        pd.to_datetime(["2020", "2020", "2021"]),
    ],
)
def test_a_column_of_any_type_groups_features(values):
    found = snapround.check(frame_of(CROSS, level=values), between="level")
    assert list(found["features"]) == [[1, 2]]


def test_a_column_groups_features_across_layers():
    layers = frame_of(CROSS[:1], level=[1]), frame_of(CROSS[1:2], level=[1.0]), frame_of(CROSS[2:])
    assert list(snapround.run("check", *layers, between="level").data["features"]) == [[1, 2]]


def test_a_column_that_is_missing_or_unfit_is_refused():
    frame = frame_of(CROSS, level=[[1], [2], [3]])
    for data, name in [(frame, "Level"), (frame, "level"), (frame.geometry, "level")]:
        with pytest.raises(snapround.Error, match=name) as caught:
            snapround.check(data, between=name)
        assert caught.value.code == "bad_option"


def test_integers_that_some_rows_lack_are_nullable():
    graph = snapround.round(frame_of(CROSS[:2], n=[1, 2]), 1, output="graph", sources=True)
    assert list(graph.columns) == ["degree", "from", "to", "sources", "geometry"]
    assert graph["degree"].dtype == "Int64"
    assert graph["degree"].fillna(-1).tolist() == [1, 1, 4, 1, 1, -1, -1, -1, -1]
    assert graph["sources"].tolist() == [None] * 5 + [[0], [1], [1], [0]]


def test_faces_list_their_sources():
    faces = snapround.subdivide(squares(), 1)
    assert faces["face"].dtype == np.int64
    assert sorted(zip(faces["sources"], faces.area, strict=True)) == [
        ([0], 12),
        ([0, 1], 4),
        ([1], 12),
    ]
    assert wkb_list(snapround.subdivide(squares().geometry, 1)) == wkb_list(faces)


def test_every_query_comes_back_with_its_location():
    texts = ["POINT (3 3.25)", None, "MULTIPOINT (1 1, 9 9)", "POINT (9 9)"]
    points = frame_of(texts, index=list("wxyz"), n=np.arange(4, dtype="int8"))
    found = snapround.locate(squares(owner=["Ann", "Bo"]), points, grid=1)
    assert "owner" not in found
    assert (list(found.index), found["n"].dtype, found.crs) == (list("wxyz"), "int8", 3857)
    assert wkb_list(found) == wkb_list(points)
    assert points.crs is None
    assert found["sr_on"].fillna("-").tolist() == ["face", "-", ["face", "outside"], "outside"]
    assert found["sr_covered_by"].tolist() == [[0, 1], None, [[0], []], []]


def test_locations_come_back_whatever_the_queries_are():
    points = frame_of(["POINT (1 1)", "POINT (9 9)"], index=[5, 6])
    from_series = snapround.locate(squares(), points.geometry)
    assert isinstance(from_series, geopandas.GeoDataFrame)
    assert from_series["sr_on"].to_dict() == {5: "face", 6: "outside"}
    assert snapround.locate(squares(), wkb_list(points))["sr_face"].mask.tolist() == [False, True]
    together = pd.concat([squares(), points.set_crs(3857)])
    assert snapround.locate(together)["sr_on"].to_dict() == {5: "face", 6: "outside"}


def test_layers_must_agree_on_their_crs():
    points = frame_of(["POINT (1 1)"], crs=squares().crs.to_wkt())
    assert list(snapround.locate(squares(), points)["sr_on"]) == ["face"]
    with pytest.raises(snapround.Error) as caught:
        snapround.locate(squares(), points.set_crs(4326, allow_override=True))
    assert caught.value.code == "crs_mismatch"


def test_layers_that_are_rounded_together_come_back_as_one():
    first, second = frame_of(CROSS[:1], index=["a"], n=[1]), frame_of(CROSS[1:2], n=[2], m=["x"])
    result = snapround.run("round", first, second, grid=1)
    assert result.data["n"].to_dict() == {"a": 1, 0: 2}
    assert result.features[0].tolist() == [0, 1]
    assert [len(line.coords) for line in result.data.geometry] == [3, 3]


def test_pieces_carry_the_columns_of_their_lines():
    roads = frame_of(CROSS[:2], index=["a", "b"], kind=pd.Categorical(["lane", "path"]))
    pieces = snapround.round(roads, 1, output="split")
    assert list(pieces.index) == [0, 1, 2, 3]
    assert pieces["kind"].dtype == roads["kind"].dtype
    assert list(pieces["kind"]) == ["lane", "lane", "path", "path"]
    assert list(pieces["sr_source"]) == [0, 0, 1, 1]
    again = snapround.round(pieces, 1, output="split")
    assert list(again.columns) == list(pieces.columns)
    assert list(again["sr_source"]) == [0, 1, 2, 3]


@pytest.mark.parametrize("ranks", [[1, 2], [None, 0.5], pd.array([None, -1], "Int64")], ids=str)
def test_a_column_of_numbers_is_a_priority(ranks):
    cleaned = snapround.clean(squares(rank=ranks), 1, priority="rank")
    assert cleaned.area.to_dict() == {"p": 12, "q": 16}


@pytest.mark.parametrize(
    "flags", [[False, True], [None, True], pd.array([None, True], "boolean"), [0, 2.5]], ids=str
)
def test_flags_or_numbers_say_what_is_fixed(flags):
    cleaned = snapround.clean(squares(keep=flags), 1, fixed="keep")
    assert cleaned.area.to_dict() == {"p": 12, "q": 16}


def test_a_flag_is_no_priority():
    with pytest.raises(snapround.Error, match="needs numbers"):
        snapround.clean(squares(rank=[False, True]), 1, priority="rank")


def test_a_reference_shapes_the_rows_and_gives_them_no_column():
    lots = frame_of([square(1, 1, 20), square(50, 0, 9)], index=["p", "q"], keep=[False, True])
    town = frame_of([square(0, 0, 20), square(50, 0, 8)], mayor=["Ann", "Bo"])
    fitted = snapround.clean(lots, 1, gap=3, fixed="keep", reference=town)
    assert fitted.dtypes.equals(lots.dtypes)
    assert fitted.area.to_dict() == {"p": 400, "q": 81}
    metrics = snapround.run("clean", lots, town, grid=1, gap=3, fit="last").metrics
    assert [list(place) for place in metrics["widest_gaps_filled"]] == [["width", "at"]]


def test_text_is_no_priority():
    with pytest.raises(snapround.Error, match="needs numbers"):
        snapround.clean(squares(rank=["1", "2"]), 1, priority="rank")


def test_an_overlay_has_the_columns_of_both_layers():
    first = frame_of([square(0, 0, 4)], crs=3857, index=["p"], id=[2**62 + 1], built=[True])
    second = frame_of([square(2, 2, 4)], id=["z"], id_1=[0.5]).rename_geometry("zone")
    second["geometry"] = pd.Categorical(["square"])
    pieces = snapround.overlay(first, second, "union", grid=1)
    assert (pieces.crs, list(pieces.index), list(pieces.area)) == (3857, [0, 1, 2], [4, 12, 12])
    assert list(pieces.columns) == ["id_1_1", "built", "id_2_2", "id_1", "geometry_2", "geometry"]
    assert pieces["id_1_1"].tolist() == [2**62 + 1, 2**62 + 1, pd.NA]
    assert pieces["id_2_2"].fillna("-").tolist() == ["z", "-", "z"]
    assert (pieces["built"].dtype, pieces["geometry_2"].dtype) == ("boolean", "category")
    shared = snapround.overlay(first, second, grid=1)
    assert (shared["id_1_1"].dtype, shared["built"].dtype) == (np.int64, bool)
    rest = snapround.overlay(first, second, "difference", grid=1)
    assert list(rest.columns) == list(first.columns)


def test_the_layers_of_an_overlay_may_differ_in_kind_or_be_empty():
    frame, bare = squares(n=[1, 2]), wkb_list(frame_of([square(3, 3, 9)]))
    assert list(snapround.overlay(frame, bare)["n"]) == [1, 2]
    assert snapround.overlay(bare, frame) == wkb_list(
        snapround.overlay(frame_of([square(3, 3, 9)]), frame)
    )
    assert list(snapround.overlay(frame.geometry, frame.iloc[:1]).area) == [16, 4]
    assert snapround.overlay(frame.iloc[:0], frame, "union")["n_2"].tolist() == [1, 2]
    assert snapround.overlay(frame, frame.iloc[:0], "union")["n_2"].isna().tolist() == [True] * 2


@pytest.mark.parametrize("empty", [[], (None,), np.array([], object), pd.Series([], dtype=object)])
def test_a_layer_with_no_geometry_gives_that_of_the_other(empty):
    frame = squares()
    for other in (frame, frame.geometry.tolist()):
        assert [row.area for row in snapround.overlay(empty, other, "union")] == [16, 16]
    assert {type(row) for row in snapround.overlay(empty, wkb_list(frame), "union")} == {bytes}


@pytest.mark.parametrize("other", [{}, {"n": [0.5]}, {"n": np.array([2**63], "uint64")}], ids=str)
@pytest.mark.parametrize("dtype", ["int64", "Int64"])
def test_wide_integers_survive_a_layer_that_differs(dtype, other):
    first = frame_of(CROSS[:1], n=pd.Series([2**60 + 1], dtype=dtype).array, built=[True])
    second = frame_of(CROSS[1:2], **other)
    for layers, row in [((first, second), 0), ((second, first), 1)]:
        rows = snapround.run("round", *layers, grid=1).data
        assert int(rows["n"].iloc[row]) == 2**60 + 1
        assert rows["built"].dtype == "boolean"


def test_a_dissolve_keeps_one_column_and_its_type():
    texts = [square(0, 0, 4), square(9, 9, 1), square(2, 2, 4)]
    frame = frame_of(texts, crs=3857, use=pd.Categorical(["wood", None, "wood"]), n=[1, 2, 3])
    merged = snapround.dissolve(frame, "use", grid=1)
    assert list(merged.columns) == ["use", "sr_count", "geometry"]
    assert (merged["use"].dtype, list(merged["use"].isna())) == (frame["use"].dtype, [False, True])
    assert (list(merged["sr_count"]), list(merged.area), merged.crs) == ([2, 1], [28, 1], 3857)
    assert list(snapround.dissolve(frame.geometry).area) == [29]
    again = snapround.dissolve(merged, "sr_count", grid=1)
    assert again[["sr_count_1", "sr_count"]].values.tolist() == [[2, 1], [1, 1]]
