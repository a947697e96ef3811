"""`python -m snapround`, on files that GeoPandas and DuckDB write and then read again."""

import json
import os
import resource
import subprocess
import sys

import geopandas
import pytest
from shapes import frame_of, square, tangle, wkb_list

import snapround
from snapround.__main__ import main

pq = pytest.importorskip("pyarrow.parquet")
pytestmark = pytest.mark.filterwarnings("ignore::snapround.Warning")


@pytest.fixture(autouse=True)
def parcels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = tangle(1, 40).set_crs(32618).astype({"number": "Int16", "team": "category"})
    frame = frame.set_axis([f"p{n}" for n in frame["number"]])
    frame.to_parquet("in.parquet", write_covering_bbox=True, compression="zstd", row_group_size=16)
    return frame


def command(line):
    try:
        return main(line.split())
    except SystemExit as stop:
        return stop.code


def test_all_is_kept_and_the_boxes_are_right(parcels):
    assert command("round in.parquet --grid 3m --mode=stable --skip-bad -o out.parquet") == 0
    expected, result = (
        snapround.round(parcels, 3, mode="stable"),
        geopandas.read_parquet("out.parquet"),
    )
    assert wkb_list(result) == wkb_list(expected) != wkb_list(parcels)
    assert result.drop(columns="geometry").equals(parcels.drop(columns="geometry"))
    assert result.crs == parcels.crs
    before, after = pq.ParquetFile("in.parquet"), pq.ParquetFile("out.parquet")
    assert after.schema.equals(before.schema)
    assert (after.num_row_groups, after.metadata.row_group(0).column(0).compression) == (3, "ZSTD")
    described = json.loads(after.metadata.metadata[b"geo"])["columns"]["geometry"]
    assert described["bbox"] == list(expected.total_bounds)
    boxes = [box and tuple(box.values()) for box in after.read()["bbox"].to_pylist()]
    assert boxes == [shape and shape.bounds for shape in expected.geometry]


def test_new_rows_of_two_files(parcels):
    assert command("overlay --skip_bad in.parquet --how union in.parquet -o out.parquet") == 0
    result = geopandas.read_parquet("out.parquet", bbox=(-99, -99, 99, 99))
    assert wkb_list(result) == wkb_list(snapround.overlay(parcels, parcels, "union"))
    assert {"team_1", "team_2"} < set(result) and not {"bbox_1", "bbox_2"} & set(result)


@pytest.mark.parametrize("version", ["V1", "V2", "NONE"])
def test_files_of_duckdb(version):
    duckdb = pytest.importorskip("duckdb")
    duckdb.sql(f"""COPY (SELECT 1.5::DECIMAL(4, 2) AS d, uuid() AS u, '[1]'::JSON AS j, [1] AS l,
        TIMESTAMP '2020-01-01' AS t, st_setcrs('POINT (1.2 2.2)'::GEOMETRY, 'OGC:CRS84') AS geom)
        TO 'duck.parquet' (GEOPARQUET_VERSION '{version}')""")
    assert command("round --grid 1 duck.parquet -o out.parquet") == 0
    before, after = duckdb.sql("FROM 'duck.parquet'"), duckdb.sql("FROM 'out.parquet'")
    assert after.types[:-1] == before.types[:-1]
    assert after.select("d, u, j, l, t").fetchall() == before.select("d, u, j, l, t").fetchall()
    assert after.select("st_astext(geom)").fetchall() == [("POINT (1 2)",)]
    assert geopandas.read_parquet("out.parquet").crs == "OGC:CRS84"


def test_boxes_that_duckdb_left_undeclared_are_made_anew():
    pytest.importorskip("duckdb").sql("COPY (FROM 'in.parquet') TO 'duck.parquet'")
    assert b"covering" not in pq.read_metadata("duck.parquet").metadata[b"geo"]
    assert command("round --grid 3 in.parquet -o direct.parquet") == 0
    assert command("round --grid 3 duck.parquet -o out.parquet") == 0
    assert pq.read_table("out.parquet")["bbox"] == pq.read_table("direct.parquet")["bbox"]


def test_a_check_tells_by_its_status(capsys):
    frame_of([square(0, 0, 1)]).to_parquet("sound.parquet")
    assert command("check --grid 1 sound.parquet") == 0
    assert command("check --grid 1 in.parquet -o faults.parquet") == 1
    assert '"ok": false' in capsys.readouterr().err
    assert "crossing" in set(geopandas.read_parquet("faults.parquet")["kind"])


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("round --grid 0 in.parquet -o in.parquet", 2, "grid"),
        ("round --gird 1 in.parquet -o in.parquet", 2, "--gird"),
        ("round in.parquet", 2, "-o"),
        ("round in.parquet -o out.gpkg", 2, ".parquet"),
        ("round in.parquet -o no/out.parquet", 1, "folder"),
        ("round in.parquet -o .", 1, "regular file"),
        ("round --max-memory 1K in.parquet -o in.parquet", 1, "memory_limit"),
        ("round absent.parquet -o in.parquet", 1, "absent.parquet"),
        ("round cut.parquet -o in.parquet", 1, "cut.parquet cannot be read"),
        ("round plain.parquet -o in.parquet", 1, "no geometry"),
        ("check --strict --grid 1 in.parquet -o in.parquet", 1, "check_failed"),
    ],
)
def test_a_failure_changes_nothing(tmp_path, parcels, capsys, line, status, message):
    (tmp_path / "cut.parquet").write_bytes((tmp_path / "in.parquet").read_bytes()[:-9])
    parcels[["team"]].to_parquet("plain.parquet")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert command(line) == status
    assert message in capsys.readouterr().err
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_write_that_fails_midway_leaves_the_old_file(tmp_path):
    before = (tmp_path / "in.parquet").read_bytes()
    done = subprocess.run(
        [sys.executable, "-B", "-m", "snapround", "round", "in.parquet", "-o", "in.parquet"],
        env={**os.environ, "PYTHONPATH": os.path.dirname(snapround.__path__[0])},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "too large" in done.stderr and "Traceback" not in done.stderr
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {"in.parquet": before}


def test_in_place_through_a_link_keeps_the_mode(tmp_path, parcels):
    os.chmod("in.parquet", 0o640)
    os.symlink("in.parquet", "link.parquet")
    assert command("round --grid 3 link.parquet -o link.parquet") == 0
    assert os.path.islink("link.parquet") and os.stat("in.parquet").st_mode & 0o777 == 0o640
    assert wkb_list(geopandas.read_parquet("in.parquet")) == wkb_list(snapround.round(parcels, 3))


def test_a_file_that_changes_meanwhile_is_left(tmp_path, monkeypatch):
    def run_slowly(*arguments, **options):
        (tmp_path / "in.parquet").write_text("newer")
        return snapround.run(*arguments, **options)

    monkeypatch.setattr("snapround.__main__.run", run_slowly)
    assert command("round in.parquet -o in.parquet") == 1
    assert (tmp_path / "in.parquet").read_text() == "newer"


def test_every_command_has_help(capsys):
    for name, _, options in snapround._native.operations():
        assert command(f"{name} --help") == 0
        text = capsys.readouterr().out
        assert all(f"--{option}" in text for option, _, _ in options)
