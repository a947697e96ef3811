"""Inputs, kept on disk as plain GeoJSON for the service and as bare paths for the peers."""

import gzip
import hashlib
import json
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

import workloads


@dataclass(frozen=True)
class Layer:
    name: str
    geojson: Path
    paths: Path  # as peers/peer.hpp reads them
    segments: int
    has_polygons: bool


@dataclass(frozen=True)
class Case:
    layer: Layer
    grid: str
    is_first_grid: bool = True

    def __str__(self) -> str:
        return f"{self.layer.name}, {self.grid}"


def _paths(item: Any) -> Iterator[list[list[float]]]:
    """The lines, rings and points under any GeoJSON object or array of coordinates."""
    if isinstance(item, dict) and item.get("type") == "MultiPoint":
        yield from ([position] for position in item["coordinates"])
    elif isinstance(item, dict):
        for member in ("features", "geometry", "geometries", "coordinates"):
            yield from _paths(item.get(member))
    elif item and isinstance(item[0], (int, float)):
        yield [item]
    elif item and isinstance(item[0], list) and item[0] and isinstance(item[0][0], (int, float)):
        yield item
    else:
        for part in item or ():
            yield from _paths(part)


def _store(folder: Path, text: bytes) -> None:
    numbers, segments = array("d"), 0
    for path in _paths(json.loads(text)):
        numbers.append(len(path))
        numbers.extend(value for position in path for value in position[:2])
        segments += len(path) - 1
    folder.mkdir(exist_ok=True)
    (folder / "layer.geojson").write_bytes(text)
    (folder / "paths").write_bytes(numbers.tobytes())
    (folder / "facts").write_text(json.dumps([segments, b'Polygon"' in text]))


def _stored(folder: Path, name: str) -> Layer:
    facts = json.loads((folder / "facts").read_text())
    return Layer(name, folder / "layer.geojson", folder / "paths", *facts)


def _folder(cache: Path, name: str, source: bytes) -> Path:
    return cache / f"{name}-{hashlib.sha256(source).hexdigest()[:12]}"


def from_file(cache: Path, argument: str) -> list[Case]:
    """Reads FILE or FILE:GRID,GRID."""
    file, _, grids = argument.rpartition(":") if ":" in argument else (argument, "", "1e-6")
    name, content = Path(file).name.split(".")[0], Path(file).read_bytes()
    folder = _folder(cache, name, content)
    if not (folder / "facts").exists():
        _store(folder, gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content)
    layer = _stored(folder, name)
    return [Case(layer, grid, place == 0) for place, grid in enumerate(grids.split(","))]


def generated(cache: Path, family: str, count: int) -> Case:
    folder = _folder(cache, f"{family}-{count}", Path(workloads.__file__).read_bytes())
    if not (folder / "facts").exists():
        geometry = workloads.FAMILIES[family](count, Random(1))
        _store(folder, json.dumps(geometry, separators=(",", ":")).encode())
    return Case(_stored(folder, f"{family} {count:,}"), "1")


def with_queries(cache: Path, case: Case, count: int) -> Case:
    """A generated map of `count` segments, followed by as many points to locate on it."""
    extent = workloads.POINT_SPACING * (count / 4) ** 0.5
    random, file = Random(2), cache / f"queries-{count}.geojsonl"
    with file.open("w") as lines:
        print(case.layer.geojson.read_text(), file=lines)
        for _ in range(count):
            position = [random.uniform(0, extent), random.uniform(0, extent)]
            print(f'{{"type":"Point","coordinates":{position}}}', file=lines)
    return Case(Layer(case.layer.name, file, case.layer.paths, count, True), case.grid)
