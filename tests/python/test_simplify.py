"""GEOS's coverage validator on simplified maps, and the recipe for vector tiles."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely
import shapely.affinity
import shapely.ops
from shapely.geometry import LineString, Polygon, box, shape

import snapround

pytestmark = pytest.mark.filterwarnings("ignore::snapround.Warning")

TOOLS = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}


def districts(seed, side=6, bends=40):
    """Squares of a degree with rough borders."""
    random = np.random.default_rng(seed)
    count = side * bends
    shifts = random.uniform(-0.3, 0.3, (count + 1, count + 1, 2))
    waves = 4 * np.sin(np.arange(count + 1) / 7)

    def at(x, y):
        return (np.array([x + waves[y], y + waves[x]]) + shifts[x, y]) / bends + (8.3, 44.1)

    def square(x, y):
        steps = range(bends)
        return Polygon(
            [at(x + i, y) for i in steps]
            + [at(x + bends, y + i) for i in steps]
            + [at(x + bends - i, y + bends) for i in steps]
            + [at(x, y + bends - i) for i in steps]
        )

    squares = [square(x, y) for x in range(0, count, bends) for y in range(0, count, bends)]
    frame = geopandas.GeoDataFrame({"n": range(len(squares))}, geometry=squares, crs=4326)
    return snapround.clean(frame, "1e-6", gap=0.1)


@pytest.mark.skipif(not hasattr(shapely, "coverage_is_valid"), reason="needs Shapely 2.1")
@pytest.mark.parametrize("keep", [1, 3, 10, 30, 70])
@pytest.mark.parametrize("grid", [None, "0.02"])
def test_geos_accepts_the_coverage(keep, grid):
    simplified = snapround.simplify(districts(keep), keep, grid=grid)
    assert simplified.is_valid.all() and not simplified.is_empty.any()
    assert shapely.coverage_is_valid(simplified.geometry.array)


def test_a_flag_fixes_a_feature_and_size_counts_the_geometry():
    layer = districts(1).assign(held=lambda frame: frame.n == 7)
    simplified = snapround.simplify(layer, size="40K", fixed="held")
    assert simplified.geometry[7].equals_exact(layer.geometry[7], 0)
    text = simplified[["geometry"]].to_json(separators=(",", ":"), drop_id=True)
    assert 36_000 <= len(text) <= 40_000


def read_tiles(file):
    """Each tile's features by their number, in pixels from the corner of the world."""
    text = subprocess.check_output(["tippecanoe-decode", "--integer", file], env=TOOLS)
    for tile in json.loads(text)["features"]:
        zoom, x, y = (tile["properties"][name] for name in ("zoom", "x", "y"))
        features = tile["features"][0]["features"]
        yield (
            (zoom, x, y),
            {
                feature["properties"]["n"]: shapely.affinity.translate(
                    shape(feature["geometry"]), 4096 * x, 4096 * y
                )
                for feature in features
            },
        )


def tile_faults(tiles):
    """Counts the tiles with an overlap or a gap, and the edges on which two tiles disagree."""
    overlaps = gaps = disagreements = 0
    for (zoom, x, y), features in tiles.items():
        polygons = list(features.values())
        overlaps += not all(polygon.is_valid for polygon in polygons) or any(
            one.relate_pattern(other, "T********")
            for place, one in enumerate(polygons)
            for other in polygons[:place]
        )
        union = shapely.ops.unary_union(polygons)
        gaps += any(part.interiors for part in getattr(union, "geoms", [union]))
        corner = 4096 * (x + 1), 4096 * (y + 1)
        for dx, dy in ((1, 0), (0, 1)):
            edge = LineString([corner, (corner[0] - 4096 * dy, corner[1] - 4096 * dx)])
            others, nothing = tiles.get((zoom, x + dx, y + dy), {}), box(0, 0, -1, -1)
            for number in {*features, *others}:
                cuts = [side.get(number, nothing) & edge for side in (features, others)]
                disagreements += abs(cuts[0].length - cuts[1].length) > 1e-6
    return overlaps, gaps, disagreements


@pytest.mark.skipif(
    not all(shutil.which(tool, path=TOOLS["PATH"]) for tool in ("tippecanoe", "ogr2ogr")),
    reason="needs tippecanoe and GDAL's programs",
)
def test_the_recipe_makes_tiles_that_fit(tmp_path):
    recipes = (Path(__file__).parents[2] / "docs/recipes.md").read_text()
    script = re.search(r"```sh\n(world=.*?)```", recipes, re.DOTALL)[1]
    (tmp_path / "map.geojson").write_text(districts(2).to_json())
    programs = Path(os.environ["SNAPROUND_PROGRAM"]).resolve().parent
    settings = {"PATH": f"{programs}{os.pathsep}{TOOLS['PATH']}", "MAX_ZOOM": "7"}
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=settings, check=True)
    tiles = dict(read_tiles(tmp_path / "tiles"))
    assert {zoom for zoom, _, _ in tiles} == set(range(8))
    assert tile_faults(tiles) == (0, 0, 0)

    plain = "tippecanoe --quiet -z 7 -o plain.mbtiles map.geojson"
    subprocess.run(plain.split(), cwd=tmp_path, env=TOOLS, check=True)
    assert any(tile_faults(dict(read_tiles(tmp_path / "plain.mbtiles"))))
