"""The package and the command line give the same geometry and columns for the same input."""

import json
import os
import subprocess

import pytest
from shapely.geometry import mapping
from shapes import tangle

import snapround

pytestmark = pytest.mark.filterwarnings("ignore::snapround.Warning")

CALLS = [
    *(
        ("round", {"output": "features", "mode": mode})
        for mode in ("classic", "stable", "iterated")
    ),
    ("round", {"output": "features", "collapsed": "keep", "fill": "nonzero"}),
    ("round", {"output": "split", "within": "team"}),
    ("round", {"output": "graph"}),
    ("round", {"output": "lines", "mode": "simplified", "sources": "true"}),
    ("clean", {"priority": "number", "gap": 0.5}),
    ("clean", {"output": "changes", "gap": 0.5}),
    ("simplify", {"keep": 60, "fixed": "number"}),
    ("simplify", {"detail": 3}),
    ("round", {"output": "split", "join": 0.5, "cut": "junctions"}),
    ("repair", {}),
    ("check", {"between": "team"}),
    ("subdivide", {"into": "faces"}),
    ("subdivide", {"into": "trapezoids"}),
    ("locate", {}),
    ("overlay", {"how": "union"}),
    ("overlay", {"how": "difference"}),
    *(("overlay", {"how": how}) for how in ("clip", "erase", "cut")),
    ("dissolve", {"by": "team"}),
    ("dissolve", {"by": "team,number", "sum": "number", "first": "team"}),
    ("subdivide", {"mean": "number", "max": "number"}),
    ("aggregate", {"sum": "number", "min": "number"}),
    ("borders", {"touch": "point", "outline": "true"}),
    ("round", {"output": "features", "snap": 0.3, "simplify": 0.2}),
    ("check", {"kinds": "coverage", "gap": 1}),
]


def plain(value):
    return json.loads(json.dumps(value))


@pytest.mark.parametrize("seed", [1, 3, 5])
@pytest.mark.parametrize(("operation", "options"), CALLS, ids=str)
def test_both_agree(tmp_path, operation, options, seed):
    count = 2 if operation in ("overlay", "aggregate") else 1
    layers = [tangle(seed + 6 * k, 30, scale=0.1) for k in range(count)]
    if operation in ("aggregate", "borders"):  # or else GeoJSON would be taken for degrees
        layers = [layer.set_geometry(layer.translate(1000)) for layer in layers]
    files = [tmp_path / f"{k}.geojson" for k in range(len(layers))]
    for file, layer in zip(files, layers, strict=True):
        file.write_text(layer.to_json())
    flags = [f"--{name}={value}" for name, value in options.items()]
    command = [os.environ["SNAPROUND_PROGRAM"], operation, "--grid=0.1", *flags, *files]
    expected = json.loads(subprocess.run(command, capture_output=True).stdout)["features"]

    result = snapround.run(operation, *layers, grid=0.1, **options).data
    assert len(result) == len(expected) > 0
    geometry = [None if shape is None else plain(mapping(shape)) for shape in result.geometry]
    assert geometry == [feature["geometry"] for feature in expected]
    cells = result.astype(object).where(result.notna(), None).to_dict("records")
    for row, feature in zip(cells, expected, strict=True):
        located = {f"sr_{name}": value for name, value in feature.get("location", {}).items()}
        wanted = {**feature["properties"], **located}
        wanted.pop("ids", None)  # GeoPandas writes them as text
        assert {name: row[name] for name in wanted} == wanted
