"""Arrow tables give what GeoDataFrames do, and keep their types and what describes them."""

import decimal
import json
import subprocess
import sys

import geopandas
import pytest
from shapes import frame_of, square, tangle
from test_command_line import CALLS

import snapround

pa = pytest.importorskip("pyarrow")
pytestmark = pytest.mark.filterwarnings("ignore::snapround.Warning")


def table_of(frame, **columns):
    table = pa.table(frame.to_arrow(index=False))
    for name, values in columns.items():
        table = table.append_column(name, values)
    return table


def geo(table):
    return json.loads(table.schema.metadata[b"geo"])


def with_geo(table, **columns):
    described = {name: {"encoding": "WKB", **entry} for name, entry in columns.items()}
    metadata = {"primary_column": next(iter(columns)), "columns": described}
    return pa.table(table.to_pydict()).replace_schema_metadata({"geo": json.dumps(metadata)})


MORE_CALLS = [("repair", {}), ("simplify", {"keep": 50}), ("clean", {"fixed": "number"})]


@pytest.mark.parametrize(("operation", "options"), CALLS + MORE_CALLS, ids=str)
def test_a_table_gives_what_a_frame_does(operation, options):
    count = 2 if operation in ("overlay", "aggregate") else 1
    frames = [tangle(3 + 6 * k, 30, scale=0.1) for k in range(count)]
    frames = [f[f.geom_type != "MultiPoint"].reset_index(drop=True) for f in frames]
    expected = snapround.run(operation, *frames, grid=0.1, **options).data
    result = snapround.run(operation, *map(table_of, frames), grid=0.1, **options).data
    result.validate(full=True)
    assert result.column_names == [name for name in expected if name != "ids"]
    assert len(result) > 0
    assert result["geometry"].to_pylist() == list(expected.geometry.to_wkb(flavor="iso"))
    for name in set(result.column_names) - {"geometry"}:
        cells = expected[name].astype(object)
        assert result[name].to_pylist() == list(cells.where(cells.notna(), None))
    entry = geo(result)["columns"]["geometry"]
    vertices = expected.get_coordinates()  # GEOS's bounds would leave out a stray hole
    assert entry["bbox"] == [*vertices.min(), *vertices.max()]
    kinds = {s.geom_type + " Z" * s.has_z for s in expected.geometry if s is not None}
    assert entry["geometry_types"] == sorted(kinds)


def typed_columns():
    return {
        "big": pa.array([2**63 - 1, None]),
        "tiny": pa.array([1, 2], pa.uint8()),
        "money": pa.array([decimal.Decimal("1.10"), None], pa.decimal128(9, 2)),
        "when": pa.array([1, 2], pa.timestamp("ns", "Europe/Oslo")),
        "kind": pa.array(["a", "b"]).dictionary_encode(),
        "view": pa.array(["a", None], pa.string_view()),
        "nested": pa.array([{"a": ["x"]}, None], pa.struct({"a": pa.list_(pa.string_view())})),
        "pairs": pa.array([[("k", 1)], []], pa.map_(pa.string(), pa.int16())),
    }


def test_types_and_values_survive_rows_that_are_moved_or_blank():
    first = table_of(frame_of([square(0, 0, 2), square(5, 5, 1)]), **typed_columns())
    second = table_of(frame_of([square(1, 1, 2)], n=[7]))
    second = second.cast(second.schema.set(0, second.field("n").with_nullable(False)))
    result = snapround.run("overlay", first, second, how="union", grid=1)
    for name in typed_columns():
        assert result.data.field(name).type == first.field(name).type
        cells = [*first[name].to_pylist(), None]
        assert result.data[name].to_pylist() == [cells[row] for row in result.features[0]]
    assert result.data.field("n").nullable
    assert sorted(result.data["n"].to_pylist(), key=str) == [7, 7, None, None]
    assert snapround.round(first, 1).schema.equals(first.schema)


def test_frames_and_tables_mix():
    frame = frame_of([square(0, 0, 2)], crs=3857, a=[1])
    table = table_of(frame_of([square(1, 1, 2), square(8, 8, 1)]), a=pa.array([2**60 + 1, None]))
    as_table = snapround.overlay(table, frame, grid=1)
    assert as_table.drop_columns("geometry").to_pylist() == [{"a_1": 2**60 + 1, "a_2": 1}]
    assert geopandas.GeoDataFrame.from_arrow(as_table).crs == 3857
    as_frame = snapround.overlay(frame, table, grid=1)
    assert (list(as_frame["a_1"]), list(as_frame["a_2"])) == ([1], [2**60 + 1])
    assert snapround.overlay(table, frame.geometry, grid=1).column_names == ["a", "geometry"]
    assert snapround.overlay(frame.geometry, table, grid=1).area.tolist() == [1]
    assert snapround.run("round", table, frame, grid=1).data["a"].to_pylist() == [
        2**60 + 1,
        None,
        1,
    ]


def test_own_columns_have_their_types_with_no_rows_and_with_lists_of_records():
    layer = table_of(frame_of([square(0, 0, 4)]))
    findings = snapround.check(layer, 1)
    assert (len(findings), findings.field("features").type) == (0, pa.list_(pa.int64()))
    assert findings.field("kind").type == pa.string()
    assert "bbox" not in geo(findings)["columns"]["geometry"]
    points = table_of(frame_of(["POINT (1 1)", "MULTIPOINT (2 2, 0 0)", None]))
    located = snapround.locate(layer, points, grid=1)
    assert located["sr_on"].to_pylist() == [["face"], ["face", "node"], None]
    assert located["sr_covered_by"].to_pylist()[0] == [[0]]


@pytest.mark.parametrize(("crs", "grid"), [(3857, 1), (2263, 3.28), ("EPSG:27700+5701", 1)])
def test_the_crs_is_kept_and_gives_the_units(crs, grid):
    frame = frame_of([square(0, 0, 400)], crs=crs)
    for table in table_of(frame), with_geo(table_of(frame), geometry={"crs": frame.crs.to_wkt()}):
        result = snapround.run("round", table, grid="1m")
        assert result.metrics["grid"] == snapround.run("round", frame, grid="1m").metrics["grid"]
        assert float(result.metrics["grid"]) == pytest.approx(grid, rel=0.1)
        assert geopandas.GeoDataFrame.from_arrow(result.data).crs == frame.crs
        assert frame.crs.equals(geo(result.data)["columns"]["geometry"]["crs"])


def test_a_missing_crs_is_degrees_in_geoparquet_and_unknown_in_geoarrow():
    table = table_of(frame_of([square(0, 0, 4)]))
    assert (
        float(snapround.run("round", with_geo(table, geometry={}), grid="2m").metrics["grid"])
        < 1e-4
    )
    for unknown in table, with_geo(table, geometry={"crs": None}):
        with pytest.raises(snapround.Error, match="bad_option"):
            snapround.round(unknown, "2m")
        assert geo(snapround.round(unknown, 1))["columns"]["geometry"]["crs"] is None


def test_systems_must_agree():
    layers = [table_of(frame_of([square(0, 0, 4)], crs=crs)) for crs in (4326, "OGC:CRS84", 3857)]
    assert len(snapround.overlay(layers[0], layers[1])) == 1
    with pytest.raises(snapround.Error, match=r"crs_mismatch.*3857"):
        snapround.overlay(layers[0], layers[2])


def test_the_primary_column_is_rounded_and_another_is_carried():
    table = table_of(frame_of([square(0.2, 0.2, 4)]))
    table = table.append_column("second", table["geometry"])
    marked = with_geo(table, second={"epoch": 2020.5}, geometry={"bbox": [0, 0, 9, 9]})
    result = snapround.round(marked, 1)
    assert result["geometry"] == table["geometry"] != result["second"]
    described = geo(result)["columns"]
    assert (described["second"]["bbox"], described["second"]["epoch"]) == ([0, 0, 4, 4], 2020.5)
    assert "bbox" not in described["geometry"]


def test_boxes_of_floats_are_made_anew_and_hold_their_geometry():
    limits = ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"]
    table = table_of(frame_of(["LINESTRING Z (0.12 0.72 1, 0.72 0.91 3)", None]))
    table = with_geo(table, geometry={"covering": {"bbox": {n: ["box", n] for n in limits}}})
    stale = pa.array([dict.fromkeys(limits, 0)] * 2, pa.struct(dict.fromkeys(limits, pa.float32())))
    result = snapround.round(table.add_column(0, "box", stale), 0.1)
    assert (result.column_names, result["box"].type) == (["box", "geometry"], stale.type)
    box, blank = result["box"].to_pylist()
    assert blank is None
    for name, exact in zip(limits, [0.1, 0.7, 1, 0.7, 0.9, 3], strict=True):
        assert 0 <= (exact - box[name]) * (1 if "min" in name else -1) < 1e-7


def test_a_registered_extension_type_in_slices_and_chunks():
    class Wkb(pa.ExtensionType):
        def __arrow_ext_serialize__(self):
            return b'{"crs": "EPSG:3857"}'

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, _):
            return cls(storage, "geoarrow.wkb")

    frame = tangle(1, 12)
    array = Wkb(pa.large_binary(), "geoarrow.wkb").wrap_array(
        pa.array(frame.geometry.to_wkb(), pa.large_binary())
    )
    result = snapround.round(pa.table({"g": pa.chunked_array([array[:5], array[5:]])})[2:], "1m")
    assert result["g"].to_pylist() == list(snapround.round(frame[2:], 1).geometry.to_wkb())


def test_duckdb_in_and_out():
    duckdb = pytest.importorskip("duckdb")
    query = f"""SELECT 'a' AS team, n, st_setcrs(text::GEOMETRY, 'OGC:CRS84') AS geom
                FROM (VALUES (1, '{square(0, 0, 1)}'), (2, '{square(1, 0, 1.2)}')) AS v(n, text)"""
    merged = snapround.dissolve(duckdb.sql(query), by="team", grid=1)
    found = duckdb.from_arrow(merged).select("team, typeof(geom), st_astext(geom)").fetchall()
    expected = snapround.dissolve(frame_of([square(0, 0, 1), square(1, 0, 1)]), grid=1)
    assert found == [("a", "GEOMETRY('OGC:CRS84')", expected.geometry[0].wkt)]


def test_tables_that_cannot_be_read():
    frame = frame_of([square(0, 0, 1)], a=[[1]])
    table = table_of(frame)
    for bad in pa.table(table.to_pydict()), frame.to_arrow(geometry_encoding="geoarrow"):
        with pytest.raises(TypeError, match="no geometry as WKB"):
            snapround.round(bad, 1)
    with pytest.raises(TypeError, match='several columns named "a"'):
        snapround.round(table.append_column("a", [[1]]), 1)
    for entry in {"crs": "nonsense"}, {"crs": {"coordinate_system": 3}}, {"covering": 3}:
        with pytest.raises(snapround.Error, match=r"bad_geometry.*metadata"):
            snapround.round(with_geo(table, geometry=entry), 1)
    with pytest.raises(snapround.Error, match="cannot be compared"):
        snapround.dissolve(table, by="a")
    with pytest.raises(snapround.Error, match="needs numbers"):
        snapround.clean(table, priority="a")


def test_warnings_of_curved_edges_and_of_arrays_out_of_step():
    table = table_of(frame_of(["LINESTRING (0 0, 0.1 0, 4 4)"], times=[[1, 2, 3]]))
    with pytest.warns(snapround.Warning) as caught:
        snapround.round(with_geo(table, geometry={"edges": "spherical"}), 1)
    assert len(caught) == 2
    assert caught[0].message.code == "curved_edges"
    assert caught[1].message.features == [0]


def test_a_column_alone_is_still_an_array():
    column = table_of(frame_of([square(0, 0, 1)]))["geometry"]
    assert snapround.round(column, 1).dtype == object


def test_neither_shapely_nor_pandas_is_loaded(tmp_path):
    frame_of([square(0, 0, 1)], crs=3857, a=[1]).to_parquet(tmp_path / "in")
    script = """if True:
        import sys, snapround, pyarrow.parquet
        table = pyarrow.parquet.ParquetFile(sys.argv[1]).read()
        assert len(snapround.dissolve(snapround.round(table, "1m"), by="a")) == 1
        assert not {"shapely", "pandas", "pyproj"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-B", "-c", script, tmp_path / "in"], check=True)
