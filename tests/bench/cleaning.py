"""The section on POST /clean.

Shapely, maup and mapshaper are installed under the build folder. If that fails, their columns are
empty. If RELEASE names an earlier program, that is timed too.
"""

import functools
import json
import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from random import Random

from atlases import _converted
from inputs import Case, Layer
from measure import Failed, PeerTime, repeat, time_peer
from methods import _release
from overlay import _install
from report import Report, Row, at_most, number, peer_ms, speedup
from session import Request, Session

# Districts a kilometre wide with 25 segments on each side, spoiled by 5 m.
SIDE, BENDS, SPOIL, GAP, GRID = 1000, 25, 5, 20, "0.01"
MILLION = 1_000_000
PATIENCE = 2  # the peers get this many times as long as a noder
# The US counties around Kentucky are each shifted by up to 100 m.
REGION, SHIFT = (-89, 35, -82, 39.5), 100
METRES_PER_DEGREE, MAUP_SECONDS = 111_195, 600


@dataclass(frozen=True)
class Spoiled:
    """`jitter` moves each vertex, `thin` keeps a random half, and `shrink` draws every district
    back, so that all the gaps are one network. It has a frame, and `unframed` is the same without,
    so that the network is open."""

    way: str
    segments: int = MILLION

    def __str__(self) -> str:
        return self.way

    def ring(self, ring: list[complex], random: Random) -> list[complex]:
        if self.way == "thin":
            return [at for i, at in enumerate(ring) if i % BENDS == 0 or random.random() < 0.5]
        if self.way == "jitter":
            return [at + SPOIL * complex(*(random.uniform(-1, 1) for _ in "xy")) for at in ring]
        middle, scale = sum(ring) / len(ring), 1 - 2 * SPOIL * random.uniform(0.3, 1) / SIDE
        return [middle + (at - middle) * scale for at in ring]


def _districts(size: int, is_framed: bool, random: Random) -> list[list[complex]]:
    @functools.cache
    def corner(at: complex) -> complex:
        return SIDE * (at + complex(random.uniform(-0.2, 0.2), random.uniform(-0.2, 0.2)))

    @functools.cache
    def side(at: complex, way: complex) -> list[complex]:
        start, step = corner(at), (corner(at + way) - corner(at)) / BENDS
        inner = [start + step * (i + random.uniform(-0.2, 0.2) * 1j) for i in range(1, BENDS)]
        return [start, *inner, corner(at + way)]

    def around(at: complex, length: int) -> list[complex]:
        steps = range(length)
        return [
            *(point for i in steps for point in side(at + i, 1)[:-1]),
            *(point for i in steps for point in side(at + length + i * 1j, 1j)[:-1]),
            *(point for i in steps[::-1] for point in side(at + length * 1j + i, 1)[:0:-1]),
            *(point for i in steps[::-1] for point in side(at + i * 1j, 1j)[:0:-1]),
        ]

    cells = [around(complex(x, y), 1) for x in range(size) for y in range(size)]
    return cells + [around(0j, size)] * is_framed


@functools.cache
def _case(cache: Path, spoiled: Spoiled) -> Case:
    random, is_framed = Random(1), spoiled.way == "shrink"
    kept = 2 * (BENDS + 1) if spoiled.way == "thin" else 4 * BENDS
    size = round(math.sqrt(spoiled.segments / kept))
    rings = _districts(size, is_framed, random)
    polygons = [[spoiled.ring(ring, random)] for ring in rings[: size * size]]
    if is_framed:
        outside = [SIDE * ((size + 2) * at - 1 - 1j) for at in (0, 1, 1 + 1j, 1j)]
        polygons.append([outside, rings[-1][::-1]])
    features = [
        {
            "type": "Feature",
            "properties": {"number": place},
            "geometry": {
                "type": "Polygon",
                "coordinates": [
                    [[round(at.real, 4), round(at.imag, 4)] for at in ring + ring[:1]]
                    for ring in polygon
                ],
            },
        }
        for place, polygon in enumerate(polygons)
    ]
    file = cache / f"spoiled-{spoiled.way}-{spoiled.segments}.geojson"
    layer = {"type": "FeatureCollection", "features": features}
    file.write_text(json.dumps(layer, separators=(",", ":")))
    segments = sum(len(ring) for polygon in polygons for ring in polygon)
    return Case(Layer(spoiled.way, file, file, segments, True), GRID)


def _shifted_counties(cache: Path) -> Case:
    counties = _converted(cache, "counties", "us-atlas@3.0.1", "counties", ["10m"])
    random, features, segments = Random(1), [], 0
    west, south, east, north = REGION
    squeeze = math.cos(math.radians((south + north) / 2))
    for feature in json.loads(counties.read_text())["features"]:
        shape = feature["geometry"]
        polygons = [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
        x, y = polygons[0][0][0]
        if not (west < x < east and south < y < north):
            continue
        dx, dy = (random.uniform(-SHIFT, SHIFT) for _ in "xy")
        moved = [
            [
                [
                    [x * squeeze * METRES_PER_DEGREE + dx, y * METRES_PER_DEGREE + dy]
                    for x, y in ring
                ]
                for ring in polygon
            ]
            for polygon in polygons
        ]
        segments += sum(len(ring) - 1 for polygon in polygons for ring in polygon)
        features.append(feature | {"geometry": {"type": "MultiPolygon", "coordinates": moved}})
    file = cache / "shifted-counties.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return Case(Layer(f"{len(features)} counties", file, file, segments, True), GRID)


def _has_maup(cache: Path) -> bool:
    venv = cache.resolve() / "maup-venv"
    return _install(
        cache / "peers/maup",
        [venv / "bin/python", "-B", Path(__file__).resolve().parent / "peers/maup_repair.py"],
        [sys.executable, "-m", "venv", venv],
        [venv / "bin/pip", "install", "--quiet", "maup==2.1.1"],
    )


def _has_geos(cache: Path) -> bool:
    venv = cache.resolve() / "shapely-venv"
    return _install(
        cache / "peers/geos-clean",
        [venv / "bin/python", "-B", Path(__file__).resolve().parent / "peers/geos_clean.py", GAP],
        [sys.executable, "-m", "venv", venv],
        [venv / "bin/pip", "install", "--quiet", "shapely==2.2.0"],
    )


def _has_mapshaper(cache: Path) -> bool:
    folder = cache.resolve() / "mapshaper"
    return _install(
        cache / "peers/mapshaper",
        ["node", folder / "node_modules/mapshaper/bin/mapshaper"],
        ["npm", "install", "--silent", "--ignore-scripts", "--prefix", folder, "mapshaper@0.8.14"],
    )


def _time_command(seconds: int, *command: object) -> PeerTime:
    start = time.perf_counter()
    try:
        words = list(map(str, command))
        subprocess.run(words, check=True, capture_output=True, text=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return PeerTime(1000 * seconds, None)
    except subprocess.CalledProcessError as error:
        raise Failed(f"{os.path.basename(words[0])}: {error.stderr.strip()[-200:]}") from error
    return PeerTime(1000 * (time.perf_counter() - start), 0)


def clean(session: Session, report: Report) -> None:
    cache, options, seconds = session.cache, f"gap={GAP}", PATIENCE * session.peer_seconds
    has_geos, has_mapshaper = _has_geos(cache), _has_mapshaper(cache)
    layers = [Spoiled(way) for way in ("jitter", "thin", "shrink")]

    def best_of(*command: object) -> PeerTime:
        runs = repeat(session.runs, lambda: _time_command(seconds, *command))
        return min(runs, key=lambda run: run.ms)

    def geos_row(spoiled: Spoiled) -> Row:
        case = _case(cache, spoiled)
        ours = session.ours(case, "clean", options)
        cells: Row = [f"{ours.count('overlaps'):,}", f"{ours.count('gaps_filled'):,}"]
        if not has_geos:
            return [*cells, "", number(ours.core_ms), ""]
        program, file = cache / "peers/geos-clean", case.layer.geojson
        peer = time_peer(program, "clean", file, float(GRID), seconds)
        return [*cells, peer_ms(peer), number(ours.core_ms), speedup(peer, ours.core_ms, 10)]

    def command_row(spoiled: Spoiled) -> Row:
        file, output = _case(cache, spoiled).layer.geojson, cache / "cleaned.geojson"
        program, width = cache.parent / "snapround", f"gap-width={GAP}"
        ours = best_of(program, "clean", "--grid", GRID, "--gap", GAP, file, "-o", output)
        if not has_mapshaper:
            return ["", "", number(ours.ms), ""]
        peer = best_of(cache / "peers/mapshaper", file, "-clean", width, "-o", "force", output)
        gaps = ""
        if not peer.stopped:
            again = session.service.post(f"/clean?grid={GRID}&{options}", output.read_bytes())
            gaps = f"{again.count('gaps_filled'):,}"
        return [peer_ms(peer), gaps, number(ours.ms), speedup(peer, ours.ms, 10)]

    def growth_row(spoiled: Spoiled) -> Row:
        cases = _case(cache, Spoiled(spoiled.way, MILLION // 10)), _case(cache, spoiled)
        asked = options + "&gaps=open" * (spoiled.way == "unframed")
        small, large = session.in_turn(*(Request(case, "clean", asked) for case in cases))
        tenfold = 10 * cases[0].layer.segments / cases[1].layer.segments
        return [
            number(small.core_ms),
            number(large.core_ms),
            at_most(tenfold * large.core_ms / small.core_ms, 13),
            at_most(large.core_peak_bytes / cases[1].layer.segments, 400, " B"),
        ]

    def open_row(spoiled: Spoiled) -> Row:
        """Both are held to the earlier program or, without one, gaps=open to the default."""
        case = _case(cache, spoiled)
        plain, opened = (Request(case, "clean", options + more) for more in ("", "&gaps=open"))
        posts = [(session.service, plain), (session.service, opened)]
        posts += [(release, plain)] if release else []
        body = case.layer.geojson.read_bytes()
        turns = repeat(session.runs, lambda: [s.post(r.target(), body).core_ms for s, r in posts])
        plain_ms, open_ms, *earlier = map(min, zip(*turns))
        base_ms = earlier[0] if earlier else plain_ms
        cells: Row = [number(base_ms), at_most(plain_ms / base_ms, 1)] if earlier else ["", ""]
        return [number(plain_ms), *cells, number(open_ms), at_most(open_ms / base_ms, 2)]

    def maup_row(case: Case) -> Row:
        ours = session.ours(case, "clean", f"gap={4 * SHIFT}")
        cells: Row = [f"{case.layer.segments:,}", f"{ours.count('gaps_filled'):,}"]
        if not _has_maup(cache):
            return [*cells, "", number(ours.core_ms), ""]
        program, file = cache / "peers/maup", case.layer.geojson
        peer = time_peer(program, "clean", file, float(GRID), MAUP_SECONDS)
        return [*cells, peer_ms(peer), number(ours.core_ms), speedup(peer, ours.core_ms, 500)]

    columns = "A million segments | Overlaps | Gaps filled | GEOS 3.14 ms | Core ms | Faster"
    report.table("Cleaning", columns, layers, geos_row)
    columns = "A million segments | mapshaper ms | Narrow gaps it left | Our command ms | Faster"
    report.table("Cleaning, from file to file", columns, layers, command_row)
    columns = "100,000 to a million segments | Small ms | Large ms | Time | Memory a segment"
    report.table("Growth of cleaning", columns, [*layers, Spoiled("unframed")], growth_row)
    columns = "A million segments | Core ms | Earlier ms | Time | With `gaps=open`, ms | Time"
    with _release(session) as release:
        report.table("Cleaning open gaps", columns, layers, open_row)
    columns = "Shifted | Segments | Gaps filled | maup 2.1 ms | Core ms | Faster"
    report.table("Cleaning, beside maup", columns, [_shifted_counties(cache)], maup_row)


SECTIONS = {"clean": clean}
