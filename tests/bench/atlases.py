"""The default real data, from the TopoJSON in two npm packages by Mike Bostock.

world-atlas holds Natural Earth's countries and us-atlas the US Census Bureau's counties. Both data
sets are in the public domain.
"""

import itertools
import json
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def _topology(cache: Path, package: str, member: str) -> Any:
    archive = cache / f"{package.replace('@', '-')}.tgz"
    if not archive.exists():
        fetch = ["npm", "pack", "--silent", package]
        subprocess.run(fetch, cwd=cache, check=True, stdout=subprocess.DEVNULL)
    with tarfile.open(archive) as files:
        content = files.extractfile(f"package/{member}")
        assert content
        return json.load(content)


def _features(topology: Any, layer: str) -> Iterator[dict[str, Any]]:
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]

    def decode(steps: list[list[int]]) -> list[tuple[float, ...]]:
        axes = [
            [origin[axis] + scale[axis] * index for index in itertools.accumulate(along)]
            for axis, along in enumerate(zip(*steps))
        ]
        return list(zip(*axes))

    arcs = [decode(steps) for steps in topology["arcs"]]

    def coordinates(nested: list[Any]) -> list[Any]:
        if isinstance(nested[0], list):
            return [coordinates(part) for part in nested]
        pieces = [arcs[index] if index >= 0 else arcs[~index][::-1] for index in nested]
        ring = pieces[0][:1] + [point for piece in pieces for point in piece[1:]]
        return ring + ring[:1] * (4 - len(ring))  # quantizing has shrunk some to a point

    for shape in topology["objects"][layer]["geometries"]:
        if shape.get("arcs"):
            geometry = {"type": shape["type"], "coordinates": coordinates(shape["arcs"])}
            yield {"type": "Feature", "properties": shape["properties"], "geometry": geometry}


def _converted(cache: Path, name: str, package: str, layer: str, scales: list[str]) -> Path:
    file = cache / f"{name}.geojson"
    if not file.exists():
        topologies = [_topology(cache, package, f"{layer}-{scale}.json") for scale in scales]
        features = [feature for each in topologies for feature in _features(each, layer)]
        collection = {"type": "FeatureCollection", "features": features}
        partial = file.with_suffix(".partial")
        partial.write_text(json.dumps(collection, separators=(",", ":")))
        partial.rename(file)
    return file


def default_files(cache: Path) -> list[str]:
    """Each as FILE:GRIDS. The countries at three scales cross each other all along the borders."""
    world = _converted(cache, "world", "world-atlas@2.0.2", "countries", ["10m", "50m", "110m"])
    counties = _converted(cache, "counties", "us-atlas@3.0.1", "counties", ["10m"])
    return [f"{world}:1e-4,0.1", f"{counties}:1e-3,0.05"]
